"""Measures of a community, the paper's protocol, and its benchmark graphs."""

from .lfr import overlapping_lfr
from .measures import conductance, coverage, f1_score, precision, recall, roundness
from .protocol import Evaluation, evaluate

__all__ = [
    "Evaluation",
    "conductance",
    "coverage",
    "evaluate",
    "f1_score",
    "overlapping_lfr",
    "precision",
    "recall",
    "roundness",
]
