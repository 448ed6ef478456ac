"""A page of editors, one tab for each table."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QTabWidget

from core.editing.grids import GRIDS
from core.tables.schema import Table
from desktop.window.document import Document
from desktop.window.editors.case_editors import PlottedEditor
from desktop.window.editors.editor import Editor
from desktop.window.editors.grid_editor import GridEditor
from desktop.window.editors.table_editor import TableEditor
from desktop.window.editors.waiting_list import WaitingListEditor
from desktop.window.theme import icon, theme
from desktop.window.view import View
from desktop.window.widgets import button, column, holding, row

_SPECIAL: dict[str, type[TableEditor]] = {
    "Procedures": PlottedEditor,
    "Stays": PlottedEditor,
    "Patients": WaitingListEditor,
}


class DataPage(View):
    def __init__(
        self, document: Document, tables: Sequence[Table], start_import: Callable[[], object]
    ) -> None:
        super().__init__(document)
        self.tabs = QTabWidget()
        self.editors: dict[str, Editor] = {}
        self._sought = ""
        for table in tables:
            kind = GridEditor if table in GRIDS else _SPECIAL.get(table.sheet, TableEditor)
            editor = self.editors[table.sheet] = kind(document, table)
            self.tabs.addTab(editor, table.sheet)
        self.tabs.currentChanged.connect(lambda: self.look_for(self._sought))
        self.tabs.setCornerWidget(holding(row(button("Import…", start_import), margins=(0, 2, 6, 2))))
        self.setLayout(column(self.tabs))
        document.selected.connect(self.outdate)

    @property
    def sheet(self) -> str:
        return list(self.editors)[self.tabs.currentIndex()]

    def refresh(self) -> None:
        involved = {entry.sheet for entry in self.document.selection.entries}
        for number, sheet in enumerate(self.editors):
            self.tabs.setTabIcon(
                number, icon("warning", theme.colours.warning) if sheet in involved else QIcon()
            )

    def look_for(self, text: str) -> None:
        self._sought = text
        self.editors[self.sheet].look_for(text)

    def show_sheet(self, sheet: str) -> None:
        self.tabs.setCurrentWidget(self.editors[sheet])
