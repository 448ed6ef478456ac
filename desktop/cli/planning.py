"""The `plan` command."""

import signal
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from core.editing.references import Revision
from core.files.limits import refusal
from core.files.saving import check_destination
from core.files.storage import check_name, export, is_project, load_with_notes, save
from core.problems import Problem
from core.project import Plan, Project
from core.timetable.counting import impossibilities
from core.words import count, listing
from desktop.cli.checking import table
from desktop.cli.outcome import BadArguments, Exit, Outcome
from desktop.cli.progress_bar import ProgressBar
from desktop.stages import PROCEDURES, TIMETABLE, Stage
from solvers import Options, Progress, Result, Status

KINDS = {"timetable": TIMETABLE, "procedures": PROCEDURES}
_OVERRUN_RULES = {"exact": "Exact", "table": "Table"}


def plan(options: Namespace) -> Outcome:
    stage = KINDS[options.kind]
    wishes = _wishes(stage, options)
    check_name(options.output)
    check_destination(options.output)
    bar = ProgressBar(stage.unit)
    with _stopping_on_interrupt(bar.progress):
        stage.get_ready(wishes.method)
        project, notes = load_with_notes(options.file, for_timetable=stage is TIMETABLE)
        start = project.main_plan
        hospital = project.hospital_of(start)
        if options.method in _OVERRUN_RULES:
            hospital = replace(
                hospital, settings=replace(hospital.settings, overrun_rule=_OVERRUN_RULES[options.method])
            )
            project = Revision(hospital).applied_to(project, start)
            start = project.main_plan
        if lack := stage.lack(hospital):
            raise refusal(
                options.file, f"There is nothing to plan until {lack[0]}. Add a row for each.", lack[1], "A2"
            )
        with bar.shown():
            result = stage.solve(hospital, start, wishes, bar.progress)
        proposal = replace(stage.filled(start, result), name=project.unused_name("Proposal"))
        outcome = _outcome(stage, project, proposal, result)
        outcome.keys["notes"] = [str(note) for note in notes]
        if result.is_complete or options.partial:
            if is_project(options.output):
                save(replace(project.with_plan(proposal), chosen=proposal.name), options.output)
            else:
                export(
                    project,
                    proposal,
                    start if stage is TIMETABLE else None,
                    options.output,
                    stage.verdict(result),
                )
            outcome.lines.append(f"Wrote {options.output}.")
    return outcome


def _wishes(stage: Stage, options: Namespace) -> Options:
    if options.method not in stage.methods:
        raise BadArguments(
            f"The methods for {options.kind} are {listing(stage.methods)}. Choose one of those."
        )
    if stage is not TIMETABLE and (options.max_changes is not None or options.fewest_changes):
        raise BadArguments("A limit on changes applies only to the timetable.")
    return Options(
        seconds=options.time,
        seed=options.seed,
        method=options.method if stage is TIMETABLE else "auto",
        max_changes=options.max_changes,
        fewest_changes=options.fewest_changes,
        scenarios=options.scenarios,
    )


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


def _outcome(stage: Stage, project: Project, proposal: Plan, result: Result) -> Outcome:
    start = project.main_plan
    hospital = project.hospital_of(start)
    problems: list[Problem] = [conflict.problem for conflict in result.conflicts]
    keys: dict[str, object] = {
        "status": result.status,
        "objective": result.score if result.is_complete else None,
        "bound": result.bound,
        "seconds": round(result.seconds, 3),
        "first_seconds": result.first_seconds and round(result.first_seconds, 3),
        "changes": result.changes,
        "unplaced": result.unplaced,
        **result.details,
    }
    lines, unfinished = [f"{stage.verdict(result)} ({result.seconds:.1f} s)"], []
    if result.is_complete:
        exit, judged = Exit.DONE, stage.judge(hospital, proposal)
        current = (
            {start.name: stage.figures(stage.judge(hospital, start))} if stage.has_content(start) else {}
        )
        lines += table({"Proposed": stage.figures(judged), **current})
        lines += [f"{count(result.changes, 'block')} changed."] * (bool(current) and stage is TIMETABLE)
        problems += judged.problems
    elif result.status is Status.INFEASIBLE:
        exit = Exit.IMPOSSIBLE
        problems += impossibilities(hospital, start.timetable, start.pins) if stage is TIMETABLE else ()
        keys["conflict"] = list(dict.fromkeys(name for c in result.conflicts for name in c.names))
        keys["repairs"] = [repair.text for conflict in result.conflicts for repair in conflict.repairs]
    else:
        exit, unfinished = Exit.OUR_FAULT if result.failures else Exit.OUT_OF_TIME, [stage.verdict(result)]
    return Outcome(
        exit, lines, list(dict.fromkeys([*(p.text for p in problems), *unfinished, *result.failures])), keys
    )
