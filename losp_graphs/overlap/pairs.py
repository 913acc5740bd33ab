"""The seeds of a cover: each node, with the neighbour that is most like it."""

import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Ints
from ..core.ordering import rounded
from ..runtime.compiling import edge_kernel
from ..runtime.interrupts import interruptibly


@edge_kernel
def _add_shared(
    indptr: Ints, indices: Ints, weights: Floats, marks: Floats, shared: Floats
) -> None:
    """Add the weight of common neighbours to each edge, at the end with the longer row.

    Only the shorter row is scanned, so a hub costs no more than its edges.
    """
    for node in range(len(marks)):
        first, last = indptr[node], indptr[node + 1]
        for edge in range(first, last):
            marks[indices[edge]] = weights[edge]
        for edge in range(first, last):
            start, end = indptr[indices[edge]], indptr[indices[edge] + 1]
            if end - start <= last - first:
                for second_edge in range(start, end):
                    shared[edge] += min(weights[second_edge], marks[indices[second_edge]])
        for edge in range(first, last):
            marks[indices[edge]] = 0.0


def similar_pairs(links: sparse.csr_array) -> Ints:
    """Return a row for each distinct pair, the most alike first."""
    shared, degrees = links.copy(), links.sum(axis=1)
    rows = links.indptr.astype(np.int64), links.indices.astype(np.int64), links.data
    interruptibly(_add_shared, *rows, np.zeros(len(degrees)), shared.data)
    edges = shared.maximum(shared.T).tocoo()
    roots = np.sqrt(degrees)
    similarity = rounded(edges.data / (roots[edges.row] * roots[edges.col]))
    order = np.lexsort((edges.col, edges.row, -similarity))
    best = order[np.sort(np.unique(edges.row[order], return_index=True)[1])]
    pairs = np.sort(np.column_stack([edges.row[best], edges.col[best]]), axis=1)
    return pairs[np.sort(np.unique(pairs, axis=0, return_index=True)[1])].astype(np.int64)
