"""Long inverse walks from the seeds: how close each node is, and each seed to the others.

The seeds are split into three groups, which walk separately. A member is close to all of
them, and a seed that the other groups reach late is a sign of a large community.

With A the region's adjacency matrix and s a group's seed weights, one step is::

    visits = (I + A) @ (visits + s) / (d + 1 + DEGREE_OFFSET * mean(d[seeds]))

where d is the geometric mean of a node's degrees in the graph and in the region. The last
step leaves s out. With w each group's mean seed weight::

    closeness = (sum(w * (visits / max(visits)) ** (1/8)) / sum(w)) ** 8 + UNREACHED
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Subgraph, weight_at

GROUPS = 3
# In each new region the walks take 20 / sqrt(mean degree) steps, and at least 4.
FEWEST_STEPS, STEPS_AT_DEGREE_ONE = 4, 20.0
DEGREE_OFFSET = 0.02  # Without it, a thin bridge would seem closer than the seeds' own clique.
UNREACHED = 1e-9  # The closeness of a node that no walk came to.
MAX_RANKED_SEEDS = 15  # `seed_rank` looks at no more, so that many seeds cost little.


class WalkScores(NamedTuple):
    """What the walks found in one region."""

    visits: Floats  # For each node and group, summed over the steps.
    closeness: Floats  # For each node: above 0, and at most about 1.
    seed_rank: float  # The median rank that a seed has in the other groups' walks.


@kernel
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


@kernel
def _walk(
    region: Subgraph, seed_weights: Floats, scale: Floats, visits: Floats, steps: int, walks: Floats
) -> None:
    """Go on from `visits`. A new walk leaves the seeds at each step, which sums the steps."""
    for node in range(len(visits)):
        for group in range(GROUPS):
            walks[0, node, group] = visits[node, group]
    for step in range(steps):
        # A walk of one step would tell only of single edges, as the votes do.
        for seed in range(len(seed_weights) if step < steps - 1 else 0):
            walks[step % 2, seed, seed % GROUPS] += seed_weights[seed]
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
def _median_seed_rank(roots: Floats, seed_count: int, ranks: Floats) -> float:
    """Rank each seed among the non-seeds by the other two groups' `roots`; return the median."""
    for seed in range(len(ranks)):
        one, other = (seed + 1) % GROUPS, (seed + 2) % GROUPS
        own = roots[one, seed] + roots[other, seed]
        rank = float(seed_count) if own > 0 else np.inf
        for node in range(seed_count, roots.shape[1]):
            rank += roots[one, node] + roots[other, node] > own * (1 + 1e-9)  # Not by rounding.
        place = seed
        while place > 0 and ranks[place - 1] > rank:  # Keep them sorted.
            ranks[place] = ranks[place - 1]
            place -= 1
        ranks[place] = rank
    return float(ranks[len(ranks) // 2])


@jitable
def not_yet_walked() -> WalkScores:
    """Return the state before the first step."""
    return WalkScores(np.empty((0, GROUPS), np.float64), np.empty(0, np.float64), np.inf)


@jitable
def walk_on(earlier: WalkScores, region: Subgraph, seed_weights: Floats) -> WalkScores:
    """Take the walks further in a wider `region`: more so if it is sparse, and mixes slowly."""
    size, seed_count = len(region.nodes), len(seed_weights)
    steps = STEPS_AT_DEGREE_ONE / np.sqrt(max(1.0, len(region.indices) / size))
    # With whole degrees too much leaks out at the region's edge; with inner ones, nothing.
    degrees = np.sqrt(region.degrees * region.inner_degrees)
    scale = 1 / (degrees + 1 + DEGREE_OFFSET * degrees[:seed_count].sum() / seed_count)
    walks, last = np.zeros((2, size, GROUPS), np.float64), int(max(FEWEST_STEPS, steps))
    _walk(region, seed_weights, scale, earlier.visits, last, walks)
    visits = walks[last % 2]
    roots, closeness = np.zeros((GROUPS, size), np.float64), np.zeros(size, np.float64)
    _combine(visits, seed_weights, roots, closeness)
    ranks = np.empty(min(seed_count, MAX_RANKED_SEEDS), np.float64)
    return WalkScores(visits, closeness, _median_seed_rank(roots, seed_count, ranks))
