"""Kept for pickles of 0.1.0, which look for this name here."""

from ..files.saved import SavedFile

Identity = SavedFile
