"""Learning durations, stays and case mix from a log of past cases."""
