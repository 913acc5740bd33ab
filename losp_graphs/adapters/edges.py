"""What edges mean: weights are checked here, and edges become a `Csr` here."""

import math
from collections.abc import Callable
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..core.arrays import MAX_NODES, Csr, Floats

Ends = NDArray[np.integer[Any]]
_NUMERIC = (Real, Decimal, np.bool_)


def _as_float(value: Any) -> float:
    try:
        return float(value) if isinstance(value, _NUMERIC) else math.nan
    except (OverflowError, ValueError):
        return math.nan


def checked_weights(
    values: Any, is_loop: NDArray[np.bool_], edge_at: Callable[[int], tuple[Any, Any]]
) -> Floats:
    """Return `values` as floats, or raise an error that names the first bad edge."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        weights = values.astype(np.float64, copy=False)
    elif set(map(type, values)) <= {float, np.float64}:
        weights = np.array(values, dtype=np.float64)
    else:
        try:
            numeric = all(issubclass(kind, _NUMERIC) for kind in set(map(type, values)))
            weights = np.array(values if numeric else [*map(_as_float, values)], float)
        except (OverflowError, ValueError):
            weights = np.array([*map(_as_float, values)], dtype=np.float64)
    bad = ~(((weights >= 0) & (weights < math.inf)) | is_loop)
    if bad.any():
        position = int(bad.argmax())
        value = values[position]
        value = value.item() if isinstance(value, np.generic) else value
        fault = "is not a number"
        if isinstance(value, _NUMERIC) and value == value:
            fault = "is negative" if value < 0 else "is not finite"
        raise ValueError(
            f"the weight of edge {edge_at(position)!r} {fault}: {value!r}; weights must "
            "be finite numbers of 0 or more, or pass weight=None to ignore them"
        )
    return weights


def build_csr(
    node_count: int, rows: Ends, columns: Ends, weights: Floats | None, *, mirror: bool
) -> Csr:
    """Add up parallel edges, and drop loops and zero weights.

    With `mirror`, each edge is entered at both of its ends. Weights may be rescaled.
    """
    if node_count > MAX_NODES:
        raise ValueError(f"G has {node_count} nodes; the limit is {MAX_NODES}")
    keep = rows != columns
    if weights is not None:
        keep &= weights > 0
    if not keep.all():
        rows, columns = rows[keep], columns[keep]
        weights = None if weights is None else weights[keep]
    data: NDArray[Any]
    if weights is None or _is_uniform(weights):
        data = np.ones(len(rows), dtype=np.int32)
    else:
        data = weights / safe_unit(weights.max())
    ends = rows.astype(np.int32, copy=False), columns.astype(np.int32, copy=False)
    matrix = sparse.csr_array((data, ends), shape=(node_count, node_count))
    if mirror:
        matrix = matrix + matrix.T
    matrix.sum_duplicates()
    return Csr(
        matrix.indptr.astype(np.int64, copy=False),
        matrix.indices.astype(np.int32, copy=False).view(np.uint32),
        np.empty(0) if _is_uniform(matrix.data) else matrix.data.astype(np.float64),
    )


def _is_uniform(weights: NDArray[Any]) -> bool:
    return len(weights) == 0 or bool(weights.min() == weights.max())


def safe_unit(largest: float) -> float:
    """Return 1, or a power of two that rescales exactly and keeps sums clear of overflow."""
    exponent = math.frexp(largest)[1] - 1
    return math.ldexp(1.0, exponent) if abs(exponent) > 300 else 1.0
