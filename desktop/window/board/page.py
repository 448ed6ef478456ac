"""What every page with a board has: week buttons, zoom, a key to the colours, and an empty state."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QWidget

from core.palette import specialty_colours
from desktop.window.board.board import Board
from desktop.window.board.content import Cell, Content
from desktop.window.document import Document
from desktop.window.empty_page import EmptyPage
from desktop.window.legend import Legend, Swatch
from desktop.window.view import View
from desktop.window.widgets import STRETCH, Action, column, holding, row, toggle, tool_button

ZOOMS = (
    ("Zoom out", -1, "Ctrl+-", "zoom-out"),
    ("Fit", 0, "Ctrl+0", "fit"),
    ("Zoom in", 1, "Ctrl++", "zoom-in"),
)


class BoardPage(View):
    def __init__(
        self,
        document: Document,
        board: Board,
        open_sheet: Callable[[str], None],
        start_import: Callable[[], None],
    ) -> None:
        super().__init__(document)
        self.board, self.sought = board, ""
        self._open_sheet, self._start_import = open_sheet, start_import
        self._weeks, self._week_row, self._controls = QButtonGroup(self), row(), row()
        self._weeks.idClicked.connect(board.show_week)
        board.horizontalScrollBar().valueChanged.connect(self._follow_scrolling)
        zooms = (
            tool_button(Action(self, text, partial(board.zoom, steps), picture=picture))
            for text, steps, _, picture in ZOOMS
        )
        top = row(self._controls, STRETCH, self._week_row, *zooms, margins=(8, 4, 6, 4))
        self._legend, self._empty, self._stack = Legend(), EmptyPage(), QStackedWidget()
        self._stack.addWidget(holding(column(top, board, self._legend, board.tray)))
        self._stack.addWidget(self._empty)
        self.setLayout(column(self._stack))
        self.setFocusProxy(board)
        document.selected.connect(self._mark_selection)
        document.sought.connect(self._reveal_selection)

    def printed(self) -> Content:
        """The board without the marks that are only for the screen."""
        raise NotImplementedError

    def selected_cells(self) -> list[Cell]:
        raise NotImplementedError

    def add_controls(self, *controls: QWidget) -> None:
        for control in controls:
            self._controls.addWidget(control)

    def present(self, content: Content, missing: Sequence[tuple[str, str]]) -> None:
        """`missing` gives each sheet that must be filled in first, with what it should hold."""
        hospital = self.document.hospital
        self.board.show_content(content)
        self._legend.show_keys(
            [Swatch(name, f"#{colour}") for name, colour in specialty_colours(hospital).items()]
        )
        self._offer_weeks(hospital.settings.cycle_weeks)
        self._stack.setCurrentIndex(bool(missing))
        for sheet, what in missing[:1]:
            offers: dict[str, Callable[[], object]] = {
                f"Add {sheet.lower()}": partial(self._open_sheet, sheet),
                "Import…": self._start_import,
            }
            self._empty.say("There is nothing to plan yet", f"This page needs {what}.", offers)
        self._mark_selection()

    def look_for(self, text: str) -> None:
        if text.strip() == self.sought:
            return
        self.sought = text.strip()
        self.outdate()
        content = self.board.content
        found = (
            Cell(n, int(b.start))
            for n in range(len(content.rows))
            for b in content.blocks_in(n)
            if not b.is_faded
        )
        if self.sought and (first := next(found, None)):
            self.board.go_to(first)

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
        if self.isVisible():
            self.catch_up()
            self.board.mark(self.selected_cells())
            waiting = [
                n
                for n, block in enumerate(self.board.tray.blocks)
                if block.key in self.document.selection.holders
            ]
            self.board.tray.mark(waiting[0] if waiting else None)

    def _reveal_selection(self) -> None:
        self._mark_selection()
        if self.isVisible() and self.board.marked:
            self.board.cursor_cell = self.board.marked[0]
            self.board.reveal(self.board.marked[0])
