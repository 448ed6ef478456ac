"""The room planner."""

import math
from dataclasses import replace

from core.diary.plan import Diary
from core.hospital import Hospital
from core.problems import Conflict
from core.rooms.assessment import RoomAssessment
from solvers.diary.following import Found, best_found, explained
from solvers.diary.options import DiaryOptions
from solvers.jobs.progress import Progress
from solvers.result import Result, Status

TONIGHT = ("tonight", "tonight-pairs", "tonight-iterated", "tonight-rounded", "tonight-one-sex")
METHODS = ("auto", "reactive", "anticipatory", *TONIGHT)
TASK = "solvers.rooms.task"


def plan_rooms(
    hospital: Hospital, options: DiaryOptions | None = None, progress: Progress | None = None
) -> Result[Diary]:
    """The score is a cost, so less is better, and the bound is a lower one."""
    options, progress = options or DiaryOptions(), progress or Progress()
    options.check_method(METHODS)
    judged = RoomAssessment(hospital, options.start, options.timetable)
    tasks = [("run", hospital, options, worker) for worker in range(2 if options.method == "auto" else 1)]
    result = best_found(
        TASK, tasks, Found.of(judged, preference=math.inf), options.seconds, progress, "Choosing rooms"
    )
    after = judged.of(result.plan)
    changes = sum(
        any(after.rooms_of[name].get(night) != room for night, room in rooms.items())
        for name, rooms in judged.rooms_of.items()
    )
    result = replace(
        result,
        changes=changes,
        details={
            **result.details,
            "transfers": after.counts[2],
            "mixed": after.counts[1],
            "nights": len(after.dates),
        },
    )
    if result.is_complete or not judged.shortfalls:
        return explained(result, after)
    names = tuple(map(after.label, after.unplaced))
    return replace(
        result,
        status=Status.INFEASIBLE,
        conflicts=tuple(Conflict(proof, names) for proof in judged.shortfalls[:7]),
    )
