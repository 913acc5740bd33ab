"""Which nodes are alike, so that an answer about one tells of the others.

Each node starts with random signals, which a lazy walk then spreads along the edges. Nodes of one
cluster end up with the same mix of them, so the dot product of two rows is the nodes' likeness:
near 1 within a cluster, and near 0 or under it between two.
"""

import numpy as np
from numpy.typing import NDArray

from ...runtime.compiling import edge_kernel
from ..arrays import Floats, Ints, Subgraph, weight_at

SIGNALS = 32
STAYING = 0.3  # The share of a signal that stays at its node in each step.
# The signals are kept twice: after 20 / sqrt(mean degree) steps but at least 3, which shows small
# clusters, and after three times as many, which shows large ones. Their squared weights sum to 1.
FEWEST_STEPS, STEPS_AT_DEGREE_ONE = 3, 20.0
STAGES = ((1, 0.6), (2, 0.8))  # How many times those steps each stage adds, and its weight.
RIDGE = 5.0  # So many known nodes of a cluster show half of what all of them would.
FADED = 1e-9  # In a clique the signals fade altogether, and what is left is rounding.


def _random_signs(count: int) -> Floats:
    """Return the same signs for the same rank, on any machine and with any version of NumPy."""
    words = np.random.PCG64(0).random_raw(count)
    bits = (words[:, np.newaxis] >> np.arange(SIGNALS, dtype=np.uint64)) & np.uint64(1)
    signs: Floats = 2.0 * bits - 1
    return signs


@edge_kernel
def _step(ranked: Subgraph, scale: Floats, before: Floats, after: Floats) -> None:
    for node in range(len(scale)):
        own = after[node]
        for signal in range(len(own)):
            own[signal] = STAYING * before[node, signal]
        for edge in range(ranked.indptr[node], ranked.indptr[node + 1]):
            other = before[ranked.indices[edge]]
            weight = scale[node] * weight_at(ranked.weights, edge)
            for signal in range(len(own)):
                own[signal] += weight * other[signal]


def signals_of(ranked: Subgraph, seed_count: int) -> Floats:
    """Return a row of length 1 or less for each node of `ranked`, which is in ranked order."""
    count, degrees = len(ranked.nodes), ranked.inner_degrees + FADED
    signals = _random_signs(count) / np.sqrt(degrees)[:, np.newaxis]
    signals[:seed_count] = 0  # The seeds are in the order of their labels, which must not matter.

    scale, spare, kept = (1 - STAYING) / degrees, np.empty_like(signals), []
    mean_degree = max(1, len(ranked.indices) / count)
    steps = int(max(FEWEST_STEPS, STEPS_AT_DEGREE_ONE / np.sqrt(mean_degree)))
    for repeats, weight in STAGES:
        for _ in range(repeats * steps):
            _step(ranked, scale, signals, spare)
            signals, spare = spare, signals
        signals -= degrees @ signals / degrees.sum()  # What all nodes share tells none apart.
        lengths = np.sqrt(np.einsum("ns,ns->n", signals, signals))
        kept.append(signals * (weight / (lengths + FADED))[:, np.newaxis])
    return np.hstack(kept)


def leanings(signals: Floats, known: Ints, is_member: NDArray[np.bool_]) -> Floats:
    """Return about 1 for a node like the `known` members, and -1 for one like the other known."""
    rows = signals[known]
    weights = np.linalg.solve(
        rows.T @ rows + RIDGE * np.eye(rows.shape[1]), rows.T @ np.where(is_member, 1.0, -1.0)
    )
    fitted: Floats = signals @ weights
    return fitted
