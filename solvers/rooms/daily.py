"""One day's replan. Reactive looks only at who is in; anticipatory also keeps space for who is expected."""

from dataclasses import dataclass

import numpy as np

from solvers.jobs.line import Line
from solvers.rooms.model import Guest, RoomModel
from solvers.rooms.problem import FORBIDDEN, Floats, Ints, Problem

_ROOMS_OFFERED = 14  # the cheapest for each patient, besides a room that is sure to be free
_NIGHTS_AHEAD = 4  # arrivals after this hardly bear on today's choices
_GAP = 0.005


@dataclass(frozen=True)
class Knowledge:
    """What the planner knows of each patient, in days. With no errors, it is the truth."""

    registered: Ints
    expected_end: Ints

    @classmethod
    def complete(cls, problem: Problem) -> "Knowledge":
        return cls(np.zeros_like(problem.first), problem.first + problem.length)


class Replan:
    """`rooms` holds the nights so far. Each day's decision is written into it, up to each stay's real end."""

    def __init__(self, problem: Problem, knowledge: Knowledge, is_anticipatory: bool, seed: int) -> None:
        self._problem, self._knowledge, self._is_anticipatory = problem, knowledge, is_anticipatory
        self._random = np.random.default_rng(seed % 2**64)
        self.rooms: Ints = np.where(problem.pinned, problem.present, problem.nowhere)

    def decide(self, day: int, line: Line) -> None:
        problem, known = self._problem, self._knowledge
        is_in = (problem.first <= day) & (day < problem.first + problem.length)
        is_coming = (
            (problem.first > day)
            & (problem.first <= day + _NIGHTS_AHEAD)
            & (known.registered <= day)
            & self._is_anticipatory
        )
        last_rooms = {p: self._last_room(p, day) for p in np.flatnonzero(is_in | is_coming).tolist()}
        order = sorted(
            last_rooms,
            key=lambda p: (
                not self._pin(p, day) >= 0,
                last_rooms[p] < 0,
                problem.first[p],
                not problem.is_isolated[p],
                -known.expected_end[p],
            ),
        )
        used, sexes = (
            np.zeros((len(problem.beds), problem.days + 1), int),
            np.zeros((3, len(problem.beds), problem.days + 1), int),
        )
        guests = [self._guest(patient, day, last_rooms[patient], used, sexes) for patient in order]
        for guest, room in zip(guests, RoomModel(problem, guests).solve(line, _GAP), strict=True):
            if not guest.is_relaxed:
                nights = np.arange(self._night(guest.patient, day), self._end_of_ward(guest.patient, day))
                self.rooms[nights[~problem.pinned[nights]]] = room

    def _night(self, patient: int, day: int) -> int:
        return int(self._problem.start[patient] + max(0, day - self._problem.first[patient]))

    def _end_of_ward(self, patient: int, day: int) -> int:
        """The night after their last before they leave, or move on to another ward."""
        problem, night = self._problem, self._night(patient, day)
        stay, end = problem.stays[patient], int(problem.start[patient + 1])
        return next((n for n in range(night + 1, end) if stay.changes_ward(int(problem.day[n]))), end)

    def _pin(self, patient: int, day: int) -> int:
        night = self._night(patient, day)
        return int(self._problem.present[night]) if self._problem.pinned[night] else -1

    def _last_room(self, patient: int, day: int) -> int:
        problem, night = self._problem, self._night(patient, day)
        room = int(self.rooms[night - 1] if night > problem.start[patient] else problem.last_room[patient])
        return -1 if room == problem.nowhere else room

    def _guest(self, patient: int, day: int, last_room: int, used: Ints, sexes: Ints) -> Guest:
        """`used` and `sexes` follow a first solution, in which each patient takes the cheapest room left."""
        problem, night, end_of_ward = (
            self._problem,
            self._night(patient, day),
            self._end_of_ward(patient, day),
        )
        first, is_relaxed = max(day, int(problem.first[patient])), bool(problem.first[patient] > day)
        end = int(min(problem.days, max(self._knowledge.expected_end[patient], first + 1)))
        if end_of_ward < problem.start[patient + 1]:
            end = min(end, first + end_of_ward - night)
        prices: Floats = problem.costs[
            problem.kind[np.minimum(night + np.arange(end - first), end_of_ward - 1)]
        ].sum(axis=0)
        if last_room >= 0:
            prices[:-1] += problem.transfer[night] * (np.arange(problem.nowhere) != last_room)
        # The dummy room: dear for those to come, and dearer still for those who are here.
        prices[-1] = min(FORBIDDEN / 2, problem.no_bed * (end - first if is_relaxed else 10 * problem.days))
        size, sex, days = (
            problem.beds if problem.is_isolated[patient] else np.ones_like(problem.beds),
            problem.sex[patient],
            slice(first, end),
        )
        now = prices + FORBIDDEN * (used[:, days].max(axis=1) + size > problem.beds)
        if sex < 2:
            mixed = (sexes[1 - sex][:, days] > sexes[sex][:, days]).sum(axis=1) * problem.is_same_sex
            now += mixed * (FORBIDDEN if problem.is_strict else problem.mixing) - 0.01 * (
                sexes[sex][:, first] > 0
            )
        now[-1] = prices[-1]
        present = pin if (pin := self._pin(patient, day)) >= 0 else int(now.argmin())
        used[present, days] += size[present]
        sexes[sex][present, days] += 1
        noise = self._random.uniform(0, 0.01, len(prices))
        cheapest = [
            *(prices + noise).argsort()[:_ROOMS_OFFERED].tolist(),
            *(now + noise).argsort()[:3].tolist(),
        ]
        rooms = (
            {present}
            if pin >= 0
            else {
                present,
                problem.nowhere,
                *(room for room in (*cheapest, last_room) if room >= 0 and prices[room] < FORBIDDEN),
            }
        )
        return Guest(
            patient, first, end, {room: float(prices[room]) for room in sorted(rooms)}, present, is_relaxed
        )
