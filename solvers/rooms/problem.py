"""Rooms as numbers. A *night* here is one patient's night, and the room after the last stands for no bed."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from core.diary.plan import Diary
from core.facilities import SAME_SEX
from core.rooms.assessment import RoomAssessment, Rooms
from core.rooms.stays import FEMALE, MALE

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
FORBIDDEN = 1e6
SEXES = {MALE: 0, FEMALE: 1, "": 2}


class Problem:
    def __init__(self, judged: RoomAssessment, keeps_sound: bool = False) -> None:
        self.judged, rooms, settings = judged, judged.hospital.rooms, judged.hospital.settings
        self.stays = stays = list(judged.stays.values())
        self.days, self.nowhere, self.is_strict = len(judged.dates), len(rooms), settings.separates_sexes
        self.mixing = float(settings.sex_weight)
        self.beds: Ints = np.array([*(room.beds for room in rooms), 10**6], np.int64)
        self.is_same_sex = np.array([*(room.sex_policy == SAME_SEX for room in rooms), False])
        self.first: Ints = np.array([stay.first for stay in stays], np.int64)
        self.length: Ints = np.array([len(stay.care) for stay in stays], np.int64)
        self.start: Ints = np.cumsum([0, *self.length], dtype=np.int64)  # of each patient's nights
        self.sex: Ints = np.array([SEXES[stay.sex] for stay in stays], np.int64)
        self.is_isolated = np.array([stay.is_isolated for stay in stays], bool)
        self.last_room: Ints = np.array(
            [judged.number.get(stay.last_room or "", -1) for stay in stays], np.int64
        )
        self.patient: Ints = np.repeat(np.arange(len(stays)), self.length)
        self.day: Ints = np.arange(len(self.patient)) - (self.start[:-1] - self.first)[self.patient]
        moving = settings.transfer_weight if settings.allows_transfers else FORBIDDEN
        self.transfer: Floats = np.array(
            [moving * (not s.changes_ward(n)) for s in stays for n in s.nights], float
        )
        self.kind, self.costs = self._costs()
        self.present = self._numbered(judged.rooms_of[stay.case.name] for stay in stays)
        kept = (
            judged.rooms_of[name] if keeps_sound and name not in judged.broken else judged.pinned(name)
            for name in judged.stays
        )
        self.pinned = self._numbered(kept) != self.nowhere

    def _costs(self) -> tuple[Ints, Floats]:
        """Each night's row, and the rows of costs by room."""
        suitability, kinds, rows = self.judged.suitability, list[int](), list[Floats]()
        for stay in self.stays:
            own = {care: len(rows) + number for number, care in enumerate(dict.fromkeys(stay.care))}
            kinds += [own[care] for care in stay.care]
            rows += [
                suitability.costs(stay, care) + FORBIDDEN * self.is_strict * suitability.counts(stay, care)[0]
                for care in own
            ]
        costs = np.array(rows).reshape(len(rows), self.nowhere)
        settings = self.judged.hospital.settings
        self.no_bed = (
            3 * (costs[costs < FORBIDDEN].max(initial=0) + settings.sex_weight + settings.transfer_weight)
            + 50
        )
        # Somebody who is in already must not lose their bed to somebody who is yet to come.
        is_in = np.zeros(len(rows), bool)
        is_in[kinds] = np.array([stay.admit < self.judged.dates[0] for stay in self.stays], bool)[
            self.patient
        ]
        return np.array(kinds, np.int64), np.column_stack([costs, self.no_bed * (1 + is_in)])

    def _numbered(self, plans: Iterator[Rooms]) -> Ints:
        number = self.judged.number
        rooms = (
            number.get(plan.get(night, ""), self.nowhere)
            for stay, plan in zip(self.stays, plans, strict=True)
            for night in stay.nights
        )
        return np.fromiter(rooms, np.int64, len(self.patient))

    def nights_of(self, patient: int) -> slice:
        return slice(self.start[patient], self.start[patient + 1])

    def room_before(self, rooms: Ints) -> Ints:
        """For each night; -1 if they had none."""
        before = np.roll(rooms, 1)
        before[self.start[:-1]] = self.last_room
        return np.where(before == self.nowhere, -1, before)

    def cost(self, rooms: Ints) -> float:
        """The score, with a price on each night without a bed."""
        before, sexes = self.room_before(rooms), Occupancy(self, rooms).sexes
        transfers = self.transfer[(before >= 0) & (before != rooms) & (rooms != self.nowhere)].sum()
        return float(
            self.costs[self.kind, rooms].sum()
            + transfers
            + self.mixing * sexes[:2].min(axis=0)[self.is_same_sex].sum()
        )

    @property
    def typical_weight(self) -> float:
        """It sets the scale of the search's temperatures: what a poor room costs over a good one, for one
        night.
        """
        usable = np.where(self.costs[:, :-1] < FORBIDDEN, self.costs[:, :-1], self.no_bed)
        return max(
            0.5, min(self.mixing or np.inf, float((np.median(usable, axis=1) - usable.min(axis=1)).mean()))
        )

    def diary(self, rooms: Ints) -> Diary:
        names = [room.name for room in self.judged.hospital.rooms]
        plans = {
            stay.case.name: {
                n: names[room]
                for n, room in zip(stay.nights, rooms[self.nights_of(p)].tolist(), strict=True)
                if room != self.nowhere
            }
            for p, stay in enumerate(self.stays)
        }
        return self.judged.with_rooms({name: {} for name in self.judged.given.rooms} | plans)

    def lower_bound(self) -> float | None:
        """Each night's cheapest assignment, with no thought of sex, isolation or transfers.

        None if one has none.
        """
        beds, total = np.repeat(np.arange(self.nowhere), self.beds[:-1]), 0.0
        for day in range(self.days):
            costs = self.costs[self.kind[self.day == day]][:, beds]
            if len(costs) > len(beds):
                return None
            total += costs[linear_sum_assignment(costs)].sum()
        return float(total) if total < FORBIDDEN else None


class Occupancy:
    """Who is in each room on each day, for placing patients one at a time without breaking a rule."""

    def __init__(self, problem: Problem, rooms: Ints) -> None:
        self._problem, self.rooms = problem, np.full_like(rooms, problem.nowhere)
        self.used: Ints = np.zeros((len(problem.beds), problem.days), np.int64)
        self.sexes: Ints = np.zeros((len(SEXES), *self.used.shape), np.int64)
        nights = np.flatnonzero(rooms != problem.nowhere)
        self.put(nights, rooms[nights])

    def put(self, nights: Ints, room: Ints | int) -> None:
        rooms = np.broadcast_to(room, nights.shape)
        problem, patients = self._problem, self._problem.patient[nights]
        self.rooms[nights] = rooms
        np.add.at(
            self.used,
            (rooms, problem.day[nights]),
            np.where(problem.is_isolated[patients], problem.beds[rooms], 1),
        )
        np.add.at(self.sexes, (problem.sex[patients], rooms, problem.day[nights]), 1)

    def prices(self, nights: Ints) -> Floats:
        """By room, for some of one patient's nights in a row. `FORBIDDEN` or more if a rule is against it."""
        problem, patient, days = self._problem, self._problem.patient[nights[0]], self._problem.day[nights]
        size = problem.beds if problem.is_isolated[patient] else 1
        prices = problem.costs[problem.kind[nights]].sum(axis=0)
        prices += FORBIDDEN * (self.used[:, days].max(axis=1) + size > problem.beds)
        if (sex := problem.sex[patient]) < 2:
            mixed = (self.sexes[1 - sex][:, days] > self.sexes[sex][:, days]).sum(
                axis=1
            ) * problem.is_same_sex
            prices += mixed * (FORBIDDEN if problem.is_strict else problem.mixing)
        first, last, rooms = nights[0], nights[-1], np.arange(len(prices))
        before = self.rooms[first - 1] if first > problem.start[patient] else problem.last_room[patient]
        after = self.rooms[last + 1] if last + 1 < problem.start[patient + 1] else -1
        for neighbour, night in ((before, first), (after, last + 1)):
            if 0 <= neighbour != problem.nowhere:
                prices += problem.transfer[night] * (rooms != neighbour)
        prices[-1] = FORBIDDEN - 1
        return prices

    def fill(self, wishes: Ints | None = None, patients: Sequence[int] | None = None) -> Ints:
        """Give each run of nights that lacks a room its wished one if that is free, or else the cheapest."""
        problem = self._problem
        order = np.lexsort(
            (-problem.length, ~problem.is_isolated, problem.last_room < 0, problem.first)
        ).tolist()
        for is_wishing in [True] * (wishes is not None) + [False]:
            for patient in order if patients is None else patients:
                nights = np.arange(problem.start[patient], problem.start[patient + 1])
                nights = nights[self.rooms[nights] == problem.nowhere]
                is_break = (np.diff(nights) > 1) | (problem.transfer[nights[1:]] == 0) & (
                    np.diff(problem.kind[nights]) != 0
                )
                if is_wishing and wishes is not None:
                    is_break |= np.diff(wishes[nights]) != 0
                for run in np.split(nights, np.flatnonzero(is_break) + 1) if len(nights) else ():
                    self._place(run, wishes[run[0]] if is_wishing and wishes is not None else None)
        return self.rooms

    def _place(self, run: Ints, wish: int | None) -> None:
        prices = self.prices(run)
        room = int(prices.argmin()) if wish is None else wish
        if room != self._problem.nowhere and prices[room] < FORBIDDEN:
            self.put(run, room)
        elif wish is None and len(run) > 1 and self._problem.transfer[run[-1]] < FORBIDDEN:
            for half in np.array_split(run, 2):
                self._place(half, None)
