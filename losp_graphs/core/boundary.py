"""The refined boundary: how likely each prefix of the ranking is to be the community."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Subgraph, kernel

# Rows of a profile, which has one column for each prefix.
COHESION, RETENTION, PULL, DENSITY, GRIP = range(5)

RESOLUTION_STRENGTH = 6.0
NEGLIGIBLE = -20.0  # A log-weight this far under the best counts as no weight.


class Evidence(NamedTuple):
    """The weight of each sign of a boundary; docs/refinement.md explains each."""

    size: float
    cohesion: float
    rise_ahead: float
    falls: float
    pull: float
    density: float
    grip: float
    linked_seeds: float
    mismatch: float


ONE_SEED = Evidence(-3.3, 11.5, -7.0, -14.0, -3.4, 9.3, 5.0, 0.0, -4.0)
SEVERAL_SEEDS = Evidence(0.4, 10.6, -8.0, -12.2, -3.7, 17.4, 3.0, -6.9, -1.8)
EVIDENCE = np.array([ONE_SEED, SEVERAL_SEEDS])
SIGNS = len(ONE_SEED)


@kernel
def profile(sample: Subgraph, ranking: Ints, node_count: float) -> Floats:
    """Measure every prefix of `ranking`, in one pass over its edges."""
    size, degrees = len(sample.nodes), sample.degrees
    graph_volume = 0.0
    for degree in degrees:
        graph_volume += degree * node_count / size
    inside = np.zeros(size, np.bool_)
    links, pairs = np.zeros(size, np.float64), np.zeros(size, np.float64)
    rows = np.empty((5, len(ranking)), np.float64)
    volume = inner = squares = shares = outer_pairs = 0.0
    for position, member in enumerate(ranking):
        inside[member] = True
        volume += degrees[member]
        outer_pairs -= pairs[member]
        for edge in range(sample.indptr[member], sample.indptr[member + 1]):
            node, weight = sample.indices[edge], sample.weights[edge]
            if inside[node]:
                inner += 2 * weight
                squares += 2 * weight * weight
                shares += weight / degrees[node] + weight / degrees[member]
            else:
                outer_pairs += 2 * weight * links[node]
                pairs[node] += 2 * weight * links[node]
                links[node] += weight
        count = position + 1
        by_chance = volume / graph_volume if volume > 0 else 0.0
        typical = squares / inner if squares > 0 else 1.0  # The weight of an inner edge.
        rows[COHESION, position] = max(0.0, shares / count - by_chance)
        rows[RETENTION, position] = max(0.0, inner / volume - by_chance) if inner > 0 else 0.0
        rows[PULL, position] = (max(0.0, outer_pairs) / typical**2 + 1) / (inner / typical + 1)
        rows[DENSITY, position] = inner / typical / max(1, count * position)
        rows[GRIP, position] = (links[member] / typical + 0.5) / (inner / typical / count + 0.5)
    return rows


@kernel
def signs(rows: Floats, seed_count: int, clustering: float) -> Floats:
    """Return, for each prefix, the values that `Evidence` weighs, in its order.

    The small offsets keep each logarithm finite, and blunt it near zero.
    """
    length = rows.shape[1]
    values = np.empty((length, SIGNS), np.float64)
    for at in range(length):
        values[at, 1] = np.log(rows[COHESION, at] + 0.02)
    # One linked pair of seeds says less than three do.
    linked = rows[DENSITY, seed_count - 1] * (0.5 if seed_count == 2 else 1.0)
    falls = 0.0
    for at in range(length):
        if at >= seed_count and rows[RETENTION, at] < rows[RETENTION, at - 1]:
            falls += np.log((1.05 - rows[RETENTION, at]) / (1.05 - rows[RETENTION, at - 1]))
        ahead = min(at + 1 + at // 2, length - 1)  # Half as large again.
        mismatch = np.log((clustering + 0.05) / (rows[DENSITY, at] + 0.05))
        values[at, 0] = np.log(at + 1.0)
        values[at, 2] = values[ahead, 1] - values[at, 1]
        values[at, 3] = falls
        values[at, 4] = np.log(rows[PULL, at])
        values[at, 5] = rows[DENSITY, at]
        values[at, 6] = np.log(rows[GRIP, at]) if at >= seed_count else 0.0
        values[at, 7] = linked * values[at, 0]
        values[at, 8] = mismatch * mismatch
    return values


@kernel
def weigh(values: Floats, evidence: Floats, earlier: Floats) -> Floats:
    """Return each prefix's log-weight; those given in `earlier` stand."""
    log_weights = np.zeros(len(values), np.float64)
    for at in range(len(values)):
        for sign in range(len(evidence)):
            log_weights[at] += evidence[sign] * values[at, sign]
        if at < len(earlier):
            log_weights[at] = earlier[at]
    return log_weights


@kernel
def size_probabilities(log_weights: Floats, seed_count: int, resolution: float) -> Floats:
    """Return the probability of each prefix, tilted by `resolution`."""
    tilt = RESOLUTION_STRENGTH * np.log(resolution)
    probabilities = np.zeros(len(log_weights), np.float64)
    highest, total = -np.inf, 0.0
    for at in range(seed_count - 1, len(log_weights)):
        probabilities[at] = log_weights[at] - tilt * np.log(at + 1.0)
        highest = max(highest, probabilities[at])
    for at in range(seed_count - 1, len(log_weights)):
        gap = probabilities[at] - highest
        probabilities[at] = np.exp(gap) if gap > NEGLIGIBLE else 0.0
        total += probabilities[at]
    for at in range(len(log_weights)):
        probabilities[at] /= total
    return probabilities


@kernel
def best_size(probabilities: Floats, seed_count: int) -> int:
    """Return the size of the prefix with the highest expected F1.

    F1 is log-concave in the log of the size, so a tilt towards small prefixes can
    never enlarge the result.
    """
    first, last = seed_count, len(probabilities)
    while first < last and probabilities[first - 1] == 0:
        first += 1
    while first < last and probabilities[last - 1] == 0:
        last -= 1
    expected = np.zeros(last - first + 1, np.float64)
    for true_size in range(first, last + 1):
        chance = probabilities[true_size - 1]
        if chance > 0:
            for offset in range(len(expected)):
                size = first + offset
                expected[offset] += chance * min(size, true_size) / (size + true_size)
    best = 0
    for offset in range(len(expected)):
        if expected[offset] > expected[best] + 1e-12:
            best = offset
    return first + best
