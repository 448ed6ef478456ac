"""A ward's day: discharging, extending a stay, and moving on to the next day."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from core.diary.plan import Diary
from core.hospital import Hospital
from core.rooms.assessment import RoomAssessment


def with_patients(hospital: Hospital, changes: Mapping[str, Mapping[str, Any]]) -> Hospital:
    patients = (
        replace(row, **changes[row.name]) if row.name in changes else row for row in hospital.patients
    )
    return replace(hospital, patients=tuple(patients))


def discharged(judged: RoomAssessment, name: str) -> tuple[Diary, Hospital]:
    """Today, so they need no bed tonight."""
    today = judged.dates[0]
    change = {"admitted": min(today, judged.stays[name].admit), "discharged": today}
    return judged.with_rooms({name: {}}), with_patients(judged.hospital, {name: change})


def leaving_on(judged: RoomAssessment, name: str, day: date) -> tuple[Diary, Hospital]:
    return _staying_put(
        judged, with_patients(judged.hospital, {name: {"expected_discharge": day, "discharged": None}})
    )


def due_to_leave(judged: RoomAssessment) -> list[str]:
    """Those who are in tonight, and are expected to go in the morning."""
    tomorrow = judged.dates[0] + timedelta(1)
    return [name for name, stay in judged.stays.items() if stay.first == 0 and stay.leaves <= tomorrow]


def next_day(judged: RoomAssessment, leaving: Collection[str]) -> tuple[Diary, Hospital]:
    """Whoever had a bed tonight has been admitted, and stays until they are discharged."""
    hospital, tomorrow = judged.hospital, judged.dates[0] + timedelta(1)
    changes = {
        name: {
            "admitted": stay.admit,
            "discharged": tomorrow if name in leaving else stay.case.patient.discharged,
        }
        for name, stay in judged.stays.items()
        if stay.first == 0
    }
    settings = replace(hospital.settings, start_date=hospital.start_date, plan_from=tomorrow)
    return _staying_put(judged, replace(with_patients(hospital, changes), settings=settings))


def _staying_put(before: RoomAssessment, hospital: Hospital) -> tuple[Diary, Hospital]:
    """A stay that has grown goes on in the same room. If that clashes, the problems say so."""
    judged, plans = RoomAssessment(hospital, before.given, before.timetable), {}
    for name in judged.unplaced:
        stay, rooms = judged.stays[name], judged.rooms_of[name]
        last = max(rooms, default=stay.first - 1)
        if (
            (room := rooms.get(last) or stay.last_room)
            and name in before.stays
            and stay.leaves > before.stays[name].leaves
        ):
            plans[name] = judged.moving(name, range(last + 1, stay.nights.stop), room)
    return judged.with_rooms(plans), hospital
