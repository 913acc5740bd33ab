"""Graphs in plain containers: pairs of nodes, a dict of neighbours, and AnnData."""

from collections.abc import Collection, Mapping
from typing import Any

import networkx as nx
import numpy as np

from .matrix import from_matrix
from .source import is_collection
from .tables.column import Reading
from .tables.edge_table import edges_in
from .tables.frames import table_of_arrays
from .tables.listing import Listing
from .tables.meaning import Columns


def is_array_of_pairs(array: Any) -> bool:
    """Return whether an `array` has two rows or two columns of nodes, and is no matrix."""
    if array.ndim != 2 or array.shape.count(2) != 1 or array.dtype.kind == "b":
        return False
    is_whole = array.dtype.kind != "f" or (array == np.floor(array)).all()
    return bool(is_whole) and not (array.dtype.kind in "iuf" and np.isin(array, (0, 1)).all())


def _columns(edges: Collection[Any]) -> list[Any]:
    """Return the sources, the targets and any third items, whichever way round they are held."""
    if isinstance(edges, np.ndarray):
        return list(np.asarray(edges if len(edges) == 2 else edges.T))
    if not all(map(is_collection, edges)):
        raise TypeError("G must be a graph; in a list of edges, each is a pair of nodes")
    rows = [row.tolist() if hasattr(row, "tolist") else list(row) for row in edges]
    widths = set(map(len, rows))
    if len(widths) != 1 or not (widths <= {2, 3} or len(rows) == 2):
        raise ValueError(
            "a list of edges needs a pair of nodes for each, or a pair and a weight; for a matrix "
            "pass numpy.array(G), and for each node's neighbours dict(enumerate(G))"
        )
    # Edges are usually tuples, and rows of a matrix or of PyTorch Geometric's edge_index are not.
    is_doubtful = not any(isinstance(row, tuple) for row in edges) and widths <= {2, 3}
    is_same_both_ways = len(rows) == 2 and rows == [*map(list, zip(*rows, strict=True))]
    if is_doubtful and (len(rows) == 2 or len(rows) in widths) and not is_same_both_ways:
        raise ValueError(
            "so short a list of lists may hold edges, their two ends, or a matrix; give each edge "
            "as a tuple, or pass numpy.array(G)"
        )
    columns = zip(*rows, strict=True) if widths <= {2, 3} else rows
    return [np.fromiter(column, object) for column in columns]


def pairs_listing(
    edges: Collection[Any], weight: Any, skip_incomplete: bool, reading: Reading
) -> Listing:
    """Read pairs or triples. `weight` is a sequence, or names an item of each triple's mapping."""
    columns = _columns(edges)
    if not (weight is None or isinstance(weight, str)):
        columns[2:] = [np.asarray(weight)]
        if columns[2].shape != columns[0].shape:
            raise ValueError(
                f"weight has {columns[2].size} values, but G has {len(columns[0])} edges"
            )
    elif weight is None or len(columns) == 2:
        if weight not in (None, "weight"):
            raise ValueError(
                f"pairs have no attribute {weight!r}; give a weight for each, in order"
            )
        del columns[2:]
    else:
        columns[2] = np.fromiter(  # As in NetworkX, an edge without the attribute weighs 1.
            (x.get(weight, 1) if isinstance(x, Mapping) else x for x in columns[2]), object
        )
    chosen = Columns(0, 1, 2 if len(columns) == 3 else None)
    # Python's own values are never words for a missing one, unless the caller says so.
    reading = reading._replace(missing=reading.missing or ())
    return edges_in(table_of_arrays(range(len(columns)), columns, reading), chosen, skip_incomplete)


def neighbours_graph(neighbours: Mapping[Any, Any]) -> nx.Graph:
    """Return the graph of a dict of lists, or of dicts. A link that both ends list counts once."""
    graph = nx.Graph()
    for node, others in neighbours.items():
        if not is_collection(others):
            raise TypeError(
                f"a dict must map each node to its neighbours, not {node!r} to {others!r}"
            )
        graph.add_node(node)
        if isinstance(others, np.ndarray):
            others = others.tolist()
        for other in others:
            data = others[other] if isinstance(others, Mapping) else {}
            if not isinstance(data, Mapping):
                data = {"weight": data}
            if graph.get_edge_data(node, other, data) != data:
                raise ValueError(
                    f"{node!r} and {other!r} give their edge different weights; "
                    "to add those up, pass a networkx.DiGraph"
                )
            graph.add_edges_from([(node, other, dict(data))])
    return graph


def anndata_listing(cells: Any, weight: Any) -> Listing:
    """Read the graph of nearest neighbours. `weight` may name another matrix of `obsp`."""
    key = "connectivities" if weight in (None, "weight") else weight
    if key not in cells.obsp:
        raise ValueError(
            f"the AnnData has no graph obsp[{key!r}]; run scanpy.pp.neighbors first, "
            f"or name one of {list(cells.obsp)} with weight="
        )
    if not cells.obs_names.is_unique:
        raise ValueError("some cells share a name; call obs_names_make_unique() first")
    listing = from_matrix(cells.obsp[key], weight is not None)
    return listing._replace(labels=cells.obs_names.tolist(), weight_name=key if weight else "")
