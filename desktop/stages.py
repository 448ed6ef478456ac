"""The planners, as the window and the command line see them."""

from dataclasses import replace
from typing import Any

from core.hospital import Hospital
from core.procedures.assessment import CycleAssessment
from core.procedures.rules import wanted
from core.project import Plan
from core.timetable.assessment import Assessment
from core.timetable.summary import Figure, figures
from desktop.verdicts import procedure_verdict, verdict
from solvers import Options, ProcedureOptions, Progress, Result, plan_procedures, plan_timetable
from solvers.procedures import planner as procedure_planner
from solvers.timetable import planner as timetable_planner

Judged = Assessment | CycleAssessment


class TimetableStage:
    page, part, unit = "Timetable", "timetable", "slot"  # `part` is the field of a plan that it fills
    title = "Theatre timetable"
    methods: tuple[str, ...] = tuple(timetable_planner.METHODS)

    def judge(self, hospital: Hospital, plan: Plan, earlier: Any = None) -> Judged:
        return Assessment(hospital, plan.timetable, earlier)

    def is_judged(self, judged: Any, hospital: Hospital, plan: Plan) -> bool:
        return judged.hospital is hospital and judged.given is getattr(plan, self.part)

    def has_content(self, plan: Plan) -> bool:
        return bool(plan.timetable)

    def figures(self, judged: Any) -> list[Figure]:
        return figures(judged)

    def lack(self, hospital: Hospital) -> tuple[str, str] | None:
        """Why there is nothing to solve, and the sheet that would change that."""
        return None if any(row.slots for row in hospital.demand) else ("a surgeon needs a slot", "Demand")

    def solve(self, hospital: Hospital, plan: Plan, options: Options, progress: Progress) -> Result:
        return plan_timetable(hospital, replace(options, start=plan.timetable, pins=plan.pins), progress)

    def givens(self, plan: Plan) -> object:
        """What a result must respect besides the data: a change during a solve makes it stale."""
        return plan.pins, plan.pins.blocks(plan.timetable)

    def get_ready(self, method: str = "auto") -> None:
        timetable_planner.get_ready(method)

    def verdict(self, result: Result) -> str:
        return verdict(result)

    def filled(self, plan: Plan, result: Result) -> Plan:
        change: dict[str, Any] = {self.part: result.plan}
        return replace(plan, **change)


class ProcedureStage(TimetableStage):
    page, part, unit = "Procedures", "cycle", "procedure"
    title = "Procedure cycle"
    methods = ("auto", "exact", "table")

    def judge(self, hospital: Hospital, plan: Plan, earlier: Any = None) -> Judged:
        return CycleAssessment(hospital, plan.cycle, plan.timetable, earlier)

    def is_judged(self, judged: Any, hospital: Hospital, plan: Plan) -> bool:
        return super().is_judged(judged, hospital, plan) and judged.timetable is plan.timetable

    def has_content(self, plan: Plan) -> bool:
        return bool(plan.cycle.lists)

    def figures(self, judged: Any) -> list[Figure]:
        return judged.figures()

    def lack(self, hospital: Hospital) -> tuple[str, str] | None:
        return (
            None if wanted(hospital) else ("a procedure has a duration and recurs in the cycle", "Procedures")
        )

    def solve(self, hospital: Hospital, plan: Plan, options: Options, progress: Progress) -> Result:
        wishes = ProcedureOptions(
            seconds=options.seconds, seed=options.seed, start=plan.cycle, timetable=plan.timetable
        )
        return plan_procedures(hospital, wishes, progress)

    def givens(self, plan: Plan) -> object:
        return plan.timetable, {place: plan.cycle.lists[place] for place in plan.cycle.pinned}

    def get_ready(self, method: str = "auto") -> None:
        procedure_planner.get_ready()

    def verdict(self, result: Result) -> str:
        return procedure_verdict(result)


Stage = TimetableStage
TIMETABLE, PROCEDURES = TimetableStage(), ProcedureStage()
