"""Annealing over a fixed set of patients: first for any legal way to fit them, then for the best."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiled import Stream, below, entry_kernel, kernel, uniform
from solvers.diary.search.duties import Duties, Ints, attend
from solvers.lists.part import Part, Seating

Flags = NDArray[np.bool_]
_MINUTES_A_FAULT = 15  # running over by this much is as bad as breaking any other rule


class Board(NamedTuple):
    minutes: Ints
    is_first: Ints
    allowed: Flags
    leads: Flags  # by patient, surgeon and list
    may_assist: Flags
    delay: NDArray[np.float64]
    spare: Ints
    room: Ints
    firsts_left: Ints
    team_size: int
    duties: Duties
    where: Ints
    lead: Ints
    helper: Ints  # by list: a surgeon who is there only to assist, or -1
    used: Ints
    cases: Ints
    firsts: Ints
    best: Ints  # `where`, `lead` and `helper`, end to end
    totals: NDArray[np.float64]  # faults now, cost now, and the best legal cost


def board_of(part: Part, patients: Sequence[int], seating: Seating) -> Board:
    """Anybody whom the seating leaves out starts on the emptiest list that could take them."""
    chosen, lists = list(patients), len(part.lists)
    leads = np.array([part.leads(patient) for patient in chosen])
    where = seating.where[chosen]
    used = np.bincount(where[where >= 0], part.minutes[chosen][where >= 0], lists)
    for n in np.flatnonzero(where < 0).tolist():
        where[n] = np.where(part.allowed[chosen[n]], used - part.room, np.inf).argmin()
        used[where[n]] += part.minutes[chosen[n]]
    lead, helper = np.full(len(chosen), -1, np.int64), np.full(lists, -1, np.int64)
    if part.team_size:
        lead = (leads[np.arange(len(chosen)), :, where] * (1 + seating.present[:, where].T)).argmax(axis=1)
        others = seating.present & part.may_assist
        others[lead, where] = False
        helper = np.where(others.any(axis=0), others.argmax(axis=0), -1)
    return Board(
        part.minutes[chosen],
        part.is_first[chosen],
        part.allowed[chosen],
        leads,
        part.may_assist,
        part.delay[chosen] / max(1e-9, 1.01 * part.delay[chosen].max(axis=1).sum()),
        part.spare,
        part.room,
        part.firsts_left,
        part.team_size,
        part.duties(),
        where,
        lead.astype(np.int64),
        helper.astype(np.int64),
        np.zeros(lists, np.int64),
        np.zeros(lists, np.int64),
        np.zeros(lists, np.int64),
        np.zeros(2 * len(chosen) + lists, np.int64),
        np.array([math.nan, 0, 1e18]),
    )


def best_seating(part: Part, patients: Sequence[int], board: Board) -> Seating | None:
    if board.totals[2] >= 1e18:
        return None
    own, lead, helper = np.split(board.best, [len(patients), 2 * len(patients)])
    where, present = part.nobody.where.copy(), part.nobody.present.copy()
    where[list(patients)] = own
    present[lead[lead >= 0], own[lead >= 0]] = True
    present[helper[helper >= 0], np.flatnonzero(helper >= 0)] = True
    return Seating(where, present)


@kernel
def _count(board: Board, one: int, sign: int) -> None:
    """Add what is wrong with a list, and its extension, to the totals; or take them off."""
    over = board.used[one] - board.room[one]
    faults = 0.4 + over / _MINUTES_A_FAULT if over > 0 else 0.0
    faults += max(0, board.firsts[one] - board.firsts_left[one])
    faults += board.cases[one] > 0 and board.duties.present[one] < board.team_size
    board.totals[0] += sign * faults
    board.totals[1] += sign * (board.used[one] > board.spare[one] >= 0)


@kernel
def _seat(board: Board, patient: int, step: int) -> None:
    one = board.where[patient]
    _count(board, one, -1)
    board.used[one] += step * board.minutes[patient]
    board.firsts[one] += step * board.is_first[patient]
    board.cases[one] += step
    board.totals[0] += attend(board.duties, board.lead[patient], one, step)
    board.totals[1] += step * board.delay[patient, one]
    _count(board, one, 1)


@kernel
def _move(board: Board, patient: int, one: int, lead: int) -> None:
    _seat(board, patient, -1)
    board.where[patient], board.lead[patient] = one, lead
    _seat(board, patient, 1)


@kernel
def _call_helper(board: Board, one: int, old: int, new: int) -> None:
    _count(board, one, -1)
    board.totals[0] += attend(board.duties, old, one, -1) + attend(board.duties, new, one, 1)
    board.helper[one] = new
    _count(board, one, 1)


@kernel
def _lead_for(board: Board, stream: Stream, patient: int, one: int) -> int:
    """Usually one who is on the list already."""
    surgeons, found = board.leads.shape[1], -1
    if board.team_size:
        first, takes_any = below(stream, surgeons), below(stream, 6) == 0
        for n in range(surgeons):
            surgeon = first + n - surgeons * (first + n >= surgeons)
            if board.leads[patient, surgeon, one]:
                found = surgeon
                if takes_any or board.duties.reasons[surgeon, one]:
                    break
    return found


@kernel
def _try_helper(board: Board, stream: Stream, price: float, limit: float) -> None:
    one, new = below(stream, len(board.helper)), below(stream, board.leads.shape[1] + 3) - 3
    if new < 0 or board.may_assist[new, one]:
        old = board.helper[one]
        _call_helper(board, one, old, max(-1, new))
        if board.totals[0] + price * board.totals[1] > limit:
            _call_helper(board, one, max(-1, new), old)


@kernel
def _try_patients(board: Board, stream: Stream, price: float, limit: float) -> None:
    """Move one patient, swap two, or swap one for two."""
    count = len(board.where)
    one, other, third = below(stream, count), below(stream, count), -1
    here, there, kind = board.where[one], board.where[other], below(stream, 8)
    if kind < 2 or here == there:
        there, other = below(stream, len(board.helper)), -1
    elif kind < 4:
        first = below(stream, count)
        for n in range(count):
            candidate = first + n - count * (first + n >= count)
            if board.where[candidate] == there and candidate != other and board.allowed[candidate, here]:
                third = candidate
                break
    if not board.allowed[one, there] or (other >= 0 and not board.allowed[other, here]):
        return
    leads = board.lead[one], board.lead[other], board.lead[third]
    for n, patient in enumerate((one, other, third)):
        if patient >= 0:
            _move(
                board, patient, here if n else there, _lead_for(board, stream, patient, here if n else there)
            )
    if board.totals[0] + price * board.totals[1] > limit:
        for n, patient in enumerate((one, other, third)):
            if patient >= 0:
                _move(board, patient, there if n else here, leads[n])


@entry_kernel
def anneal(board: Board, stream: Stream, temperature: float, price: float, steps: int) -> None:
    """`price` is that of an extension, in faults. At 0 it returns as soon as everybody fits."""
    totals, count = board.totals, len(board.where)
    if board.cases.sum() == 0:
        totals[0] = 0
        for one in range(len(board.helper)):
            _call_helper(board, one, -1, board.helper[one])
        for patient in range(count):
            _seat(board, patient, 1)
    for _ in range(steps):
        if totals[0] < 1e-6 and totals[1] < totals[2] - 1e-12:
            totals[2] = totals[1]
            for patient in range(count):
                board.best[patient], board.best[count + patient] = board.where[patient], board.lead[patient]
            for one in range(len(board.helper)):
                board.best[2 * count + one] = board.helper[one]
            if price == 0:
                return
        limit = totals[0] + price * totals[1] - temperature * math.log(uniform(stream))
        if board.team_size > 1 and below(stream, 10) == 0:
            _try_helper(board, stream, price, limit)
        else:
            _try_patients(board, stream, price, limit)
