"""Widening a sample where the ranking has reached its edge."""

import numpy as np

from .arrays import Csr, Floats, Ints, jitable, kernel
from .boundary import CLIQUE, DENSITY, INWARD, SEALED
from .containers import ABSENT, Table, descending, find_slot, joined, position_table
from .sampling import with_neighbours

# A ranking runs on while its inward share gains this factor as its length doubles,
MIN_RISE = 1.06
# unless it has fallen by this much on the way: it has then passed a boundary.
MAX_FALLS = 0.08


@kernel
def still_climbing(rows: Floats, seed_count: int) -> bool:
    """Return whether the ranking has ended before its community has."""
    if rows[DENSITY, -1] > CLIQUE and not rows[SEALED, -1]:
        return True
    inward = rows[INWARD]
    falls = halfway = 0.0
    for at in range(seed_count, len(inward)):
        falls += max(0.0, inward[at - 1] - inward[at])
        if 2 * at < len(inward):
            halfway = max(halfway, inward[at])
    return falls < MAX_FALLS - 1e-9 and inward[-1] > MIN_RISE * halfway + 1e-9


@kernel
def _add_links(graph: Csr, sources: Ints, table: Table, links: Floats) -> None:
    """Add up the weight from `sources` to each node of `table`."""
    indptr, indices, weights = graph
    for source in sources:
        for edge in range(indptr[source], indptr[source + 1]):
            position = table[find_slot(table, np.int64(indices[edge])), 1]
            if position != ABSENT:
                links[position] += weights[edge] if len(weights) else 1.0


@jitable
def widened(graph: Csr, nodes: Ints, ranking: Ints, room: int) -> Ints:
    """Return `nodes`, then up to `room` more: those best linked to the ranked ones."""
    sources = nodes[ranking]
    while room > 0 and len(sources):
        fresh = with_neighbours(graph, nodes, sources)[len(nodes) :]
        if len(fresh) > room:
            links = np.zeros(len(fresh), np.float64)
            _add_links(graph, sources, position_table(fresh), links)
            fresh = fresh[descending(links, fresh, room)]
        nodes, sources, room = joined([nodes, fresh]), fresh, room - len(fresh)
    return nodes
