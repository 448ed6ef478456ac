"""The admission planner as a worker runs it."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from core.admissions.assessment import AdmissionAssessment
from core.diary.plan import Diary
from core.hospital import Hospital
from solvers.admissions.first_fit import first_fit
from solvers.admissions.problem import Problem, kept_diary
from solvers.admissions.search.state import state_of
from solvers.admissions.searching import Search, first_fits, tighten
from solvers.diary.following import Caveat, Found
from solvers.diary.options import DiaryOptions
from solvers.diary.search.duties import Ints
from solvers.diary.specimen import specimen
from solvers.jobs.line import Line

_SEARCH_DRAWS = 100


def prepare(_: Line | None = None) -> None:
    """Load the kernels, compiling them if this is their first use on this machine."""
    problem, line = Problem(AdmissionAssessment(specimen(), Diary(), {}), 7), Line(lambda _: None)
    list(Search(problem, Diary(), np.random.default_rng(0)).improvements(first_fit(problem, None), line, 1))


def run(line: Line, seconds: float, hospital: Hospital, options: DiaryOptions, worker: int) -> None:
    line.allow(seconds)
    judged = AdmissionAssessment(hospital, options.start, options.timetable)
    base = judged.of(kept_diary(judged, options.fewest_changes))
    for problem, where in first_fits(base):
        line.send(Found.of(base.of(problem.diary(where, options.start))))
    if options.method == "first-fit" or not problem.allowed.any():
        return
    random = np.random.default_rng([options.seed % 2**64, worker])
    if options.method == "mip":
        found = _by_model(problem, options.start, where, random, line)
    else:
        draws = _SEARCH_DRAWS * (options.method == "samples")
        found = Search(problem, options.start, random, draws).improvements(where, line)
    for better in found:
        line.send(Found.of(better))


def _by_model(
    problem: Problem, before: Diary, where: Ints, random: Generator, line: Line
) -> Iterator[AdmissionAssessment]:
    """A few draws understate the risk, so it is solved again, more strictly, until the exact check passes."""
    from solvers.admissions.model import DRAWS, MOST_CHOICES, SampleModel

    problem.allowed &= problem.day <= problem.day[where].max(where=where >= 0, initial=0) + 7
    if problem.allowed.sum() > MOST_CHOICES:
        line.send(
            Caveat("There are too many patients and lists for the exact model, so these dates are first-fit.")
        )
        return
    state = state_of(problem, DRAWS, random)
    while not line.should_stop():
        found = SampleModel(problem, state, where).solve(line.part(0.5), int(random.integers(2**31)))
        if found is None:
            return
        judged = problem.base.of(problem.diary(found, before))
        if not tighten(problem, state, judged):
            yield judged
            return
        # Where no draw may be short any longer, only a bed fewer is stricter still.
        state.beds[state.margin > 1.5] -= 1
        state.margin[state.margin > 1.5] = 0
