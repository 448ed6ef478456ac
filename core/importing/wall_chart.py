"""Reading who holds which slot from a wall chart, however it is laid out.

Only one layout is parsed: days across, theatres down. A chart with its days down the side is turned on
its side first. Weeks may be on sheets of their own, one below another, or side by side.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from core.importing.chart_words import (
    ALL_DAY,
    DAY,
    THEATRE_HEADING,
    TOTAL,
    WEEK,
    WHOLE_DAY,
    Heading,
    days_in,
    days_in_a_row,
    heading_in,
    holder_in,
    slot_in,
    week_in,
)
from core.importing.fields import TIMETABLE, Field, match_columns
from core.importing.naming import name_in
from core.records import Cell
from core.tables.faults import Fault, cell_name
from core.tables.sheet import Sheet, Unusable
from core.tables.values import MAX_NAME_LENGTH, quoted, text_of
from core.words import fold

_LARGEST = 400  # rows or columns that are searched for headings
_LIST_FIELDS = (
    Field("theatre", ""),
    Field("surgeon", ""),
    Field("weekday", ""),
    Field("session", ""),
    Field("week", ""),
)


class Entry(NamedTuple):
    week: int
    weekday: int
    slot: str  # or ALL_DAY
    theatre: str
    text: str


@dataclass
class ChartReader:
    known_slots: Sequence[str]
    known_names: Collection[str] = ()  # folded
    cells_cut_short: int = 0  # they had several lines
    entries: list[Entry] = field(default_factory=list)
    slots: dict[str, str] = field(
        default_factory=dict
    )  # each slot's name, in order, with the text that named it
    rejected: list[Fault] = field(default_factory=list)

    def read(self, sheet: Sheet) -> None:
        self._sheet, self._is_turned = sheet, False
        if self._read_list():
            return
        rows = [list(row[:_LARGEST]) for row in sheet.rows[: 20 * _LARGEST]]
        turned = [list(column) for column in zip_longest(*rows[:_LARGEST])]
        is_turned = days_in_a_row(turned) > days_in_a_row(rows[:_LARGEST])
        self._is_turned = is_turned
        grid = turned if is_turned else rows
        width = max(map(len, grid), default=0)
        self._grid = [row + [None] * (width - len(row)) for row in grid]
        least = min(2, days_in_a_row(grid))
        tops = [n for n, row in enumerate(self._grid) if least and len(days_in(row)) >= least]
        # A day's name and its date may each have a row.
        tops = [top for top in tops if top - 1 not in tops]
        for top, end in zip(tops, [*tops[1:], len(grid)], strict=False):
            self._read_block(top, end, is_only=len(tops) == 1)

    def _read_list(self) -> bool:
        """A row for each session is no chart, but is how some systems export one."""
        sheet = self._sheet
        top = (
            sheet.likeliest_row(lambda texts: len(match_columns(TIMETABLE, sorted(texts), _LIST_FIELDS))) or 0
        )
        at = match_columns(TIMETABLE, sheet.headings(top)[0], _LIST_FIELDS)
        if not at.keys() >= {"theatre", "surgeon", "weekday"}:
            return False
        for row in sheet.filled_rows(top + 1):
            theatre, holder, day, session, week = (sheet.cell(row, at.get(each.key)) for each in _LIST_FIELDS)
            if (heading := heading_in(day)) is None:
                self._reject(f"{quoted(day)} is not a day of the week.", row, at["weekday"])
                continue
            slot = None if WHOLE_DAY.search(text_of(session)) else self._slot_in(session, is_any_word=True)
            number = week_in(f"Week {text_of(week)}") or week_in(text_of(week)) or heading.week
            self._take(
                holder,
                name_in(theatre),
                Heading(heading.weekday, self._noted(slot, session), number),
                row,
                at["surgeon"],
            )
        return True

    def _read_block(self, top: int, end: int, is_only: bool) -> None:
        body = top + 1
        while body < end and (days_in(self._grid[body]) or not any(self._grid[body])):
            body += 1
        has_slot_row = (
            body < end
            and sum(self._slot_in(cell) is not None for cell in self._grid[body])
            > len(days_in(self._grid[top])) / 2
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
                named = week_in(self._sheet.name) if is_first and is_only else None
                named = named or 1 + max((entry.week for entry in self.entries), default=0)
            week, last = named or week, heading.weekday
            for row in rows:
                self._read_cell(row, column, heading._replace(week=week), labels, rows, top)

    def _headings(self, top: int, slot_row: int | None) -> dict[int, Heading]:
        """A day's heading also stands for the empty cells after it that have a slot beneath them."""
        headings: dict[int, Heading] = {}
        for column, cell in enumerate(self._grid[top]):
            heading, under = heading_in(cell), self._grid[slot_row][column] if slot_row else None
            if heading is None and not text_of(cell) and column - 1 in headings and self._slot_in(under):
                heading = headings[column - 1]
            if heading:
                own = self._slot_in(DAY.sub("", WEEK.sub("", text_of(cell))).strip(" ,-"), is_any_word=True)
                headings[column] = heading._replace(
                    slot=self._noted(self._slot_in(under) or own, under or cell)
                )
        return headings

    def _label_columns(self, first: int, headings: dict[int, Heading], rows: range) -> list[int]:
        """Those just before a run of days that have anything in them, nearest first."""
        columns = []
        for column in range(first - 1, max(-1, first - 4), -1):
            if column in headings:
                break
            if any(
                text and not WEEK.search(text) for text in (text_of(self._grid[row][column]) for row in rows)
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
            self._grid[row][n] for n in before for row in rows if not heading_in(self._grid[top][n])
        ]
        return next(filter(None, (week_in(text_of(cell)) for cell in cells)), None)

    def _read_cell(
        self, row: int, column: int, heading: Heading, labels: list[int], rows: range, top: int
    ) -> None:
        beside = {label: self._grid[row][label] for label in labels}
        titles = {label: [text_of(self._grid[r][label]) for r in range(top, rows.start)] for label in labels}
        slot_at = next((n for n in labels if self._slot_in(beside[n])), None) if len(labels) > 1 else None
        week_at = next((n for n in labels if "week" in map(fold, titles[n])), None)
        # The column that is headed as the theatres', or else the outermost.
        others = [n for n in labels if n not in (slot_at, week_at)]
        name_at = next(
            (n for n in others if any(map(THEATRE_HEADING.fullmatch, titles[n]))),
            others[-1] if others else None,
        )
        # A theatre's name may be written once for several rows.
        above = range(row, max(rows.start - 1, row - (8 if len(others) < len(labels) else 1)), -1)
        theatre = next(
            filter(None, (name_in(self._grid[r][name_at]) for r in above if name_at is not None)), ""
        )
        if slot_at is not None and not heading.slot:
            heading = heading._replace(slot=self._noted(self._slot_in(beside[slot_at]), beside[slot_at]))
        if week_at is not None:
            heading = heading._replace(week=week_in(f"Week {text_of(beside[week_at])}") or heading.week)
        self._take(self._grid[row][column], theatre, heading, row, column)

    def _take(self, cell: Cell, theatre: str, heading: Heading, row: int, column: int) -> None:
        text, names_week = holder_in(cell, self.known_names), WEEK.search(text_of(cell))
        if (
            re.search(r"\b(week|wk)\b", theatre.lower())
            or (text_of(cell) == theatre)
            or (names_week and not theatre)
        ):
            return  # the next week's title, or a note across the whole chart
        if isinstance(cell, Unusable):
            self._reject(cell.reason, row, column)
        elif text and (not theatre or TOTAL.match(theatre)):
            self._reject(f"{quoted(text)} has no theatre beside it.", row, column)
        elif max(len(text), len(theatre)) > MAX_NAME_LENGTH:
            self._reject(f"{quoted(text)} is too long for a name.", row, column)
        elif names_week and fold(text) not in self.known_names and not WEEK.fullmatch(text):
            self._reject(f"{quoted(cell)} names a week: give each week a chart of its own.", row, column)
        elif theatre and not TOTAL.match(theatre):
            self.cells_cut_short += text != name_in(cell)
            slot = ALL_DAY if WHOLE_DAY.search(text_of(cell)) else heading.slot
            self.entries.append(
                Entry(heading.week or 1, heading.weekday, slot, theatre, WHOLE_DAY.sub("", text))
            )

    def _reject(self, why: str, row: int, column: int) -> None:
        cell = cell_name(column, row) if self._is_turned else cell_name(row, column)
        self.rejected.append(Fault(f"{why} It is left out.", self._sheet.name, cell))

    def _slot_in(self, cell: Cell, is_any_word: bool = False) -> str | None:
        return slot_in(cell, self.known_slots, is_any_word)

    def _noted(self, slot: str | None, cell: Cell) -> str:
        if slot:
            self.slots.setdefault(slot, text_of(cell))
        return slot or ALL_DAY
