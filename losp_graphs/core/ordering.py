"""A heap, sorting and selection: highest key first, and of equal keys the lowest tie.

Numba's own sort would add seconds to the first call's compilation, and breaks no ties.
"""

from typing import Any

import numpy as np

from ..runtime.compiling import jitable, kernel
from .arrays import Floats, Indices, Integer, Ints, unsigned

ITEMS_A_BUCKET = 4


@jitable
def rounded(value: Any) -> Any:
    """Keep 30 significant bits, so that rounding noise cannot break a tie."""
    split = value * 8388609.0  # Veltkamp's splitting, by 2**23 + 1
    return split - (split - value)


@jitable
def _precedes(keys: Floats, ties: Ints, first: Any, second: Any) -> Any:
    tied = (keys[first] == keys[second]) & (ties[first] < ties[second])
    return (keys[first] > keys[second]) | tied


@jitable
def sift_up(heap: Indices, place: Ints, keys: Floats, ties: Ints, item: Any) -> None:
    """Restore the heap after the key of `item`, at `place[item]`, has risen."""
    hole, key, tie = place[item], keys[item], ties[item]
    heap[unsigned(hole)] = item
    # The root counts as its own parent. With a second exit, numba would count references here.
    parent = heap[unsigned(max(0, hole - 1) >> 1)]
    while (key > keys[parent]) | ((key == keys[parent]) & (tie < ties[parent])):
        heap[unsigned(hole)], place[parent] = parent, hole
        hole = (hole - 1) >> 1
        heap[unsigned(hole)] = item
        parent = heap[unsigned(max(0, hole - 1) >> 1)]
    place[item] = hole


@jitable
def pop(heap: Indices, place: Ints, keys: Floats, ties: Ints, count: Integer) -> Any:
    """Take the first of `count` items."""
    first, last = heap[0], heap[count - 1]
    hole, child = 0, 1
    while child < count - 1:
        if child + 2 < count:
            child += _precedes(keys, ties, heap[unsigned(child + 1)], heap[unsigned(child)])
        item = heap[unsigned(hole)] = heap[unsigned(child)]
        place[item] = hole
        hole, child = child, 2 * child + 1
    place[last] = hole
    sift_up(heap, place, keys, ties, last)
    return first


@kernel
def _heap_sort(keys: Floats, ties: Ints, heap: Indices, place: Ints, order: Ints) -> None:
    for item in range(len(keys)):
        place[item] = item
        sift_up(heap, place, keys, ties, unsigned(item))
    for taken in range(len(order)):
        order[taken] = pop(heap, place, keys, ties, len(keys) - taken)


@jitable
def descending(keys: Floats, ties: Ints, count: int) -> Ints:
    """Return the positions of the `count` highest keys, in order."""
    heap, place = np.empty(len(keys), np.uint32), np.empty(len(keys), np.int64)
    order = np.empty(min(count, len(keys)), np.int64)
    _heap_sort(rounded(keys), ties, heap, place, order)
    return order


@kernel
def _select(keys: Floats, ties: Ints, count: int, items: Indices) -> None:
    """Bring the first `count` of the `items` to the front, by Hoare's selection."""
    low, high, random = 0, len(items), 1
    while low < count < high:
        random = random * 48271 % 2147483647  # So that no common pattern takes quadratic time.
        chosen = low + random % (high - low)
        pivot, items[chosen], end = items[chosen], items[high - 1], low
        for at in range(unsigned(low), unsigned(high - 1)):
            item, items[at] = items[at], items[unsigned(end)]
            items[unsigned(end)] = item
            end += _precedes(keys, ties, item, pivot)
        items[high - 1] = items[end]
        items[end] = pivot
        low, high = (end + 1, high) if end < count else (low, end)


@kernel
def _to_buckets(keys: Floats, buckets: Indices, sizes: Ints) -> None:
    """Sort keys of 0 or more into buckets of equal width, and count those in each."""
    top = 0.0
    for key in keys:
        top = max(top, key)
    scale = (len(sizes) - 1) / top if 1e-300 < top < np.inf else 0.0
    for item in range(len(keys)):
        buckets[item] = keys[item] * scale if scale else 0
    for bucket in buckets:
        sizes[bucket] += 1


@kernel
def _take_highest(
    keys: Floats, ties: Ints, buckets: Indices, sizes: Ints, items: Indices, taken: Ints
) -> None:
    """Take whole buckets, and select only within the last. `taken` has one place to spare."""
    last, room = len(sizes) - 1, len(taken) - 1
    while sizes[last] < room:
        last, room = last - 1, room - sizes[last]
    sure = doubtful = 0
    for item in range(len(keys)):
        taken[unsigned(sure)] = items[unsigned(doubtful)] = item
        sure, doubtful = sure + (buckets[item] > last), doubtful + (buckets[item] == last)
    _select(keys, ties, room, items[:doubtful])
    for at in range(room):
        taken[sure + at] = items[at]


@jitable
def highest(keys: Floats, ties: Ints, count: int) -> Ints:
    """Return what `descending` does for keys of 0 or more, sooner but in no useful order."""
    keys, size = rounded(keys), len(keys)
    buckets, items = np.empty(size, np.uint32), np.empty(size, np.uint32)
    sizes = np.zeros(size // ITEMS_A_BUCKET + 1, np.int64)
    taken = np.empty(min(count, size) + 1, np.int64)
    _to_buckets(keys, buckets, sizes)
    _take_highest(keys, ties, buckets, sizes, items, taken)
    return taken[:-1]
