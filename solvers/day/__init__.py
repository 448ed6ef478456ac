"""The day's schedule."""
