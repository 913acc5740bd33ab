"""How sure the refinement is: memberships, the F1 to expect, and the other levels."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .cut import best_cut, chances_of
from .levels import levels_of
from .rounds import RefinementState, largest_size
from .scorer import evaluate

# Levels are looked for up to this many times the cut, or up to the size below.
OUTER_RATIO, LARGEST_OUTER = 10, 2000
# Bounds on two inputs, which would otherwise be infinite or far beyond those of the fit.
MIN_TAIL, MAX_PAST_CUT = 1e-3, 5


class Estimates(NamedTuple):
    """Estimates for each prefix, that of k nodes at index k - 1, and the levels' sizes."""

    f1: Floats
    membership: Floats  # Of its last node.
    levels: list[int]


def largest_estimated(levels_range: int, cut: int) -> int:
    """Return the largest size that gets estimates, given the state's `levels_range` and the cut."""
    return max(levels_range, min(OUTER_RATIO * cut, LARGEST_OUTER))


def estimate_inputs(sizes: Ints, features: Floats, chances: Floats, cut: int) -> Floats:
    """Return a row for each candidate, as the networks `f1` and `membership` take it.

    It holds the candidate's features, those of the cut, the log-odds that the community is
    at least this large (``tail``), the expected F1 (``overlap``), and
    ``past_cut = log(size / the cut's size)``.
    """
    _, overlaps = best_cut(sizes, chances)
    tails = np.clip(np.cumsum(chances[::-1])[::-1], MIN_TAIL, 1 - MIN_TAIL)
    return np.column_stack(
        [
            features,
            np.broadcast_to(features[cut], features.shape),
            np.log(tails / (1 - tails)),
            overlaps,
            np.clip(np.log(sizes / sizes[cut]), -MAX_PAST_CUT, MAX_PAST_CUT),
        ]
    )


def _probabilities(log_odds: Floats) -> Floats:
    probabilities: Floats = (1 + np.tanh(log_odds / 2)) / 2
    return probabilities


def estimate(state: RefinementState, cut_size: int, resolution: float) -> Estimates:
    """Return the estimates for a `state` that has been read to its `largest_estimated`."""
    sizes, every_size = state.sizes, np.arange(1, state.scored + 1)
    largest = max(largest_size(state, resolution), largest_estimated(state.levels_range, cut_size))
    chances = chances_of(sizes, state.logits, largest, resolution)
    cut = int(sizes.searchsorted(cut_size))
    inputs = estimate_inputs(sizes, state.features, chances, cut)
    f1 = _probabilities(evaluate(state.scorer.f1, inputs))
    shares = _probabilities(evaluate(state.scorer.membership, inputs))
    shares[0] = 1.0  # The first candidate is the seeds.
    # No node is likelier than one ranked before it, and those past the last are not rated.
    falling = np.append(np.minimum.accumulate(shares), 0.0)
    membership = falling[np.searchsorted(sizes, every_size)]
    seen = sizes <= largest
    features, logits = state.features[seen], state.logits[seen]
    levels = levels_of(sizes[seen], features, logits, chances[seen], f1[seen], cut)
    return Estimates(np.interp(every_size, sizes, f1), membership, levels)
