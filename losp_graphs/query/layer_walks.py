"""Short walks on each layer of a region: the components of a mixture, which `mixture` weighs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..adapters.layers import Layers, entries_of
from ..core.arrays import Floats, Ints, Subgraph
from ..core.subgraph import adjacency
from .paths import DAMPING

STEPS, DEGREE_POWERS = (1, 2, 4), (0.0, 0.5, 1.0)
PAGERANK_STEPS = 8


class Walker(NamedTuple):
    """All the layers walk at once, each on its own copy of the nodes."""

    step: sparse.csr_array
    degrees: Floats  # By layer and node. It is 1 for a node that the layer lacks.
    has_pagerank: bool = False  # Whether personalised PageRank follows the walks of `STEPS`.

    def component_count(self) -> int:
        """Return the number of components on each layer."""
        return (len(STEPS) + self.has_pagerank) * len(DEGREE_POWERS)


def plain_walker(region: Subgraph) -> Walker:
    """Return the walker on a region of a graph without layers."""
    degrees = np.where(region.degrees, region.degrees, 1)
    return Walker(adjacency(region) @ sparse.diags_array(1 / degrees), degrees[np.newaxis])


def layered_walker(layers: Layers, nodes: Ints) -> Walker:
    """Return the walker on these `nodes` of a graph with layers."""
    size, count = len(nodes), len(layers.names)
    owners, entries = entries_of(layers, nodes)
    offsets, weights = layers.numbers[entries].astype(np.int64) * size, layers.weights[entries]
    degrees = np.bincount(offsets + owners, weights, count * size)
    position = np.zeros(len(layers.indptr) - 1, np.int32)
    position[nodes] = np.arange(1, size + 1)
    heads = position[layers.indices[entries]]
    inside = np.flatnonzero(heads)
    tails, heads = (offsets + owners)[inside], offsets[inside] + heads[inside] - 1
    step = sparse.coo_array((weights[inside] / degrees[tails], (heads, tails)), (count * size,) * 2)
    return Walker(step.tocsr(), np.where(degrees, degrees, 1).reshape(count, size))


def _visits(walker: Walker, starts: Floats) -> Iterator[Floats]:
    walk = np.tile(starts / starts.sum(axis=0), (len(walker.degrees), 1))
    pagerank = np.zeros(walk.shape)
    for steps in range(1, 1 + (PAGERANK_STEPS if walker.has_pagerank else max(STEPS))):
        walk = walker.step @ walk
        if walker.has_pagerank:
            pagerank += DAMPING**steps / np.sum(DAMPING ** np.arange(1, 1 + PAGERANK_STEPS)) * walk
        if steps in STEPS:
            yield walk
    if walker.has_pagerank:
        yield pagerank


def components(walker: Walker, starts: Floats, nodes: Ints | slice) -> Iterator[Floats]:
    """Yield the chance that each component gives each of `nodes`, by layer, node and start.

    A start is a column of `starts`, with the weight of each node that its walks begin at. Those
    nodes get no chance.
    """
    for flat in _visits(walker, starts):
        visits = flat.reshape(*walker.degrees.shape, -1)
        # What has left the region counts as what stayed does.
        reached, stayed = visits * (starts == 0), visits.sum(axis=1)
        for power in DEGREE_POWERS:
            factors = walker.degrees**-power
            totals = np.einsum("lns,ln->ls", reached, factors)
            scales = stayed / np.where(totals, totals, 1)
            yield reached[:, nodes] * factors[:, nodes, np.newaxis] * scales[:, np.newaxis]
