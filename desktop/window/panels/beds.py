"""The Beds panel: one ward or all, this plan against the other, and what a drag would do."""

from PySide6.QtCore import QEvent, QObject, QSize
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QStackedWidget, QToolTip

from core.cycle import day_label
from core.words import figure
from desktop.window.document import Document
from desktop.window.empty_page import EmptyPage
from desktop.window.legend import Legend, Swatch
from desktop.window.panels.bed_plot import BedLines, BedPlot
from desktop.window.theme import theme
from desktop.window.view import View
from desktop.window.widgets import choice, column, holding, offer, row, tooltip

ALL_WARDS = "All wards"


def bed_lines(document: Document, wards: slice) -> BedLines:
    assessment, other = document.assessment, document.compared
    compared = document.assess(other) if other else None
    is_alike = compared and compared.forecast.is_like(assessment.forecast)
    return BedLines(
        document.plan.name,
        assessment.beds[wards].sum(axis=0),
        assessment.forecast.capacity[wards].sum(axis=0),
        other.name if other else "",
        compared.beds[wards].sum(axis=0) if compared and is_alike else None,
    )


class BedsPanel(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.ward = choice("Ward", on_choose=self.outdate)
        self.plot, self._legend, self._stack = BedPlot(), Legend(), QStackedWidget()
        self._lines: BedLines | None = None
        empty = EmptyPage()
        empty.say("", "Add wards and bed use, under Wards, to see the beds that a timetable fills.")
        self._stack.addWidget(holding(column(row(self.ward, self._legend, margins=(8, 0, 0, 3)), self.plot)))
        self._stack.addWidget(empty)
        self.setLayout(column(self._stack))
        self.plot.viewport().installEventFilter(self)
        document.previewed.connect(self._show_preview)
        document.sought.connect(self._follow_selection)

    def sizeHint(self) -> QSize:
        return QSize(520, 180)

    def refresh(self) -> None:
        names = [ward.name for ward in self.document.hospital.wards]
        self._stack.setCurrentIndex(not names)
        offer(self.ward, [ALL_WARDS, *names] if len(names) != 1 else names)
        self._lines = bed_lines(self.document, self._wards)
        self.plot.draw(self._lines, theme.colours)
        self._show_preview()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent) or (lines := self._lines) is None:
            return False
        day = round(self.plot.plotItem.vb.mapSceneToView(self.plot.mapToScene(event.pos())).x())
        if 0 <= day < len(lines.expected):
            other = "" if lines.other is None else f"{lines.other_name}: {figure(lines.other[day])}"
            expected = f"{figure(lines.expected[day])} expected in {figure(lines.capacity[day])} beds"
            QToolTip.showText(event.globalPos(), tooltip(day_label(day), expected, other), self)
        return True

    @property
    def _wards(self) -> slice:
        number = self.ward.currentIndex()
        return slice(number - 1, number) if number > 0 else slice(None)

    def _show_preview(self) -> None:
        if self.isVisible():
            self.catch_up()
        beds = self.document.preview
        self.plot.draw_preview(None if beds is None else beds[self._wards].sum(axis=0))
        moved = (
            [] if beds is None else [Swatch("After this move", theme.colours.warning, self.plot.keys[0].line)]
        )
        self._legend.show_keys([*moved, *self.plot.keys])

    def _follow_selection(self) -> None:
        for entry in self.document.selection.entries:
            if entry.sheet == "Wards":
                self.ward.setCurrentText(entry.key[0])
