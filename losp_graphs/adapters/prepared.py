"""Kept for programs and pickles of 0.1.0, which look for these names here."""

from ..files.saved import SavedFile
from ..prepared import PreparedGraph, as_prepared


def _reopened(file: SavedFile) -> PreparedGraph:
    return as_prepared(file.reopen())
