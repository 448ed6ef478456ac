"""Reading who holds which slot from a wall chart, however it is laid out.

Only one layout is parsed: days across, theatres down. A chart with its days down the side is turned on
its side first. Weeks may be on sheets of their own, one below another, or side by side.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import zip_longest
from typing import NamedTuple

from core.cycle import DAY_NAMES
from core.importing.naming import name_in
from core.records import Cell
from core.tables.faults import Fault, cell_name
from core.tables.sheet import Sheet, Unusable
from core.tables.values import MAX_NAME_LENGTH, quoted, text_of
from core.words import fold

ALL_DAY = ""
_USUAL_SLOTS = {
    "AM": r"a\.?m\.?|morning|morn",
    "PM": r"p\.?m\.?|afternoon|aft",
    "Eve": r"eve|evening|ev|twilight",
}
_WEEK = re.compile(r"\b(?:week|wk|w) ?(\d{1,2})\b|\b(?:week|wk) ([a-h])\b", re.IGNORECASE)
_DAY = re.compile(r"\b(mon|tues?|wed(?:s|nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?", re.IGNORECASE)
_WHOLE_DAY = re.compile(r"[\s(,-]*\ball[ -]day\b\)?", re.IGNORECASE)
_LARGEST = 400  # rows or columns that are searched for headings


class Entry(NamedTuple):
    week: int
    weekday: int
    slot: str  # or ALL_DAY
    theatre: str
    text: str


class _Heading(NamedTuple):
    weekday: int
    slot: str = ALL_DAY
    week: int | None = None


@dataclass
class ChartReader:
    known_slots: Sequence[str]
    entries: list[Entry] = field(default_factory=list)
    slots: dict[str, str] = field(
        default_factory=dict
    )  # each slot's name, in order, with the text that named it
    rejected: list[Fault] = field(default_factory=list)

    def read(self, sheet: Sheet) -> None:
        rows = [list(row[:_LARGEST]) for row in sheet.rows[: 20 * _LARGEST]]
        turned = [list(column) for column in zip_longest(*rows[:_LARGEST])]
        is_turned = _days_in_a_row(turned) > _days_in_a_row(rows)
        self._sheet, self._is_turned = sheet, is_turned
        grid = turned if is_turned else rows
        width = max(map(len, grid), default=0)
        self._grid = [row + [None] * (width - len(row)) for row in grid]
        least = min(2, _days_in_a_row(grid))
        tops = [n for n, row in enumerate(self._grid) if least and len(_days_in(row)) >= least]
        # A day's name and its date may each have a row.
        tops = [top for top in tops if top - 1 not in tops]
        for top, end in zip(tops, [*tops[1:], len(grid)], strict=False):
            self._read_block(top, end, is_only=len(tops) == 1)

    def _read_block(self, top: int, end: int, is_only: bool) -> None:
        body = top + 1
        while body < end and (_days_in(self._grid[body]) or not any(self._grid[body])):
            body += 1
        has_slot_row = (
            body < end
            and sum(self._slot_in(cell) is not None for cell in self._grid[body])
            > len(_days_in(self._grid[top])) / 2
        )
        headings = self._headings(top, body if has_slot_row else None)
        rows = range(body + has_slot_row, end)
        labels: list[int] = []
        week, last = 0, 7
        for column, heading in headings.items():
            if column - 1 not in headings:
                labels = self._label_columns(column, headings, rows) or labels
            named = heading.week or self._week_near(
                top, column, heading.weekday < last or column - 1 not in headings, labels
            )
            if named is None and heading.weekday < last:
                is_first = not week
                named = _week_in(self._sheet.name) if is_first and is_only else None
                named = named or 1 + max((entry.week for entry in self.entries), default=0)
            week, last = named or week, heading.weekday
            for row in rows:
                self._read_cell(row, column, heading._replace(week=week), labels, rows)

    def _headings(self, top: int, slot_row: int | None) -> dict[int, _Heading]:
        """A day's heading also stands for the empty cells after it that have a slot beneath them."""
        headings: dict[int, _Heading] = {}
        for column, cell in enumerate(self._grid[top]):
            heading, under = _heading_in(cell), self._grid[slot_row][column] if slot_row else None
            if heading is None and not text_of(cell) and column - 1 in headings and self._slot_in(under):
                heading = headings[column - 1]
            if heading:
                own = self._slot_in(_DAY.sub("", _WEEK.sub("", text_of(cell))).strip(" ,-"), is_any_word=True)
                headings[column] = heading._replace(
                    slot=self._noted(self._slot_in(under) or own, under or cell)
                )
        return headings

    def _label_columns(self, first: int, headings: dict[int, _Heading], rows: range) -> list[int]:
        """Those just before a run of days that have anything in them, nearest first."""
        columns = []
        for column in range(first - 1, max(-1, first - 4), -1):
            if column in headings:
                break
            if any(
                text and not _WEEK.search(text) for text in (text_of(self._grid[row][column]) for row in rows)
            ):
                columns.append(column)
        return columns

    def _week_near(self, top: int, column: int, is_start: bool, labels: list[int]) -> int | None:
        """From a title above the column, or, where a week starts, one above or beside the theatres' names."""
        rows = range(top, max(-1, top - 4), -1)
        before = (
            range(column - 1, max(-1, column - 5), -1)
            if is_start and labels and column - labels[0] <= 2
            else ()
        )
        cells = [self._grid[row][column] for row in rows] + [
            self._grid[row][n] for n in before for row in rows if not _heading_in(self._grid[top][n])
        ]
        return next(filter(None, (_week_in(text_of(cell)) for cell in cells)), None)

    def _read_cell(self, row: int, column: int, heading: _Heading, labels: list[int], rows: range) -> None:
        cell, beside = self._grid[row][column], [self._grid[row][label] for label in labels]
        slot_label = next((each for each in beside if self._slot_in(each)), None) if len(labels) > 1 else None
        names = [n for n, each in zip(labels, beside, strict=True) if each is None or each is not slot_label]
        # A theatre's name may be written once for its morning and afternoon rows.
        above = range(row, max(rows.start - 1, row - (4 if slot_label else 1)), -1)
        theatre = next(filter(None, (name_in(self._grid[r][n]) for n in names[:1] for r in above)), "")
        text = name_in(str(cell).strip().splitlines()[0] if isinstance(cell, str) and cell.strip() else cell)
        if _WEEK.search(theatre) or _WEEK.search(text) or (theatre and text == theatre):
            return  # the next week's title, or a note across the whole chart
        if (
            isinstance(cell, Unusable)
            or (text and not theatre)
            or max(len(text), len(theatre)) > MAX_NAME_LENGTH
        ):
            why = (
                cell.reason
                if isinstance(cell, Unusable)
                else f"{quoted(text)} {'is too long for a name' if theatre else 'has no theatre beside it'}."
            )
            self.rejected.append(
                Fault(
                    f"{why} It is left out.",
                    self._sheet.name,
                    cell_name(*((column, row) if self._is_turned else (row, column))),
                )
            )
        elif theatre:
            slot = (
                ALL_DAY
                if _WHOLE_DAY.search(text)
                else heading.slot or self._noted(self._slot_in(slot_label), slot_label)
            )
            self.entries.append(
                Entry(heading.week or 1, heading.weekday, slot, theatre, _WHOLE_DAY.sub("", text))
            )

    def _slot_in(self, cell: Cell, is_any_word: bool = False) -> str | None:
        text = text_of(cell)
        word = fold(re.sub(r"\(?\d\d?[:.]\d\d.*", "", text))
        known = next((name for name in self.known_slots if fold(name) in (word, fold(text))), None)
        usual = next((name for name, pattern in _USUAL_SLOTS.items() if re.fullmatch(pattern, word)), None)
        if clock := re.match(r"(\d\d?)[:.]\d\d", text):
            usual = list(_USUAL_SLOTS)[(int(clock[1]) >= 12) + (int(clock[1]) >= 17)]
        return known or usual or (text if is_any_word and text.isalpha() else None)

    def _noted(self, slot: str | None, cell: Cell) -> str:
        if slot:
            self.slots.setdefault(slot, text_of(cell))
        return slot or ALL_DAY


def _heading_in(cell: Cell) -> _Heading | None:
    if isinstance(cell, date):
        return _Heading(cell.weekday(), week=(cell.toordinal() - 1) // 7)
    text = text_of(cell)
    match = _DAY.match(_WEEK.sub("", text).lstrip(" ,-")) if len(text) < 40 else None
    return (
        _Heading([name[:3].lower() for name in DAY_NAMES].index(match[1][:3].lower()), week=_week_in(text))
        if match
        else None
    )


def _week_in(text: str) -> int | None:
    match = _WEEK.search(text)
    return None if match is None else int(match[1]) if match[1] else ord(match[2].lower()) - ord("a") + 1


def _days_in(row: Sequence[Cell]) -> set[int]:
    return {heading.weekday for heading in map(_heading_in, row) if heading}


def _days_in_a_row(rows: Sequence[Sequence[Cell]]) -> int:
    return max((len(_days_in(row)) for row in rows[:_LARGEST]), default=0)
