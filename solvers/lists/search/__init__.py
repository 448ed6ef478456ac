"""Compiled search for a way to fit patients on lists."""
