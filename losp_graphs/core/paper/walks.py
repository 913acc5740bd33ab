"""The four random walks, regular and inverse, and their Krylov basis."""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Subgraph, weight_at


class Walk(NamedTuple):
    """A walk with a loop of weight ``loop + laziness * degree`` at each node.

    After each step, the share `restart` of it returns to the seeds.
    """

    loop: float
    laziness: float
    restart: float
    inverse: bool


@kernel
def _step(
    sample: Subgraph, seed_weights: Floats, walk: Walk, before: Floats, after: Floats
) -> None:
    """Write the next step to `after`, which starts at zero.

    With L the diagonal matrix of loops, and D that of the degrees with their loops::

        regular:  moved = (A + L) @ inv(D) @ before
        inverse:  moved = inv(D) @ (A + L) @ before
        after = (1 - restart) * moved + restart * seed_weights / number of seeds

    A node without edges keeps what it holds.
    """
    indptr, indices, weights = sample.indptr, sample.indices, sample.weights
    degrees = sample.inner_degrees
    for node in range(len(after)):
        # Most nodes hold nothing in the first steps, so push rather than pull.
        if before[node] != 0.0:
            loop = walk.loop + walk.laziness * degrees[node] if degrees[node] else 1.0
            share = before[node] if walk.inverse else before[node] / (degrees[node] + loop)
            after[node] += loop * share
            for edge in range(indptr[node], indptr[node + 1]):
                after[indices[edge]] += weight_at(weights, edge) * share
    for node in range(len(after)):
        if walk.inverse and degrees[node]:
            after[node] /= (1.0 + walk.laziness) * degrees[node] + walk.loop
        start = seed_weights[node] / len(seed_weights) if node < len(seed_weights) else 0.0
        after[node] += walk.restart * (start - after[node])


@jitable
def krylov_basis(
    sample: Subgraph, seed_weights: Floats, walk: Walk, steps: int, dimension: int
) -> Floats:
    """Return the rows ``p[steps] ... p[steps + dimension - 1]`` of the walk.

    It starts on the seeds, in proportion to their `seed_weights`, which have a mean of 1.
    """
    basis = np.zeros((dimension, len(sample.nodes)), np.float64)
    current = basis[0] if steps == 0 else np.zeros(len(sample.nodes), np.float64)
    for seed in range(len(seed_weights)):
        current[seed] = seed_weights[seed] / len(seed_weights)
    for step in range(1, steps + dimension):
        following = basis[step - steps] if step >= steps else np.zeros(len(current), np.float64)
        _step(sample, seed_weights, walk, current, following)
        current = following
    return basis
