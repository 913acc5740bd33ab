"""The ranking, the cut and the estimates that a `Belief` gives, once it has learnt the answers."""

import numpy as np

from ..arrays import Floats, Ints
from .belief import Chances
from .cut import NEARBY
from .estimates import Estimates
from .levels import alternative_levels

PLAIN_BOUNDARY = 1 / 3  # The probability above which one size draws the cut to itself.


def _membership(chances: Chances) -> Floats:
    rounded: Floats = (chances.weights @ chances.members).round(12)  # So that ties stay ties.
    return rounded


def order_of(chances: Chances) -> Ints:
    """Return the places from the likeliest member down, without those known not to be members."""
    order = np.argsort(-_membership(chances), kind="stable")
    kept: Ints = order[chances.members[0, order] > 0]
    return kept


def _f1_of_prefixes(chances: Chances, order: Ints) -> tuple[Floats, Floats]:
    """Return each hypothesis's F1 for each prefix of `order`, and its number of members."""
    hits = np.cumsum(chances.members[:, order], axis=1)
    true_sizes = hits[:, -1] + chances.unranked
    return 2 * hits / np.add.outer(true_sizes, np.arange(1, len(order) + 1)), true_sizes


def cut_by_chances(chances: Chances, order: Ints, length: int) -> tuple[int, Estimates]:
    """Return the size at or near the highest F1 to expect, and the estimates for `length` nodes.

    The nodes after the end of `order` are not rated.
    """
    f1_by_hypothesis, true_sizes = _f1_of_prefixes(chances, order)
    f1, true_size = chances.weights @ f1_by_hypothesis, chances.weights @ true_sizes
    hedged = 1 + int(f1.argmax())
    unrated = np.arange(len(order), length) + 1
    f1 = np.append(f1, f1[-1] * (len(order) + true_size) / (unrated + true_size))
    # A guess at the size changes the chances but not the order, along which they must still fall.
    membership = np.zeros(length)
    membership[: len(order)] = np.sort(_membership(chances)[order])[::-1]

    best_sizes = 1 + f1_by_hypothesis.argmax(axis=1)
    sizes, at = np.unique(np.append(best_sizes, hedged), return_inverse=True)
    probabilities = np.bincount(at[:-1], chances.weights, len(sizes)).astype(float)
    # Hedging alone would often stop a few nodes short of a plain boundary.
    is_near = np.maximum(sizes, hedged) <= NEARBY * np.minimum(sizes, hedged)
    likeliest = int(np.argmax(probabilities * is_near))
    cut = likeliest if (probabilities * is_near).max() > PLAIN_BOUNDARY else int(at[-1])
    levels = alternative_levels(sizes, probabilities, f1[sizes - 1], cut)
    candidates = sizes, probabilities
    return int(sizes[cut]), Estimates(f1, membership, levels, candidates, is_reordered=True)
