"""The one place that uses openpyxl's private sheet parser.

Its public reader needs a second pass to tell a formula with no saved value from an empty cell, says
nothing of merged cells, and makes an object of every empty cell on the way to a stray one.
"""

import io
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from core.files.limits import Extent, Watch
from core.records import Cell
from core.tables.dates import Serial1904
from core.tables.sheet import MergedRows, Unusable
from core.tables.values import UNSTORABLE

_UNSAVED = "The cell holds a formula with no saved value. Open the workbook in Excel and save it again."
_NO_CELLS: list[Cell] = []


def read_worksheets(path: Path, content: bytes, watch: Watch) -> dict[str, MergedRows]:
    book: Any = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    sizes = [book._archive.getinfo(sheet._worksheet_path).file_size for sheet in book.worksheets]
    sheets, extent, padded = {}, Extent(path), _zero_padded_styles(book)
    for number, sheet in enumerate(book.worksheets):
        rows = sheets[sheet.title] = MergedRows()
        with sheet._get_source() as source:
            parser = _Parser(source, sheet._shared_strings, book, padded)
            for count, (row, found) in enumerate(parser.parse()):
                if count % 2000 == 0:
                    watch((sum(sizes[:number]) + source.tell()) / max(1, sum(sizes)))
                if filled := [cell for cell in found if cell["value"] not in (None, "")]:
                    width = max(cell["column"] for cell in filled)
                    extent.admit(sheet.title, row - 1, width, max(0, row - 1 - len(rows)))
                    rows += [_NO_CELLS] * (row - len(rows))
                    cells = rows[row - 1] = [None] * width
                    for cell in filled:
                        cells[cell["column"] - 1] = cell["value"]
            merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
            rows.merged = [(range(m.min_row - 1, m.max_row), range(m.min_col - 1, m.max_col)) for m in merged]
    book.close()
    return sheets


def _zero_padded_styles(book: Any) -> dict[int, int]:
    """The width of each style like 00000, in which Excel shows the identifier 123 as 00123."""
    custom = {n: style.numFmtId - BUILTIN_FORMATS_MAX_SIZE for n, style in enumerate(book._cell_styles)}
    formats = {
        n: book._number_formats[index]
        for n, index in custom.items()
        if 0 <= index < len(book._number_formats)
    }
    return {n: len(text) for n, text in formats.items() if set(text) == {"0"}}


class _Parser(WorkSheetParser):
    def __init__(self, source: Any, strings: Any, book: Any, padded: dict[int, int]) -> None:
        super().__init__(source, strings, True, book.epoch, book._date_formats, book._timedelta_formats)
        self._padded, self._is_1904 = padded, book.epoch.year == 1904

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        value, kind = cell["value"], cell["data_type"]
        if value is None:
            # A formula whose saved result is empty text is marked as text.
            if kind != "str" and (formula := element.find(FORMULA_TAG)) is not None:
                cell["value"] = Unusable.of(f"={formula.text or ''}", _UNSAVED)
        elif kind == "e":
            cell["value"] = Unusable.of(
                value, f"The cell shows the error {value}. Correct its formula, or type a value."
            )
        elif isinstance(value, str):
            cell["value"] = UNSTORABLE.sub(" ", value)
        elif type(value) is int and cell["style_id"] in self._padded:
            cell["value"] = str(value).zfill(self._padded[cell["style_id"]])
        elif self._is_1904 and kind == "n" and value > 9999:
            cell["value"] = Serial1904(value)
        return cell
