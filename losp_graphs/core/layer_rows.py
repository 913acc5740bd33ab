"""Adding up the layers in some rows of a graph."""

from typing import NamedTuple

from ..runtime.compiling import edge_kernel
from .arrays import Floats, Indices, Ints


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
