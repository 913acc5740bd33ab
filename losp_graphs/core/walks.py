"""The four random walks, regular and inverse, and their Krylov basis."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Subgraph, helper, kernel


class Walk(NamedTuple):
    """A walk with a loop of weight ``loop + laziness * degree`` at each node.

    After each step, the share `restart` of it returns to the seeds.
    """

    loop: float
    laziness: float
    restart: float
    inverse: bool


@helper
def _step(sample: Subgraph, walk: Walk, before: Floats, after: Floats) -> None:
    """Write ``N.T @ before`` to `after`, or ``N @ before`` for an inverse walk."""
    indptr, indices, weights = sample.indptr, sample.indices, sample.weights
    degrees = sample.inner_degrees
    for node in range(len(after)):
        after[node] = 0.0
    for node in range(len(after)):
        # Most nodes hold nothing in the first steps, so push rather than pull.
        if before[node] != 0.0:
            loop = walk.loop + walk.laziness * degrees[node] if degrees[node] else 1.0
            share = before[node]
            if not walk.inverse:
                share /= degrees[node] + loop
            after[node] += loop * share
            for edge in range(indptr[node], indptr[node + 1]):
                after[indices[edge]] += weights[edge] * share
    if walk.inverse:
        for node in range(len(after)):
            if degrees[node]:
                after[node] /= (1.0 + walk.laziness) * degrees[node] + walk.loop


@kernel
def krylov_basis(
    sample: Subgraph, seed_count: int, walk: Walk, steps: int, dimension: int
) -> Floats:
    """Return the rows ``p[steps] ... p[steps + dimension - 1]`` of the walk."""
    size = len(sample.nodes)
    basis = np.empty((dimension, size), np.float64)
    current, spare = np.empty(size, np.float64), np.empty(size, np.float64)
    for node in range(size):
        current[node] = (node < seed_count) / seed_count
    for step in range(steps + dimension):
        if step:
            _step(sample, walk, current, spare)
            for node in range(size):
                back = walk.restart / seed_count if node < seed_count else 0.0
                current[node] = (1.0 - walk.restart) * spare[node] + back
        if step >= steps:
            for node in range(size):
                basis[step - steps, node] = current[node]
    return basis
