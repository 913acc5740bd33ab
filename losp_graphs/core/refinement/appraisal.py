"""How sure the refinement is: memberships, the F1 to expect, and the other levels."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .cut import best_cut
from .scorer import evaluate
from .survey import Survey

MOST_LEVELS = 4
LEAST_GAIN = 0.015  # In the overlap to expect of the best level.
LEAST_F1 = 0.1  # A further level must promise this much.


class Appraisal(NamedTuple):
    """Estimates for each prefix, that of k nodes at index k - 1, and the levels' sizes."""

    f1: Floats
    membership: Floats  # Of its last node.
    levels: list[int]


def appraisal_inputs(sizes: Ints, features: Floats, chances: Floats) -> Floats:
    """Return a row for each candidate, as the networks `f1` and `membership` take it."""
    cut, overlaps = best_cut(sizes, chances)
    tails = np.clip(np.cumsum(chances[::-1])[::-1], 1e-3, 1 - 1e-3)
    return np.column_stack(
        [
            features,
            np.broadcast_to(features[cut], features.shape),
            np.log(tails / (1 - tails)),
            overlaps,
            np.clip(np.log(sizes / sizes[cut]), -5, 5),
        ]
    )


def _levels(sizes: Ints, chances: Floats, f1: Floats) -> list[int]:
    """From the cut on, add the size that most raises the overlap to expect of the best."""
    overlaps = 2 * np.minimum.outer(sizes, sizes) / np.add.outer(sizes, sizes)
    chosen = [best_cut(sizes, chances)[0]]
    while len(chosen) < MOST_LEVELS:
        gains = np.maximum(0, overlaps - overlaps[chosen].max(axis=0)) @ chances
        gains[f1 < LEAST_F1] = 0
        if gains.max() < LEAST_GAIN:
            break
        chosen.append(int(gains.argmax()))
    return sorted(sizes[chosen].tolist())


def _probabilities(log_odds: Floats) -> Floats:
    probabilities: Floats = (1 + np.tanh(log_odds / 2)) / 2
    return probabilities


def appraise(survey: Survey, chances: Floats) -> Appraisal:
    """Return the estimates for a complete `survey`, whose candidates have these `chances`."""
    sizes, every_size = survey.sizes, np.arange(1, len(survey.ranking) + 1)
    inputs = appraisal_inputs(sizes, survey.features, chances)
    f1 = _probabilities(evaluate(survey.scorer.f1, inputs))
    shares = _probabilities(evaluate(survey.scorer.membership, inputs))
    shares[0] = 1.0  # The first candidate is the seeds.
    # No node is likelier than one ranked before it, and those past the last are not rated.
    falling = np.append(np.minimum.accumulate(shares), 0.0)
    membership = falling[np.searchsorted(sizes, every_size)]
    return Appraisal(np.interp(every_size, sizes, f1), membership, _levels(sizes, chances, f1))
