"""The list planner: it shares the parts between two workers, and joins what they find."""

import time
from dataclasses import replace

from core.diary.plan import Diary
from core.hospital import Hospital
from core.lists.assessment import ListAssessment
from core.problems import Problem
from core.words import listing
from solvers.diary import following
from solvers.diary.options import DiaryOptions
from solvers.jobs.line import Ended
from solvers.jobs.progress import Progress
from solvers.lists.entrants import Entrants, PartPlanned, Waiting
from solvers.result import Result, Status

METHODS = ("auto", "strict", "weighted", "category", "constructive")
TASK = "solvers.lists.task"


def plan_lists(
    hospital: Hospital, options: DiaryOptions | None = None, progress: Progress | None = None
) -> Result[Diary]:
    """The score is the number booked. Optimal means that who is booked is proved right for the method."""
    options, progress = options or DiaryOptions(), progress or Progress()
    options.check_method(METHODS)
    judged = ListAssessment(hospital, options.start, options.timetable)
    entrants, parts = Entrants(judged, options), dict[int, PartPlanned]()
    result = Result(
        status=Status.UNKNOWN, plan=options.start, score=judged.score, unplaced=len(judged.unplaced)
    )
    tasks = [("run", hospital, options, worker, 2) for worker in range(2)]
    has_news, next_joining = False, 0.0
    for message, seconds in following.messages(
        TASK, tasks, options.seconds, progress, "Booking in order of rank"
    ):
        match message:
            case Waiting():
                parts = {
                    number: PartPlanned(number, {}, names) for number, names in message.parts.items()
                } | parts
                has_news = True
                if parts:
                    continue
            case PartPlanned():
                parts[message.number], has_news = message, True
            case Ended(failure):
                result = replace(
                    result, seconds=seconds, failures=result.failures + (message.sentence,) * bool(failure)
                )
                continue
            case None:
                result, next_joining = replace(result, seconds=seconds), 0.0
        # Joining is slow in a large hospital. Done for every part, it would leave the last ones unread.
        if has_news and (began := time.monotonic()) >= next_joining:
            progress.report(result := _joined(entrants, list(parts.values()), result, seconds))
            has_news, next_joining = False, began + 3 * (time.monotonic() - began)
    return following.explained(result, judged.of(result.plan))


def _joined(
    entrants: Entrants, parts: list[PartPlanned], last: Result[Diary], seconds: float
) -> Result[Diary]:
    placed = {name: booking for part in parts for name, booking in part.bookings.items()}
    judged = entrants.judged.of(entrants.diary(placed, {name for part in parts for name in part.unproved}))
    undecided = (name for part in parts for name in part.unproved if name not in judged.list_with)
    unproved = sorted(undecided, key=judged.ranks.__getitem__)
    text = (
        "It is not proved that these ranks cannot be booked: "
        f"{listing((judged.ranks[n] for n in unproved), most=30)}."
    )
    return replace(
        last,
        status=Status.UNKNOWN if judged.breaches else Status.FEASIBLE if unproved else Status.OPTIMAL,
        plan=judged.given,
        score=judged.score,
        seconds=seconds,
        first_seconds=last.first_seconds or seconds,
        unplaced=len(judged.unplaced),
        caveats=(Problem("Not proved", text, patients=tuple(unproved), is_warning=True),) * bool(unproved),
        details={
            "rules_broken": len(judged.breaches),
            "unproved": len(unproved),
            "extensions": judged.extensions,
            "fewest_extensions_proved": all(part.has_fewest_extensions for part in parts),
        },
    )


def compare_methods(
    hospital: Hospital, options: DiaryOptions, progress: Progress
) -> dict[str, Result[Diary]]:
    """Each method has an equal share of the time."""
    found: dict[str, Result[Diary]] = {}
    for done, method in enumerate(methods := METHODS[1:]):
        if not progress.is_stopped:
            progress.activity, progress.fraction = f"Trying the {method} method", done / len(methods)
            own = replace(options, method=method, seconds=options.seconds / len(methods))
            found[method] = plan_lists(hospital, own, progress.quiet_part())
            progress.report(dict(found))
    return found
