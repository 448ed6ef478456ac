"""Bringing in the files that hospitals have: lists, logs of past cases, and wall charts."""
