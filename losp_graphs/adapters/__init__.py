"""The only code that knows a host library, or a node's label."""

from collections.abc import Callable, Collection, Mapping, Set
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from ..runtime.extras import is_frame, is_instance
from .containers import anndata_listing, is_array_of_pairs, neighbours_graph, pairs_listing
from .igraph import IgraphSource
from .indexed import NetworKitSource, RustworkxSource
from .layering import by_attribute, layered
from .live import LiveSource
from .matrix import matrix_snapshot
from .networkx import NetworkXSource
from .prepared import PreparedGraph
from .tables.column import UNTOLD, Reading
from .tables.edge_table import checked_kinds, read_edges
from .tables.frames import table_of_frame
from .tables.listing import Listing, snapshot_of
from .tables.meaning import Wanted
from .tables.square import is_square, square_listing

__all__ = ["IgraphSource", "PreparedGraph", "Source", "adapt", "as_column", "is_igraph"]

# A graph that can be queried.
Source = PreparedGraph | LiveSource
_LIVE_HOSTS: dict[tuple[str, str], Callable[..., LiveSource]] = {
    ("networkx", "Graph"): NetworkXSource,
    ("igraph", "Graph"): IgraphSource,
    ("rustworkx", "PyGraph"): RustworkxSource,
    ("rustworkx", "PyDiGraph"): RustworkxSource,
    ("networkit", "Graph"): NetworKitSource,
}


def as_column(weight: Any) -> Any:
    """Return the argument `weight` as a table takes it, which finds its own by default."""
    if not (weight is None or isinstance(weight, str | int)):
        raise TypeError(f"for a table, weight must name a column or be None, not {weight!r}")
    return "auto" if weight == "weight" else weight


def _frame_listing(frame: Any, wanted: Wanted, reading: Reading) -> Listing:
    """Read a frame. If the caller names its columns, it is one of edges even if it is square."""
    is_told = wanted[:2] != (None, None) or wanted.layer is not None or wanted.kinds is not None
    if not is_told and is_square(frame):
        return square_listing(frame, wanted.weight)
    return read_edges(table_of_frame(frame, reading), wanted)


def adapt(
    G: Any,
    weight: Any,
    min_weight: float | None = None,
    source: Any = None,
    target: Any = None,
    skip_incomplete: bool = False,
    layer: Any = None,
    kinds: Any = None,
    reading: Reading = UNTOLD,
) -> Source:
    """Return the adapter for a graph of any host library. `min_weight` is for its snapshot."""
    if is_instance(G, "pandas", "Series") and G.index.nlevels == 2:
        # `stack` and `groupby` give NaN for an absent pair.
        names = [name or end for name, end in zip(G.index.names, ("source", "target"), strict=True)]
        G = G.dropna().rename_axis(names).to_frame("weight")
    if is_frame(G):
        kinds = None if kinds is None else checked_kinds(kinds, source, target)
        wanted = Wanted(source, target, as_column(weight), layer, kinds, skip_incomplete)
        return snapshot_of(_frame_listing(G, wanted, reading), min_weight, wanted.weight != "auto")
    if kinds is not None:
        raise TypeError(f"kinds names the columns of a table; G is a {type(G).__name__}")
    if source is not None or target is not None:
        raise TypeError(f"source and target name a DataFrame's columns; G is a {type(G).__name__}")
    if layer is not None:
        if not (is_instance(G, "networkx", "Graph") or is_igraph(G)):
            raise TypeError(
                "layer names a table's column, or an attribute of the edges in NetworkX or igraph; "
                f"G is a {type(G).__name__}, so give a dict with a graph for each layer"
            )
        whole = adapt(G, weight, min_weight).snapshot()
        if not (weight is None or isinstance(weight, str)):
            raise TypeError("with layer, weight must name an attribute of the edges, or be None")
        return layered(by_attribute(G, layer), partial(_part, weight, min_weight), whole)
    for kind, live in _LIVE_HOSTS.items():
        if is_instance(G, *kind):
            return live(G, weight, min_weight)
    if is_instance(G, "anndata", "AnnData"):
        return snapshot_of(anndata_listing(G, weight), min_weight, True)
    if isinstance(G, Mapping) and not isinstance(G, Set):  # NetworkX's view of edges is both.
        return NetworkXSource(neighbours_graph(G), weight, min_weight)
    if hasattr(G, "__array__") and getattr(G, "ndim", 0) == 2:  # Tensors too.
        G = np.asanyarray(G)
    if sparse.issparse(G) or (isinstance(G, np.ndarray) and not is_array_of_pairs(G)):
        return matrix_snapshot(G, weight, min_weight)
    if isinstance(G, Collection) and not isinstance(G, bytes):
        return snapshot_of(pairs_listing(G, weight, skip_incomplete, reading), min_weight, True)
    raise TypeError(
        "G must be a NetworkX graph or one of igraph, rustworkx or NetworKit, a matrix, a "
        "DataFrame, an AnnData, a list of edges, a dict of lists, a path, a PreparedGraph or a "
        f"LazyGraph, not {type(G).__name__}; collect a lazy frame or an iterator of edges first"
    )


def _part(weight: Any, min_weight: float | None, G: Any) -> PreparedGraph:
    """Return one layer of a live graph, whose edges may all lack the attribute `weight`."""
    names = G.es.attributes() if is_igraph(G) else {x for *_, y in G.edges(data=True) for x in y}
    if weight not in names:
        return adapt(G, None).snapshot()
    return adapt(G, weight, min_weight).snapshot()


def is_igraph(G: Any) -> bool:
    """Return whether `G` is an igraph graph, without importing igraph."""
    return is_instance(G, "igraph", "Graph")
