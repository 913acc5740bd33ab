"""SciPy sparse and NumPy adjacency matrices."""

from typing import Any

import numpy as np
from scipy import sparse

from .edges import build_csr, checked_weights
from .labels import Positions
from .snapshot import Snapshot


def matrix_snapshot(matrix: Any, weight: Any, min_weight: float | None) -> Snapshot:
    """Snapshot a matrix. It is read whole: a row does not list the edges into a node."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    if not (weight is None or isinstance(weight, str)):
        raise TypeError("a matrix holds its own weights; weight can only be None, to ignore them")
    if sparse.issparse(matrix):
        compares = weight is None or min_weight is not None
        entries = matrix.tocoo(copy=compares)
        if compares:
            entries.sum_duplicates()  # In SciPy, repeats are parts of one entry.
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = np.nonzero(dense != 0)
        values = dense[rows, columns]
    if weight is None:
        weights = (values != 0).astype(np.float64)
    else:
        weights = checked_weights(
            values, rows == columns, lambda at: (int(rows[at]), int(columns[at])), min_weight
        )
    graph = build_csr(matrix.shape[0], rows, columns, weights, mirror=True)
    return Snapshot(graph, Positions(matrix.shape[0]))
