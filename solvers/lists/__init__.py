"""The weekly lists."""
