"""The benchmark graphs, for the tests that need LOSP_DATA."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

from losp_graphs.evaluation import f1_score

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))
import datasets
import scoring

__all__ = ["datasets", "mean_f1", "needs_data", "scoring"]

needs_data = pytest.mark.skipif(
    "LOSP_DATA" not in os.environ, reason="set LOSP_DATA to the folder of benchmark graphs"
)


def mean_f1(row, method, seed_count=3, every=1):
    """Return the mean F1, with and without the seeds, of method(graph, seeds, truth)."""
    scores = []
    for data in datasets.row_datasets(row):
        for seeds, truth in list(zip(data.seed_sets(seed_count), data.truths(), strict=True))[
            ::every
        ]:
            found = method(data.graph, seeds, truth)
            scores.append((f1_score(found, truth), f1_score(found, truth, exclude=seeds)))
    return np.nanmean(scores, axis=0)
