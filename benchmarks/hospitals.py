"""Synthetic hospitals for when a benchmark is given no files."""

from dataclasses import replace
from pathlib import Path

from core import Plan, Project, save
from core.editing.references import Revision, renamed, with_rows
from core.tables import layout
from resources.example.hospital import example_project

_COPIED = (layout.THEATRES, layout.SURGEONS, layout.EQUIPMENT, layout.WARDS)


def example_times(copies: int) -> Project:
    """Several example hospitals as one, with every theatre open to every surgeon."""
    example = example_project()
    whole, timetable = replace(example.hospital), dict(example.main_plan.timetable)
    for number in range(2, copies + 1):
        part, renames = example.hospital, []
        for table in _COPIED:
            names = {row.name: f"{row.name} ({number})" for row in table.rows_of(part)}
            part = with_rows(part, table, (replace(row, name=names[row.name]) for row in table.rows_of(part)))
            part = renamed(part, table.sheet, names)
            renames.append((table.sheet, names))
        for table in layout.HOSPITAL_TABLES[1:]:
            whole = with_rows(whole, table, (*table.rows_of(whole), *table.rows_of(part)))
        timetable |= Revision(part, tuple(renames)).carried(example.main_plan).timetable
    return Project(whole, (Plan(timetable=timetable),))


def write_examples(folder: Path) -> list[Path]:
    paths = {folder / "example.xlsx": 1, folder / "example-x10.xlsx": 10}
    for path, copies in paths.items():
        save(example_times(copies), path)
    return list(paths)
