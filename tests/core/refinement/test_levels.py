"""The choice of levels, on made-up candidates."""

import numpy as np
import pytest

from losp_graphs.core.refinement.estimates import levels_of
from losp_graphs.core.refinement.features import FEATURES

SIZES = np.arange(1, 400)


def by_size(values, usual=0.0):
    return np.array([values.get(size, usual) for size in SIZES], float)


@pytest.mark.parametrize(
    ("peaks", "levels"),
    [
        ({}, [20]),
        ({60: (2.1, 0.65), 8: (2.1, 1.6)}, [8, 20, 60]),
        ({60: (1.9, 0.65)}, [20]),
        ({60: (3, 0.68), 8: (3, 1.4)}, [20]),
        ({60: (3, 0.5), 100: (4, 0.9)}, [20]),
        ({60: (3, 0.5), 200: (4, 0.4)}, [20, 200]),
        ({24: (9, 0.1)}, [20]),
        ({25: (9, 0.1)}, [20, 25]),
        ({24: (9, 0.5), 200: (10, 0.1)}, [20, 200]),
        ({4: (3, 9), 9: (4, 3), 60: (5, 0.3), 200: (6, 0.1)}, [9, 20, 60, 200]),
    ],
    ids=str,
)
def test_beside_a_clear_cut_a_level_is_a_peak_with_a_better_boundary(peaks, levels):
    logits = by_size({20: 8} | {size: logit for size, (logit, _) in peaks.items()})
    features = np.zeros((len(SIZES), len(FEATURES)))
    conductances = by_size({size: value for size, (_, value) in peaks.items()}, 1)
    features[:, FEATURES.index("conductance")] = np.log(conductances)
    assert levels_of(SIZES, features, logits, by_size({20: 1}), by_size({20: 0.86}), 19) == levels


@pytest.mark.parametrize(
    ("probabilities", "f1", "levels"),
    [
        ({60: 0.03, 5: 0.03}, 0.84, [5, 20, 60]),
        ({60: 0.02}, 0.5, [20]),
        ({60: 0.3}, 0.25, [20, 60]),
        ({60: 0.3}, 0.24, [20]),
        ({2: 0.3}, 0.5, [3, 20]),
        ({24: 0.4}, 0.5, [20, 25]),
        ({3: 0.05, 7: 0.2, 60: 0.2, 300: 0.2}, 0.5, [7, 20, 60, 300]),
    ],
    ids=str,
)
def test_beside_an_unsure_cut_a_level_covers_likely_sizes(probabilities, f1, levels):
    probabilities = by_size({20: 1 - sum(probabilities.values())} | probabilities)
    assert levels_of(SIZES, None, None, probabilities, by_size({}, f1), 19) == levels


def test_a_level_must_promise_something_itself():
    probabilities = by_size({20: 0.5, 60: 0.5})
    assert levels_of(SIZES, None, None, probabilities, by_size({20: 0.5}, 0.09), 19) == [20]
