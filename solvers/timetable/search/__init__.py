"""Simulated annealing, compiled. It restates the rules of `core.timetable.rules` over arrays, for speed."""
