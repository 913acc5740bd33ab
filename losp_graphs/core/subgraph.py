"""From a graph's rows to the subgraph that some nodes induce."""

import numpy as np
from scipy import sparse

from ..runtime.compiling import jitable, kernel
from .arrays import Ints, Rows, Subgraph
from .containers import ABSENT, Table, distinct, find_slot, position_table


@jitable
def keys_of(rows: Rows, nodes: Ints) -> Ints:
    """Return the keys that break ties among `nodes`."""
    return rows.keys[nodes] if len(rows.keys) else nodes


@kernel
def edge_count(rows: Rows, nodes: Ints) -> int:
    """Return the number of edge ends at `nodes`."""
    total = 0
    for node in nodes:
        total += rows.ends[node] - rows.starts[node]
    return total


@kernel
def _list_neighbours(rows: Rows, nodes: Ints, sources: Ints, found: Ints) -> None:
    end = len(nodes)
    for position in range(end):
        found[position] = nodes[position]
    for source in sources:
        for edge in range(rows.starts[source], rows.ends[source]):
            found[end] = rows.indices[edge]
            end += 1


@jitable
def with_neighbours(rows: Rows, nodes: Ints, sources: Ints) -> Ints:
    """Return `nodes`, then the neighbours of `sources`, without repeats."""
    found = np.empty(len(nodes) + edge_count(rows, sources), np.int64)
    _list_neighbours(rows, nodes, sources, found)
    return distinct(found)


@kernel
def _fill(rows: Rows, table: Table, power: float, sample: Subgraph) -> float:
    """Fill in the arrays of `sample`, and return its mean weight."""
    starts, ends, indices, weights, _ = rows
    sample.indptr[0] = end = 0
    total = 0.0
    for row, node in enumerate(sample.nodes):
        begin, degree = end, 0.0
        for edge in range(starts[node], ends[node]):
            target = table[find_slot(table, np.int64(indices[edge])), 1]
            weight = weights[edge] ** power if len(weights) else 1.0
            # Writing always, and advancing only on a hit, avoids a branch.
            sample.indices[end], sample.weights[end] = target, weight
            end += target != ABSENT
            degree += weight
        inside = 0.0
        for edge in range(begin, end):
            inside += sample.weights[edge]
        sample.indptr[row + 1], sample.edge_counts[row] = end, ends[node] - starts[node]
        sample.inner_degrees[row], sample.degrees[row] = inside, degree
        total += inside
    return total / end if end else 1.0


@jitable
def induce(rows: Rows, nodes: Ints, power: float = 1.0) -> Subgraph:
    """Return the subgraph induced by `nodes`, with the weights raised to `power`."""
    size, most, keys = len(nodes), edge_count(rows, nodes), keys_of(rows, nodes)
    indptr, indices = np.empty(size + 1, np.uint32), np.empty(most, np.uint32)
    weights, counts = np.empty(most, np.float64), np.empty(size, np.int64)
    inner, degrees = np.empty(size, np.float64), np.empty(size, np.float64)
    blank = Subgraph(nodes, keys, indptr, indices, weights, inner, degrees, counts, 1.0)
    unit = _fill(rows, position_table(nodes), power, blank)
    indices, weights = indices[: indptr[size]], weights[: indptr[size]]
    if unit != 1.0:
        weights, inner, degrees = weights / unit, inner / unit, degrees / unit
    return Subgraph(nodes, keys, indptr, indices, weights, inner, degrees, counts, unit)


def adjacency(sample: Subgraph) -> sparse.csr_array:
    """Return a copy of the sample as a SciPy matrix."""
    arrays = sample.weights, sample.indices.astype(np.int64), sample.indptr.astype(np.int64)
    return sparse.csr_array(arrays, shape=(len(sample.nodes),) * 2, copy=True)
