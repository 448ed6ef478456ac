"""The planners. Each is a function of a hospital, options and a progress handle. No Qt.

The names exported here are public. Every module below is private and may change between releases.
"""

from solvers.jobs.progress import Progress
from solvers.procedures.planner import ProcedureOptions, plan_procedures
from solvers.result import Result, Status
from solvers.timetable.planner import Options, plan_timetable

__all__ = ["Options", "ProcedureOptions", "Progress", "Result", "Status", "plan_procedures", "plan_timetable"]
