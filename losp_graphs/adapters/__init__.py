"""The only code that knows a host library."""

import sys
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from .igraph import IgraphSource
from .matrix import prepare_matrix
from .networkx import NetworkXSource
from .prepared import PreparedGraph
from .window import LiveSource

__all__ = ["IgraphSource", "LiveSource", "PreparedGraph", "as_prepared", "as_source", "is_igraph"]


def as_source(G: Any, weight: Any) -> LiveSource | PreparedGraph:
    """Return the adapter for any supported graph."""
    if isinstance(G, PreparedGraph):
        if not (isinstance(weight, str) and weight == "weight") and not (
            weight is None and not G.is_weighted
        ):
            raise ValueError(
                "a PreparedGraph keeps the weights that it was made with; "
                "pass weight to prepare() instead"
            )
        return G
    if isinstance(G, nx.Graph):
        return NetworkXSource(G, weight)
    if is_igraph(G):
        return IgraphSource(G, weight)
    if isinstance(G, np.ndarray) or sparse.issparse(G):
        return prepare_matrix(G, weight)
    raise TypeError(
        "G must be a NetworkX graph, an igraph.Graph, a SciPy sparse or NumPy matrix, "
        f"or a PreparedGraph, not {type(G).__name__}"
    )


def as_prepared(source: LiveSource | PreparedGraph) -> PreparedGraph:
    """Return a snapshot of `source`, or itself if it is one."""
    return source if isinstance(source, PreparedGraph) else source.prepared()


def is_igraph(G: Any) -> bool:
    """Return whether `G` is an igraph graph, without importing igraph."""
    return "igraph" in sys.modules and isinstance(G, sys.modules["igraph"].Graph)
