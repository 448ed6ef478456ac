"""Finding minimal conflicts: first whose demand and which pins, then which other rules block them."""

from collections.abc import Callable, Collection, Sequence

from core.problems import Conflict
from solvers.explain import ConflictFinder, Undecided
from solvers.highs import Solver
from solvers.jobs.line import Line
from solvers.timetable.brief import Brief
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
from solvers.timetable.diagnosis.telling import tell
from solvers.timetable.exact.model import TimetableModel
from solvers.timetable.pools import Pooling


def can_hold(brief: Brief, rules: Collection[Rule], line: Line) -> bool:
    """Whether a timetable exists when all other rules are dropped."""
    if line.should_stop():
        raise Undecided
    loosened = keeping(brief, rules)
    exempt = {name for name in loosened.pinned.values() if Needs(name, None) not in rules}
    model = TimetableModel(loosened, Pooling.FOR_RULES, exempt=exempt)
    answer = Solver(model.pyomo, line.should_stop).solve(line.seconds_left)
    if answer.values is None and not answer.infeasible:
        raise Undecided
    return not answer.infeasible


def find_conflict(brief: Brief, suspects: Collection[str], line: Line) -> Conflict | None:
    """None if there is none, or time ran out first. `suspects` are surgeons to look at before others."""
    rules = rules_of(brief)
    asked = sorted(
        (rule for rule in rules if isinstance(rule, Needs | Pinned)), key=_suspicion(brief, suspects)
    )
    limits = [rule for rule in rules if not isinstance(rule, Needs | Pinned)]
    who = ConflictFinder[Rule](lambda some: can_hold(brief, [*some, *limits], line))
    what = ConflictFinder[Rule](lambda some: can_hold(brief, [*(who.smallest or ()), *some], line))
    try:
        if (found := who.minimal(asked)) is None:
            return None
        # Dropping limits cannot make a smaller set of demands fail, so the whole stays minimal.
        what.minimal(bearing_on(brief, found, limits))
        is_minimal = True
    except Undecided:
        is_minimal = False
    if who.smallest is None:
        return None
    blocking = bearing_on(brief, who.smallest, limits) if what.smallest is None else what.smallest
    return tell(brief, sorted([*who.smallest, *blocking], key=rules.index), is_minimal)


def _suspicion(brief: Brief, suspects: Collection[str]) -> Callable[[Rule], tuple[int, float]]:
    """Suspects, then pins, then the others: those with the least choice of times first."""
    hospital = brief.hospital

    def order(rule: Rule) -> tuple[int, float]:
        if not isinstance(rule, Needs):
            return 1, 0
        times = sum(hospital.is_available(rule.surgeon, when) for when in hospital.open_times)
        return 0 if rule.surgeon in suspects else 2, times / max(1, sum(rule.wanted(hospital).values()))

    return order


def bearing_on(brief: Brief, asked: Sequence[Rule], limits: Sequence[Rule]) -> list[Rule]:
    """The limits that could touch these demands and pins."""
    hospital = keeping(brief, asked).hospital
    blocks = [
        b for rule in asked if isinstance(rule, Pinned) for b in rule.pin.blocks(brief.original).items()
    ]
    people = {row.surgeon for row in hospital.demand} | {name for _, name in blocks}
    types = {row.type for row in hospital.demand}
    theatres = {name for name, suits in hospital.types_of.items() if suits & types} | {
        p.theatre for p, _ in blocks
    }
    items = {need.equipment for need in brief.hospital.equipment_needs if need.surgeon in people}
    relevant = {
        *map(Available, people),
        *map(DailyLimit, people),
        *map(Units, items),
        *map(OpenOnly, theatres),
    }
    return [rule for rule in limits if rule in relevant]
