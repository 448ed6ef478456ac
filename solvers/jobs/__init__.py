"""Running planners in worker processes, which can be stopped at once and cannot stall the window."""
