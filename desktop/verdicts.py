"""A solver's result in a planner's words. "Best possible" and "impossible" are said only with proof."""

import math

from core.words import count, figure
from solvers.result import Result, Status


def verdict(result: Result) -> str:
    if result.status is Status.INFEASIBLE:
        return "No timetable can meet every rule."
    if result.status is Status.UNKNOWN:
        return (
            f"Ran out of time with {count(result.unplaced, 'slot')} not placed. "
            "A full timetable may still exist: allow more time."
        )
    if (short := result.details.get("scenario_nights_short")) is not None:
        fit = (
            f"is {count(int(short), 'bed-night')} short over all the scenarios"
            if short
            else "has a bed for everyone in every scenario"
        )
        return f"It {fit}. " + (
            "None does better on them." if result.status is Status.OPTIMAL else "A better one may exist."
        )
    if result.max_changes == 0:
        return "It meets every rule with no change."
    limit = "" if result.max_changes is None else f" with at most {count(result.max_changes, 'change')}"
    if result.status is Status.OPTIMAL:
        return f"This is the best possible{limit}."
    if result.gap is None:
        return "The best found in the time; a better one may exist."
    return f"Within {math.ceil(1000 * result.gap) / 10:g}% of the best possible{limit}."


def procedure_verdict(result: Result) -> str:
    if result.status is Status.INFEASIBLE:
        return "The procedures cannot all be placed."
    if result.status is Status.UNKNOWN:
        return (
            f"No room was found for {count(result.unplaced, 'procedure')}, though that is not proved "
            "impossible."
        )
    hours = f"{count(len(result.plan.lists), 'list')} take {figure(result.score / 60)} theatre hours"
    if result.status is Status.OPTIMAL:
        return f"{hours}, with level beds. This is the best possible."
    return (
        f"{hours}." if result.bound is None else f"{hours}; the lower bound is {figure(result.bound / 60)}."
    )
