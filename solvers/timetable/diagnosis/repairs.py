"""Repairs: drop a rule, find the timetable that strains it least, and amend the rule to fit.

That timetable is the proof. It is checked against the amended data by the rules in core.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from core.problems import Edit, Repair
from core.timetable.amendments import AddType
from core.timetable.plan import Timetable
from core.words import listing
from solvers.highs import Solver
from solvers.jobs.line import Line
from solvers.timetable.brief import Brief
from solvers.timetable.diagnosis.conflicts import bearing_on
from solvers.timetable.diagnosis.rules import (
    Available,
    DailyLimit,
    Needs,
    OpenOnly,
    Pinned,
    Rule,
    Units,
    keeping,
    rules_of,
)
from solvers.timetable.exact.model import TimetableModel
from solvers.timetable.pools import Pooling

Ranked = tuple[float, Repair]  # lower is less drastic
_TRIES_OF_A_KIND = 3
_SECONDS_EACH = 5
_EQUIPPING_UPSET = 6


def repairs_for(brief: Brief, conflict: Sequence[Rule], line: Line) -> Iterator[Ranked]:
    everything = rules_of(brief)
    mended_kinds = set()
    # The surest kinds first, in case time runs out.
    for kind in (Pinned, Needs, Units, Available, OpenOnly, DailyLimit):
        involved = [rule for rule in conflict if isinstance(rule, kind)]
        for rule in involved[:_TRIES_OF_A_KIND]:
            if repair := _bending(brief, [rule], line):
                mended_kinds.add(kind)
                yield repair
        # Overlapping conflicts, such as three surgeons and one robot, need several rules to give.
        alike = [rule for rule in everything if isinstance(rule, kind)]
        if (
            involved
            and kind not in mended_kinds
            and len(alike) > 1
            and (repair := _bending(brief, alike, line))
        ):
            mended_kinds.add(kind)
            yield repair
    if mended_kinds <= {Needs}:
        # Look for a way that costs nobody a slot, even if it bends rules of several kinds.
        limits = [rule for rule in everything if not isinstance(rule, Needs | Pinned)]
        if repair := _bending(brief, bearing_on(brief, conflict, limits), line):
            yield repair
    yield from islice(_equipping(brief, conflict, line), 1)
    if not mended_kinds and (
        repair := _bending(brief, [r for r in everything if isinstance(r, Needs | Pinned)], line)
    ):
        yield repair


def _bending(brief: Brief, rules: Sequence[Rule], line: Line) -> Ranked | None:
    if line.should_stop():
        return None
    dropped = {rule for rule in rules if not isinstance(rule, Needs)}
    model = TimetableModel(
        keeping(brief, [rule for rule in rules_of(brief) if rule not in dropped]),
        Pooling.FOR_RULES,
        elastic={
            (r.surgeon, kind) for r in rules if isinstance(r, Needs) for kind in r.wanted(brief.hospital)
        },
        kept_apart={name for rule in rules for name in rule.theatres(brief)},
    )
    model.maximise(-model.total(rule.upset * rule.strain(brief, model) for rule in rules))
    timetable = _solved(model, line)
    if timetable is None:
        return None
    edits = [(edit, rule.upset * size) for rule in rules for edit, size in rule.amendments(brief, timetable)]
    return _verified(brief, [edit for edit, _ in edits], sum(upset for _, upset in edits), timetable)


def _equipping(brief: Brief, conflict: Sequence[Rule], line: Line) -> Iterator[Ranked]:
    """Let another theatre take one of the types in question."""
    if any(isinstance(rule, Units) for rule in conflict):
        return
    hospital = brief.hospital
    types = dict.fromkeys(
        kind for rule in conflict if isinstance(rule, Needs) for kind in rule.wanted(hospital)
    )
    edits = (AddType(row.name, kind) for row in hospital.theatres for kind in types if kind not in row.types)
    for edit in islice(edits, _TRIES_OF_A_KIND):
        if line.should_stop():
            return
        amended = replace(brief, hospital=edit.applied_to(hospital, brief.pins)[0])
        timetable = _solved(TimetableModel(amended, Pooling.FOR_RULES), line)
        if timetable is not None and (repair := _verified(brief, [edit], _EQUIPPING_UPSET, timetable)):
            yield repair


def _solved(model: TimetableModel, line: Line) -> Timetable | None:
    answer = Solver(model.pyomo, line.should_stop).solve(min(_SECONDS_EACH, line.seconds_left))
    return model.timetable(answer.values) if answer.values else None


def _verified(brief: Brief, edits: Sequence[Edit], upset: float, timetable: Timetable) -> Ranked | None:
    text = listing(edits, most=6)
    repair = Repair(f"{text[:1].upper()}{text[1:]}.", tuple(edits))
    hospital, pins = repair.applied_to(brief.hospital, brief.pins)
    candidate = Brief(hospital, brief.original, pins).judge(timetable)
    return (upset, repair) if edits and candidate and not candidate.unplaced else None
