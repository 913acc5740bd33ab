"""Each vector's nearest others: exactly if they are few, and otherwise by Faiss."""

from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import warn
from ..core.arrays import Floats
from ..runtime.extras import require
from ..runtime.progress import progress_bar

Neighbours = NDArray[np.int32]  # A row for each vector, with the nearest first.
MOST_EXACT, MOST_WITHOUT_FAISS = 20_000, 100_000  # Vectors. An exact search is quadratic.
LINKS, BUILD_WIDTH, SEARCH_WIDTH = 16, 40, 24  # Faiss's M, efConstruction and efSearch.
BLOCK_DISTANCES, BLOCK_ROWS = 2**21, 2**13  # Of one step: of the exact search, and of Faiss.


def exact_nearest(vectors: Floats, count: int, bar: Any) -> Neighbours:
    """Return the `count` nearest to each vector, itself among them."""
    nearest, step = np.empty((len(vectors), count), np.int32), 1 + BLOCK_DISTANCES // len(vectors)
    half_squares = np.einsum("ij,ij->i", vectors, vectors) / 2
    for start in range(0, len(vectors), step):
        distances = half_squares - vectors[start : start + step] @ vectors.T  # In their order.
        best = distances.argpartition(count - 1)[:, :count]
        order = np.take_along_axis(distances, best, 1).argsort(kind="stable")
        nearest[start : start + step] = np.take_along_axis(best, order, 1)
        bar.update(len(best))
    return nearest


def faiss_nearest(vectors: Floats, count: int, bar: Any) -> Neighbours:
    """Return about what `exact_nearest` does, by a search of a navigable small-world graph."""
    faiss, points = require("faiss", "features", "faiss-cpu"), vectors.astype(np.float32)
    index, starts = faiss.IndexHNSWFlat(points.shape[1], LINKS), range(0, len(points), BLOCK_ROWS)
    index.hnsw.efConstruction, index.hnsw.efSearch = BUILD_WIDTH, SEARCH_WIDTH
    threads = faiss.omp_get_max_threads()
    faiss.omp_set_num_threads(1)  # Several would build another graph on each run.
    try:
        for start in starts:
            block = points[start : start + BLOCK_ROWS]
            index.add(block)
            bar.update(len(block) // 2)
    finally:
        faiss.omp_set_num_threads(threads)
    nearest = np.empty((len(points), count), np.int32)
    for start in starts:
        found = index.search(points[start : start + BLOCK_ROWS], count)[1]
        own = np.arange(start, start + len(found))[:, np.newaxis]
        nearest[start : start + BLOCK_ROWS] = np.where(found < 0, own, found)
        bar.update(len(found) - len(found) // 2)
    return nearest


def _nearest_distinct(vectors: Floats, count: int) -> Neighbours:
    search = exact_nearest if len(vectors) <= MOST_EXACT else faiss_nearest
    if search is faiss_nearest and len(vectors) <= MOST_WITHOUT_FAISS and not find_spec("faiss"):
        warn(f"linking {len(vectors):,} nodes is slow without Faiss; run `pip install faiss-cpu`")
        search = exact_nearest
    with progress_bar(len(vectors), None, "node") as bar:
        return search(vectors, count, bar)


def _among_copies(nearest: Neighbours, group_of: NDArray[np.intp], count: int) -> Neighbours:
    """Return `count` rows for each row, given the `nearest` groups of equal rows to each group."""
    sizes, members = np.bincount(group_of), group_of.argsort(kind="stable")
    starts, ends = sizes.cumsum() - sizes, sizes[nearest].cumsum(axis=1)
    chosen, rng = np.empty((len(group_of), count), np.int32), np.random.default_rng(0)
    groups = np.arange(len(nearest))
    for place in range(count):
        at = np.minimum((ends <= place).sum(axis=1), nearest.shape[1] - 1)
        group, left = nearest[groups, at][group_of], (ends[groups, at] - place)[group_of]
        # Were all to take the first few of a large group, those would be hubs.
        offsets = np.where(sizes[group] > count, rng.integers(sizes[group]), sizes[group] - left)
        chosen[:, place] = members[starts[group] + offsets % sizes[group]]
    return chosen


def nearest_rows(vectors: Floats, count: int) -> Neighbours:
    """Return the `count` rows that are nearest to each, which is usually the first of them."""
    # Equal rows differ by rounding at most, and one product tells the others apart.
    products = vectors @ np.random.default_rng(0).normal(size=vectors.shape[1])
    keys = np.round(products / (np.abs(products).max() or 1), 13)
    _, firsts, group_of = np.unique(keys, return_index=True, return_inverse=True)
    if len(firsts) == len(vectors):
        return _nearest_distinct(vectors, count)
    # Number the groups in the order of the rows, which is the same on every machine.
    group_of, firsts = firsts.argsort().argsort()[group_of], np.sort(firsts)
    nearest = _nearest_distinct(vectors[firsts], min(count, len(firsts)))
    return _among_copies(nearest, group_of, count)
