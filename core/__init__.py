"""The hospital, its plans, the rules that score them, and its files. No Qt and no solver.

The names exported here are public. Every module below is private and may change between releases.
"""

from core.cycle import Place
from core.diary.plan import Booking, Diary, Placement
from core.files.saving import SaveError
from core.files.storage import load, save
from core.project import Plan, Project
from core.tables.faults import InputError
from core.timetable.assessment import assess
from core.timetable.plan import Pins

__all__ = [
    "Booking",
    "Diary",
    "InputError",
    "Pins",
    "Place",
    "Placement",
    "Plan",
    "Project",
    "SaveError",
    "assess",
    "load",
    "save",
]
