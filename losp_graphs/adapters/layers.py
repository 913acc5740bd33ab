"""`Layers`: the edges of a graph by their kind, and the weighted sum of their rows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..core.arrays import Floats, Indices, Ints, Rows, read_only
from ..runtime.compiling import edge_kernel
from .edges import Ends, safe_unit


class LayerEntries(NamedTuple):
    """Rows that have an entry for each layer of an edge, sorted by neighbour."""

    indptr: Ints
    indices: Indices
    weights: Floats
    numbers: Indices  # Of each entry's layer.


@edge_kernel
def add_up(
    layers: LayerEntries, factors: Floats, nodes: Ints, ends: Ints, heads: Indices, sums: Floats
) -> None:
    """Fill in the rows of `nodes` one after another, with each layer times its factor."""
    count = 0
    for at, node in enumerate(nodes):
        start = count
        for entry in range(layers.indptr[node], layers.indptr[node + 1]):
            weight = layers.weights[entry] * factors[layers.numbers[entry]]
            if count > start and heads[count - 1] == layers.indices[entry]:
                sums[count - 1] += weight
            elif weight > 0:
                heads[count], sums[count] = layers.indices[entry], weight
                count += 1
        ends[at] = count


class Layers(NamedTuple):
    """A symmetric graph that has an entry for each layer of an edge.

    A row is sorted by neighbour, and then by layer.
    """

    names: tuple[Any, ...]
    indptr: Ints
    indices: Indices
    weights: Floats
    numbers: Indices  # Each entry's layer, as a position in `names`.
    volumes: Floats  # Of each layer: the sum of its entries.
    off: tuple[Any, ...] = ()  # The names of those that count only if a query asks for them.

    def default_weights(self) -> dict[Any, float]:
        """Return each layer's weight in the plain sum."""
        return {name: float(name not in self.off) for name in self.names}


class EdgeLayers(NamedTuple):
    """The layer of each edge in a list, as a position in `names`."""

    names: Sequence[Any]
    numbers: NDArray[np.integer[Any]]


def build_layers(
    node_count: int, tails: Ends, heads: Ends, weights: Floats | None, layers: EdgeLayers
) -> Layers:
    """Add up the parallel edges of each layer, and drop loops and zero weights."""
    weights = np.ones(len(tails)) if weights is None else weights
    weights = np.where(tails != heads, weights, 0)
    weights /= safe_unit(weights.max(initial=1e-300))
    count = len(layers.names)
    shape = node_count, node_count * count
    index = sparse.get_index_dtype(maxval=shape[1])

    def one_way(rows: Ends, ends: Ends) -> Any:
        columns = ends.astype(index) * count + layers.numbers.astype(index)
        return sparse.csr_array((weights, (rows.astype(index, copy=False), columns)), shape)

    matrix = one_way(tails, heads) + one_way(heads, tails)  # A sum has no zeros.
    matrix.sum_duplicates()
    indices, numbers = (part.astype(np.uint32) for part in np.divmod(matrix.indices, count))
    volumes = np.bincount(numbers, matrix.data, count).astype(np.float64)
    indptr = matrix.indptr.astype(np.int64)
    return Layers(tuple(layers.names), indptr, indices, matrix.data, numbers, volumes)


def entries_of(layers: Layers, nodes: Ints) -> tuple[Ints, Ints]:
    """Return the entries in the rows of `nodes`, after the position in `nodes` of each."""
    starts = layers.indptr[nodes]
    counts = layers.indptr[nodes + 1] - starts
    owners = np.repeat(np.arange(len(nodes)), counts)
    return owners, np.arange(len(owners)) + (starts - np.cumsum(counts) + counts)[owners]


class SummedRows:
    """The rows that one query has asked for, each the sum of its layers times their `factors`."""

    def __init__(self, layers: Layers, factors: Floats, excluded: Ints) -> None:
        self._layers, self._factors = LayerEntries(*map(read_only, layers[1:5])), factors
        # Only the pages of these that are used take memory.
        count = len(layers.indptr) - 1
        self._starts, self._ends = np.zeros((2, count), np.int64)
        self._is_fetched = np.zeros(count, bool)
        arrays = self._starts, self._ends, layers.indices[:0], factors[:0], excluded[:0], excluded
        self._rows = Rows(*map(read_only, arrays))

    def fetch(self, nodes: Ints) -> Rows:
        """Return rows that include those of `nodes`."""
        layers, rows = self._layers, self._rows
        fresh = nodes[~self._is_fetched[nodes]]
        if len(fresh) == 0:
            return rows
        most = int((layers.indptr[fresh + 1] - layers.indptr[fresh]).sum())
        bounds = np.zeros(len(fresh) + 1, np.int64)
        heads, sums = np.empty(most, np.uint32), np.empty(most)
        add_up(layers, self._factors, fresh, bounds[1:], heads, sums)
        count, bounds = bounds[-1], bounds + len(rows.indices)
        self._starts[fresh], self._ends[fresh] = bounds[:-1], bounds[1:]
        self._is_fetched[fresh] = True
        self._rows = rows._replace(
            indices=read_only(np.concatenate([rows.indices, heads[:count]])),
            weights=read_only(np.concatenate([rows.weights, sums[:count]])),
        )
        return self._rows
