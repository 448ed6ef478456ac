"""The `check` command."""

import time
from argparse import Namespace

from core.files.storage import load_with_notes
from core.timetable.assessment import Assessment
from core.timetable.counting import impossibilities
from core.timetable.summary import figures
from core.words import count, figure
from desktop.cli.outcome import Exit, Outcome
from solvers import Status


def check(options: Namespace) -> Outcome:
    """The status is that of the main plan. With no timetable, only what counting can prove is known."""
    began = time.monotonic()
    project, notes = load_with_notes(options.file)
    plan = project.main_plan
    hospital = project.hospital_of(plan)
    assessed = {p.name: Assessment(project.hospital_of(p), p.timetable) for p in project.plans if p.timetable}
    main = assessed.get(plan.name)
    problems = [*impossibilities(hospital, plan.timetable, plan.pins), *(main.problems if main else ())]
    broken = [problem for problem in problems if not problem.is_warning]
    status = Status.INFEASIBLE if broken else Status.FEASIBLE if main else Status.UNKNOWN
    sizes = (
        (len(hospital.theatres), "theatre"),
        (len(hospital.surgeons), "surgeon"),
        (len(hospital.wards), "ward"),
    )
    lines = [
        f"{options.file.name} can be read: {', '.join(count(*size) for size in sizes)}.",
        *map(str, notes),
    ]
    lines += table(assessed) if assessed else ["It holds no timetable to score."]
    keys = {
        "status": status,
        "objective": main.score if main else None,
        "bound": None,
        "seconds": round(time.monotonic() - began, 3),
        "plans": {name: {"objective": one.score, "legal": one.is_legal} for name, one in assessed.items()},
        "notes": [str(note) for note in notes],
    }
    if broken:
        keys |= {"conflict": list(dict.fromkeys(name for p in broken for name in p.surgeons)), "repairs": []}
    return Outcome(Exit.IMPOSSIBLE if broken else Exit.DONE, lines, [p.text for p in problems], keys)


def table(assessed: dict[str, Assessment]) -> list[str]:
    """The plans' figures, side by side."""
    columns = {name: {row.label: figure(row.value) for row in figures(one)} for name, one in assessed.items()}
    labels = dict.fromkeys(label for column in columns.values() for label in column)
    width = max(map(len, labels))
    rows = [
        ["", *columns],
        *([label, *(column.get(label, "") for column in columns.values())] for label in labels),
    ]
    return [
        row[0].ljust(width)
        + "".join(cell.rjust(max(len(name), 8) + 3) for cell, name in zip(row[1:], columns, strict=True))
        for row in rows
    ]
