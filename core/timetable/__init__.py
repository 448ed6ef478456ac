"""The master timetable: its rules, its score and the changes that a planner can make to it."""
