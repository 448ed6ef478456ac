"""Exact re-solves: a few rooms that suit the same patients are planned again over some days."""

import numpy as np

from solvers.jobs.line import Line
from solvers.rooms.model import Guest, RoomModel
from solvers.rooms.problem import FORBIDDEN, Ints, Problem

_ROOMS, _DAYS = 9, 12
_SECONDS = 0.5


def resolved(problem: Problem, rooms: Ints, random: np.random.Generator, line: Line) -> Ints:
    """It starts from a patient who could be better housed. The result is never dearer."""
    regret = problem.costs[problem.kind, rooms] - problem.costs.min(axis=1)[problem.kind] + 1e-3
    night = int(random.choice(len(rooms), p=regret / regret.sum()))
    appeal = problem.costs[problem.kind[night], :-1] + random.uniform(0, 3, problem.nowhere)
    chosen = {int(rooms[night]), *appeal.argsort()[:_ROOMS].tolist()}
    first_day, before = problem.day[night] - _DAYS // 2, problem.room_before(rooms)
    is_start = np.diff(rooms, prepend=-1) != 0
    is_start[problem.start[:-1]] = True
    runs = [
        run
        for run in np.split(np.arange(len(rooms)), np.flatnonzero(is_start)[1:])
        if rooms[run[0]] in chosen
    ]
    guests, freed = [], set()
    for run in runs:
        patient, room = int(problem.patient[run[0]]), int(rooms[run[0]])
        prices = problem.costs[problem.kind[run]].sum(axis=0)
        after = rooms[run[-1] + 1] if run[-1] + 1 < problem.start[patient + 1] else -1
        for neighbour, moving in ((before[run[0]], run[0]), (after, run[-1] + 1)):
            if 0 <= neighbour != problem.nowhere:
                prices[:-1] += problem.transfer[moving] * (np.arange(problem.nowhere) != neighbour)
        # One run of a patient at a time, so that the transfers on each side are known.
        is_free = (
            first_day <= problem.day[run[0]] < first_day + _DAYS
            and patient not in freed
            and not problem.pinned[run].any()
        )
        freed.update([patient] * bool(is_free))
        offered = {
            each: float(prices[each])
            for each in (chosen if is_free else [room])
            if each == room or (prices[each] < FORBIDDEN and each != problem.nowhere)
        }
        guests.append(Guest(patient, int(problem.day[run[0]]), int(problem.day[run[-1]]) + 1, offered, room))
    found = rooms.copy()
    for run, room in zip(runs, RoomModel(problem, guests).solve(line.lasting(_SECONDS)), strict=True):
        found[run] = room
    return found
