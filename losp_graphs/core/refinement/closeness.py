"""Long inverse walks from the seeds: how close each node is, and each seed to the others.

The seeds are split into three groups, which walk separately. A member is close to all of
them, and a seed that the other groups reach late is a sign of a large community. The seeds are
dealt into the groups in the order of `dealing_order`, in which their labels have no part.

With A the region's adjacency matrix and s a group's seed weights, one step is::

    visits = (I + A) @ (visits + s) / (d + 1 + DEGREE_OFFSET * mean(d[seeds]))

where d is the geometric mean of a node's degrees in the graph and in the region. The last
step leaves s out. With w each group's mean seed weight::

    closeness = (sum(w * (visits / max(visits)) ** (1/8)) / sum(w)) ** 8 + UNREACHED
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import edge_kernel, jitable, kernel
from ..arrays import Floats, Ints, Subgraph, weight_at
from ..ordering import descending
from ..paper.walks import Walk, krylov_basis

GROUPS = 3
# In each new region the walks take 20 / sqrt(mean degree) steps, and at least 4.
FEWEST_STEPS, STEPS_AT_DEGREE_ONE = 4, 20.0
DEGREE_OFFSET = 0.02  # Without it, a thin bridge would seem closer than the seeds' own clique.
UNREACHED = 1e-9  # The closeness of a node that no walk came to.
MAX_RANKED_SEEDS = 25  # `seed_rank` looks at no more, so that many seeds cost little.
MEETINGS_OFFSET = 0.02  # As if two of the seeds' edges met at a node of high degree.
DEALING_STEPS = 4  # Enough to tell apart all seeds but those whose surroundings are alike.


class WalkScores(NamedTuple):
    """What the walks found in one region."""

    seeds: Ints  # In the order of dealing: that at position i is in the group i % 3.
    visits: Floats  # For each node and group, summed over the steps.
    closeness: Floats  # For each node: above 0, and at most about 1.
    seed_rank: float  # The median rank that a seed has in the other groups' walks.
    seed_pool: float  # The size of community in which random seeds would meet as often as these.


@edge_kernel
def _step(region: Subgraph, scale: Floats, before: Floats, after: Floats) -> None:
    """Take one light lazy inverse step for every group."""
    indptr, indices, weights = region.indptr, region.indices, region.weights
    for node in range(len(scale)):
        # Three sums in registers cost little more than one.
        first, second, third = before[node, 0], before[node, 1], before[node, 2]
        for edge in range(indptr[node], indptr[node + 1]):
            other, weight = indices[edge], weight_at(weights, edge)
            first += weight * before[other, 0]
            second += weight * before[other, 1]
            third += weight * before[other, 2]
        first, second, third = first * scale[node], second * scale[node], third * scale[node]
        after[node, 0], after[node, 1], after[node, 2] = first, second, third


@edge_kernel
def _walk(
    region: Subgraph, seeds: Ints, weights: Floats, scale: Floats, steps: int, walks: Floats
) -> None:
    """Go on from ``walks[0]``. A new walk leaves the seeds at each step, which sums the steps."""
    for step in range(steps):
        # A walk of one step would tell only of single edges, as the votes do.
        for at in range(len(seeds) if step < steps - 1 else 0):
            walks[step % 2, seeds[at], at % GROUPS] += weights[at]
        _step(region, scale, walks[step % 2], walks[1 - step % 2])


@kernel
def _combine(visits: Floats, seed_weights: Floats, roots: Floats, closeness: Floats) -> None:
    """Take the groups' power mean, by way of their eighth `roots`.

    It is nearly the geometric mean, but one stray seed cannot veto a node.
    """
    total_weight = 0.0
    for group in range(min(len(seed_weights), GROUPS)):
        top, weight = 0.0, seed_weights[group::GROUPS].mean()
        total_weight += weight
        for node in range(len(visits)):
            roots[group, node] = visits[node, group]
            top = max(top, visits[node, group])
        for node in range(len(visits)):
            roots[group, node] = np.sqrt(np.sqrt(np.sqrt(roots[group, node] / top)))
        for node in range(len(visits)):
            closeness[node] += weight * roots[group, node]
    for node in range(len(visits)):
        closeness[node] = (closeness[node] / total_weight) ** 8 + UNREACHED


@kernel
def _median_seed_rank(roots: Floats, seeds: Ints, ranks: Floats) -> float:
    """Rank evenly spaced `seeds` among the non-seeds, by the other two groups' `roots`."""
    for done in range(len(ranks)):
        at = (2 * done + 1) * len(seeds) // (2 * len(ranks))
        one, other = (at + 1) % GROUPS, (at + 2) % GROUPS
        own = roots[one, seeds[at]] + roots[other, seeds[at]]
        rank = float(len(seeds)) if own > 0 else np.inf
        for node in range(len(seeds), roots.shape[1]):
            rank += roots[one, node] + roots[other, node] > own * (1 + 1e-9)  # Not by rounding.
        place = done
        while place > 0 and ranks[place - 1] > rank:  # Keep them sorted.
            ranks[place] = ranks[place - 1]
            place -= 1
        ranks[place] = rank
    return float(ranks[len(ranks) // 2])


@kernel
def _seed_pool(region: Subgraph, seed_count: int, links: Floats) -> float:
    """Return ``(seeds - 1) * (2 * volume - inner + 1) / (inner + returns + MEETINGS_OFFSET)``.

    The divisor counts the ways from one seed to another: `inner` is the weight of the edges
    among them, at both ends, and `returns` sums ``weight * weight / degree`` over the ordered
    pairs of their edges that meet at another node. Many seeds in a large community are seldom
    neighbours, but this still tells them from a random list.
    """
    volume = inner = returns = 0.0
    for seed in range(seed_count):
        volume += region.allowed_degrees[seed]
        for edge in range(region.indptr[seed], region.indptr[seed + 1]):
            node, weight = region.indices[edge], weight_at(region.weights, edge)
            if node < seed_count:
                inner += weight
            else:
                returns += 2 * weight * links[node] / region.degrees[node]
                links[node] += weight
    return max(1, seed_count - 1) * (2 * volume - inner + 1) / (inner + returns + MEETINGS_OFFSET)


@jitable
def dealing_order(region: Subgraph, seed_weights: Floats) -> Ints:
    """Return the seeds, from that to which a short light lazy walk from all of them brings most."""
    count = len(seed_weights)
    if count <= GROUPS:  # Each is a group by itself.
        return np.arange(count)
    brought = krylov_basis(region, seed_weights, Walk(1.0, 0.0, 0.0, False), DEALING_STEPS, 1)[0]
    return descending(brought[:count], region.keys, count)


@jitable
def not_yet_walked() -> WalkScores:
    """Return the state before the first step."""
    visits, closeness = np.empty((0, GROUPS), np.float64), np.empty(0, np.float64)
    return WalkScores(np.empty(0, np.int64), visits, closeness, np.inf, np.inf)


@kernel
def _copy_rows(source: Floats, target: Floats) -> None:
    for node in range(len(source)):
        for group in range(GROUPS):
            target[node, group] = source[node, group]


@jitable
def walk_on(earlier: WalkScores, region: Subgraph, seed_weights: Floats) -> WalkScores:
    """Take the walks further in a wider `region`: more so if it is sparse, and mixes slowly."""
    size, seed_count = len(region.nodes), len(seed_weights)
    seeds = earlier.seeds if len(earlier.seeds) else dealing_order(region, seed_weights)
    weights = seed_weights[seeds]
    steps = STEPS_AT_DEGREE_ONE / np.sqrt(max(1.0, len(region.indices) / size))
    # With whole degrees too much leaks out at the region's edge; with inner ones, nothing.
    degrees = np.sqrt(region.degrees * region.inner_degrees)
    scale = 1 / (degrees + 1 + DEGREE_OFFSET * degrees[:seed_count].sum() / seed_count)
    walks, last = np.zeros((2, size, GROUPS), np.float64), int(max(FEWEST_STEPS, steps))
    _copy_rows(earlier.visits, walks[0])
    _walk(region, seeds, weights, scale, last, walks)
    visits = walks[last % 2]
    roots, closeness = np.zeros((GROUPS, size), np.float64), np.zeros(size, np.float64)
    _combine(visits, weights, roots, closeness)
    rank = _median_seed_rank(roots, seeds, np.empty(min(seed_count, MAX_RANKED_SEEDS), np.float64))
    pool = _seed_pool(region, seed_count, np.zeros(size, np.float64))
    return WalkScores(seeds, visits, closeness, rank, pool)
