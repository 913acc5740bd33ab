"""A hash table and a heap on plain arrays.

Their size follows the neighbourhood, never the graph. Numba's own dict, sort and
slice assignment would each add seconds to the first call's compilation.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiling import jitable, kernel
from .arrays import Floats, Integer, Ints

Table = NDArray[np.int32]
ABSENT = -1


@jitable
def rounded(value: Any) -> Any:
    """Keep 30 significant bits, so that rounding noise cannot break a tie."""
    split = value * 8388609.0  # Veltkamp's splitting, by 2**23 + 1
    return split - (split - value)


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
def new_table(slots: int) -> Table:
    """Return an empty table of (node, value) rows; `slots` must exceed its load."""
    capacity = 16
    while capacity < slots:
        capacity *= 2
    return np.full((capacity, 2), ABSENT, np.int32)


@jitable
def find_slot(table: Table, node: Integer) -> Any:
    """Return the row that holds `node`, or the empty one where it belongs."""
    capacity = len(table)
    slot = (((node * 2654435769) & 0xFFFFFFFF) * capacity) >> 32  # Fibonacci hashing
    # One product makes one branch, rarely taken; two tests make an unpredictable one.
    while (table[slot, 0] - node) * (table[slot, 0] - ABSENT) != 0:
        slot = (slot + 1) & (capacity - 1)
    return slot


@kernel
def keep_distinct(table: Table, nodes: Ints) -> int:
    """Move the distinct `nodes` to the front, enter their positions, and count them."""
    count = 0
    for position in range(len(nodes)):
        node = nodes[position]
        slot = find_slot(table, node)
        if table[slot, 0] == ABSENT:
            table[slot, 0], table[slot, 1], nodes[count] = node, count, node
            count += 1
    return count


@jitable
def distinct(nodes: Ints) -> Ints:
    """Return the first of each of `nodes`, which this overwrites."""
    return nodes[: keep_distinct(new_table(2 * len(nodes)), nodes)]


@jitable
def position_table(nodes: Ints) -> Table:
    """Return a table from each node to its position, sparse for quick look-ups."""
    table = new_table(8 * len(nodes))
    keep_distinct(table, nodes.copy())
    return table


@jitable
def _precedes(keys: Floats, ties: Ints, first: Integer, second: Integer) -> Any:
    tied = (keys[first] == keys[second]) & (ties[first] < ties[second])
    return (keys[first] > keys[second]) | tied


@jitable
def sift_up(heap: Ints, place: Ints, keys: Floats, ties: Ints, item: Integer) -> None:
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


@jitable
def pop(heap: Ints, place: Ints, keys: Floats, ties: Ints, count: int) -> Any:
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
    return first


@kernel
def _heap_sort(keys: Floats, ties: Ints, heap: Ints, place: Ints, order: Ints) -> None:
    for item in range(len(keys)):
        place[item] = item
        sift_up(heap, place, keys, ties, item)
    for taken in range(len(order)):
        order[taken] = pop(heap, place, keys, ties, len(keys) - taken)


@jitable
def descending(keys: Floats, ties: Ints, count: int) -> Ints:
    """Return the positions of the `count` highest keys; of equal ones, lowest tie first."""
    heap, place = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64)
    order = np.empty(min(count, len(keys)), np.int64)
    _heap_sort(rounded(keys), ties, heap, place, order)
    return order
