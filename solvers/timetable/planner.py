"""The master timetable planner: it sets the workers their tasks and keeps the best of what they find."""

import math
from dataclasses import dataclass, field, replace

from core.hospital import Hospital
from core.timetable.plan import Pins, Timetable, within_cycle
from solvers.jobs import crew
from solvers.jobs.crew import Crew, Worker
from solvers.jobs.line import Ended
from solvers.jobs.progress import Progress
from solvers.result import Result, Status
from solvers.timetable.brief import Brief, Candidate
from solvers.timetable.robust.expected_shortage import ExpectedShortage
from solvers.timetable.robust.scenarios import Scenarios
from solvers.timetable.standing import Standing

SEARCH, EXACT = "solvers.timetable.search.task", "solvers.timetable.exact.task"
DIAGNOSIS = "solvers.timetable.diagnosis.task"
SCENARIOS = "solvers.timetable.robust.task"
METHODS = {
    "auto": (SEARCH, EXACT),
    "mip": (EXACT,),
    "search": (SEARCH, SEARCH),
    "risk": (SEARCH, EXACT),
    "scenarios": (SEARCH, SCENARIOS),
}
_TIDYING_SECONDS = 1.5  # for the search to improve a partial timetable once the diagnosis is done


@dataclass(frozen=True, kw_only=True)
class Options:
    seconds: float = 30
    seed: int = 0
    method: str = "auto"
    start: Timetable = field(default_factory=dict)  # also what pins and changes refer to
    pins: Pins = field(default_factory=Pins)
    max_changes: int | None = None
    fewest_changes: bool = False  # the best score is then sought among the timetables with that many
    scenarios: int = 10  # for that method

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ValueError(f"method must be one of {', '.join(METHODS)}")
        if not 0 < self.seconds < math.inf or self.scenarios < 1 or (self.max_changes or 0) < 0:
            raise ValueError("seconds and scenarios must be above 0, and max_changes must not be negative")


def get_ready(method: str = "auto") -> None:
    """Start the workers now, so that they load while something else is going on."""
    crew.prepare(*(f"{module}:prepare" for module in METHODS[method]))


def plan_timetable(
    hospital: Hospital, options: Options | None = None, progress: Progress | None = None
) -> Result[Timetable]:
    """The best timetable found in the time, or why there is none. Never worse than a legal start.

    The time runs from when the workers have loaded, which on a machine's first run includes compiling.
    """
    options, progress = options or Options(), progress or Progress()
    original = within_cycle(hospital, options.start)
    brief = Brief(hospital, original, options.pins, options.max_changes, options.fewest_changes)
    protection: ExpectedShortage | Scenarios | None = ExpectedShortage() if options.method == "risk" else None
    if options.method == "scenarios":
        protection = Scenarios(options.scenarios, options.seed)
    if not options.fewest_changes:
        return _Run(replace(brief, protection=protection), original, options, progress).result()
    fewest = _Run(
        brief, original, replace(options, method="auto") if protection else options, progress
    ).result()
    if not fewest.is_complete or not fewest.changes or progress.is_stopped:
        return fewest
    brief = replace(brief, fewest_changes=False, max_changes=fewest.changes, protection=protection)
    best = _Run(brief, fewest.plan, options, progress, earlier=fewest).result()
    return best if fewest.status is Status.OPTIMAL else replace(best, status=Status.FEASIBLE)


class _Run:
    def __init__(
        self,
        brief: Brief,
        start: Timetable,
        options: Options,
        progress: Progress,
        earlier: Result | None = None,
    ) -> None:
        self._brief, self._options, self._progress = brief, options, progress
        self._standing = Standing(brief, start, earlier)
        self._spent = earlier.seconds if earlier else 0.0
        self._limit = options.seconds
        self._tasks: dict[Worker, str] = {}
        self._is_diagnosed = False

    def result(self) -> Result[Timetable]:
        if self._standing.is_settled:
            return self._standing.checked_result(self._spent)
        modules = (EXACT,) if self._standing.is_hopeless else METHODS[self._options.method]
        with Crew(*(f"{module}:prepare" for module in modules)) as self._crew:
            self._crew.wait_until_ready(self._progress)
            if not self._progress.is_stopped:
                self._set_tasks(modules)
                self._supervise()
            return self._standing.checked_result(self._elapsed)

    @property
    def _elapsed(self) -> float:
        return self._spent + self._crew.elapsed

    @property
    def _seconds_left(self) -> float:
        """For a worker, which needs a moment at the end to check its timetable and send it."""
        return self._limit - self._elapsed - min(0.05 + 5 * self._standing.checking_seconds, self._limit / 4)

    def _set_tasks(self, modules: tuple[str, ...]) -> None:
        for worker, module in zip(self._crew.workers, modules, strict=True):
            is_last = worker is self._crew.workers[-1]
            self._assign(worker, DIAGNOSIS if is_last and self._standing.is_impossible else module)

    def _assign(self, worker: Worker, module: str) -> None:
        brief, best, seconds, seed = self._brief, self._standing.best, self._seconds_left, self._options.seed
        is_lead = SEARCH not in self._tasks.values()
        arguments = {
            SEARCH: (best.timetable, seconds, (seed, self._crew.workers.index(worker)), is_lead),
            EXACT: (best, seconds, seed, len(self._crew.workers) == 1),
            SCENARIOS: (best, seconds, seed),
            DIAGNOSIS: (seconds,),
        }
        self._is_diagnosed |= module == DIAGNOSIS
        self._tasks[worker] = module
        self._crew.assign(worker, f"{module}:run", brief, *arguments[module])

    def _supervise(self) -> None:
        standing, progress = self._standing, self._progress
        progress.activity = standing.activity
        # The exact model sends each finding at once, so only a search can have anything left to hand in.
        letters = self._crew.follow(
            progress,
            self._limit - self._spent,
            lambda: self._is_done,
            lambda worker: self._tasks[worker] == SEARCH,
        )
        for worker, message in letters:
            if standing.take(message, self._elapsed):
                if isinstance(message, Candidate):
                    self._crew.hint(message, but=worker)
                progress.activity = standing.activity
                progress.report(standing.result(self._elapsed))
            if isinstance(message, Ended) and not message.failure and not self._crew.is_stopping:
                self._reassign(worker)

    @property
    def _is_done(self) -> bool:
        """A repair that cannot be proved the smallest leaves half the time for its score."""
        standing = self._standing
        is_half_time = self._brief.fewest_changes and self._elapsed > self._options.seconds / 2
        return (
            standing.is_settled
            or self._elapsed >= self._limit
            or (is_half_time and not standing.is_impossible and not standing.best.unplaced)
        )

    def _reassign(self, worker: Worker) -> None:
        ended, standing = self._tasks[worker], self._standing
        if standing.is_impossible and not self._is_diagnosed:
            self._assign(worker, DIAGNOSIS)
        elif ended == SCENARIOS:
            self._limit = self._elapsed  # The search was there only to give it plans to start from.
        elif ended == DIAGNOSIS and (standing.is_fullest or self._brief.counts_changes):
            self._limit = min(self._limit, max(self._elapsed, _TIDYING_SECONDS))
        elif (
            ended == EXACT
            and len(self._crew.workers) > 1
            and self._seconds_left > 2
            and not standing.is_settled
        ):
            self._assign(worker, SEARCH)
