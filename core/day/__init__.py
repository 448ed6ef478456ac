"""The day's schedule: start times, teams and equipment, to the minute."""
