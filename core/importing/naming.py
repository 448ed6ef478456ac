"""Names in a file: which are known, which are one name spelt two ways, and which are new."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from core.cases import Procedure
from core.editing.references import with_rows
from core.editing.tables import opened
from core.hospital import Equipment, Hospital, Surgeon, Theatre, Ward
from core.importing.choices import NewName
from core.records import Cell
from core.tables.layout import HOSPITAL_TABLES
from core.tables.names import names_in
from core.tables.values import text_of
from core.words import fold, nearest

_MOST_COMPARED = 300_000  # pairs of names; beyond this, only the exact kinds of likeness are looked for
_TITLES = re.compile(r"^(mr|mrs|ms|miss|dr|prof|professor)\b\.? ?")
_BLANKS: dict[str, Any] = {
    "Theatres": Theatre,
    "Surgeons": Surgeon,
    "Procedures": Procedure,
    "Wards": lambda name: Ward(name, 0),
    "Equipment": lambda name: Equipment(name, 1),
}


def name_in(cell: Cell) -> str:
    """An identifier that a spreadsheet has dressed as 3,00 or 3.0 is 3. Leading zeros count."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text_of(cell))


def best_spellings(names: Iterable[str]) -> dict[str, str]:
    """By folded name: mixed case before all capitals before none, and then the commonest."""
    counts = Counter(names)
    ranked = sorted(
        counts, key=lambda name: (not name.islower(), not name.isupper(), counts[name]), reverse=True
    )
    best: dict[str, str] = {}
    for name in ranked:
        best.setdefault(fold(name), name)
    return {key: best[key] for key in map(fold, counts)}


class Naming:
    def __init__(self, hospital: Hospital, matches: Mapping[str, str]) -> None:
        self._hospital = hospital
        self._matches = {fold(name): meant for name, meant in matches.items()}
        self._new: dict[str, dict[str, str]] = {}
        self._not_added: set[str] = set()

    def spellings(self, sheet: str, names: Iterable[str]) -> dict[str, str]:
        """For each of these names, the one to use. Any that the sheet lacks is noted as new."""
        given = [name for name in names if name]
        known = {fold(name): name for name in self._known(sheet)}
        new = self._new.setdefault(sheet, {})
        chosen = {}
        for key, name in best_spellings(given).items():
            meant = self._matches.get(key, name)
            chosen[key] = known.get(fold(meant)) or new.setdefault(fold(meant), meant)
        return {"": ""} | {name: chosen[fold(name)] for name in set(given)}

    def leave_to_caller(self, sheet: str) -> None:
        """The import is of this sheet itself, and adds its own rows."""
        self._not_added.add(sheet)

    def new_names(self) -> list[NewName]:
        found = []
        for sheet, new in self._new.items():
            if sheet in _BLANKS:
                known = self._known(sheet)
                cores = {_core_of(name): name for name in known}
                is_quick = len(known) * len(new) <= _MOST_COMPARED
                for name in new.values():
                    alike = cores.get(_core_of(name)) or (_slip_for(name, known) if is_quick else None)
                    found.append(NewName(sheet, name, None if fold(name) in self._matches else alike))
        return found

    def with_new_rows(
        self, hospital: Hospital, specialties: Mapping[str, str] | None = None, opens_theatres: bool = True
    ) -> Hospital:
        """A row with only its name, and a surgeon's specialty if that is known, for each new name."""
        for table in (table for table in HOSPITAL_TABLES if table.sheet in _BLANKS.keys() - self._not_added):
            there = {fold(row.name) for row in table.rows_of(hospital)}
            if names := [name for key, name in self._new.get(table.sheet, {}).items() if key not in there]:
                rows = [_BLANKS[table.sheet](name) for name in names]
                if table.sheet == "Surgeons":
                    rows = [replace(row, specialty=(specialties or {}).get(row.name, "")) for row in rows]
                hospital = with_rows(hospital, table, (*table.rows_of(hospital), *rows))
                if table.sheet == "Theatres" and opens_theatres:
                    hospital = opened(hospital, rows)
        return hospital

    def _known(self, sheet: str) -> list[str]:
        return (
            list(self._hospital.specialties)
            if sheet == "specialties"
            else names_in(self._hospital, sheet).all()
        )


def _core_of(name: str) -> str:
    """The same for C011 and 11, for Theatre 3 and T3, and for Mr J. Cole and j cole."""
    bare = _TITLES.sub("", fold(name))
    code = re.fullmatch(r"[a-z]*[ #-]*0*(\d+)", bare)
    return code[1] if code else " ".join(sorted(re.findall(r"\w+", bare)))


def _slip_for(name: str, known: Iterable[str]) -> str | None:
    """S01 is no slip for S02, however alike they look."""
    digits = re.findall(r"\d+", name)
    return nearest(name, (other for other in known if re.findall(r"\d+", other) == digits), cutoff=0.85)
