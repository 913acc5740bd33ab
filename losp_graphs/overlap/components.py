"""Splitting communities into their connected components."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..core.arrays import Ints


def one_way(links: sparse.csr_array) -> sparse.csr_array:
    """Return each edge once, in the row of its end of lower degree, so that no row is long."""
    edges, degrees = links.tocoo(), np.diff(links.indptr)
    rise = degrees[edges.col] - degrees[edges.row]
    kept = (rise > 0) | ((rise == 0) & (edges.row < edges.col))
    return sparse.csr_array((kept[kept], (edges.row[kept], edges.col[kept])), links.shape)


def connected_parts(edges: sparse.csr_array, communities: Sequence[Ints]) -> list[Ints]:
    """Return the components of two nodes or more that the `edges` make of each community."""
    from scipy.sparse.csgraph import connected_components

    if not communities:
        return []
    # All are split at once, in a graph that has a copy of a node for each of its communities.
    nodes = np.concatenate(communities).astype(np.int64)
    offsets = np.repeat(np.arange(len(communities)) * edges.shape[0], list(map(len, communities)))
    copies = np.sort(offsets + nodes)
    nodes = copies - offsets
    leaving = edges[nodes].tocoo()
    wanted = offsets[leaving.row] + leaving.col
    heads = copies.searchsorted(wanted).clip(max=len(copies) - 1)
    inside = copies[heads] == wanted
    links = sparse.coo_array(
        (inside[inside], (leaving.row[inside], heads[inside])), (len(nodes),) * 2
    )
    _, part_of = connected_components(links, directed=False)
    sizes = np.bincount(part_of)
    order = np.argsort(part_of, kind="stable")
    return np.split(nodes[order[sizes[part_of[order]] > 1]], np.cumsum(sizes[sizes > 1]))[:-1]
