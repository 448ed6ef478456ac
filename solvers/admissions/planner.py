"""The admission planner."""

from dataclasses import replace

from core.admissions.assessment import AdmissionAssessment
from core.diary.plan import Diary
from core.hospital import Hospital
from core.problems import Conflict
from solvers.diary.following import Found, best_found, explained
from solvers.diary.options import DiaryOptions
from solvers.jobs.progress import Progress
from solvers.result import Result, Status

METHODS = ("auto", "samples", "mip", "first-fit")
TASK = "solvers.admissions.task"


def plan_admissions(
    hospital: Hospital, options: DiaryOptions | None = None, progress: Progress | None = None
) -> Result[Diary]:
    """The score is a cost in minutes, so less is better. A patient whom no list can take is left unplaced."""
    options, progress = options or DiaryOptions(), progress or Progress()
    options.check_method(METHODS)
    judged = AdmissionAssessment(hospital, options.start, options.timetable)
    workers = 1 if options.method in ("mip", "first-fit") else 2
    tasks = [("run", hospital, options, worker) for worker in range(workers)]
    result = best_found(TASK, tasks, Found.of(judged), options.seconds, progress, "Choosing dates")
    after = judged.of(result.plan)
    changes = sum(
        name not in after.bookings or after.bookings[name].date != old.date
        for name, old in judged.booked.items()
    )
    result = replace(
        result,
        changes=changes,
        details={
            **result.details,
            "theatre_cost": round(after.theatre_cost, 1),
            "mean_wait": round(after.mean_wait, 2),
        },
    )
    if hopeless := tuple(
        Conflict(proof, tuple(map(after.label, proof.patients))) for proof in after.hopeless()
    ):
        return replace(result, status=Status.INFEASIBLE, bound=None, conflicts=hopeless)
    return explained(result, after)
