"""Annealing the lists' places, and trading procedures between lists, to lower the wards' peaks."""

import math
from typing import NamedTuple

import numpy as np

from core.procedures.plan import Lists
from solvers.compiled import Stream, below, entry_kernel, kernel, uniform
from solvers.procedures.brief import Brief
from solvers.procedures.search.fitting import Durations, Floats, Ints, does_fit, may_fit

MINUTES, LEVEL = range(2)
_WHOLE_LIST = 12  # moves in a hundred; most trades fail the screen at once, so they are cheap


class Board(NamedTuple):
    """The free places and what is on them."""

    stream: Stream
    kind_of: Ints  # by place
    day_of: Ints
    patients: Floats  # by procedure, ward and day; twice over, so that a slice is a rotation
    weight: Floats  # by ward
    lowest: Floats  # by ward: see `Levelling.lowest_peaks`
    items: Ints  # by place
    length: Ints
    used: Ints  # the places that have a list come first
    beds: Floats  # by ward and day
    trial_beds: Floats
    trial_items: Ints  # the two lists after the move on trial
    now: Floats  # minutes and level
    best: Floats
    best_items: Ints
    best_length: Ints


def board_of(brief: Brief, lists: Lists, stream: Stream) -> Board:
    judged, number = brief.assess(lists), {name: n for n, name in enumerate(brief.due)}
    places = [(n, place) for n, kind in enumerate(brief.kinds) for place in kind.places]
    wards = np.flatnonzero(judged.levelling.weights)
    items = np.zeros((len(places), 4 + max(map(len, lists.values()), default=0)), np.int64)
    count = np.array([len(lists.get(place, ())) for _, place in places], np.int64)
    for row, (_, place) in enumerate(places):
        items[row, : count[row]] = [number[name] for name in lists.get(place, ())]
    beds = np.ascontiguousarray((judged.beds - judged.forecast.emergencies)[wards])
    return Board(
        stream,
        kind_of=np.array([kind for kind, _ in places], np.int64),
        day_of=np.array([place.day for _, place in places], np.int64),
        patients=np.ascontiguousarray(
            [np.tile(judged.forecast.after_procedure(name)[wards], 2) for name in brief.due]
        ),
        weight=judged.levelling.weights[wards],
        lowest=judged.levelling.lowest_peaks[wards],
        items=items,
        length=count,
        used=np.flatnonzero(count).astype(np.int64),
        beds=beds,
        trial_beds=beds.copy(),
        trial_items=np.zeros((2, items.shape[1]), np.int64),
        now=np.array([judged.minutes, judged.level], float),
        best=np.array([judged.minutes, judged.level], float),
        best_items=items.copy(),
        best_length=count.copy(),
    )


def best_lists(brief: Brief, board: Board) -> Lists:
    names, places = list(brief.due), [place for kind in brief.kinds for place in kind.places]
    rows = zip(places, board.best_items.tolist(), board.best_length.tolist(), strict=True)
    return {place: tuple(names[item] for item in items[:count]) for place, items, count in rows if count}


@kernel
def roughness(board: Board, beds: Floats, smoothing: float) -> tuple[float, float]:
    """The weighted peaks, and the same plus a charge for every day above the lowest possible peak.

    Peaks alone would not reward relief of the second-fullest day.
    """
    level = charge = 0.0
    for ward in range(len(board.weight)):
        peak = squares = 0.0
        for day in range(beds.shape[1]):
            peak = max(peak, beds[ward, day])
            squares += max(0.0, beds[ward, day] - board.lowest[ward]) ** 2
        level += board.weight[ward] * peak
        charge += board.weight[ward] * squares
    return level, level + smoothing * charge


@kernel
def to_front(board: Board, place: int, number: int) -> None:
    """Shuffle that many procedures, chosen at random, to the front of a list."""
    for n in range(number):
        other = n + below(board.stream, board.length[place] - n)
        board.items[place, n], board.items[place, other] = board.items[place, other], board.items[place, n]


@kernel
def compose(
    known: Durations, board: Board, side: int, place: int, leaving: int, other: int, arriving: int
) -> bool:
    """The list at `place` without its first few, and with the other's first few. Whether it may fit."""
    count, kind = board.length[place] - leaving + arriving, board.kind_of[place]
    if count > board.items.shape[1]:
        return False
    size = variance = 0.0
    for n in range(count):
        item = board.items[other, n] if n < arriving else board.items[place, n - arriving + leaving]
        if not known.allowed[kind, item]:
            return False
        board.trial_items[side, n] = item
        size, variance = size + known.size[item], variance + known.variance[item]
    return may_fit(known, kind, size, variance, count)


@kernel
def shift_patients(board: Board, place: int, number: int, to: int) -> None:
    days = board.beds.shape[1]
    old, new = np.uint64(days - board.day_of[place]), np.uint64(days - board.day_of[to])
    for n in range(number):
        item = np.uint64(board.items[place, n])
        for ward in range(len(board.weight)):
            for day in range(np.uint64(days)):
                board.trial_beds[ward, day] += (
                    board.patients[item, ward, new + day] - board.patients[item, ward, old + day]
                )


@kernel
def copy_into(target: Floats | Ints, source: Floats | Ints) -> None:
    for row in range(source.shape[0]):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]


@kernel
def commit(board: Board, one: int, two: int, counts: tuple[int, int]) -> None:
    for side, place in enumerate((one, two)):
        board.length[place] = counts[side]
        for n in range(counts[side]):
            board.items[place, n] = board.trial_items[side, n]
    copy_into(board.beds, board.trial_beds)
    if (board.now[MINUTES], board.now[LEVEL] + 1e-9) < (board.best[MINUTES], board.best[LEVEL]):
        board.best[MINUTES], board.best[LEVEL] = board.now[MINUTES], board.now[LEVEL]
        copy_into(board.best_items, board.items)
        for place in range(len(board.length)):
            board.best_length[place] = board.length[place]


@entry_kernel
def level(known: Durations, board: Board, temperature: float, smoothing: float, steps: int) -> None:
    """A move trades some or all of two places' procedures. It never adds theatre time."""
    cost = roughness(board, board.beds, smoothing)[1]
    for _ in range(steps):
        pick = below(board.stream, len(board.used))
        is_whole = below(board.stream, 100) < _WHOLE_LIST
        one = board.used[pick]
        two = (
            below(board.stream, len(board.length))
            if is_whole and below(board.stream, 2)
            else board.used[below(board.stream, len(board.used))]
        )
        giving = board.length[one] if is_whole else min(board.length[one], 1 + below(board.stream, 3) // 2)
        taking = board.length[two] if is_whole else min(board.length[two], (below(board.stream, 7) + 3) // 4)
        if one == two or giving == 0:
            continue
        if not is_whole:
            to_front(board, one, giving)
            to_front(board, two, taking)
        counts = (board.length[one] - giving + taking, board.length[two] - taking + giving)
        first, second = board.kind_of[one], board.kind_of[two]
        minutes = known.minutes[second] * (board.length[two] == 0) - known.minutes[first] * (counts[0] == 0)
        if minutes > 0 or not (
            compose(known, board, 0, one, giving, two, taking)
            and compose(known, board, 1, two, taking, one, giving)
        ):
            continue
        copy_into(board.trial_beds, board.beds)
        shift_patients(board, one, giving, two)
        shift_patients(board, two, taking, one)
        peaks, rough = roughness(board, board.trial_beds, smoothing)
        if minutes == 0 and rough > cost - temperature * math.log(uniform(board.stream)):
            continue
        is_same_length = is_whole and known.minutes[first] == known.minutes[second]
        if is_same_length or (
            does_fit(known, first, board.trial_items[0], counts[0])
            and does_fit(known, second, board.trial_items[1], counts[1])
        ):
            if board.length[two] == 0:
                board.used[pick] = two
            cost, board.now[MINUTES], board.now[LEVEL] = rough, board.now[MINUTES] + minutes, peaks
            commit(board, one, two, counts)
