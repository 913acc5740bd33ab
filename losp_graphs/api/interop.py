"""Handing results and methods back to NetworkX and igraph."""

import math
from collections.abc import Iterable
from importlib import import_module
from typing import Any

import networkx as nx

from ..adapters import IgraphSource, is_igraph
from ..checks import error_prefix
from ..query.known import as_collection
from ..runtime.extras import require
from .community import losp_community


def _expand(G: Any, *, source: Any, cutoff: float | None = None) -> set[Any]:
    if cutoff is None or cutoff == math.inf:
        return losp_community(G, [source])
    # NetworkX's own method adds nodes while there are fewer than any such number.
    return losp_community(G, [source], max_size=math.ceil(cutoff) if cutoff > 1 else 1)


def register() -> None:
    """Add ``method="losp"`` to `networkx.community.greedy_source_expansion`.

    Its `cutoff`, rounded up to 1 or more, becomes `max_size`. Nothing is patched until this
    is called.

    Raises
    ------
    RuntimeError
        If this NetworkX lacks the undocumented table of methods that this extends.

    Examples
    --------
    >>> import networkx as nx
    >>> import losp_graphs
    >>> losp_graphs.register()
    >>> G = nx.barbell_graph(5, 0)
    >>> sorted(nx.community.greedy_source_expansion(G, source=0, method="losp"))
    [0, 1, 2, 3, 4]
    """
    try:
        table = import_module("networkx.algorithms.community.local").ALGORITHMS
    except (ImportError, AttributeError):
        table = None
    if not isinstance(table, dict):
        raise RuntimeError(
            f"NetworkX {nx.__version__} has no ALGORITHMS table in community.local to add "
            "a method to (3.5 and 3.6 have); call losp_graphs.losp_community directly"
        )
    table["losp"] = _expand


def to_vertex_cover(g: Any, communities: Iterable[Iterable[Any]]) -> Any:
    """Return `communities` as an `igraph.VertexCover`, which may overlap.

    Parameters
    ----------
    g : igraph.Graph
    communities : iterable of iterables
        Each holds vertex indices or names.

    Returns
    -------
    igraph.VertexCover

    Examples
    --------
    >>> import igraph as ig
    >>> from losp_graphs import to_vertex_cover
    >>> g = ig.Graph.TupleList(["ab", "bc", "cd"])
    >>> list(to_vertex_cover(g, [{"a", "b"}, {1, 2, 3}]))
    [[0, 1], [1, 2, 3]]
    """
    igraph = require("igraph", "igraph")
    if not is_igraph(g):
        raise TypeError(f"g must be an igraph.Graph, not {type(g).__name__}")
    source, clusters = IgraphSource(g, None), []
    for number, community in enumerate(communities):
        nodes = as_collection(community, f"community {number}")
        with error_prefix(f"community {number}"):
            clusters.append(sorted(source.resolve(nodes, "vertex").keys) if nodes else [])
    return igraph.VertexCover(g, clusters)
