"""Importing a wall chart as the current timetable, and working out from it whatever the hospital lacks."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import time
from itertools import combinations

from core.cycle import MAX_WEEKS, Place, When
from core.editing.grids import with_cycle
from core.editing.references import Revision
from core.files.limits import refusal
from core.hospital import Demand, Hospital, Opening, Slot
from core.importing.chart_words import ALL_DAY
from core.importing.choices import Choices, Imported
from core.importing.naming import Naming, best_spellings
from core.importing.source import Source
from core.importing.wall_chart import ChartReader, Entry
from core.project import Project
from core.tables.faults import Fault
from core.timetable.plan import Pins, Timetable, by_holder
from core.words import count, fold, listing

_HOURS = {
    "AM": (time(8, 30), time(12, 30)),
    "PM": (time(13, 30), time(17, 30)),
    "Eve": (time(17, 30), time(20, 30)),
}
_CLOSED = {"closed", "shut", "x", "n/a", "maintenance", "audit", "not staffed"}
_VACANT = {"", "-", "–", "--", "free", "vacant", "empty", "spare", "unallocated", "fallow", "null", "tbc"}


def import_chart(source: Source, choices: Choices, project: Project) -> Imported:
    plan = project.main_plan
    hospital = project.hospital_of(plan)
    reader = _read(source, choices, hospital)
    result = Imported(project, rejected=reader.rejected)
    if reader.cells_cut_short:
        result.notes.append(
            f"From {count(reader.cells_cut_short, 'cell')} of several lines, only the likeliest name is "
            "taken."
        )
    weeks = sorted({entry.week for entry in reader.entries})
    if len(weeks) > MAX_WEEKS:
        raise refusal(
            source.path,
            f"The chart has {len(weeks)} weeks, and a cycle may have {MAX_WEEKS}. Remove the rest.",
        )
    hospital = _with_time_for(hospital, reader.slots, len(weeks), result.notes)
    naming = Naming(hospital, choices.matches)
    theatres = naming.spellings("Theatres", (entry.theatre for entry in reader.entries))
    holders = _holders(
        naming, hospital, [e.text for e in reader.entries if fold(e.text) not in _CLOSED | _VACANT]
    )
    timetable: dict[Place, str] = {}
    closed = set()
    for entry in reader.entries:
        for week in range(weeks.index(entry.week), hospital.settings.cycle_weeks, len(weeks)):
            for slot in _slots_of(entry, hospital):
                place = Place(theatres[entry.theatre], 7 * week + entry.weekday, slot)
                if fold(entry.text) in _CLOSED:
                    closed.add(place)
                elif (
                    entry.text in holders
                    and timetable.setdefault(place, holders[entry.text]) != holders[entry.text]
                ):
                    result.rejected.append(
                        Fault(
                            f"{place} is given to both {timetable[place]} and {holders[entry.text]}. The "
                            "first is kept."
                        )
                    )
    result.rows, result.new_names = len(timetable), naming.new_names()
    complete = _completed(hospital, naming.with_new_rows(hospital), timetable, closed, result.notes)
    if choices.mode != "replace":
        kept = {
            p: h
            for p, h in plan.timetable.items()
            if choices.mode == "add" or p.theatre not in theatres.values()
        }
        timetable |= kept
    plan = replace(
        plan,
        timetable=timetable,
        pins=plan.pins
        - Pins(frozenset(p for p in plan.pins.places if timetable.get(p) != plan.timetable.get(p))),
    )
    result.project = Revision(complete).applied_to(project.with_plan(plan), plan)
    result.summary = (
        f"{count(result.rows, 'block')} in {count(len(set(theatres.values()) - {''}), 'theatre')} over "
        f"{count(len(weeks), 'week')}."
    )
    return result


def _read(source: Source, choices: Choices, hospital: Hospital) -> ChartReader:
    ours = [sheet for sheet in source.sheets if fold(sheet.name) == "timetable"]
    reader = ChartReader([slot.name for slot in hospital.slots], set(map(fold, hospital.surgeon_named)))
    for sheet in [source.sheet_named(choices.sheet)] if choices.sheet else ours or source.sheets:
        before = len(reader.entries)
        reader.read(sheet)
        if len(reader.entries) == before:
            reader.rejected.append(
                Fault("No wall chart was found on this sheet, so it is left out.", sheet.name)
            )
    if not reader.entries:
        raise refusal(
            source.path,
            "No wall chart was found. It needs the days of the week along one side and the theatres along "
            "the other.",
        )
    return reader


def _with_time_for(hospital: Hospital, slots: Mapping[str, str], weeks: int, notes: list[str]) -> Hospital:
    """A hospital with no theatres yet takes the chart's slots and cycle. Any other only gains."""
    is_blank = not hospital.theatres
    kept = [slot for slot in hospital.slots if not (is_blank and slots)]
    if new := [
        _slot(name, text, n)
        for n, (name, text) in enumerate((slots or ({} if kept else {"Day": ""})).items())
        if all(name != s.name for s in kept)
    ]:
        notes.append(
            f"Check the hours of {listing(f'{s.name} ({s.start:%H:%M}–{s.end:%H:%M})' for s in new)} under "
            "Theatres, Slots."
        )
    hospital = replace(hospital, slots=tuple(sorted([*kept, *new], key=lambda slot: slot.start)))
    cycle = hospital.settings.cycle_weeks
    if is_blank or cycle % weeks:
        notes += [f"The cycle is now {count(weeks, 'week')}, as in the chart."] * (not is_blank)
        hospital = with_cycle(hospital, weeks)
        return (
            replace(hospital, settings=replace(hospital.settings, weeks_entered=0)) if is_blank else hospital
        )
    notes += [f"The chart is repeated to fill the {cycle}-week cycle."] * (cycle > weeks)
    return hospital


def _slot(name: str, text: str, number: int) -> Slot:
    clocks = [time(int(h), int(m)) for h, m in re.findall(r"\b([01]?\d|2[0-3])[:.]([0-5]\d)", text)]
    if len(clocks) == 2 and clocks[0] < clocks[1]:
        return Slot(name, *clocks)
    other = (time(8, 30), time(17, 30)) if name == "Day" else list(_HOURS.values())[min(number, 2)]
    return Slot(name, *_HOURS.get(name, other))


def _slots_of(entry: Entry, hospital: Hospital) -> list[str]:
    """All day does not take in the evening."""
    daytime = [slot.name for slot in hospital.slots if slot.start < time(17)]
    return daytime or [hospital.slots[0].name] if entry.slot == ALL_DAY else [entry.slot]


def _holders(naming: Naming, hospital: Hospital, texts: Sequence[str]) -> dict[str, str]:
    """A known specialty may hold a slot. A name typed all in lower case gets its capitals."""
    specialties = {fold(name): name for name in hospital.specialties if name not in hospital.surgeon_named}
    tidy = {
        key: (name.upper() if re.fullmatch(r"[a-z]{1,3}\d*", name) else name.title())
        if name.islower()
        else name
        for key, name in best_spellings(texts).items()
    }
    used = naming.spellings("Surgeons", (name for key, name in tidy.items() if key not in specialties))
    return {text: specialties.get(fold(text)) or used[tidy[fold(text)]] for text in texts}


def _completed(
    before: Hospital, hospital: Hospital, timetable: Timetable, closed: set[Place], notes: list[str]
) -> Hospital:
    """Types and opening for new theatres, and demand for surgeons who have none."""
    new = [theatre.name for theatre in hospital.theatres if theatre.name not in before.types_of]
    untyped = [theatre.name for theatre in hospital.theatres if not theatre.types]
    types = _types_by_use(untyped, timetable)
    theatres = tuple(
        replace(row, types=(types[row.name],)) if row.name in types else row for row in hospital.theatres
    )
    opening = [row for row in hospital.opening if row.theatre not in new] + _opening(
        hospital, new, timetable, closed
    )
    first_type = {theatre.name: theatre.types[0] for theatre in theatres}
    held = {
        name: places
        for name, places in by_holder(timetable).items()
        if name in hospital.surgeon_named and not before.demand_of(name)
    }
    derived = [
        Demand(name, *wanted)
        for name, places in held.items()
        for wanted in Counter(first_type[p.theatre] for p in sorted(places)).items()
    ]
    at_once = {name: max(Counter(place.when for place in places).values()) for name, places in held.items()}
    surgeons = tuple(
        replace(s, theatres_at_once=max(s.theatres_at_once, at_once.get(s.name, 1)))
        for s in hospital.surgeons
    )
    if types:
        notes.append(
            "Theatres that share surgeons are given one type, so lists move only among those. Change this "
            "under Theatres."
        )
    if derived:
        notes.append(
            f"Demand for {count(len(held), 'surgeon')} is what the chart gives them. All are taken to be "
            "always available until you say otherwise."
        )
    demand = (*(row for row in hospital.demand if row.surgeon not in held), *derived)
    return replace(hospital, theatres=theatres, opening=tuple(opening), surgeons=surgeons, demand=demand)


def _types_by_use(theatres: Sequence[str], timetable: Timetable) -> dict[str, str]:
    users = {
        name: {holder for place, holder in timetable.items() if place.theatre == name} for name in theatres
    }
    leader = {name: name for name in theatres}
    for one, other in combinations(theatres, 2):
        # One visitor does not make two busy theatres alike.
        shared = len(users[one] & users[other])
        if shared and shared >= min(2, min(len(users[one]), len(users[other])) / 3):
            first, second = sorted((leader[one], leader[other]), key=theatres.index)
            leader = {name: first if led_by == second else led_by for name, led_by in leader.items()}
    return {name: f"{led_by.replace(',', '')[:195]}-type" for name, led_by in leader.items()}


def _opening(
    hospital: Hospital, theatres: Sequence[str], timetable: Timetable, closed: set[Place]
) -> list[Opening]:
    """An empty cell is open if that theatre uses the time in another week, or most theatres use it."""
    weekly = {Place(place.theatre, place.day % 7, place.slot) for place in timetable}
    users = Counter(place.when for place in weekly)

    def is_open(place: Place) -> bool:
        usual = When(place.day % 7, place.slot)
        is_likely = Place(place.theatre, *usual) in weekly or 2 * users[usual] > len(hospital.theatres)
        return place in timetable or (is_likely and place not in closed)

    return [
        Opening(name, frozenset(when for when in hospital.times if is_open(Place(name, *when))))
        for name in theatres
    ]
