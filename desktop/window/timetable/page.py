"""The timetable page: the board, and the controls that say what a drag moves."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QButtonGroup, QCheckBox, QStackedWidget

from core.hospital import Hospital
from core.palette import specialty_colours
from core.timetable.dragging import Span
from desktop.window.document import Document
from desktop.window.empty_page import EmptyPage
from desktop.window.legend import Legend, Swatch
from desktop.window.timetable.chart import Chart
from desktop.window.timetable.handler import TimetableHandler
from desktop.window.view import View
from desktop.window.widgets import (
    STRETCH,
    Action,
    choice,
    column,
    holding,
    label,
    row,
    toggle,
    tool_button,
    tooltip,
)

_NEEDS = (
    ("slots", "Slots", "the slots of an operating day"),
    ("theatres", "Theatres", "your theatres and the types of surgery that each suits"),
    ("surgeons", "Surgeons", "your surgeons"),
    ("demand", "Demand", "how many slots each surgeon needs"),
)


class TimetablePage(View):
    def __init__(
        self, document: Document, open_sheet: Callable[[str], None], start_import: Callable[[], None]
    ) -> None:
        super().__init__(document)
        self._open_sheet, self._start_import = open_sheet, start_import
        self.handler = TimetableHandler(document)
        self.board = self.handler.board
        self._sought = ""
        self.rows = choice("Rows", ["By theatre", "By surgeon"], self.outdate)
        self.span = choice("A drag moves", [span.value for span in Span], self._set_scope)
        self.span.setToolTip(tooltip("Hold Ctrl as you start a drag to move one slot of an all-day list."))
        self.every_week = QCheckBox("Every week")
        self.every_week.setToolTip(tooltip("Make the same move in each week. Holding Shift does this too."))
        self.every_week.toggled.connect(self._set_scope)
        self.mark_changes = QCheckBox("Mark changes")
        self.mark_changes.setToolTip(tooltip("Underline the blocks that differ from the plan compared with."))
        self.mark_changes.toggled.connect(self.outdate)
        self._weeks, self._week_row = QButtonGroup(self), row()
        self._weeks.idClicked.connect(self.board.show_week)
        self.board.horizontalScrollBar().valueChanged.connect(self._follow_scrolling)
        self.zoom_actions = [
            Action(self, "Zoom out", partial(self.board.zoom, -1), "Ctrl+-", "zoom-out"),
            Action(self, "Fit", partial(self.board.zoom, 0), "Ctrl+0", "fit"),
            Action(self, "Zoom in", partial(self.board.zoom, 1), "Ctrl++", "zoom-in"),
        ]
        controls = row(
            self.rows, label(" Drag:", "muted"), self.span, self.every_week, self.mark_changes, STRETCH,
            self._week_row, *map(tool_button, self.zoom_actions), margins=(8, 4, 6, 4),
        )  # fmt: skip
        self._legend, self._empty, self._stack = Legend(), EmptyPage(), QStackedWidget()
        self._stack.addWidget(holding(column(controls, self.board, self._legend, self.board.tray)))
        self._stack.addWidget(self._empty)
        self.setLayout(column(self._stack))
        self.setFocusProxy(self.board)
        document.selected.connect(self._mark_selection)
        document.sought.connect(self._reveal_selection)

    def refresh(self) -> None:
        document, hospital = self.document, self.document.hospital
        compared = document.compared
        before = compared.timetable if compared and self.mark_changes.isChecked() else None
        chart = Chart(
            document.assessment, document.plan.pins, self.rows.currentIndex() == 1, before, self._sought
        )
        self.handler.chart = chart
        self.board.show_content(chart.content)
        self.mark_changes.setEnabled(compared is not None)
        self.every_week.setVisible(hospital.settings.cycle_weeks > 1)
        self._legend.show_keys(
            [Swatch(name, f"#{colour}") for name, colour in specialty_colours(hospital).items()]
        )
        self._offer_weeks(hospital.settings.cycle_weeks)
        self._say_what_is_missing(hospital)
        self._mark_selection()

    def look_for(self, text: str) -> None:
        if text.strip() == self._sought:
            return
        self._sought = text.strip()
        self.outdate()
        chart = self.handler.chart
        found = (
            chart.cell_of(p)
            for p, name in chart.assessment.timetable.items()
            if chart.matches(name, p.theatre)
        )
        if self._sought and (first := min(filter(None, found), default=None)):
            self.board.go_to(first)

    def _set_scope(self) -> None:
        self.handler.span, self.handler.every_week = (
            Span(self.span.currentText()),
            self.every_week.isChecked(),
        )

    def _say_what_is_missing(self, hospital: Hospital) -> None:
        missing = [(sheet, what) for field, sheet, what in _NEEDS if not getattr(hospital, field)]
        is_empty = bool(missing) and not self.document.plan.timetable
        self._stack.setCurrentIndex(is_empty)
        if is_empty:
            sheet, what = missing[0]
            offers: dict[str, Callable[[], object]] = {
                f"Add {sheet.lower()}": partial(self._open_sheet, sheet),
                "Import…": self._start_import,
            }
            self._empty.say("There is nothing to plan yet", f"The timetable needs {what}.", offers)

    def _offer_weeks(self, weeks: int) -> None:
        for number in range(len(self._weeks.buttons()), weeks):
            one = toggle(f"W{number + 1}", number == 0)
            one.setAccessibleName(f"Week {number + 1}")
            self._weeks.addButton(one, number)
            self._week_row.addWidget(one)
        for number, each in enumerate(self._weeks.buttons()):
            each.setVisible(number < weeks > 1)

    def _follow_scrolling(self) -> None:
        seen = self.board.places.columns_seen
        if seen and (week := self._weeks.button(self.board.content.columns[seen[len(seen) // 2]].week)):
            week.setChecked(True)

    def _mark_selection(self) -> None:
        chart, selection = self.handler.chart, self.document.selection
        held = (place for name in selection.holders for place in chart.assessment.places_of(name))
        places = selection.places or (held if selection.entries else ())
        self.board.mark(list(filter(None, map(chart.cell_of, places))))
        waiting = [
            number for number, block in enumerate(self.board.tray.blocks) if block.key in selection.holders
        ]
        self.board.tray.mark(waiting[0] if waiting else None)

    def _reveal_selection(self) -> None:
        self.catch_up()
        if self.board.marked:
            self.board.cursor_cell = self.board.marked[0]
            self.board.reveal(self.board.marked[0])
