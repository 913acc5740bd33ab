"""SciPy sparse and NumPy adjacency matrices."""

from typing import Any

import numpy as np
from scipy import sparse

from ..checks import warn
from .edges import checked_weights
from .labels import Positions
from .prepared import PreparedGraph, build_snapshot
from .tables.listing import Listing


def _entries(matrix: Any, is_weighted: bool) -> tuple[Any, Any, Any]:
    """Return the rows, columns and values of the entries that are edges."""
    if sparse.issparse(matrix):
        with np.errstate(all="ignore"):
            matrix = matrix.tocsr(copy=True)
            matrix.sum_duplicates()  # In SciPy, repeats are parts of one entry.
        entries = matrix.tocoo(copy=False)
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = np.nonzero(dense != 0)
        values = dense[rows, columns]
    is_edge, is_zero = (rows != columns) & ((values == values) | is_weighted), values == 0
    zeros = np.sum(is_edge & is_zero)
    if zeros and len(np.unique(values[is_edge])) > 2:
        warn(
            f"the matrix stores {zeros:,} zeros, which are taken as no edge. If it holds "
            "distances, make them similarities first; if not, eliminate_zeros() ends this warning"
        )
    kept = is_edge & ~is_zero
    return (rows, columns, values) if kept.all() else (rows[kept], columns[kept], values[kept])


def from_matrix(matrix: Any, is_weighted: bool) -> Listing:
    """Return the listing of a square matrix of real numbers."""
    rows, columns, values = _entries(matrix, is_weighted)
    weights = values.astype(np.float64) if is_weighted else None
    return Listing(range(matrix.shape[0]), rows, columns, weights)


def matrix_snapshot(matrix: Any, weight: Any, min_weight: float | None) -> PreparedGraph:
    """Return a matrix's graph. It is read whole: a row does not list the edges into a node."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}. For a biadjacency "
            "matrix B, pass scipy.sparse.block_array([[None, B], [B.T, None]]); for rows of "
            "source, target and weight, pandas.DataFrame(rows)"
        )
    if not (weight is None or isinstance(weight, str)):
        raise TypeError("a matrix holds its own weights; weight can only be None, to ignore them")
    rows, columns, values = _entries(matrix, weight is not None)
    weights = None
    if weight is not None:
        weights = checked_weights(
            values, rows == columns, lambda at: (int(rows[at]), int(columns[at])), min_weight
        )
    return build_snapshot(Positions(matrix.shape[0]), matrix.shape[0], rows, columns, weights)
