"""The planners. Each is a function of a hospital, options and a progress handle. No Qt.

The names exported here are public. Every module below is private and may change between releases.
"""

from solvers.admissions.planner import plan_admissions
from solvers.day.planner import plan_day
from solvers.diary.options import DiaryOptions
from solvers.jobs.progress import Progress
from solvers.lists.planner import plan_lists
from solvers.procedures.planner import ProcedureOptions, plan_procedures
from solvers.result import Result, Status
from solvers.rooms.planner import plan_rooms
from solvers.timetable.planner import Options, plan_timetable

__all__ = [
    "DiaryOptions",
    "Options",
    "ProcedureOptions",
    "Progress",
    "Result",
    "Status",
    "plan_admissions",
    "plan_day",
    "plan_lists",
    "plan_procedures",
    "plan_rooms",
    "plan_timetable",
]
