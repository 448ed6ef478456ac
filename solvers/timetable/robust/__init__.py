"""Timetables that protect against a shortage of beds, not only against a high average."""
