"""A hash table on plain arrays, and the copying of arrays.

Its size follows the neighbourhood, never the graph. Numba's own dict and
slice assignment would each add seconds to the first call's compilation.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiling import jitable, kernel
from .arrays import Integer, Ints, unsigned

ABSENT, EXCLUDED = -1, -2  # In place of a position.


class PositionTable(NamedTuple):
    """From nodes to positions. In a small graph each node has its own slot, and none is hashed."""

    positions: NDArray[np.int32]  # `ABSENT` in a free slot.
    nodes: NDArray[np.int32]  # Whose each slot is; empty without hashing.


@kernel
def copy_into(source: Ints, target: Ints) -> None:
    """Write `source` to the start of `target`."""
    for position in range(len(source)):
        target[position] = source[position]


@jitable
def joined(parts: list[Ints]) -> Ints:
    """Return `parts` end to end; numba's own `concatenate` takes no list."""
    end = 0
    for part in parts:
        end += len(part)
    whole, end = np.empty(end, np.int64), 0
    for part in parts:
        copy_into(part, whole[end:])
        end += len(part)
    return whole


@jitable
def new_table(slots: int, node_count: int) -> PositionTable:
    """Return an empty table for a graph's nodes; `slots` must exceed its load."""
    capacity = 16
    while capacity < slots:
        capacity *= 2
    hashed = capacity if node_count > 4 * capacity else 0
    entries = np.full(2 * hashed or node_count, ABSENT, np.int32)
    return PositionTable(entries[hashed:], entries[:hashed])


@jitable
def has_room(table: PositionTable, load: int, node_count: int) -> bool:
    """Return whether `table` can hold `load` of a graph's nodes."""
    return len(table.positions) >= (2 * load if len(table.nodes) else node_count)


@jitable
def find_slot(table: PositionTable, node: Any) -> Any:
    """Return the slot that holds `node`, or the free one where it belongs."""
    capacity, wanted = len(table.nodes), np.int64(node)
    if capacity == 0:
        return np.uint32(node)
    slot = (((wanted * 2654435769) & 0xFFFFFFFF) * capacity) >> 32  # Fibonacci hashing
    # One product makes one branch, rarely taken; two tests make an unpredictable one.
    while (table.nodes[slot] - wanted) * (np.int64(table.nodes[slot]) - ABSENT) != 0:
        slot = (slot + 1) & (capacity - 1)
    return np.uint32(slot)


@jitable
def enter(table: PositionTable, node: Any, position: Integer) -> Any:
    """Return the position of `node`, which becomes `position` if it had none."""
    slot = find_slot(table, node)
    if len(table.nodes):
        table.nodes[slot] = node
    known = np.int64(table.positions[slot])
    known += (known == ABSENT) * (position - ABSENT)  # A branch here would be a coin toss.
    table.positions[slot] = known
    return known


@kernel
def _keep_distinct(table: PositionTable, nodes: Ints) -> int:
    """Move the distinct `nodes` to the front, enter their positions, and count them."""
    count = 0
    for node in nodes:
        nodes[unsigned(count)] = node
        count += enter(table, node, count) == count
    return count


@kernel
def _mark_excluded(table: PositionTable, excluded: Ints) -> None:
    for node in excluded:
        enter(table, node, EXCLUDED)


@jitable
def _table_without(excluded: Ints, slots: int, node_count: int) -> PositionTable:
    table = new_table(slots + 2 * len(excluded), node_count)
    if len(excluded):
        _mark_excluded(table, excluded)
    return table


@jitable
def distinct(nodes: Ints, excluded: Ints, node_count: int) -> Ints:
    """Return the first of each of `nodes` that is not `excluded`. This overwrites `nodes`."""
    return nodes[: _keep_distinct(_table_without(excluded, 2 * len(nodes), node_count), nodes)]


@jitable
def position_table(nodes: Ints, excluded: Ints, spare: int, node_count: int) -> PositionTable:
    """Return a table of distinct `nodes`, sparse for quick look-ups, with room for `spare`."""
    table = _table_without(excluded, 8 * len(nodes) + 2 * spare, node_count)
    _keep_distinct(table, nodes)
    return table
