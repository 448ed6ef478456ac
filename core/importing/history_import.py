"""Importing a log of past cases as procedures, stays and case mix."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from core.cases import Procedure
from core.editing.references import Revision
from core.files.limits import Watch
from core.history.learning import History, commonest
from core.hospital import Hospital
from core.importing.case_log import DEFAULT_WARD, CaseLog
from core.importing.choices import Imported
from core.importing.found_table import FoundTable
from core.importing.naming import Naming
from core.project import Project
from core.tables.values import is_blank, text_of
from core.words import count, listing

_INTENSIVE_CARE = re.compile(r"\b(icu|itu|intensive|critical care)\b", re.IGNORECASE)


def has_column_for_each_procedure(found: FoundTable) -> bool:
    """No column names the procedure, and nearly every cell is a number."""
    if found.columns.keys() & {"procedure", "minutes", "nights", "date"}:
        return False
    texts = [
        text_of(cell) for row in found.rows[:200] for cell in found.sheet.rows[row] if not is_blank(cell)
    ]
    return sum(bool(re.fullmatch(r"-?[\d.,e-]+", text)) for text in texts) > 0.9 * len(texts)


def import_history(found: FoundTable, project: Project, watch: Watch) -> Imported:
    hospital, mode = project.hospital_of(project.main_plan), found.choices.mode
    naming, result = (
        Naming(hospital, found.choices.matches),
        Imported(project, notes=found.notes, questions=found.questions),
    )
    log = CaseLog(found, naming, lambda done: watch(0.7 * done))
    if has_column_for_each_procedure(found):
        result.notes.append("Each column is taken as the stays, in nights, of the procedure that heads it.")
        cases = log.stays_by_column()
    else:
        found.ask_for_needed_columns()
        cases = log.cases()
    if result.questions:
        return result
    if "surgeon" not in found.columns and "specialty" in found.columns:
        cases["surgeon"] = cases["specialty"].map(naming.spellings("Surgeons", cases["specialty"].unique()))
        result.notes.append("The log names no surgeons, so each specialty stands as one team.")
    if (is_wardless := (cases["ward"] == "") & cases["nights"].notna()).any():
        cases.loc[is_wardless, "ward"] = naming.spellings("Wards", [DEFAULT_WARD])[DEFAULT_WARD]
    intensive = next(
        (
            name
            for name in (*(w.name for w in hospital.wards), *cases["ward"].unique())
            if _INTENSIVE_CARE.search(name)
        ),
        "ICU",
    )
    if (cases["icu_nights"] > 0).any():
        intensive = naming.spellings("Wards", [intensive])[intensive]
    history = History(cases, hospital.slots, intensive)
    procedures = list(history.procedures())
    watch(0.8)
    stays = list(history.stays())
    watch(0.9)
    mix = list(history.case_mix())
    learnt = replace(
        hospital,
        procedures=_merged_procedures(hospital.procedures, procedures, mode),
        stays=_merged(hospital.stays, stays, "procedure", mode),
        case_mix=_merged(hospital.case_mix, mix, "surgeon", mode),
    )
    specialties = {str(name): commonest(own) for name, own in cases.groupby("surgeon")["specialty"]}
    result.project = Revision(naming.with_new_rows(learnt, specialties)).applied_to(
        project, project.main_plan
    )
    result.rows, result.rejected, result.new_names = len(cases), log.rejected, naming.new_names()
    result.summary = (
        f"{count(len(cases), 'case')} give {count(len(procedures), 'procedure')}, "
        f"{count(len(stays), 'stay')} "
        f"and the case mix of {count(len({row.surgeon for row in mix}), 'surgeon')}."
    )
    found.note_unused_columns()
    _say_what_is_left_to_do(result, hospital, {row.surgeon for row in mix})
    return result


def _merged(old: Sequence[Any], new: Sequence[Any], owner: str, mode: str) -> tuple[Any, ...]:
    """All of one procedure's or surgeon's rows go together. A log with none of these leaves the old alone."""
    had, has = ({getattr(row, owner) for row in rows} for rows in (old, new))
    if mode == "add":
        return (*old, *(row for row in new if getattr(row, owner) not in had))
    return (*(row for row in old if getattr(row, owner) not in has and not (new and mode == "replace")), *new)


def _merged_procedures(
    old: Sequence[Procedure], new: Sequence[Procedure], mode: str
) -> tuple[Procedure, ...]:
    """Patients and plans refer to procedures, so none is deleted, and what the planner set is kept."""
    merged = {row.name: replace(row, per_week=None) if mode == "replace" else row for row in old}
    for row in new:
        was = merged.get(row.name)
        if was is None:
            merged[row.name] = row
        elif mode != "add" or was.mean_minutes is None:
            base = (
                was
                if row.mean_minutes is None
                else replace(row, type=was.type, per_cycle=was.per_cycle, extra=was.extra)
            )
            merged[row.name] = replace(
                base, specialty=was.specialty or row.specialty, per_week=row.per_week or was.per_week
            )
    return tuple(merged.values())


def _say_what_is_left_to_do(result: Imported, before: Hospital, surgeons: set[str]) -> None:
    if wards := [new.name for new in result.new_names if new.sheet == "Wards"]:
        result.notes.append(f"Enter the beds of {listing(wards)} under Wards: a log does not say.")
    if overridden := sorted(surgeons.intersection(row.surgeon for row in before.bed_use)):
        result.notes.append(
            f"Bed use still has rows for {listing(overridden, 4)}. Delete them to use the case mix instead."
        )
    if not surgeons:
        result.notes.append(
            "There is no case mix: that needs each case’s date, and its surgeon or specialty."
        )
