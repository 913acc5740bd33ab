"""Widening a sample where the ranking has reached its edge."""

import numpy as np

from .arrays import Csr, Floats, Ints, helper, kernel, rounded
from .containers import ABSENT, descending, find_slot, position_table
from .sampling import with_neighbours

# A ranking runs on while its cohesion gains this factor as its length doubles,
MIN_RISE = 1.06
# unless it has fallen by this much on the way: it has then passed a boundary.
MAX_FALLS = 0.08


@kernel
def still_climbing(cohesion: Floats, seed_count: int) -> bool:
    """Return whether the ranking has ended before its community has."""
    falls = halfway = 0.0
    for at in range(seed_count, len(cohesion)):
        falls += max(0.0, cohesion[at - 1] - cohesion[at])
        if 2 * at < len(cohesion):
            halfway = max(halfway, cohesion[at])
    return bool(rounded(falls) < MAX_FALLS and cohesion[-1] > MIN_RISE * halfway + 1e-9)


@helper
def _links_from(graph: Csr, sources: Ints, nodes: Ints) -> Floats:
    """Return the weight from `sources` to each of `nodes`."""
    indptr, indices, weights = graph
    table = position_table(nodes)
    links = np.zeros(len(nodes), np.float64)
    for source in sources:
        for edge in range(indptr[source], indptr[source + 1]):
            position = table[find_slot(table, indices[edge]), 1]
            if position != ABSENT:
                links[position] += weights[edge] if len(weights) else 1.0
    for position in range(len(links)):
        links[position] = rounded(links[position])
    return links


@kernel
def widened(graph: Csr, nodes: Ints, ranking: Ints, room: int) -> Ints:
    """Return `nodes`, then up to `room` more: those best linked to the ranked ones."""
    sources = np.empty(len(ranking), np.int64)
    for position in range(len(ranking)):
        sources[position] = nodes[ranking[position]]
    while room > 0 and len(sources):
        known = len(nodes)
        nodes = with_neighbours(graph, nodes, sources)
        fresh = nodes[known:]
        sources = descending(_links_from(graph, sources, fresh), fresh, min(room, len(fresh)))
        for position in range(len(sources)):
            sources[position] = fresh[sources[position]]
        for position in range(len(sources)):
            fresh[position] = sources[position]
        nodes = nodes[: known + len(sources)]
        room -= len(sources)
    return nodes
