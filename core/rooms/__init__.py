"""Rooms: a bed for each patient on each night."""
