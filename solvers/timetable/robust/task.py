"""Set partitioning as a worker runs it."""

import math

from core.timetable.plan import Timetable
from solvers.jobs.line import Line
from solvers.timetable.brief import Brief, Candidate
from solvers.timetable.exact.task import first_timetable
from solvers.timetable.findings import Bound
from solvers.timetable.robust.partitioning import Partitioning
from solvers.timetable.robust.scenarios import Scenarios


def prepare(_: Line) -> None:
    import scipy.sparse.csgraph  # noqa: F401  Loaded now, it takes none of a solve's time.


def run(line: Line, brief: Brief, start: Candidate, seconds: float, seed: int) -> None:
    line.allow(seconds)
    assert isinstance(brief.protection, Scenarios)
    own = first_timetable(line, brief, start, seed)
    if own is None:
        return

    lowest = math.inf

    def best() -> Candidate:
        assert own
        return max(own, line.hint or own, key=brief.rank)

    def found(timetable: Timetable) -> None:
        nonlocal own
        candidate = brief.judge(timetable)
        if candidate and brief.rank(candidate) > brief.rank(best()):
            line.send(own := candidate)

    def bounded(bound: float) -> None:
        nonlocal lowest
        if model.is_exhaustive and bound < lowest:
            line.send(Bound(lowest := bound))

    model = Partitioning(brief, brief.protection, line)
    while not line.should_stop():
        model.generate(best().timetable, line.part(0.3))
        seconds = line.seconds_left * (1 if model.is_exhaustive or line.seconds_left < 4 else 0.5)
        model.choose(best().timetable, seconds, found, bounded)
        if model.is_exhaustive:
            return
