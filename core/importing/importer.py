"""One entry for every import, used by the wizard and the command line alike."""

from core.files.limits import Watch, unwatched
from core.importing.chart_import import import_chart
from core.importing.choices import Choices, Imported
from core.importing.fields import HISTORY, TABLES, TIMETABLE, fields_of
from core.importing.found_table import FoundTable
from core.importing.source import Source
from core.importing.table_import import TableImport
from core.importing.wall_chart import ChartReader
from core.project import Project


def run_import(source: Source, choices: Choices, project: Project, watch: Watch = unwatched) -> Imported:
    """Raises `InputError` only if the file, a sheet or a column that was named cannot be found or used."""
    if choices.kind == TIMETABLE:
        result = import_chart(source, choices, project)
    else:
        from core.importing import history_import  # It loads pandas.

        found = FoundTable(source, choices)
        is_wide = choices.kind == "stays" and history_import.has_column_for_each_procedure(found)
        if choices.kind == HISTORY or is_wide:
            result = history_import.import_history(found, project, watch)
        else:
            result = TableImport(found, project, watch).result()
        if len(source.sheets) > 1 and not choices.sheet:
            result.notes.insert(
                0, f"Of the workbook’s {len(source.sheets)} sheets, only “{found.sheet.name}” was read."
            )
    if source.guessed_encoding:
        result.notes.append(
            f"The text is not UTF-8, and was read as {source.guessed_encoding}. Check any accents."
        )
    return result


def likeliest_kind(source: Source) -> str:
    def likeness(kind: str) -> tuple[bool, int]:
        found = FoundTable(source, Choices(kind))
        return all(field.key in found.columns for field in fields_of(kind) if field.is_needed), len(
            found.columns
        )

    best = max((HISTORY, *TABLES), key=likeness)
    chart = ChartReader(())
    if likeness(best) < (True, 3):
        chart.read(source.sheets[0])
    return TIMETABLE if chart.entries else best
