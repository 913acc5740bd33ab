"""Long inverse walks from the seeds: how close each node is, and each seed to the others.

The seeds are dealt into three groups, which walk apart. A member is close to all of
them, and a seed that the other groups reach late speaks for a large community.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Subgraph, weight_at

GROUPS = 3
FEWEST_STEPS, MOST_STEPS = 4, 24
STEPS_AT_DEGREE_ONE = 45.0
DRAG = 0.02  # Of the seeds' mean degree: or a thin bridge would seem closer than their clique.
UNREACHED = 1e-9  # The closeness of a node that no walk came to.
MOST_ARRIVALS = 15  # So that many seeds cost no more than a few.


class Reach(NamedTuple):
    """What the walks found in one region."""

    closeness: Floats  # For each node: above 0, and at most about 1.
    arrival: float  # The median rank that a seed has in the other groups' walks.


@kernel
def _step(region: Subgraph, scale: Floats, before: Floats, after: Floats, total: Floats) -> None:
    """Take one light lazy inverse step for every group, and add it to `total`."""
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
        total[node, 0] += first
        total[node, 1] += second
        total[node, 2] += third


@kernel
def _walk(region: Subgraph, scale: Floats, steps: int, walks: Floats) -> None:
    """Walk from `walks[0]`, and sum the steps in `walks[2]`."""
    for step in range(steps):
        # The first step tells only of single edges, as the votes do, so its sum is set aside.
        total = walks[2 if step else 3]
        _step(region, scale, walks[step % 2], walks[1 - step % 2], total)


@kernel
def _combine(visits: Floats, groups: int, closeness: Floats) -> None:
    """Take the groups' power mean, and leave the eighth roots in `visits`.

    It is nearly the geometric mean, but one stray seed cannot veto a node.
    """
    for group in range(groups):
        top = 0.0
        for node in range(len(visits)):
            top = max(top, visits[node, group])
        for node in range(len(visits)):
            visits[node, group] = np.sqrt(np.sqrt(np.sqrt(visits[node, group] / top)))
            closeness[node] += visits[node, group] / groups
    for node in range(len(visits)):
        closeness[node] = closeness[node] ** 8 + UNREACHED


@kernel
def _median_arrival(roots: Floats, seed_count: int, ranks: Floats) -> float:
    for seed in range(len(ranks)):
        one, other = (seed + 1) % GROUPS, (seed + 2) % GROUPS
        own = roots[seed, one] + roots[seed, other]
        rank = float(seed_count) if own > 0 else np.inf
        for node in range(seed_count, len(roots)):
            rank += roots[node, one] + roots[node, other] > own * (1 + 1e-9)  # Not by rounding.
        place = seed
        while place > 0 and ranks[place - 1] > rank:  # Keep them sorted.
            ranks[place] = ranks[place - 1]
            place -= 1
        ranks[place] = rank
    return float(ranks[len(ranks) // 2])


@jitable
def reach_of(region: Subgraph, seed_count: int) -> Reach:
    """Walk from the seeds: for longer where the region is sparse, and mixes slowly."""
    size = len(region.nodes)
    steps = STEPS_AT_DEGREE_ONE / np.sqrt(max(1.0, len(region.indices) / size))
    # With whole degrees too much leaks out at the region's edge; with inner ones, nothing.
    degrees = np.sqrt(region.degrees * region.inner_degrees)
    scale = 1 / (degrees + 1 + DRAG * degrees[:seed_count].sum() / seed_count)
    walks = np.zeros((4, size, GROUPS), np.float64)
    for seed in range(seed_count):
        walks[0, seed, seed % GROUPS] = 1.0
    _walk(region, scale, int(max(FEWEST_STEPS, min(MOST_STEPS, steps))), walks)
    visits = walks[2]
    closeness = np.zeros(size, np.float64)
    _combine(visits, min(seed_count, GROUPS), closeness)
    ranks = np.empty(min(seed_count, MOST_ARRIVALS), np.float64)
    return Reach(closeness, _median_arrival(visits, seed_count, ranks))
