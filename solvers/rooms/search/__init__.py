"""Compiled annealing for rooms."""
