"""The compiled list decoder and the search over it."""
