"""Every sheet and column, with the note that explains it to a planner."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from core import hospital as records
from core.cycle import MAX_WEEKS, When
from core.tables.spreads import BedsByDay, DaysAfter, Grid, Spread, YesNoGrid
from core.tables.values import AMOUNT, COUNT, NAMES, TEXT, TIME, Kind, Number

# Two sets of names have no sheet of their own.
TYPES = "types"  # every type that a theatre suits
HOLDERS = "holders"  # surgeons and specialties


@dataclass(frozen=True)
class Column:
    heading: str
    field: str
    kind: Kind = TEXT
    note: str = ""
    refers: str | None = None  # the set of names that it draws on
    blank_ok: bool = False
    absent_ok: bool = False


@dataclass(frozen=True)
class Table:
    sheet: str
    field: str  # where the hospital keeps its rows
    record: type[Any]
    noun: str
    note: str
    columns: tuple[Column, ...]
    key_length: int = 1  # the leading columns that tell one row from another
    spread: Spread | None = None

    @property
    def defines_names(self) -> bool:
        return self.columns[0].field == "name"

    def key_of(self, record: Any) -> tuple[str | None, ...]:
        return tuple(getattr(record, column.field) for column in self.columns[: self.key_length])

    def rows_of(self, hospital: records.Hospital) -> tuple[Any, ...]:
        return getattr(hospital, self.field)


def _optional(heading: str, field: str, kind: Kind, note: str, refers: str | None = None) -> Column:
    return Column(heading, field, kind, note, refers, blank_ok=True, absent_ok=True)


_SURGEON = Column("Surgeon", "surgeon", note="A name from Surgeons.", refers="Surgeons")
_THEATRE = Column("Theatre", "theatre", note="A name from Theatres.", refers="Theatres")
_ANY_THEATRE = _optional("Theatre", "theatre", TEXT, "Leave it empty for any theatre.", "Theatres")

SETTINGS = (
    Column("Hospital", "name", note="The name printed on reports."),
    Column(
        "Cycle weeks", "cycle_weeks", Number(1, MAX_WEEKS, True), "Weeks until the timetable starts again."
    ),
    Column(
        "Repeat every (weeks)",
        "repeat_weeks",
        Number(0, MAX_WEEKS, True),
        "How often a surgeon's slot should recur. It must divide the cycle; 0 for no repeats.",
    ),
    Column("Low preference below", "low_preference_below", AMOUNT, "A slot scored below this is disliked."),
    Column("Weight: preference", "preference_weight", AMOUNT, "Points for each point of preference."),
    Column("Weight: low preference", "low_preference_weight", AMOUNT, "Points lost for each disliked slot."),
    Column("Weight: all-day", "all_day_weight", AMOUNT, "Points for consecutive slots in one theatre."),
    Column(
        "Weight: theatre change",
        "theatre_change_weight",
        AMOUNT,
        "Points lost for consecutive slots in different theatres.",
    ),
    Column("Weight: repeat", "repeat_weight", AMOUNT, "Points for each slot that repeats."),
)
# Written only when they apply, so that whatever the editors allow can be read back.
WEEKS_ENTERED = Column(
    "Weeks entered", "weeks_entered", Number(0, MAX_WEEKS, True), "Weeks kept from a longer cycle."
)
SPARE_TYPES = Column("Types without a theatre", "spare_types", NAMES, "Demanded, but no theatre suits them.")

SLOTS = Table(
    "Slots",
    "slots",
    records.Slot,
    "slot",
    "The parts of an operating day, in order.",
    (
        Column("Slot", "name", note="A short name, such as AM."),
        Column("Start", "start", TIME, "Such as 08:30."),
        Column("End", "end", TIME, "Such as 12:30."),
    ),
)
THEATRES = Table(
    "Theatres",
    "theatres",
    records.Theatre,
    "theatre",
    "Each operating theatre and the types of surgery that it suits.",
    (
        Column("Theatre", "name"),
        Column("Types", "types", NAMES, "Every type of surgery that it suits, with commas.", blank_ok=True),
    ),
)
OPENING = Table(
    "Opening",
    "opening",
    records.Opening,
    "opening row",
    "When each theatre is open: Y or N. An empty cell is closed.",
    (_THEATRE,),
    spread=YesNoGrid(),
)
SURGEONS = Table(
    "Surgeons",
    "surgeons",
    records.Surgeon,
    "surgeon",
    "Each surgeon or team that holds slots.",
    (
        Column("Surgeon", "name"),
        Column("Specialty", "specialty", note="Sets the colour of their blocks.", blank_ok=True),
        Column("Max slots per day", "max_slots_per_day", COUNT, "Empty for no limit.", blank_ok=True),
        _optional("Theatres at once", "theatres_at_once", Number(1, 1000, True), "1, or more for a team."),
    ),
)
DEMAND = Table(
    "Demand",
    "demand",
    records.Demand,
    "demand row",
    "How many slots of each type of surgery each surgeon needs in one cycle.",
    (
        _SURGEON,
        Column("Type", "type", note="One of the theatres' types.", refers=TYPES),
        Column("Slots", "slots", Number(0, 10_000, True), "Slots in the whole cycle, not in a week."),
    ),
    key_length=2,
)
AVAILABILITY = Table(
    "Availability",
    "availability",
    records.Availability,
    "availability row",
    "When each surgeon can operate: Y or N. A surgeon with no row is always available.",
    (_SURGEON,),
    spread=YesNoGrid(),
)
PREFERENCES = Table(
    "Preferences",
    "preferences",
    records.Preference,
    "preference row",
    "How much each surgeon likes each slot, from 0 up. An empty cell is no opinion.",
    (_SURGEON, _ANY_THEATRE),
    key_length=2,
    spread=Grid("scores", AMOUNT),
)
EQUIPMENT = Table(
    "Equipment",
    "equipment",
    records.Equipment,
    "piece of equipment",
    "Equipment or staff that moves between theatres, but not within a slot.",
    (Column("Equipment", "name"), Column("Units", "units", COUNT, "How many lists can use it at once.")),
)
EQUIPMENT_NEEDS = Table(
    "Equipment needs",
    "equipment_needs",
    records.EquipmentNeed,
    "equipment need",
    "Who needs one unit of which equipment in every slot that they hold.",
    (
        _SURGEON,
        Column("Equipment", "equipment", note="A name from Equipment.", refers="Equipment"),
        _ANY_THEATRE,
    ),
    key_length=3,
)
WARDS = Table(
    "Wards",
    "wards",
    records.Ward,
    "ward",
    "Each ward and its beds. A column headed Sat, or W1 Sat, gives that day a different number.",
    (
        Column("Ward", "name"),
        Column("Beds", "beds", COUNT, "Staffed beds on an ordinary day."),
        Column("Weight", "weight", AMOUNT, "Points for each bed spare on its tightest day.", blank_ok=True),
        _optional("Overflow to", "overflow_to", NAMES, "Wards that can take its patients.", "Wards"),
        _optional("Emergency beds", "emergency_beds", AMOUNT, "Beds that emergencies fill, on average."),
    ),
    spread=BedsByDay(),
)
BED_USE = Table(
    "Bed use",
    "bed_use",
    records.BedUse,
    "bed use row",
    "The patients expected in a ward's beds 0, 1, 2... days after one of a surgeon's slots.",
    (_SURGEON, _ANY_THEATRE, Column("Ward", "ward", note="A name from Wards.", refers="Wards")),
    key_length=3,
    spread=DaysAfter(),
)

# A table comes after those whose names it uses.
HOSPITAL_TABLES = (
    SLOTS,
    THEATRES,
    OPENING,
    SURGEONS,
    DEMAND,
    AVAILABILITY,
    PREFERENCES,
    EQUIPMENT,
    EQUIPMENT_NEEDS,
    WARDS,
    BED_USE,
)


@dataclass(frozen=True)
class TimetableRow(records.Record):
    theatre: str
    holders: Mapping[When, str] = field(default_factory=dict)


@dataclass(frozen=True)
class PinRow(records.Record):
    surgeon: str | None = None
    theatre: str | None = None
    when: str | None = None


def _timetable(sheet: str, note: str) -> Table:
    return Table(sheet, "", TimetableRow, "timetable row", note, (_THEATRE,), spread=Grid("holders", TEXT))


TIMETABLE = _timetable("Timetable", "Who holds each slot now. Leave it empty to plan from nothing.")
PREVIOUS_TIMETABLE = _timetable("Previous timetable", "The timetable that this one was compared with.")
PINS = Table(
    "Pins",
    "",
    PinRow,
    "pin",
    "What Solve must leave alone: a surgeon, a theatre, or the block in a theatre at one time.",
    (
        _optional("Surgeon", "surgeon", TEXT, "Alone, pins all their blocks.", "Surgeons"),
        _optional("Theatre", "theatre", TEXT, "Alone, pins the whole theatre.", "Theatres"),
        _optional("When", "when", TEXT, "With a theatre, pins one block. Write it like W1 Mon AM."),
    ),
    key_length=3,
)
PLAN_TABLES = (TIMETABLE, PREVIOUS_TIMETABLE, PINS)

# Sheets made afresh by every export start with this, and are not read back.
REPORT_PREFIX = "Report - "
GUIDE_SHEET = "Theatreboard guide"
