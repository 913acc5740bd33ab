"""Whether some nodes are closer to each other than random nodes of like degree are.

With ``W = D^(-1/2) A D^(-1/2)``, the closeness of a node to the others is what
``(I + W) ** (2 * steps)`` brings it from them. The cohesion of a set is the mean, over its nodes,
of ``log(1 + closeness / usual)``. There `usual` is the closeness in a random graph with the same
degrees, and the logarithm keeps one close pair from speaking for the whole set.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse

from .arrays import Floats, Ints

WEIGHT_POWER = 0.5  # As in the refinement: a few heavy edges must not decide.
# Walks get longer while they reach no more nodes than this, so that sparse graphs are crossed too.
MAX_REACHED, MAX_STEPS, PROBES = 300, 8, 100
DEGREE_RATIO = 1.1  # Degrees within this factor are alike.
# Where such nodes are few, the next degrees join them, until there are this many for each seed.
NODES_PER_SEED = 4
TIE = 1e-9  # Cohesions that differ by less are equal, but for rounding.


def _step_matrix(links: sparse.csr_array) -> tuple[sparse.csr_array, Floats]:
    """Return ``I + W``, and the degrees."""
    links = (links / (links.max() or 1)) ** WEIGHT_POWER
    degrees = links.sum(axis=1)
    scale = sparse.diags_array(np.where(degrees > 0, degrees, 1) ** -0.5)
    return sparse.csr_array(scale @ links @ scale + sparse.eye_array(len(degrees))), degrees


def _step_count(step: sparse.csr_array, degrees: Floats) -> int:
    """Return the number of steps to take from each end. It depends on the graph alone."""
    linked = np.flatnonzero(degrees)
    probes = linked[np.linspace(0, len(linked) - 1, PROBES).astype(int)]
    # A few walk at a time, as next to a hub each may reach the whole graph in one step.
    groups = [step[own] for own in np.array_split(probes, PROBES // 4)]
    for count in range(1, MAX_STEPS):
        room = PROBES * min(MAX_REACHED, len(linked) / 10)
        for at, reached in enumerate(groups):
            groups[at] = reached @ step
            room -= groups[at].nnz
            if room < 0:
                return count
    return MAX_STEPS


def _cohesion(step: sparse.csr_array, degrees: Floats, steps: int, nodes: Ints) -> float:
    """Return the cohesion of `nodes`, none of which is isolated."""
    walks = step[nodes]
    for _ in range(steps - 1):
        walks = walks @ step
    # Two walks that meet make one of twice the length. A node's own walk does not count.
    from_others = np.bincount(walks.indices, walks.data)[walks.indices] - walks.data
    closeness = np.add.reduceat(walks.data * from_others, walks.indptr[:-1])
    roots = np.sqrt(degrees[nodes])
    usual = (4**steps - 1) * roots * (roots.sum() - roots) / degrees.sum()
    return float(np.log1p(closeness / usual).mean())


def _pools(degrees: Floats, seeds: Ints) -> Iterator[tuple[Ints, int]]:
    """Yield disjoint sets of nodes of like degree, each with the number of seeds that it holds."""
    linked = np.flatnonzero(degrees)
    classes = np.floor(np.log(degrees[linked]) / np.log(DEGREE_RATIO) + 1e-9)
    order = linked[np.argsort(-classes, kind="stable")]
    seeds_before = np.append(0, np.cumsum(np.isin(order, seeds)))

    def has_room(start: int, end: int) -> bool:
        return bool(end - start >= NODES_PER_SEED * (seeds_before[end] - seeds_before[start]))

    bounds = [0]
    for end in (1 + np.flatnonzero(np.diff(np.sort(-classes)))).tolist():
        if has_room(bounds[-1], end):
            bounds.append(end)
    while len(bounds) > 1 and not has_room(bounds[-1], len(order)):
        bounds.pop()
    for start, end in pairwise([*bounds, len(order)]):
        count = int(seeds_before[end] - seeds_before[start])
        if count:
            yield order[start:end], count


def _probabilities(degrees: Floats) -> Floats | None:
    """Return the probabilities of a pool's nodes to be drawn, or None if they are all alike."""
    # Hubs differ much within a pool. Drawing by degree keeps the seeds from being its largest.
    return degrees / degrees.sum() if degrees.max() > DEGREE_RATIO * degrees.min() else None


def p_value(
    links: sparse.csr_array,
    seeds: Ints,
    draws: Iterable[object],
    rng: Generator,
    is_drawn: Any = True,
) -> float:
    """Return the chance of the seeds' cohesion or more, from one random set for each of `draws`.

    The seeds count as one of the sets, so that a result of p or less has at most the chance p.
    `is_drawn` is a mask of the nodes that the sets may have.
    """
    step, degrees = _step_matrix(links)
    seeds = seeds[degrees[seeds] > 0]  # An isolated node is no closer in one set than in another.
    if len(seeds) < 2:
        return 1.0
    cohesion = partial(_cohesion, step, degrees, _step_count(step, degrees))
    pools = [
        (pool, count, _probabilities(degrees[pool]))
        for pool, count in _pools(degrees * is_drawn, seeds)
    ]
    values = [cohesion(seeds)]
    for _ in draws:
        drawn = [rng.choice(pool, count, replace=False, p=p) for pool, count, p in pools]
        values.append(cohesion(np.concatenate(drawn)))
    return float(np.mean(np.array(values) >= values[0] - TIE))
