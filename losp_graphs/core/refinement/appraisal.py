"""How sure the refinement is: memberships, the F1 to expect, and the other levels."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .cut import best_cut, chances_of
from .levels import levels_of
from .scorer import evaluate
from .survey import Survey, horizon

# Levels are looked for up to this many times the cut, or up to the size below.
OUTER_RATIO, LARGEST_OUTER = 10, 2000


class Appraisal(NamedTuple):
    """Estimates for each prefix, that of k nodes at index k - 1, and the levels' sizes."""

    f1: Floats
    membership: Floats  # Of its last node.
    levels: list[int]


def extent(explored: int, cut: int) -> int:
    """Return the largest size to appraise, given how far curiosity led and the cut's size."""
    return max(explored, min(OUTER_RATIO * cut, LARGEST_OUTER))


def appraisal_inputs(sizes: Ints, features: Floats, chances: Floats, cut: int) -> Floats:
    """Return a row for each candidate, as the networks `f1` and `membership` take it."""
    _, overlaps = best_cut(sizes, chances)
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


def _probabilities(log_odds: Floats) -> Floats:
    probabilities: Floats = (1 + np.tanh(log_odds / 2)) / 2
    return probabilities


def appraise(survey: Survey, cut_size: int, resolution: float) -> Appraisal:
    """Return the estimates for a `survey` that has been read to its `extent`."""
    sizes, every_size = survey.sizes, np.arange(1, len(survey.ranking) + 1)
    largest = max(horizon(survey, resolution), extent(survey.explored, cut_size))
    chances = chances_of(sizes, survey.evidence, largest, resolution)
    cut = int(sizes.searchsorted(cut_size))
    inputs = appraisal_inputs(sizes, survey.features, chances, cut)
    f1 = _probabilities(evaluate(survey.scorer.f1, inputs))
    shares = _probabilities(evaluate(survey.scorer.membership, inputs))
    shares[0] = 1.0  # The first candidate is the seeds.
    # No node is likelier than one ranked before it, and those past the last are not rated.
    falling = np.append(np.minimum.accumulate(shares), 0.0)
    membership = falling[np.searchsorted(sizes, every_size)]
    seen = sizes <= largest
    features, evidence = survey.features[seen], survey.evidence[seen]
    levels = levels_of(sizes[seen], features, evidence, chances[seen], f1[seen], cut)
    return Appraisal(np.interp(every_size, sizes, f1), membership, levels)
