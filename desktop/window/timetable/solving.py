"""Solve, in its three forms. The result is always a new plan, so hand work is never overwritten."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFormLayout, QGroupBox, QSpinBox, QWidget

from core.hospital import Hospital
from core.project import Plan
from core.timetable.assessment import Assessment
from core.words import count
from desktop.verdicts import verdict
from desktop.window import prompts
from desktop.window.document import Document
from desktop.window.jobs import Job, Jobs
from desktop.window.widgets import choice, holding, label
from solvers import Options, Progress, Result, Status, plan_timetable
from solvers.timetable.planner import get_ready

_METHODS = {"Search and proof together (best)": "auto", "Exact model only": "mip", "Search only": "search"}


class Solving:
    def __init__(self, window: QWidget, document: Document, jobs: Jobs, show: Callable[[str], None]) -> None:
        """`show` brings forward a page or panel by name."""
        self._window, self._document, self._jobs, self._show = window, document, jobs, show
        self.options = Options(seconds=int(str(prompts.preferences().value("seconds", 30))))
        self._changes = 10

    def solve(self) -> None:
        self._start("Solve", "Proposal", self.options)

    def repair(self) -> None:
        self._start("Repair", "Repair", replace(self.options, fewest_changes=True))

    def improve(self) -> None:
        box = QSpinBox(minimum=1, maximum=9999, value=self._changes)
        box.setAccessibleName("Most changes")
        QTimer.singleShot(0, box, box.selectAll)  # Being shown would undo it.
        text = label("How many blocks may move at most? A swap counts as two.")
        if prompts.show_form(self._window, "Improve with few changes", text, box, accept="Improve"):
            self._changes = box.value()
            title = f"Improve with at most {count(self._changes, 'change')}"
            self._start(title, "Proposal", replace(self.options, max_changes=self._changes))

    def edit_options(self) -> None:
        seconds = QSpinBox(minimum=1, maximum=36_000, value=int(self.options.seconds), suffix=" s")
        method, seed = choice("Method", _METHODS), QSpinBox(maximum=999_999, value=self.options.seed)
        method.setCurrentIndex(list(_METHODS.values()).index(self.options.method))
        plain, more, advanced = QFormLayout(), QFormLayout(), QGroupBox("Advanced")
        plain.addRow("&Time allowed", seconds)
        more.addRow("&Method", method)
        more.addRow("&Seed", seed)
        advanced.setLayout(more)
        if prompts.show_form(self._window, "Solve options", holding(plain), advanced, accept="OK"):
            self.options = Options(
                seconds=seconds.value(), seed=seed.value(), method=_METHODS[method.currentText()]
            )
            prompts.preferences().setValue("seconds", seconds.value())

    def _start(self, title: str, stem: str, options: Options) -> None:
        document = self._document
        if self._jobs.solver:
            return
        start, hospital = document.plan, document.hospital
        self._show("Timetable")
        if not any(row.slots for row in hospital.demand):
            document.tell(
                "There is nothing to solve until a surgeon needs a slot.",
                "warning",
                {"Add demand": partial(self._show, "Demand")},
            )
            return
        proposal = replace(start, name=document.project.unused_name(stem))
        document.stream(proposal)
        wishes = replace(options, start=start.timetable, pins=start.pins)

        def work(progress: Progress) -> tuple[Result, Assessment]:
            result = plan_timetable(hospital, wishes, progress)
            return result, Assessment(hospital, result.plan).in_full()

        def finish(found: tuple[Result, Assessment]) -> None:
            document.expect(found[1])
            self._finish(job, hospital, start, proposal, found[0])

        job = Job(title, work, finish, partial(self._stream, hospital, proposal), self._fail, is_solver=True)
        self._jobs.start(job)

    def _stream(self, hospital: Hospital, proposal: Plan, result: Result) -> None:
        """Scoring a whole new timetable is slow in a large hospital, so that is a job too."""
        document = self._document

        def show(assessment: Assessment) -> None:
            # Any edit, undo or change of plan ends the streaming, and it does not resume.
            if (
                document.streamed
                and document.streamed.name == proposal.name
                and document.hospital is hospital
            ):
                document.expect(assessment)
                document.stream(replace(proposal, timetable=result.plan))

        if document.streamed and result.plan is not document.streamed.timetable:
            self._jobs.start(Job("", lambda _: Assessment(hospital, result.plan).in_full(), show))

    def _fail(self, error: Exception) -> None:
        self._document.stream(None)
        raise error

    def _finish(self, job: Job, hospital: Hospital, start: Plan, proposal: Plan, result: Result) -> None:
        document = self._document
        get_ready()
        said = verdict(result)
        if job.progress.is_stopped and result.status is Status.UNKNOWN:
            said = f"Stopped with {count(result.unplaced, 'slot')} not placed."
        job.outcome = " ".join([*result.failures, said])
        proposal = replace(
            proposal, name=document.project.unused_name(proposal.name, numbered=False), timetable=result.plan
        )
        now = document.project.plan_named(start.name)
        if now is None or document.project.hospital_of(now) != hospital or now.pins != start.pins:
            job.outcome = "Out of date: the data changed meanwhile."
            self._offer_stale(replace(proposal, what_if=hospital))
            return
        keeps_pins = start.pins.blocks(start.timetable).items() <= result.plan.items()
        is_news = result.plan != start.timetable and keeps_pins and bool(result.plan)
        name = proposal.name if is_news else start.name
        snapshot = document.snapshot
        learnt = {
            "conflicts": {**snapshot.conflicts, name: result.conflicts},
            "verdicts": {**snapshot.verdicts, name: said},
        }
        if is_news:
            document.commit(
                job.title,
                replace(document.project.with_plan(proposal), chosen=name),
                compared=start.name,
                **learnt,
            )
        else:
            document.look_at(name, **learnt)
        self._announce(result, said, proposal.name if is_news else None, start)

    def _announce(self, result: Result, said: str, made: str | None, start: Plan) -> None:
        document, offers = self._document, {}
        if result.status is Status.INFEASIBLE:
            said += " Problems says why, and what would help."
            said += (
                f" The board shows the fullest found, with {count(result.unplaced, 'slot')} not placed."
                * bool(made)
            )
            self._show("Problems")
        elif result.is_complete and made and start.timetable:
            said = f"{made} changes {count(result.changes, 'block')} of {start.name}. {said}"
            offers = {"List the moves": partial(self._show, "Moves")}
        elif result.is_complete:
            said = f"{made} is ready. {said}" if made else f"{start.name} stands as it is. {said}"
        tone = (
            "error"
            if result.failures or result.status is Status.INFEASIBLE
            else "done"
            if result.is_complete
            else "warning"
        )
        document.tell(" ".join([*result.failures, said]), tone, offers)

    def _offer_stale(self, what_if: Plan) -> None:
        document = self._document

        def keep() -> None:
            plan = replace(
                what_if, name=document.project.unused_name(f"{what_if.name} (earlier data)", numbered=False)
            )
            document.commit(
                "Keep an out-of-date result", replace(document.project.with_plan(plan), chosen=plan.name)
            )

        document.stream(None)
        text = "The data changed during the solve, so its result is out of date and has not been applied."
        document.tell(
            text, "warning", {"Solve again": self.solve, "Keep it as a what-if": keep}, lasting=True
        )
