"""Graphs that are never loaded: a function or a database answers for a few nodes at a time."""
