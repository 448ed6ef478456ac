"""The list planner as a worker runs it."""

import time
from collections.abc import Iterator

import numpy as np

from core.hospital import Hospital
from core.lists.assessment import ListAssessment
from solvers.compiled import Stream, random_stream
from solvers.diary.options import DiaryOptions
from solvers.diary.specimen import specimen
from solvers.jobs.line import Line
from solvers.lists.alternatives import by_category, by_construction
from solvers.lists.entrants import Entrants, PartPlanned, Waiting
from solvers.lists.model import ListModel
from solvers.lists.part import Part, Seating, parts_of
from solvers.lists.priority import Chosen, by_feasibility, by_weights, squeezed_in
from solvers.lists.search.fitting import anneal, best_seating, board_of

_METHODS = {"weighted": by_weights, "category": by_category, "constructive": by_construction}
_SECONDS_BETWEEN_NEWS = 0.5
_STEPS_A_PATIENT = 40_000
_PROOF_SECONDS = 1.0


def prepare(_: Line | None = None) -> None:
    """Load the kernels, compiling them if this is their first use on this machine."""
    [part] = parts_of(entrants_of(specimen(), DiaryOptions()))
    squeezed_in(part, part.nobody, 0, random_stream(0), 3)


def entrants_of(hospital: Hospital, options: DiaryOptions) -> Entrants:
    return Entrants(ListAssessment(hospital, options.start, options.timetable), options)


def run(
    line: Line, seconds: float, hospital: Hospital, options: DiaryOptions, worker: int, workers: int
) -> None:
    """Every part's patients are chosen before any time goes on arranging them."""
    line.allow(seconds)
    entrants, stream = entrants_of(hospital, options), random_stream(options.seed, worker)
    parts = sorted(enumerate(parts_of(entrants)), key=lambda each: len(each[1].entrants))
    line.send(Waiting({number: tuple(e.case.name for e in part.entrants) for number, part in parts}))
    own, chosen = parts[worker::workers], {}

    def send(number: int, part: Part, found: Chosen, has_fewest: bool = False) -> None:
        bookings = {e.case.name: entrants.booking(e, one, team) for e, one, team in part.teams(found.seating)}
        refused = (e.case.name for e in part.entrants if e.case.name not in bookings)
        unproved = (part.entrants[p].case.name for p in found.unproved) if part.is_exact else refused
        line.send(PartPlanned(number, bookings, tuple(unproved), has_fewest and part.is_exact))

    for done, (number, part) in enumerate(own):
        share, next_news = min(0.9, 1.5 / (len(own) - done)), 0.0
        for chosen[number] in _METHODS.get(options.method, by_feasibility)(part, line.part(share), stream):
            if time.monotonic() > next_news:
                send(number, part, chosen[number])
                next_news = time.monotonic() + _SECONDS_BETWEEN_NEWS
        send(number, part, chosen[number])
    for done, (number, part) in enumerate(own if options.method != "constructive" else ()):
        for seating, has_fewest in arranged(
            part, chosen[number].seating, line.part(1 / (len(own) - done)), stream
        ):
            send(number, part, Chosen(seating, chosen[number].unproved), has_fewest)


def arranged(part: Part, seating: Seating, line: Line, stream: Stream) -> Iterator[tuple[Seating, bool]]:
    """The same patients with the fewest extensions, and then the urgent ones early.

    Says if it is the fewest.
    """
    if (part.allowed[seating.booked].sum(axis=1) == 1).all():
        yield seating, True
        return
    yield (seating := _annealed(part, seating, line.part(0.3), stream)), not part.extensions(seating)
    if part.extensions(seating):
        answer, found = ListModel(part, seating.booked).solve(
            min(_PROOF_SECONDS, line.seconds_left / 2), line.should_stop, extension_price=1
        )
        if found and part.extensions(found) < part.extensions(seating):
            seating = _annealed(part, found, line.part(0.8), stream)
        yield seating, answer.bound is not None and part.extensions(seating) < 1 - answer.bound - 1e-3


def _annealed(part: Part, seating: Seating, line: Line, stream: Stream) -> Seating:
    """Hot for extensions, then cold for the order in the week, which is worth far less."""
    patients = seating.booked
    for temperatures in (np.geomspace(0.25, 0.05, 20), np.geomspace(0.1, 0.002, 20) / len(patients)):
        board = board_of(part, patients, seating)
        for temperature in temperatures.tolist():
            if not line.should_stop():
                anneal(
                    board,
                    stream,
                    temperature,
                    0.3,
                    min(100_000, len(patients) * min(_STEPS_A_PATIENT, 2000 * len(patients)) // 20),
                )
        seating = min(seating, best_seating(part, patients, board) or seating, key=part.cost)
    return seating
