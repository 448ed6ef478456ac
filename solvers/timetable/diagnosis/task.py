"""Diagnosis as a worker runs it. Each finding is sent at once, so that stopping loses nothing."""

import math
from dataclasses import replace

from core.problems import Conflict, Problem
from core.timetable.assessment import Assessment
from core.timetable.counting import impossibilities
from core.words import count
from solvers.highs import Solver
from solvers.jobs.line import Line
from solvers.timetable.brief import Brief
from solvers.timetable.diagnosis.conflicts import find_conflict
from solvers.timetable.diagnosis.repairs import Ranked, repairs_for
from solvers.timetable.diagnosis.rules import setting_aside
from solvers.timetable.exact.model import TimetableModel
from solvers.timetable.findings import Explained, Floor
from solvers.timetable.pools import Pooling


def run(line: Line, brief: Brief, seconds: float) -> None:
    """No timetable meets `brief`: that is already proved."""
    line.allow(seconds)
    loose = brief.with_any_changes()
    counted = impossibilities(brief.hospital, brief.original, brief.pins)
    short = _fullest_timetable(line.part(0.25), loose, brief)
    if short == [] and not counted and brief.max_changes is not None:
        line.send(Explained((_too_few_changes(brief.max_changes),)))
        return
    suspects = {*(short or ()), *(name for problem in counted for name in problem.surgeons)}
    conflicts: list[Conflict] = []
    finding, rest = line.part(0.6), loose
    while conflict := find_conflict(rest, suspects, finding):
        conflicts.append(conflict)
        line.send(Explained(tuple(conflicts)))
        rest = setting_aside(rest, conflict.rules)
    for number, conflict in enumerate(conflicts):
        others = [rule for other in conflicts if other.rules != conflict.rules for rule in other.rules]
        ranked: list[Ranked] = []
        share = line.part(1 / (len(conflicts) - number))
        for repair in repairs_for(setting_aside(loose, others), conflict.rules, share):
            ranked = sorted([*ranked, repair], key=lambda item: item[0])
            conflicts[number] = replace(conflict, repairs=tuple(dict.fromkeys(item[1] for item in ranked)))
            line.send(Explained(tuple(conflicts)))


def _fullest_timetable(line: Line, loose: Brief, brief: Brief) -> list[str] | None:
    """Sends the timetable that leaves the fewest slots out, and returns whose they are."""
    rows = {(row.surgeon, row.type) for row in loose.hospital.demand}
    model = TimetableModel(loose, Pooling.FOR_RULES, elastic=rows)
    model.maximise(-model.total(model.shortfall.values()))
    answer = Solver(model.pyomo, line.should_stop).solve(line.seconds_left)
    if answer.values is None:
        return None
    timetable = model.timetable(answer.values)
    if candidate := brief.judge(timetable):
        line.send(candidate)
    if answer.bound is not None:
        line.send(Floor(unplaced=math.ceil(-answer.bound - 1e-4)))
    return list(Assessment(loose.hospital, timetable).unplaced)


def _too_few_changes(limit: int) -> Conflict:
    text = (
        f"Every slot can be placed, but not with {count(limit, 'change')} or fewer. "
        "Allow more, or repair the timetable with the fewest changes."
    )
    return Conflict(Problem("Conflict", text), ())
