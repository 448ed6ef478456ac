"""What every row of a hospital's tables has in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, time, timedelta

Cell = str | float | bool | date | time | timedelta | None


@dataclass(frozen=True)
class Record:
    # What the planner keeps beside our columns, by heading. It is written back untouched.
    extra: Mapping[str, Cell] = field(default_factory=dict, kw_only=True, repr=False, hash=False)
