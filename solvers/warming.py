"""Compiles every kernel into the user's cache, so that no solve has to wait for it."""

from solvers.procedures import task as procedures
from solvers.timetable.search import task as timetable


def warm_up() -> None:
    timetable.prepare()
    procedures.prepare()
