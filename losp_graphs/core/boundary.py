"""The refined boundary: how likely each prefix of the ranking is to be the community."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Subgraph, jitable, kernel

# Rows of a profile, which has one column for each prefix.
INWARD, COHESION, RETENTION, PULL, DENSITY, GRIP, SEALED = range(7)

CLIQUE = 1 - 1e-9  # A density above this is 1, but for rounding.
RESOLUTION_STRENGTH = 10.0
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
    sealed_clique: float


ONE_SEED = Evidence(-2.8, 13.4, -6.7, -11.3, -2.8, 8.8, 2.6, 0.0, -2.8, 8.1)
SEVERAL_SEEDS = Evidence(3.2, 11.2, -13.6, -44.3, -5.5, 43.3, 0.0, -5.5, -2.7, 14.0)
EVIDENCE = np.array([ONE_SEED, SEVERAL_SEEDS])
SIGNS = len(ONE_SEED)


@kernel
def _measure(
    sample: Subgraph, ranking: Ints, graph_volume: float, work: Floats, rows: Floats
) -> None:
    degrees, inside, links, pairs = sample.degrees, work[0], work[1], work[2]
    volume = inner = squares = shares = outer_pairs = 0.0
    for position in range(len(ranking)):
        member = ranking[position]
        inside[member] = 1.0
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
        by_chance = volume / graph_volume
        typical = squares / inner if squares > 0 else 1.0  # The weight of an inner edge.
        density = inner / typical / max(1, count * position)
        sealed = density > CLIQUE and outer_pairs < 1e-9 * squares
        pull = (max(0.0, outer_pairs) / (typical * typical) + 1) / (inner / typical + 1)
        if by_chance > 0.5 and not sealed:
            # A set must not seem complete merely because little of the graph is left.
            left = 2 * (1 - by_chance)
            pull = pull / (left * left) if left > 1e-9 else max(1.0, rows[PULL, position - 1])
        rows[INWARD, position] = shares / count
        rows[COHESION, position] = max(0.0, shares / count - by_chance)
        rows[RETENTION, position] = max(0.0, inner / volume - by_chance) if inner > 0 else 0.0
        rows[PULL, position], rows[DENSITY, position] = pull, density
        rows[SEALED, position] = sealed
        rows[GRIP, position] = (links[member] / typical + 0.5) / (inner / typical / count + 0.5)


@jitable
def profile(sample: Subgraph, ranking: Ints, node_count: float) -> Floats:
    """Measure every prefix of `ranking`, in one pass over its edges."""
    size = len(sample.nodes)
    work, rows = np.zeros((3, size), np.float64), np.zeros((7, len(ranking)), np.float64)
    volume = sample.degrees.sum()
    _measure(sample, ranking, volume * node_count / size if volume > 0 else np.inf, work, rows)
    return rows


@kernel
def _fill_signs(rows: Floats, seed_count: int, clustering: float, values: Floats) -> None:
    # The small offsets keep each logarithm finite, and blunt it near zero.
    length = len(values)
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
        values[at, 9] = rows[SEALED, at] * np.log((at + 1) / 2)


@jitable
def signs(rows: Floats, seed_count: int, clustering: float) -> Floats:
    """Return, for each prefix, the values that `Evidence` weighs, in its order."""
    values = np.empty((rows.shape[1], SIGNS), np.float64)
    _fill_signs(rows, seed_count, clustering, values)
    return values


@kernel
def _weigh(values: Floats, evidence: Floats, earlier: Floats, log_weights: Floats) -> None:
    for at in range(len(values)):
        for sign in range(len(evidence)):
            log_weights[at] += evidence[sign] * values[at, sign]
        if at < len(earlier):
            log_weights[at] = earlier[at]


@jitable
def weigh(values: Floats, evidence: Floats, earlier: Floats) -> Floats:
    """Return each prefix's log-weight; those given in `earlier` stand."""
    log_weights = np.zeros(len(values), np.float64)
    _weigh(values, evidence, earlier, log_weights)
    return log_weights


@jitable
def size_probabilities(log_weights: Floats, seed_count: int, resolution: float) -> Floats:
    """Return the probability of each prefix, tilted by `resolution`."""
    sizes = np.arange(len(log_weights)) + 1
    tilted = log_weights - RESOLUTION_STRENGTH * np.log(resolution) * np.log(sizes)
    tilted[: seed_count - 1] = -np.inf
    gaps = tilted - tilted.max()
    weights: Floats = np.exp(gaps) * (gaps > NEGLIGIBLE)
    weights /= weights.sum()
    return weights


@kernel
def _best_size(probabilities: Floats, expected: Floats) -> int:
    first = last = 0
    for size in range(1, len(probabilities) + 1):
        if probabilities[size - 1] > 0:
            first, last = first or size, size
    for true_size in range(first, last + 1):
        chance = probabilities[true_size - 1]
        for offset in range(last - first + 1 if chance > 0 else 0):
            size = first + offset
            expected[offset] += chance * min(size, true_size) / (size + true_size)
    best = 0
    for offset in range(last - first + 1):
        if expected[offset] > expected[best] + 1e-12:
            best = offset
    return first + best


@jitable
def best_size(probabilities: Floats) -> int:
    """Return the size of the prefix with the highest expected F1.

    F1 is log-concave in the log of the size, so a tilt towards small prefixes can
    never enlarge the result.
    """
    return _best_size(probabilities, np.zeros(len(probabilities), np.float64))
