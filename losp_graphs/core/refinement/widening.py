"""Widening a sample ring by ring, so that a ranking can go on."""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Ints, Rows
from ..containers import ABSENT, Table, copy_into, descending, find_slot, position_table
from ..subgraph import keys_of, with_neighbours


class Widening(NamedTuple):
    """A set of nodes on its way to a larger size."""

    nodes: Ints  # As long as it may become.
    known: int  # How many of them there are so far.
    frontier: Ints  # Whose neighbours come next; empty once it has ended.


@jitable
def start_widening(nodes: Ints, positions: Ints, room: int) -> Widening:
    """Begin to add up to `room` nodes: the best linked to those at `positions`."""
    longer = np.empty(len(nodes) + room, np.int64)
    copy_into(nodes, longer)
    return Widening(longer, len(nodes), nodes[positions] if room else nodes[:0])


@kernel
def _add_links(rows: Rows, sources: Ints, table: Table, links: Floats) -> None:
    """Add up the weight from `sources` to each node of `table`."""
    starts, ends, indices, weights, _ = rows
    for source in sources:
        for edge in range(starts[source], ends[source]):
            position = table[find_slot(table, np.int64(indices[edge])), 1]
            if position != ABSENT:
                links[position] += weights[edge] if len(weights) else 1.0


@jitable
def next_ring(rows: Rows, widening: Widening) -> Widening:
    """Add the frontier's neighbours, or as many as there is room for."""
    nodes, known, frontier = widening
    fresh, room = with_neighbours(rows, nodes[:known], frontier)[known:], len(nodes) - known
    if len(fresh) > room:
        links = np.zeros(len(fresh), np.float64)
        _add_links(rows, frontier, position_table(fresh), links)
        fresh = fresh[descending(links, keys_of(rows, fresh), room)]
    copy_into(fresh, nodes[known:])
    return Widening(nodes, known + len(fresh), fresh if len(fresh) < room else fresh[:0])
