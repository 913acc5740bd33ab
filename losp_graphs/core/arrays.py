"""The array types that pass between stages."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiling import jitable, when_compiled

Floats = NDArray[np.floating[Any]]  # Always float64, which NumPy's stubs often cannot tell.
Integer = int | np.int64
Ints = NDArray[np.int64]
# Unsigned indices spare numba its check for a negative index in the inner loops.
Indices = NDArray[np.uint32]


class Csr(NamedTuple):
    """A symmetric graph without loops, with sorted rows, numbered in label order.

    `weights` is empty when all edges weigh the same.
    """

    indptr: Ints
    indices: Indices
    weights: Floats


class Rows(NamedTuple):
    """The rows that a query has fetched from a graph, each sorted by key.

    Keys break ties, and follow the labels' order. They compare only within one `Rows`.
    """

    starts: Ints
    ends: Ints
    indices: Indices
    weights: Floats  # Empty when all edges weigh the same.
    keys: Ints  # Empty when each node's number is its key.
    excluded: Ints  # Nodes that no sample may take in.


class Subgraph(NamedTuple):
    """The subgraph induced by `nodes`, renumbered by position. Seeds come first.

    Weights are in units of the mean weight inside it, and empty if the graph has none.
    `degrees` (weighted) and `edge_counts` are the whole graph's; `inner_degrees` are its own.
    Edges to excluded nodes count in `degrees` alone: `allowed_degrees` leaves them out.
    """

    nodes: Ints
    keys: Ints
    indptr: Indices
    indices: Indices
    weights: Floats
    inner_degrees: Floats
    degrees: Floats
    allowed_degrees: Floats
    edge_counts: Ints
    unit: float


@when_compiled(lambda index: np.uint32(index))
def unsigned(index: Any) -> Any:
    """Return an index for an inner loop, which numba then need not check for a minus sign."""
    return int(index) & 0xFFFFFFFF


@jitable
def edges_of(rows: Rows, node: Integer) -> range:
    """Return the positions of a node's edges, unsigned."""
    return range(np.uint64(rows.starts[node]), np.uint64(rows.ends[node]))


@jitable
def weight_at(weights: Floats, edge: Integer) -> Any:
    """Return an edge's weight. The compiler moves this test out of the loops around it."""
    return weights[edge] if len(weights) else 1.0


def kept_counts(is_kept: NDArray[np.bool_], sizes: Ints) -> Ints:
    """Return how many nodes are kept in a ranking's prefixes of these `sizes`."""
    counts: Ints = np.append(0, np.cumsum(is_kept))[sizes]
    return counts


def read_only(array: Any) -> NDArray[Any]:
    """Return a view that cannot be written, so that one compiled kernel serves every graph."""
    view = np.asarray(array).view()
    view.flags.writeable = False
    return view
