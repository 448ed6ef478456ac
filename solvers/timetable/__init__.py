"""The master timetable planner: an exact model and a compiled search, run side by side."""
