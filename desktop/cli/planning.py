"""The `plan` command."""

import signal
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from core.files.limits import refusal
from core.files.saving import check_destination
from core.files.storage import check_name, export, is_project, load_with_notes, save
from core.project import Project
from core.timetable.assessment import Assessment
from core.timetable.counting import impossibilities
from core.words import count
from desktop.cli.checking import table
from desktop.cli.outcome import Exit, Outcome
from desktop.cli.progress_bar import ProgressBar
from desktop.verdicts import verdict
from solvers import Options, Progress, Result, Status, plan_timetable
from solvers.timetable.planner import get_ready


def plan(options: Namespace) -> Outcome:
    check_name(options.output)
    check_destination(options.output)
    bar = ProgressBar()
    with _stopping_on_interrupt(bar.progress):
        get_ready(options.method)
        project, notes = load_with_notes(options.file, for_timetable=True)
        start = project.main_plan
        hospital = project.hospital_of(start)
        if not any(row.slots for row in hospital.demand):
            raise refusal(options.file, "Nobody needs a slot. Add a row for each surgeon.", "Demand", "A2")
        wishes = Options(
            seconds=options.time,
            seed=options.seed,
            method=options.method,
            start=start.timetable,
            pins=start.pins,
            max_changes=options.max_changes,
            fewest_changes=options.fewest_changes,
        )
        with bar.shown():
            result = plan_timetable(hospital, wishes, bar.progress)
        outcome = _outcome(project, result)
        outcome.keys["notes"] = [str(note) for note in notes]
        if result.is_complete or options.partial:
            _write(project, result, options)
            outcome.lines.append(f"Wrote {options.output}.")
    return outcome


@contextmanager
def _stopping_on_interrupt(progress: Progress) -> Iterator[None]:
    """Ctrl-C ends the solve, not the program, so that the best plan so far is written."""
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda *_: progress.stop()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _write(project: Project, result: Result, options: Namespace) -> None:
    start = project.main_plan
    proposal = replace(start, name=project.unused_name("Proposal"), timetable=result.plan)
    if is_project(options.output):
        save(replace(project.with_plan(proposal), chosen=proposal.name), options.output)
    else:
        export(project, proposal, start, options.output, verdict(result))


def _outcome(project: Project, result: Result) -> Outcome:
    start = project.main_plan
    hospital = project.hospital_of(start)
    assessment = Assessment(hospital, result.plan)
    problems = [conflict.problem.text for conflict in result.conflicts]
    keys: dict[str, object] = {
        "status": result.status,
        "objective": result.score if result.is_complete else None,
        "bound": result.bound,
        "seconds": round(result.seconds, 3),
        "first_seconds": result.first_seconds and round(result.first_seconds, 3),
        "changes": result.changes,
        "unplaced": result.unplaced,
    }
    lines = [f"{verdict(result)} ({result.seconds:.1f} s)"]
    if result.is_complete:
        exit = Exit.DONE
        current = {start.name: Assessment(hospital, start.timetable)} if start.timetable else {}
        lines += table({"Proposed": assessment, **current})
        lines += [f"{count(result.changes, 'block')} changed."] * bool(current)
    elif result.status is Status.INFEASIBLE:
        exit = Exit.IMPOSSIBLE
        problems += [problem.text for problem in impossibilities(hospital, start.timetable, start.pins)]
        keys["conflict"] = list(dict.fromkeys(name for c in result.conflicts for name in c.names))
        keys["repairs"] = [repair.text for conflict in result.conflicts for repair in conflict.repairs]
    else:
        exit = Exit.OUR_FAULT if result.failures else Exit.OUT_OF_TIME
        problems.append(verdict(result))
    if result.is_complete:
        problems += [problem.text for problem in assessment.problems]
    return Outcome(exit, lines, list(dict.fromkeys([*problems, *result.failures])), keys)
