"""The room planner as a worker runs it."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np

from core.diary.plan import Diary
from core.hospital import Hospital
from core.rooms.assessment import RoomAssessment
from solvers.compiled import random_stream
from solvers.diary.following import Bound, Found
from solvers.diary.options import DiaryOptions
from solvers.diary.specimen import specimen
from solvers.jobs.line import Line
from solvers.rooms.daily import Knowledge, Replan
from solvers.rooms.problem import Ints, Occupancy, Problem
from solvers.rooms.replay import Replayed, Surprises
from solvers.rooms.resolving import resolved
from solvers.rooms.search.annealing import BEST, anneal, faults_by_day, wards_of
from solvers.rooms.tonight import with_arrivals

_BURST = 100_000
_SECONDS_A_DAY = 3.5
_SEARCH_SHARE = 0.92
_ENOUGH_STEPS = 1500  # for each patient, squared: a small ward needs no more
_RESOLVES_WITHOUT_GAIN = 200
# As shares of the typical weight: the temperature, and the least price of a rule broken on one night.
_HOT, _COLD, _LENIENT = 0.6, 0.03, 0.15
_TIDYING, _PACE = 0.85, 30.0


def prepare(_: Line | None = None) -> None:
    """Load the kernels, compiling them if this is their first use on this machine."""
    problem = Problem(RoomAssessment(specimen(), Diary(), {}))
    anneal(wards_of(problem, problem.present, np.random.default_rng(0)), random_stream(0), 1.0, 1)


def run(line: Line, seconds: float, hospital: Hospital, options: DiaryOptions, worker: int) -> None:
    line.allow(seconds)
    problem = Problem(RoomAssessment(hospital, options.start, options.timetable), options.fewest_changes)

    def send(rooms: Ints) -> None:
        line.send(Found.of(problem.judged.of(problem.diary(rooms)), preference=problem.cost(rooms)))

    if not problem.stays or not problem.nowhere:
        send(problem.present)
    elif options.method.startswith("tonight"):
        send(with_arrivals(problem, options.method, line))
    elif options.method != "auto":
        send(_day_by_day(problem, options, line))
    else:
        _whole_horizon(problem, np.random.default_rng([options.seed % 2**64, worker]), line, send)


def _day_by_day(problem: Problem, options: DiaryOptions, line: Line) -> Ints:
    """The days that are not decided keep the rooms planned for them, or else get the cheapest left."""
    replan = Replan(problem, Knowledge.complete(problem), options.method == "anticipatory", options.seed)
    days = 1 if options.is_today_only else problem.days
    for day in range(days):
        replan.decide(day, line.part(0.9 * min(1, 2 / (days - day))).lasting(_SECONDS_A_DAY))
    is_decided = problem.pinned | (problem.day < days)
    return Occupancy(problem, np.where(is_decided, replan.rooms, problem.nowhere)).fill(
        np.where(replan.rooms == problem.nowhere, problem.present, replan.rooms)
    )


def _whole_horizon(
    problem: Problem, random: np.random.Generator, line: Line, send: Callable[[Ints], None]
) -> None:
    began = time.monotonic()
    rooms = Occupancy(problem, np.where(problem.pinned, problem.present, problem.nowhere)).fill(
        problem.present
    )
    send(rooms)
    line.allow(line.seconds_left - 1.5 * (time.monotonic() - began))  # Handing in takes about as long again.
    if (bound := problem.lower_bound()) is not None:
        line.send(Bound(bound))
    send(rooms := _annealed(problem, rooms, random, line.part(_SEARCH_SHARE), send))
    cost, failures, is_news = problem.cost(rooms), 0, False
    while failures < min(_RESOLVES_WITHOUT_GAIN, len(problem.stays)) and not line.should_stop():
        found, failures = resolved(problem, rooms, random, line), failures + 1
        if (lower := problem.cost(found)) <= cost + 1e-6:
            is_news, failures = is_news or lower < cost - 1e-6, 0 if lower < cost - 1e-6 else failures
            rooms, cost = found, lower
    if is_news:
        send(rooms)


def _annealed(
    problem: Problem, rooms: Ints, random: np.random.Generator, line: Line, send: Callable[[Ints], None]
) -> Ints:
    wards, stream, seconds = (
        wards_of(problem, rooms, random),
        random_stream(int(random.integers(2**62))),
        line.seconds_left,
    )
    scale, steps, told, next_news = problem.typical_weight, 0, 0.0, time.monotonic() + 1
    dearest, was_done = 4 * problem.no_bed * problem.days, 0.0
    highest = np.array([[dearest], [dearest if problem.is_strict else problem.mixing]])
    unavoidable = faults_by_day(wards) * [[1], [problem.is_strict]]
    wards.price[:] = 2 * _LENIENT * scale
    enough = max(20 * _BURST, _ENOUGH_STEPS * len(problem.stays) ** 2)
    while (done := max(1 - line.seconds_left / max(1e-9, seconds), steps / enough)) < 1:
        anneal(wards, stream, scale * _HOT * (_COLD / _HOT) ** done, _BURST)
        # Each day's price finds its own level: just high enough to keep its broken rules few, and at the end
        # none.
        is_too_many = faults_by_day(wards) > unavoidable
        pace = min(0.7, _PACE * (done - was_done) * (4 if done > _TIDYING else 1))
        wards.price[:] = np.clip(
            wards.price * np.exp(np.where(is_too_many, pace, -pace / 3 * (done < _TIDYING))),
            _LENIENT * scale,
            highest,
        )
        steps, was_done = steps + _BURST, done
        if time.monotonic() > next_news and wards.totals[BEST] < told:
            began, told = time.monotonic(), wards.totals[BEST]
            send(wards.best)
            next_news = time.monotonic() + max(1, 40 * (time.monotonic() - began))
    return wards.best


def replay(
    line: Line, seconds: float, hospital: Hospital, diary: Diary, surprises: Surprises, method: str
) -> None:
    line.allow(seconds)
    random = np.random.default_rng(surprises.seed)
    is_open = random.permutation(len(hospital.rooms)) >= surprises.rooms_closed * len(hospital.rooms)
    hospital = replace(hospital, rooms=tuple(compress(hospital.rooms, is_open)))
    problem = Problem(RoomAssessment(hospital, diary, {}))
    count, slowest = len(problem.stays), 0.0
    notice = np.where(random.random(count) < surprises.emergencies, 0, random.integers(1, 15, count))
    expected = np.maximum(
        1, np.rint(problem.length + surprises.stay_error * random.standard_normal(count))
    ).astype(np.int64)
    replan = Replan(
        problem,
        Knowledge(problem.first - notice, problem.first + expected),
        method == "anticipatory",
        surprises.seed,
    )
    for day in range(problem.days):
        if line.should_stop():
            return
        began = time.monotonic()
        replan.decide(day, line.lasting(surprises.seconds_a_day))
        slowest = max(slowest, time.monotonic() - began)
        if method == "anticipatory":
            line.send((day + 1) / problem.days)
    judged, occupancy = (
        problem.judged.of(problem.diary(replan.rooms)),
        len(problem.day) / max(1, problem.days * problem.beds[:-1].sum()),
    )
    line.send(
        Replayed(
            method,
            judged.score,
            judged.counts[2],
            judged.counts[1],
            int((replan.rooms == problem.nowhere).sum()),
            float(occupancy),
            slowest,
        )
    )
