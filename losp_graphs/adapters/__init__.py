"""The only code that knows a host library, or a node's label."""

from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from ..runtime.extras import is_instance
from .frames import frame_snapshot, is_frame
from .igraph import IgraphSource
from .live import LiveSource
from .matrix import matrix_snapshot
from .networkx import NetworkXSource
from .snapshot import Snapshot

__all__ = ["IgraphSource", "Snapshot", "Source", "adapt", "is_igraph"]

# A graph that can be queried.
Source = Snapshot | LiveSource


def adapt(
    G: Any, weight: Any, min_weight: float | None = None, source: Any = None, target: Any = None
) -> Source:
    """Return the adapter for a graph of any host library. `min_weight` is for its snapshot."""
    if is_frame(G):
        return frame_snapshot(G, weight, min_weight, source, target)
    if source is not None or target is not None:
        raise TypeError(f"source and target name a DataFrame's columns; G is a {type(G).__name__}")
    if isinstance(G, nx.Graph):
        return NetworkXSource(G, weight, min_weight)
    if is_igraph(G):
        return IgraphSource(G, weight, min_weight)
    if isinstance(G, np.ndarray) or sparse.issparse(G):
        return matrix_snapshot(G, weight, min_weight)
    raise TypeError(
        "G must be a NetworkX graph, an igraph.Graph, a SciPy sparse or NumPy matrix, "
        f"a pandas DataFrame or a PreparedGraph, not {type(G).__name__}"
    )


def is_igraph(G: Any) -> bool:
    """Return whether `G` is an igraph graph, without importing igraph."""
    return is_instance(G, "igraph", "Graph")
