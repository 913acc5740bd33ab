"""Widening a sample, so that a ranking can go on."""

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Csr, Floats, Ints
from ..containers import ABSENT, Table, descending, find_slot, joined, position_table
from ..sampling import with_neighbours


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
def widened(graph: Csr, nodes: Ints, positions: Ints, room: int) -> Ints:
    """Return `nodes`, then up to `room` more: the best linked to those at `positions`."""
    sources = nodes[positions]
    while room > 0 and len(sources):
        fresh = with_neighbours(graph, nodes, sources)[len(nodes) :]
        if len(fresh) > room:
            links = np.zeros(len(fresh), np.float64)
            _add_links(graph, sources, position_table(fresh), links)
            fresh = fresh[descending(links, fresh, room)]
        nodes, sources, room = joined([nodes, fresh]), fresh, room - len(fresh)
    return nodes
