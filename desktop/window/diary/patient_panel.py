"""The Selection panel for a patient or a list: the facts, and the best things to do."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTreeWidgetItem

from core.day.assessment import DayAssessment
from core.diary.assessment import DiaryAssessment, Offer
from core.diary.booking_assessment import BookingAssessment
from core.diary.calendar import TheatreList
from core.diary.clock import date_text
from core.lists.assessment import ListAssessment
from desktop.diary_stages import ADMISSIONS, DAY, LISTS, ROOMS
from desktop.stages import Stage
from desktop.window.document import Document
from desktop.window.theme import theme
from desktop.window.view import View
from desktop.window.widgets import STRETCH, button, column, empty, figures_table, holding, label, row, tooltip

_HEADINGS: dict[Stage, str] = {
    ADMISSIONS: "Offer a date",
    LISTS: "Lists with room",
    DAY: "Free times",
    ROOMS: "Best rooms",
}


class PatientPanel(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.facts, self.heading = (
            label(role="heading", wrap=True),
            label(role="muted", wrap=True),
            label(role="heading"),
        )
        self.options = figures_table("Suggestions", ["", ""])
        self.options.setHeaderHidden(True)
        self.options.setMinimumHeight(60)
        self.options.currentItemChanged.connect(self._preview)
        self.options.itemActivated.connect(self._take)
        self.take = button("Take this one", self._take)
        self._advice = holding(column(self.heading, self.options, row(STRETCH, self.take), spacing=5))
        layout = column(self.title, self.facts, self._advice, STRETCH, margins=(8, 4, 8, 8), spacing=6)
        layout.setStretchFactor(self._advice, 100)
        self.setLayout(layout)
        self.offers: list[Offer] = []
        document.selected.connect(self.outdate)

    def refresh(self) -> None:
        if not isinstance(judged := self.document.judged, DiaryAssessment):
            return
        (title, *facts), heading, offers = self._about(judged)
        self.title.setText(title)
        self.facts.setText("\n".join(facts))
        self.heading.setText(heading)
        self._advice.setVisible(bool(heading))
        empty(self.options)
        self.take.setEnabled(False)
        self.offers = offers
        for offer in offers:
            item = QTreeWidgetItem(self.options, [offer.text, offer.note])
            item.setToolTip(0, tooltip(offer.text))
            item.setForeground(1, QColor(theme.colours.muted))
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if not offers:
            QTreeWidgetItem(self.options, ["None keeps every rule."]).setDisabled(True)

    def leaveEvent(self, event: QEvent) -> None:
        self.document.show_preview(None)

    def _about(self, judged: DiaryAssessment) -> tuple[list[str], str, list[Offer]]:
        selection, is_settled = self.document.selection, not self.document.streamed
        if name := next((name for name in selection.patients if name in judged.cases), None):
            can_move = is_settled and judged.concerns(name)
            return (
                judged.facts(name),
                _HEADINGS[self.document.stage] * can_move,
                judged.offers(name) if can_move else [],
            )
        place = selection.theatre_time
        if isinstance(place, TheatreList) and isinstance(judged, BookingAssessment):
            if isinstance(judged, ListAssessment) and is_settled:
                return judged.facts_about_list(place), "Who fits this gap?", judged.who_fits(place)
            return judged.facts_about_list(place), "", []
        if isinstance(place, tuple) and isinstance(judged, DayAssessment):
            return [f"{place[1]} on {date_text(place[0])}", *judged.caption(place).split(" · ")], "", []
        return (
            [
                "Nothing is selected",
                "Choose a patient, on the board or under it, to see the best places for them.",
            ],
            "",
            [],
        )

    @property
    def _chosen(self) -> Offer | None:
        number = self.options.currentIndex().row()
        return self.offers[number] if 0 <= number < len(self.offers) else None

    def _preview(self) -> None:
        offer, judged = self._chosen, self.document.judged
        self.take.setEnabled(offer is not None)
        self.document.show_preview(
            judged.load_of(offer.diary) if offer and isinstance(judged, DiaryAssessment) else None
        )

    def _take(self) -> None:
        if offer := self._chosen:
            self.document.change_diary(f"{self.title.text()}: {offer.text}", offer.diary)
