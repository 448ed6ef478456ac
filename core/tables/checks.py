"""Conditions that tie several cells together. The reader and the editors apply the same ones."""

from collections.abc import Iterator
from typing import Any

from core.cases import DatedSlot
from core.hospital import Settings, Slot, Ward
from core.words import listing


def faults_in(record: Any) -> Iterator[tuple[str, str]]:
    """Each fault as the field to mark and what to say."""
    match record:
        case Settings(cycle_weeks=cycle, repeat_weeks=repeat) if repeat and cycle % repeat:
            choices = listing((n for n in range(cycle + 1) if n == 0 or cycle % n == 0), joint="or")
            yield "repeat_weeks", f"{repeat} weeks does not divide a {cycle}-week cycle. Enter {choices}."
        case Slot(start=start, end=end) | DatedSlot(start=start, end=end) if end <= start and (
            end.hour,
            end.minute,
        ) != (0, 0):
            yield (
                "end",
                f"The slot would end at {end:%H:%M}, but starts at {start:%H:%M}. Enter a later time.",
            )
        case Ward(name=name, overflow_to=others) if name in others:
            yield "overflow_to", f"{name} cannot overflow to itself. Name another ward."
