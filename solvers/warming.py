"""Compiles every kernel into the user's cache, so that no solve has to wait for it."""

from solvers.admissions import task as admissions
from solvers.day import task as day
from solvers.lists import task as lists
from solvers.procedures import task as procedures
from solvers.rooms import task as rooms
from solvers.timetable.search import task as timetable


def warm_up() -> None:
    for planner in (timetable, procedures, admissions, lists, day, rooms):
        planner.prepare()
