"""Admission dates that fill the theatres and that the beds can bear."""
