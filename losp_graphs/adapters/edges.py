"""What edges mean: weights are checked here, and edges become a `Csr` here."""

import math
import sys
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..checks import MAX_NODES, argument, for_caller, number, unweighted
from ..core.arrays import Csr, Floats
from .labels import plain

Ends = NDArray[np.integer[Any]]
NO_EDGES_LEFT = "no edges are left, as none weighs as much as min_weight"
NUMERIC = (Real, Decimal, np.bool_)
_TO_NUMBERS = (
    "; it is text, and to convert numerals in NetworkX use "
    '`for *_, d in G.edges(data=True): d["weight"] = float(d["weight"])`, and in igraph '
    '`g.es["weight"] = list(map(float, g.es["weight"]))`'
)


def _as_float(value: Any) -> float:
    try:
        return float(value) if isinstance(value, NUMERIC) else math.nan
    except (OverflowError, ValueError):
        return math.nan


def _as_floats(values: Any) -> Floats:
    """Return `values` as floats, with NaN for each that is no number."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return values.astype(np.float64, copy=False)
    if all(issubclass(kind, NUMERIC) for kind in set(map(type, values))):
        with suppress(OverflowError, ValueError):
            return np.array(values, np.float64)
    return np.array(list(map(_as_float, values)), np.float64)


def without_light(weights: Floats, min_weight: float | None) -> Floats:
    """Return `weights` with 0, which means no edge, for those under `min_weight`."""
    return weights if min_weight is None else np.where(weights < min_weight, 0.0, weights)


def first_bad_weight(weights: Floats, is_loop: NDArray[np.bool_]) -> int | None:
    """Return the position of the first that is no finite number of 0 or more. Loops are dropped."""
    is_fine = ((weights >= 0) & (weights < math.inf)) | is_loop
    return None if is_fine.all() else int(is_fine.argmin())


def rule_for_weights() -> str:
    """Return the end of a message about a bad weight."""
    return f"weights must be finite numbers of 0 or more, and {unweighted()} ignores them"


def weight_fault(value: Any) -> tuple[str, str]:
    """Return what is wrong with a bad weight, and what to do about it."""
    advice = rule_for_weights()
    if isinstance(value, str):
        return "is not a number", advice + for_caller(_TO_NUMBERS, "")
    if not isinstance(value, NUMERIC) or value != value:
        return "is not a number", advice
    if value < 0:
        given = argument("min_weight", 0) + for_caller(", in prepare or read_graph,", "")
        return "is negative", f"weights are similarities; {given} drops such edges"
    return "is not finite", advice


def checked_weights(
    values: Any,
    is_loop: NDArray[np.bool_],
    edge_at: Callable[[int], tuple[Any, Any]],
    min_weight: float | None = None,
) -> Floats:
    """Return `values` as floats, or 0 if under `min_weight`. An error names the first bad edge."""
    weights = without_light(_as_floats(values), min_weight)
    at = first_bad_weight(weights, is_loop)
    if at is not None:
        value = plain(values[at])
        fault, advice = weight_fault(value)
        raise ValueError(f"the weight of edge {edge_at(at)!r} {fault}: {value!r}; {advice}")
    return weights


def checked_min_weight(min_weight: Any, weight: Any) -> float | None:
    """Return the argument `min_weight`, given the argument `weight`."""
    if min_weight is None:
        return None
    if weight is None:
        raise ValueError("min_weight compares the weights, so they cannot be ignored")
    return float(number(0, sys.float_info.max)("min_weight", min_weight))


def no_weights() -> ValueError:
    """Return the error for a `min_weight` that has nothing to compare."""
    return ValueError("min_weight needs weights, but none were found; say which they are")


def build_csr(
    node_count: int, rows: Ends, columns: Ends, weights: Floats | None, *, mirror: bool
) -> tuple[Csr, float]:
    """Add up parallel edges, and drop loops and zero weights.

    With `mirror`, each edge is entered at both of its ends. Weights may be rescaled, so
    the weight for which 1 then stands is returned too.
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
        unit = 1.0 if weights is None else float(weights.max(initial=0))
    else:
        unit = safe_unit(weights.max())
        data = weights / unit
    ends = rows.astype(np.int32, copy=False), columns.astype(np.int32, copy=False)
    matrix = sparse.csr_array((data, ends), shape=(node_count, node_count))
    if mirror:
        matrix = matrix + matrix.T
    matrix.sum_duplicates()
    is_uniform = _is_uniform(matrix.data)
    graph = Csr(
        matrix.indptr.astype(np.int64, copy=False),
        matrix.indices.astype(np.int32, copy=False).view(np.uint32),
        np.empty(0) if is_uniform else matrix.data.astype(np.float64),
    )
    return graph, unit * float(matrix.data[0] if is_uniform and matrix.nnz else 1)


def _is_uniform(weights: NDArray[Any]) -> bool:
    return len(weights) == 0 or bool(weights.min() == weights.max())


def safe_unit(largest: float) -> float:
    """Return 1, or a power of two that rescales exactly and keeps sums clear of overflow."""
    exponent = math.frexp(largest)[1] - 1
    return math.ldexp(1.0, exponent) if abs(exponent) > 300 else 1.0
