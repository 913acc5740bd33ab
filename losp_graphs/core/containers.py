"""A hash table and a heap on plain arrays.

Their size follows the neighbourhood, never the graph. Numba's own dict and sort
are several times slower here, and take seconds to compile.
"""

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, Ints, helper, kernel

Table = NDArray[np.int32]
ABSENT = -1


@helper
def new_table(slots: int) -> Table:
    """Return an empty table of (node, value) rows; `slots` must exceed its load."""
    capacity = 16
    while capacity < slots:
        capacity *= 2
    table = np.empty((capacity, 2), np.int32)
    for slot in range(capacity):
        table[slot, 0] = table[slot, 1] = ABSENT
    return table


@helper
def find_slot(table: Table, node: int) -> int:
    """Return the row that holds `node`, or the empty one where it belongs."""
    capacity = len(table)
    slot = (((node * 2654435769) & 0xFFFFFFFF) * capacity) >> 32  # Fibonacci hashing
    # `&` leaves one branch, rarely taken, where `and` leaves an unpredictable one.
    while (table[slot, 0] != node) & (table[slot, 0] != ABSENT):
        slot = (slot + 1) & (capacity - 1)
    return slot


@helper
def position_table(nodes: Ints) -> Table:
    """Return a table from each node to its position, sparse for quick look-ups."""
    table = new_table(8 * len(nodes))
    for position in range(len(nodes)):
        slot = find_slot(table, nodes[position])
        table[slot, 0] = nodes[position]
        table[slot, 1] = position
    return table


@helper
def _precedes(keys: Floats, ties: Ints, first: int, second: int) -> bool:
    return bool(
        (keys[first] > keys[second])
        | ((keys[first] == keys[second]) & (ties[first] < ties[second]))
    )


@helper
def sift_up(heap: Ints, place: Ints, keys: Floats, ties: Ints, item: int) -> None:
    """Restore the heap after the key of `item`, at `place[item]`, has risen."""
    hole = place[item]
    while hole > 0:
        parent = heap[(hole - 1) >> 1]
        if not _precedes(keys, ties, item, parent):
            break
        heap[hole] = parent
        place[parent] = hole
        hole = (hole - 1) >> 1
    heap[hole] = item
    place[item] = hole


@helper
def pop(heap: Ints, place: Ints, keys: Floats, ties: Ints, count: int) -> int:
    """Take the first of `count` items: highest key, then lowest tie."""
    first, last = heap[0], heap[count - 1]
    hole, child = 0, 1
    while child < count - 1:
        if child + 2 < count:
            child += _precedes(keys, ties, heap[child + 1], heap[child])
        heap[hole] = heap[child]
        place[heap[hole]] = hole
        hole, child = child, 2 * child + 1
    place[last] = hole
    sift_up(heap, place, keys, ties, last)
    return int(first)


@kernel
def descending(keys: Floats, ties: Ints, count: int) -> Ints:
    """Return the positions of the `count` highest keys, lowest tie first."""
    heap, place = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64)
    for item in range(len(keys)):
        place[item] = item
        sift_up(heap, place, keys, ties, item)
    order = np.empty(count, np.int64)
    for taken in range(count):
        order[taken] = pop(heap, place, keys, ties, len(keys) - taken)
    return order
