"""Gets the cells out of an Excel file, or says why it cannot."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from core.hospital import Cell
from core.tables.faults import Fault, InputError, cell_name
from core.tables.sheet_reader import Unusable
from core.tables.values import UNSTORABLE

MAX_FILE_MB = 100
MAX_UNPACKED_MB = 400
MAX_ROWS = 200_000
MAX_COLUMNS = 1_000

_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"  # how .xls files and password-protected workbooks start
_SAVE_AS = "Open it in Excel and save it as an Excel Workbook (.xlsx)"


def refusal(path: Path, message: str, sheet: str = "", cell: str = "") -> InputError:
    return InputError(path.name or str(path), [Fault(message, sheet, cell)])


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_MB * 2**20 + 1)
    except FileNotFoundError:
        raise refusal(path, f"There is no such file in {path.resolve().parent}. Check its name.") from None
    except OSError as error:
        reason = "It is a folder" if path.is_dir() else error.strerror
        raise refusal(path, f"{reason}. Choose a file that you are allowed to read.") from None
    if len(content) > MAX_FILE_MB * 2**20:
        raise refusal(
            path, f"The file is over {MAX_FILE_MB} MB. Remove the sheets that planning does not use."
        )
    return content


def read_sheets(path: Path, content: bytes) -> dict[str, list[list[Cell]]]:
    if content.startswith(_OLD_OR_LOCKED):
        raise refusal(
            path, f"This is an old .xls workbook, or has a password. {_SAVE_AS} without a password."
        )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on formatting that it does not keep
            has_formulas = _inspect(path, content)
            sheets = _cells(path, content, formulas=False)
            if has_formulas:
                _mark_unsaved_formulas(sheets, _cells(path, content, formulas=True))
    except InputError:
        raise
    except Exception:  # A damaged file can fail in the zip, XML or openpyxl layers, with any error.
        raise refusal(path, f"This is not an Excel workbook, or it is damaged. {_SAVE_AS}.") from None
    for rows in sheets.values():
        _trim(rows)
    return sheets


def _inspect(path: Path, content: bytes) -> bool:
    """Refuses a file that would unpack to too much, and says whether any cell holds a formula."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MB * 2**20:
            message = (
                f"It unpacks to over {MAX_UNPACKED_MB} MB. Remove the sheets that planning does not use."
            )
            raise refusal(path, message)
        parts = (name for name in archive.namelist() if "worksheets/" in name)
        return any(re.search(rb"[<:]f[ >/]", archive.read(name)) for name in parts)


def _cells(path: Path, content: bytes, formulas: bool) -> dict[str, list[list[Cell]]]:
    from openpyxl import load_workbook  # Slow to import, and the window starts without it.

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas, keep_links=False)
    sheets: dict[str, list[list[Cell]]] = {}
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs save a wrong size.
        rows = sheets[sheet.title] = []
        for number, row in enumerate(sheet.iter_rows()):
            cells = [_formula(cell) if formulas else _value(cell) for cell in row]
            while cells and cells[-1] is None:
                cells.pop()
            if cells and (number >= MAX_ROWS or len(cells) > MAX_COLUMNS):
                message = f"A sheet may use {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns. Clear this cell."
                raise refusal(path, message, sheet.title, cell_name(number, len(cells) - 1))
            if number < MAX_ROWS:
                rows.append(cells)
    book.close()
    return sheets


def _value(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return Unusable.of(value, f"The cell shows the error {value}. Correct its formula, or type a value.")
    if value is None and cell.data_type == "str":
        return ""  # a formula whose saved result is empty text
    return UNSTORABLE.sub(" ", value) if isinstance(value, str) else value


def _formula(cell: Any) -> Cell:
    return str(getattr(cell.value, "text", cell.value)) if cell.data_type == "f" else None


def _mark_unsaved_formulas(
    values: dict[str, list[list[Cell]]], formulas: dict[str, list[list[Cell]]]
) -> None:
    reason = "The cell holds a formula with no saved value. Open the workbook in Excel and save it again."
    for name, rows in formulas.items():
        for cells, row in zip(values[name], rows, strict=False):
            cells += [None] * (len(row) - len(cells))
            for column, formula in enumerate(row):
                if formula is not None and cells[column] is None:
                    cells[column] = Unusable.of(str(formula), reason)


def _trim(rows: list[list[Cell]]) -> None:
    for cells in rows:
        cells[:] = [None if cell == "" else cell for cell in cells]
        while cells and cells[-1] is None:
            cells.pop()
    while rows and not rows[-1]:
        rows.pop()
