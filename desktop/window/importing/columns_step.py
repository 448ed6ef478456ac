"""The wizard's first step: what the file is, which column is which, and how its values are written."""

from dataclasses import replace
from datetime import date
from itertools import islice

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDateEdit,
    QFormLayout,
    QFrame,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from core import InputError
from core.files.text_input import LEGACY_ENCODINGS
from core.importing.choices import UNITS, Choices
from core.importing.fields import HISTORY, KINDS, TABLES, TIMETABLE, fields_of
from core.importing.found_table import FoundTable
from core.importing.source import Source
from core.tables.dates import Date
from core.tables.faults import cell_name
from core.tables.sheet import Sheet
from core.tables.values import text_of
from desktop.window.widgets import choice, column, holding, label, offer, row

_ABSENT, _AUTOMATIC = "Not in the file", "Work it out"
_ORDERS = {_AUTOMATIC: None, "Day first": True, "Month first": False}
_NIGHTS = {_AUTOMATIC: None, "Include intensive care": True, "Are on the ward only": False}
_ROWS_SHOWN, _COLUMNS_SHOWN = 60, 80


class ColumnsStep(QWidget):
    changed = Signal()

    def __init__(self, source: Source, first: Choices) -> None:
        super().__init__()
        self._source = source
        self.kind, self.sheet = choice("What the file is", KINDS.values()), choice("Sheet")
        self.kind.setCurrentText(KINDS[first.kind])
        self.order, self.unit = choice("Dates", _ORDERS), choice("Unit of durations", [_AUTOMATIC, *UNITS])
        self.unit.setCurrentText(first.unit or _AUTOMATIC)
        self.nights = choice("Nights", _NIGHTS)
        self.extracted = QDateEdit()
        self.extracted.setMinimumDate(QDate(2000, 1, 1))
        self.extracted.setDate(self.extracted.minimumDate())
        self.extracted.setSpecialValueText("Its last date")
        self.extracted.setDisplayFormat("d MMM yyyy")
        self.pickers: dict[str, QComboBox] = {}
        self.preview = QTableWidget()
        self.preview.setAccessibleName("Preview")
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setTabKeyNavigation(False)
        self._fields, self._options = QFormLayout(), QFormLayout()
        for text, part in (
            ("Dates", self.order),
            ("Durations in", self.unit),
            ("Nights", self.nights),
            ("Log runs to", self.extracted),
        ):
            self._options.addRow(text, part)
        self._side = QScrollArea(widgetResizable=True)
        self._side.setFrameShape(QFrame.Shape.NoFrame)
        self._side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._side.setWidget(
            holding(column(self._fields, self._options, None, margins=(0, 0, 8, 0), spacing=12))
        )
        self._fields.setVerticalSpacing(3)
        self._options.setVerticalSpacing(3)
        self._side.setFixedWidth(390)
        self.encoding = choice("Code page", LEGACY_ENCODINGS)
        self.encoding.setCurrentText(source.guessed_encoding or source.named_encoding)
        accents = holding(row(label("If accents look wrong, try another code page", "muted"), self.encoding))
        self.setLayout(
            column(
                row(label("This file is"), self.kind, self.sheet, None, accents),
                row(self._side, self.preview),
                spacing=10,
            )
        )
        self.sheet.setVisible(len(source.sheets) > 1)
        accents.setVisible(bool(source.guessed_encoding or source.named_encoding))
        self._lay_out(first)
        self.kind.currentIndexChanged.connect(lambda: self._lay_out(Choices(self._kind)))
        self.sheet.activated.connect(lambda: self._lay_out(Choices(self._kind, self._sheet_name)))

    @property
    def choices(self) -> Choices:
        columns = {key: picker.currentData() for key, picker in self.pickers.items()}
        last = self.extracted.date()
        extracted = (
            None if last == self.extracted.minimumDate() else date(last.year(), last.month(), last.day())
        )
        unit = self.unit.currentText() if self.unit.currentIndex() else None
        return Choices(
            self._kind,
            self._sheet_name,
            columns,
            day_first=_ORDERS[self.order.currentText()],
            unit=unit,
            nights_include_icu=_NIGHTS[self.nights.currentText()],
            extracted=extracted,
        )

    def point_at(self, about: str) -> None:
        """Put the focus on whatever answers a question."""
        part = {"day_first": self.order, "unit": self.unit}.get(about) or self.pickers[
            about.partition(":")[2]
        ]
        part.setFocus()
        self._side.ensureWidgetVisible(part)

    @property
    def _kind(self) -> str:
        return list(KINDS)[self.kind.currentIndex()]

    @property
    def _sheet_name(self) -> str | None:
        is_every_sheet = self._kind == TIMETABLE and self.sheet.currentIndex() == 0
        return None if is_every_sheet or len(self._source.sheets) == 1 else self.sheet.currentText()

    def _lay_out(self, choices: Choices) -> None:
        names, kind = [sheet.name for sheet in self._source.sheets], choices.kind
        while self._fields.rowCount():
            self._fields.removeRow(0)
        self.pickers = {}
        self._side.setVisible(kind != TIMETABLE)
        if kind == TIMETABLE:
            offer(self.sheet, ["Every sheet", *names], choices.sheet or "")
            sheet = self._source.sheet_named(choices.sheet) if choices.sheet else self._source.sheets[0]
            self._show_rows(sheet, 0, [])
            return
        try:
            found = FoundTable(self._source, choices)
        except InputError:  # A remembered column has gone.
            found = FoundTable(self._source, replace(choices, columns={}))
        offer(self.sheet, names, found.sheet.name)
        self._headings = found.headings[:_COLUMNS_SHOWN]
        for field in fields_of(kind):
            picker = self.pickers[field.key] = choice(field.label)
            picker.addItem(_ABSENT, None)
            for number, heading in enumerate(found.headings):
                # By letter where a heading could not tell two columns apart.
                letter = cell_name(0, number)[:-1]
                picker.addItem(
                    heading or f"Column {letter}",
                    heading if heading and found.headings.index(heading) == number else letter,
                )
            picker.setCurrentIndex(found.columns.get(field.key, -1) + 1)
            picker.currentIndexChanged.connect(self._label_columns)
            self._fields.addRow(label(field.label + " *" * field.is_needed), picker)
        has_dates = kind == HISTORY or any(isinstance(each.kind, Date) for each in TABLES[kind].columns)
        has_minutes = any("minutes" in key for key in self.pickers)
        for part, is_shown in (
            (self.order, has_dates),
            (self.unit, has_minutes),
            (self.nights, kind == HISTORY),
            (self.extracted, kind == HISTORY),
        ):
            self._options.setRowVisible(part, is_shown)
        self._show_rows(found.sheet, found.sheet.headings(found.top)[1], self._headings)

    def _show_rows(self, sheet: Sheet, first: int, headings: list[str]) -> None:
        rows = list(islice(sheet.filled_rows(first), _ROWS_SHOWN))
        self._headings = headings
        self.preview.clear()
        self.preview.setRowCount(len(rows))
        self.preview.setColumnCount(
            min(_COLUMNS_SHOWN, max([len(headings), *(len(sheet.rows[n]) for n in rows)]))
        )
        self.preview.setVerticalHeaderLabels([str(number + 1) for number in rows])
        for place, number in enumerate(rows):
            for across, cell in enumerate(sheet.rows[number][:_COLUMNS_SHOWN]):
                self.preview.setItem(
                    place, across, QTableWidgetItem(text_of(cell)[:60].removesuffix(" 00:00:00"))
                )
        self._label_columns()

    def _label_columns(self) -> None:
        used = {picker.currentIndex() - 1: picker.accessibleName() for picker in self.pickers.values()}
        letters = [cell_name(0, number)[:-1] for number in range(self.preview.columnCount())]
        named = [
            f"{heading}\n{'→ ' + used[n] if n in used else ''}" for n, heading in enumerate(self._headings)
        ]
        self.preview.setHorizontalHeaderLabels([*named, *letters[len(named) :]])
        self.preview.resizeColumnsToContents()
        self.changed.emit()
