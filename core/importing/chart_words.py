"""Recognising the words on a wall chart: days, weeks, slots and names."""

import re
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from core.cycle import DAY_NAMES
from core.importing.naming import name_in
from core.records import Cell
from core.tables.values import text_of
from core.words import fold

ALL_DAY = ""
_USUAL_SLOTS = {
    "AM": r"a\.?m\.?|morning|morn",
    "PM": r"p\.?m\.?|afternoon|aft",
    "Eve": r"eve|evening|ev|twilight",
}
WEEK = re.compile(r"\b(?:week|wk|w) ?(\d{1,2})\b|\b(?:week|wk) ([a-h])\b", re.IGNORECASE)
DAY = re.compile(r"\b(mon|tues?|wed(?:s|nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?", re.IGNORECASE)
WHOLE_DAY = re.compile(r"[\s(,-]*\ball[ -]day\b\)?", re.IGNORECASE)
THEATRE_HEADING = re.compile(r"(operating )?(theatre|theater|room|or|suite|or suite|salle)s?", re.IGNORECASE)
TOTAL = re.compile(r"(sub|grand )?totals?\b", re.IGNORECASE)
_TITLE = re.compile(r"(mr|mrs|ms|miss|dr|prof)\b", re.IGNORECASE)


class Heading(NamedTuple):
    weekday: int
    slot: str = ALL_DAY
    week: int | None = None


def slot_in(cell: Cell, known_slots: Sequence[str], is_any_word: bool = False) -> str | None:
    text = text_of(cell)
    word = fold(re.sub(r"\(?\d\d?[:.]\d\d.*", "", text))
    known = next((name for name in known_slots if fold(name) in (word, fold(text))), None)
    usual = next((name for name, pattern in _USUAL_SLOTS.items() if re.fullmatch(pattern, word)), None)
    if clock := re.match(r"(\d\d?)[:.]\d\d", text):
        usual = list(_USUAL_SLOTS)[(int(clock[1]) >= 12) + (int(clock[1]) >= 17)]
    return known or usual or (text if is_any_word and text.isalpha() else None)


def heading_in(cell: Cell) -> Heading | None:
    if isinstance(cell, date):
        return Heading(cell.weekday(), week=(cell.toordinal() - 1) // 7)
    text = text_of(cell)
    match = DAY.match(WEEK.sub("", text).lstrip(" ,-")) if len(text) < 40 else None
    return (
        Heading([name[:3].lower() for name in DAY_NAMES].index(match[1][:3].lower()), week=week_in(text))
        if match
        else None
    )


def week_in(text: str) -> int | None:
    match = WEEK.search(text)
    return None if match is None else int(match[1]) if match[1] else ord(match[2].lower()) - ord("a") + 1


def days_in(row: Sequence[Cell]) -> set[int]:
    return {heading.weekday for heading in map(heading_in, row) if heading}


def days_in_a_row(rows: Sequence[Sequence[Cell]]) -> int:
    return max((len(days_in(row)) for row in rows), default=0)


def holder_in(cell: Cell, known: Collection[str]) -> str:
    """Of several lines: a known surgeon, or else one with a title such as Ms, or else the first."""
    lines = [line for line in map(name_in, cell.splitlines() if isinstance(cell, str) else [cell]) if line]
    return max(lines, key=lambda line: (fold(line) in known, bool(_TITLE.match(line))), default="")
