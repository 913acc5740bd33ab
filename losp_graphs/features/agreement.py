"""What a graph's edges say about its nodes' vectors: which directions matter, if any."""

from typing import Any

import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Ints
from .vectors import unit_rows

SHUFFLES, SHUFFLED_ENTRIES, FEWEST_SHUFFLES = 40, 10**7, 8  # Large graphs get fewer.
DEVIATIONS = 4.0  # By which the agreement must exceed that of shuffled vectors.


class _Links:
    """The pairs of `nodes` that are neighbours, or share a neighbour that is not one of them.

    The second kind is all that there is if, say, papers have features and their authors have none.
    """

    def __init__(self, adjacency: Any, nodes: Ints) -> None:
        degrees = adjacency.sum(axis=1)
        scale = sparse.diags_array(np.where(degrees, degrees, 1) ** -0.5)
        rows = (scale @ adjacency @ scale)[nodes]
        self._direct = rows[:, nodes]
        self._outward = rows[:, np.setdiff1d(np.arange(len(degrees)), nodes)]
        self._returns = (self._outward * self._outward).sum(axis=1)[:, np.newaxis]

    def sums(self, vectors: Floats) -> Floats:
        """Return, for each node, the weighted sum of the vectors that it is paired with."""
        sums: Floats = self._direct @ vectors
        if self._outward.nnz:
            sums += self._outward @ (self._outward.T @ vectors)
            sums -= self._returns * vectors
        return sums

    def correlations(self, vectors: Floats) -> tuple[Floats, Floats]:
        """Return those across the pairs, ascending, and the directions that have them."""
        return np.linalg.eigh(vectors.T @ self.sums(vectors) / len(vectors))


def _whitened(vectors: Floats) -> Floats:
    """Even out the directions' variances, but not the small ones, which are mostly noise."""
    means = vectors.mean(axis=0)
    variances, axes = np.linalg.eigh(vectors.T @ vectors / len(vectors) - np.outer(means, means))
    whitened: Floats = vectors @ (axes / np.sqrt(variances + variances.mean()))
    whitened -= whitened.mean(axis=0)
    return whitened


def _exceed(correlations: Floats, by_chance: list[Floats]) -> bool:
    """Return whether the `correlations` are clearly above chance: in sum, or in the highest."""
    own, *others = ((values.sum(), values.max()) for values in [correlations, *by_chance])
    return bool((own > np.mean(others, axis=0) + DEVIATIONS * np.std(others, axis=0) + 1e-9).any())


def in_agreement(vectors: Floats, adjacency: Any, nodes: Ints) -> Floats | None:
    """Return the `vectors` of `nodes`, with the stress on what neighbours have in common.

    Each direction is scaled by its correlation across the edges, and each node then moves
    towards its neighbours, by the highest of those. The result is None if shuffled vectors
    correlate about as well.
    """
    links, vectors = _Links(adjacency, nodes), _whitened(vectors)
    correlations, directions = links.correlations(vectors)
    rng = np.random.default_rng(0)
    count = min(SHUFFLES, max(FEWEST_SHUFFLES, SHUFFLED_ENTRIES // adjacency.nnz))
    by_chance = [links.correlations(rng.permutation(vectors))[0] for _ in range(count)]
    if correlations.max() <= 0 or not _exceed(correlations, by_chance):
        return None
    vectors = unit_rows(vectors @ (directions * np.maximum(0, correlations)))
    totals = links.sums(np.ones((len(nodes), 1)))
    moves = links.sums(vectors)
    moves *= correlations.max() / np.where(totals > 1e-9, totals, np.inf)
    vectors += moves
    vectors -= vectors.mean(axis=0)
    return unit_rows(vectors)
