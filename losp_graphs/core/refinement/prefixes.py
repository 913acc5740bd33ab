"""Measures of every prefix of a ranking, taken in one pass over its edges.

For the first k nodes, with the sums of `PrefixSums`, and ``w = squares / inner`` as the
typical weight of an inner edge::

    volume_share = volume / the graph's volume
    cohesion = max(0, shares / k - volume_share)
    conductance = log(min(1, (1 - inner / volume) / (1 - volume_share)) + CONDUCTANCE_OFFSET)
    density = inner / w / (k * (k - 1))
    outer_pair_ratio = (outer_pairs / w**2 + 1) / (inner / w + 1)
    joined_seeds = 1 - (connected components - 1) / (seeds - 1)

Past half of the graph, `outer_pair_ratio` is divided by ``(2 * (1 - volume_share))**2``.

Edges to excluded nodes do not count as leaving, or a community would look unfinished once one
of its members was excluded. But a node that has few other edges belongs with the excluded ones.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import edge_kernel, jitable, kernel
from ..arrays import Floats, Ints, Subgraph, weight_at

CLIQUE = 1 - 1e-9  # A density above this is 1, but for rounding.
CONDUCTANCE_OFFSET = 0.03  # Conductances far below this are equally good boundaries.
MIN_ALLOWED_SHARE = 0.33  # Of a degree: with less, the edges to excluded nodes do count.
UNRANKED = -1
TINY_SHARE = 1e-6  # It makes the whole graph's conductance 1, and not 0 / 0.


class PrefixSums(NamedTuple):
    """Sums over the first k nodes of a ranking, each at index k."""

    volume: Floats  # The members' degrees.
    inner: Floats  # The weight of the edges inside, counted at both ends.
    squares: Floats  # The same, of the squared weights.
    shares: Floats  # The share of each member's weight that stays inside.
    outer_pairs: Floats  # Pairs of its edges that meet at an outside node.
    closeness: Floats  # The logarithm of each member's closeness.
    edge_counts: Floats  # The logarithm of 1 plus each member's number of neighbours.
    attachment: Floats  # The share of each member's weight that led inside when it joined.


class PrefixRatios(NamedTuple):
    """Ratios of the first k nodes of a ranking, each at index k."""

    volume_share: Floats  # Its share of the graph's volume.
    cohesion: Floats  # The mean share of a member's weight that stays inside, less that by chance.
    conductance: Floats  # Over that of a random set, as a logarithm.
    density: Floats  # The share of its pairs that are linked.
    outer_pair_ratio: Floats  # Outer pairs for each inner edge: whether members are missing.
    isolated_clique: Floats  # 1 for a clique that no outsider touches twice.
    conductance_rises: Floats  # The sum of the rises in `conductance`: boundaries already passed.
    best_cohesion: Floats  # Of this prefix and the shorter ones that hold the seeds.
    joined_seeds: Floats  # From 0 if it links no seed to another, to 1 if it is connected.


@jitable
def _counted_degree(region: Subgraph, node: int) -> float:
    allowed, degree = region.allowed_degrees[node], region.degrees[node]
    return float(allowed if allowed >= MIN_ALLOWED_SHARE * degree else degree)


@edge_kernel
def _count(
    region: Subgraph, ranking: Ints, closeness: Floats, work: Floats, sums: PrefixSums
) -> None:
    inverses, links, pairs = work[0], work[1], work[2]
    inner = squares = shares = outer_pairs = 0.0
    for before, member in enumerate(ranking):
        degree = _counted_degree(region, member)
        # Only members have an inverse degree, which spares the loop below a branch.
        inverses[member] = 1 / degree if degree > 0 else 0.0
        attached = links[member] * inverses[member]
        inner, shares = inner + 2 * links[member], shares + attached
        outer_pairs -= pairs[member]
        for edge in range(region.indptr[member], region.indptr[member + 1]):
            node, weight = region.indices[edge], weight_at(region.weights, edge)
            is_inside, met = inverses[node] > 0, 2 * weight * links[node]
            squares += 2 * weight * weight * is_inside
            shares += weight * inverses[node]
            outer_pairs += met * (not is_inside)
            pairs[node] += met
            links[node] += weight
        k = before + 1
        sums.inner[k], sums.squares[k], sums.shares[k] = inner, squares, shares
        sums.outer_pairs[k] = max(0.0, outer_pairs)
        sums.volume[k] = sums.volume[before] + degree
        sums.closeness[k] = sums.closeness[before] + np.log(closeness[member])
        sums.edge_counts[k] = sums.edge_counts[before] + np.log(region.edge_counts[member] + 1.0)
        sums.attachment[k] = sums.attachment[before] + attached


@kernel
def _divide(sums: PrefixSums, seed_count: int, graph_volume: float, ratios: PrefixRatios) -> None:
    for k in range(1, len(sums.volume)):
        inner, volume_share = sums.inner[k], min(1.0, sums.volume[k] / graph_volume)
        typical = sums.squares[k] / inner if sums.squares[k] > 0 else 1.0  # An inner edge's weight.
        density = inner / typical / max(1, k * (k - 1))
        isolated_clique = density > CLIQUE and sums.outer_pairs[k] < 1e-9 * sums.squares[k]
        outer_pair_ratio = (sums.outer_pairs[k] / (typical * typical) + 1) / (inner / typical + 1)
        if volume_share > 0.5 and not isolated_clique:
            # A set must not seem complete merely because little of the graph is left.
            left = 2 * (1 - volume_share)
            outer_pair_ratio = (
                outer_pair_ratio / (left * left)
                if left > 1e-9
                else max(1.0, ratios.outer_pair_ratio[k - 1])
            )
        leaving = max(0.0, 1 - inner / sums.volume[k]) if inner > 0 else 1.0
        over_random = (leaving + TINY_SHARE) / (1 - volume_share + TINY_SHARE)
        ratios.conductance[k] = np.log(min(1.0, over_random) + CONDUCTANCE_OFFSET)
        ratios.volume_share[k] = volume_share
        ratios.cohesion[k] = max(0.0, sums.shares[k] / k - volume_share)
        ratios.density[k], ratios.outer_pair_ratio[k] = density, outer_pair_ratio
        ratios.isolated_clique[k] = isolated_clique
        if k >= seed_count:
            ratios.best_cohesion[k] = max(ratios.best_cohesion[k - 1], ratios.cohesion[k])
        if k > seed_count:
            rise = ratios.conductance[k] - ratios.conductance[k - 1]
            ratios.conductance_rises[k] = ratios.conductance_rises[k - 1] + max(0.0, rise)


@jitable
def _root(parents: Ints, seed: int) -> int:
    while parents[seed] != seed:
        parents[seed] = parents[parents[seed]]
        seed = parents[seed]
    return seed


@kernel
def _join(region: Subgraph, ranking: Ints, seed_count: int, parents: Ints, joined: Floats) -> None:
    """Count each prefix's components by union-find. Every one has a seed, which is its root."""
    components = seed_count
    for before, member in enumerate(ranking):
        if components > 1:
            own = parents[member] = member if member < seed_count else UNRANKED
            for edge in range(region.indptr[member], region.indptr[member + 1]):
                if parents[region.indices[edge]] != UNRANKED:
                    other = _root(parents, parents[region.indices[edge]])
                    if own == UNRANKED:
                        own = parents[member] = other
                    components -= other != own
                    parents[other] = own
        joined[before + 1] = 1 - (components - 1) / max(1, seed_count - 1)


@jitable
def measure(
    region: Subgraph, ranking: Ints, closeness: Floats, seed_count: int, node_count: float
) -> tuple[PrefixSums, PrefixRatios]:
    """Measure every prefix of `ranking`, in a graph of `node_count` nodes like these."""
    size, rows = len(region.nodes), np.zeros((17, len(ranking) + 1), np.float64)
    # Numba cannot unpack an array into arguments.
    sums = PrefixSums(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7])
    ratios = PrefixRatios(
        rows[8], rows[9], rows[10], rows[11], rows[12], rows[13], rows[14], rows[15], rows[16]
    )
    _count(region, ranking, closeness, np.zeros((3, size), np.float64), sums)
    for k in range(1, seed_count):  # The seeds have no order, so each counts with their mean.
        sums.closeness[k] = sums.closeness[seed_count] * k / seed_count
    _join(region, ranking, seed_count, np.full(size, UNRANKED, np.int64), ratios.joined_seeds)
    volume = region.allowed_degrees.sum()
    _divide(sums, seed_count, volume * node_count / size if volume > 0 else np.inf, ratios)
    return sums, ratios
