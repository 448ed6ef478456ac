"""The Gantt-style board that every planner's page is drawn on. It knows nothing of hospitals."""
