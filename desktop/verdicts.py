"""A solver's result in a planner's words. "Best possible" and "impossible" are said only with proof."""

import math

from core.words import count
from solvers.result import Result, Status


def verdict(result: Result) -> str:
    if result.status is Status.INFEASIBLE:
        return "No timetable can meet every rule."
    if result.status is Status.UNKNOWN:
        return (
            f"Ran out of time with {count(result.unplaced, 'slot')} not placed. "
            "A full timetable may still exist: allow more time."
        )
    if result.status is Status.OPTIMAL:
        return "This is the best possible."
    if result.gap is None:
        return "The best found in the time; a better one may exist."
    return f"Within {math.ceil(1000 * result.gap) / 10:g}% of the best possible."
