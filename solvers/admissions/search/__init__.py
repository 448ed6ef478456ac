"""Compiled late-acceptance search for admission dates."""
