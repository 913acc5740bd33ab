"""Each vector's nearest others: exactly if they are few, and otherwise by Faiss."""

from concurrent.futures import ThreadPoolExecutor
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
LINKS, BUILD_WIDTH, SEARCH_WIDTH = 16, 40, 64  # Faiss's M, efConstruction and efSearch.
FIRST_SHARE = 0.25
BLOCK_ROWS = 2**12  # Of one step.


def _one_thread() -> Any:
    """Keep OpenMP to the calling thread. Its pool hangs a forked child, and varies a build."""
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, "openmp")


def exact_nearest(vectors: Floats, count: int, bar: Any) -> Neighbours:
    """Return the `count` nearest to each vector, itself among them."""
    from sklearn.neighbors import NearestNeighbors

    index, blocks = NearestNeighbors(n_neighbors=count, algorithm="brute").fit(vectors), []
    with _one_thread():
        for start in range(0, len(vectors), BLOCK_ROWS):
            blocks.append(
                index.kneighbors(vectors[start : start + BLOCK_ROWS], return_distance=False)
            )
            bar.update(len(blocks[-1]))
    return np.concatenate(blocks, dtype=np.int32)


def faiss_nearest(vectors: Floats, count: int, bar: Any) -> Neighbours:
    """Return about what `exact_nearest` does, by a search of a navigable small-world graph."""
    from joblib import cpu_count

    faiss, points = require("faiss", "features", "faiss-cpu"), vectors.astype(np.float32)
    index, starts = faiss.IndexHNSWFlat(points.shape[1], LINKS), range(0, len(points), BLOCK_ROWS)
    index.hnsw.efConstruction, index.hnsw.efSearch = BUILD_WIDTH, SEARCH_WIDTH
    # A group that enters all at once gets few links to the rest, and searches then miss it.
    # So a random share enters first. The others keep their order, which the cache often likes.
    order = np.random.default_rng(0).permutation(len(points)).astype(np.int32)
    order[int(FIRST_SHARE * len(order)) :].sort()
    with _one_thread():
        for start in starts:
            block = order[start : start + BLOCK_ROWS]
            index.add(points[block])
            bar.update(len(block) // 2)

    def search(start: int) -> Neighbours:
        found = index.search(points[start : start + BLOCK_ROWS], count)[1]
        own = np.arange(start, start + len(found), dtype=np.int32)[:, np.newaxis]
        bar.update(len(found) - len(found) // 2)
        return np.where(found < 0, own, order[found])

    with ThreadPoolExecutor(
        cpu_count(), initializer=faiss.omp_set_num_threads, initargs=(1,)
    ) as pool:
        return np.concatenate(list(pool.map(search, starts)))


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
