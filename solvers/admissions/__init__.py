"""Admission dates."""
