"""Widening a sample ring by ring, so that a ranking can go on."""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import edge_kernel, jitable
from ..arrays import Floats, Ints, Rows, edges_of, unsigned, weight_at
from ..containers import PositionTable, copy_into, enter, has_room, new_table, position_table
from ..ordering import highest
from ..subgraph import edge_count, keys_of

# Many nodes have equally many links to the frontier, and labels must not decide among those.
# So a link counts a little more if it comes from a closer node: by its closeness to this power.
TIE_POWER = 0.01


class Widening(NamedTuple):
    """A set of nodes on its way to a larger size."""

    nodes: Ints  # As long as it may become.
    known: int  # How many of them there are so far.
    frontier: Ints  # Whose neighbours come next; empty once it has ended.
    closeness: Floats  # Of each node of the frontier; empty if that is not to break ties.
    table: PositionTable  # Of the known nodes, from the first ring on.


@jitable
def start_widening(nodes: Ints, positions: Ints, closeness: Floats, room: int) -> Widening:
    """Begin to add up to `room` nodes: the best linked to those at `positions`."""
    longer = np.empty(len(nodes) + room, np.int64)
    copy_into(nodes, longer)
    return Widening(longer, len(nodes), nodes[positions], closeness, new_table(0, 0))


@edge_kernel
def _ring(rows: Rows, widening: Widening, table: PositionTable, fresh: Ints, links: Floats) -> int:
    """List the new neighbours, and from `links[1]` on the weight that leads to each."""
    count, known, closeness = 0, widening.known, widening.closeness
    for position, source in enumerate(widening.frontier):
        factor = closeness[position] ** TIE_POWER if len(closeness) else 1.0
        for edge in edges_of(rows, source):
            fresh[unsigned(count)] = rows.indices[edge]
            at = enter(table, rows.indices[edge], known + count) - known
            links[unsigned(max(0, at + 1))] += factor * weight_at(rows.weights, edge)
            count += at == count
    return count


@jitable
def next_ring(rows: Rows, widening: Widening) -> Widening:
    """Add the frontier's neighbours, or as many as there is room for."""
    nodes, known, frontier, closeness, table = widening
    node_count, room = len(rows.starts), len(nodes) - known
    most = min(edge_count(rows, frontier), node_count)
    if not has_room(table, known + len(rows.excluded) + most, node_count):
        table = position_table(nodes[:known], rows.excluded, most, node_count)
    fresh, links = np.empty(most + 1, np.int64), np.zeros(most + 1, np.float64)
    fresh = fresh[: _ring(rows, widening, table, fresh, links)]
    if len(fresh) > room:
        fresh = fresh[highest(links[1 : len(fresh) + 1], keys_of(rows, fresh), room)]
    copy_into(fresh, nodes[known:])
    frontier = fresh if len(fresh) < room else fresh[:0]
    # The weight that led to a node stands in for its closeness, which is not known yet.
    closeness = links[1 : len(frontier) + 1] if len(closeness) else closeness
    return Widening(nodes, known + len(fresh), frontier, closeness, table)
