"""A synthetic hospital. Every name and figure in it is invented."""
