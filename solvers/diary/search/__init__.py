"""Compiled pieces that several searches use."""
