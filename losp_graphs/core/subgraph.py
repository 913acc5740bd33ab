"""From a graph's rows to the subgraph that some nodes induce."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..runtime.compiling import edge_kernel, jitable, kernel
from .arrays import Csr, Integer, Ints, Rows, Subgraph, edges_of, unsigned, weight_at
from .containers import EXCLUDED, PositionTable, distinct, find_slot, position_table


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
        for edge in edges_of(rows, source):
            found[unsigned(end)] = rows.indices[edge]
            end += 1


@jitable
def neighbours_after(rows: Rows, nodes: Ints, sources: Ints) -> Ints:
    """Return `nodes`, then the row of each of the `sources`."""
    found = np.empty(len(nodes) + edge_count(rows, sources), np.int64)
    _list_neighbours(rows, nodes, sources, found)
    return found


@jitable
def with_neighbours(rows: Rows, nodes: Ints, sources: Ints) -> Ints:
    """Return `nodes`, then the neighbours of `sources`, without repeats or excluded nodes."""
    return distinct(neighbours_after(rows, nodes, sources), rows.excluded, len(rows.starts))


@edge_kernel
def _link(rows: Rows, table: PositionTable, sample: Subgraph) -> None:
    """Fill in the arrays of `sample`, in the usual case: no weights, and no node excluded."""
    indices = sample.indices
    sample.indptr[0] = end = 0
    for row, node in enumerate(sample.nodes):
        begin, degree = end, rows.ends[node] - rows.starts[node]
        for edge in edges_of(rows, node):
            # Writing always, and advancing only on a hit, avoids a branch.
            position = table.positions[find_slot(table, rows.indices[edge])]
            indices[unsigned(end)] = unsigned(position)
            end += position >= 0
        sample.indptr[row + 1], sample.inner_degrees[row] = end, end - begin
        sample.degrees[row] = sample.allowed_degrees[row] = sample.edge_counts[row] = degree


@edge_kernel
def _link_in_general(rows: Rows, table: PositionTable, power: float, sample: Subgraph) -> None:
    """Do the same with weights, which are raised to `power`, or with excluded nodes."""
    sample.indptr[0] = end = 0
    for row, node in enumerate(sample.nodes):
        inside, degree, allowed, count = 0.0, 0.0, 0.0, 0
        for edge in edges_of(rows, node):
            weight = weight_at(rows.weights, edge)
            if power != 1:
                weight = np.sqrt(weight) if power == 0.5 else weight**power
            position = table.positions[find_slot(table, rows.indices[edge])]
            is_inside, is_allowed = position >= 0, position != EXCLUDED
            sample.indices[unsigned(end)] = unsigned(position)
            if len(rows.weights):
                sample.weights[unsigned(end)] = weight
            end, inside, degree = end + is_inside, inside + weight * is_inside, degree + weight
            allowed, count = allowed + weight * is_allowed, count + is_allowed
        sample.indptr[row + 1], sample.edge_counts[row] = end, count
        sample.inner_degrees[row], sample.degrees[row] = inside, degree
        sample.allowed_degrees[row] = allowed


@kernel
def _normalise_weights(sample: Subgraph, end: Integer) -> float:
    """Put the weights in units of their mean, which is returned."""
    total = 0.0
    for inside in sample.inner_degrees:
        total += inside
    unit = total / end if end else 1.0
    for values in (
        sample.weights[:end],
        sample.inner_degrees,
        sample.degrees,
        sample.allowed_degrees,
    ):
        for at in range(len(values)):
            values[at] /= unit
    return unit


@jitable
def induce(rows: Rows, nodes: Ints, power: float = 1.0) -> Subgraph:
    """Return the subgraph induced by `nodes`, with the weights raised to `power`."""
    size, most, keys = len(nodes), edge_count(rows, nodes), keys_of(rows, nodes)
    indptr, indices = np.empty(size + 1, np.uint32), np.empty(most, np.uint32)
    weights = np.empty(most if len(rows.weights) else 0, np.float64)
    inner, degrees = np.empty(size, np.float64), np.empty(size, np.float64)
    allowed, counts = np.empty(size, np.float64), np.empty(size, np.int64)
    table = position_table(nodes, rows.excluded, 0, len(rows.starts))
    blank = Subgraph(nodes, keys, indptr, indices, weights, inner, degrees, allowed, counts, 1.0)
    if len(rows.weights) or len(rows.excluded):
        _link_in_general(rows, table, power, blank)
    else:
        _link(rows, table, blank)
    end = np.int64(indptr[size])
    unit = _normalise_weights(blank, end) if len(weights) else 1.0
    indices, weights = indices[:end], weights[:end]
    return Subgraph(nodes, keys, indptr, indices, weights, inner, degrees, allowed, counts, unit)


def adjacency(sample: Subgraph) -> sparse.csr_array:
    """Return a copy of the sample as a SciPy matrix."""
    weights = sample.weights if len(sample.weights) else np.ones(len(sample.indices))
    arrays = weights, sample.indices.astype(np.int64), sample.indptr.astype(np.int64)
    return sparse.csr_array(arrays, shape=(len(sample.nodes),) * 2, copy=True)


def allowed_links(graph: Csr, excluded: Sequence[int]) -> sparse.csr_array:
    """Return a whole graph as a SciPy matrix, in which the `excluded` nodes have no edges."""
    indptr, indices, weights = graph
    is_allowed = np.ones(len(indptr) - 1)
    is_allowed[list(excluded)] = 0
    data = weights if len(weights) else np.ones(len(indices))
    mask = sparse.diags_array(is_allowed)
    return mask @ sparse.csr_array((data, indices.view(np.int32), indptr), mask.shape) @ mask
