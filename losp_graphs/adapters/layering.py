"""Making one graph with layers: from a graph for each, or from an attribute of the edges."""

import os
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from ..checks import suggestion, warn
from ..runtime.extras import is_frame, is_instance
from .aliases import Aliased
from .labels import plain
from .layers import EdgeLayers
from .prepared import PreparedGraph, build_snapshot, from_edges
from .source import check_distinct, is_collection
from .tables.labels import distinct_aliases

_GRAPH_TYPES = {
    "networkx": ["Graph"],
    "igraph": ["Graph"],
    "rustworkx": ["PyGraph", "PyDiGraph"],
    "networkit": ["Graph"],
    "anndata": ["AnnData"],
    "losp_graphs": ["PreparedGraph", "LazyGraph"],
}
SAMPLE = 1000  # Items that tell a list of edges from a list of neighbours.


def _is_graph(value: Any) -> bool:
    """Return whether `value` is a graph, and cannot be one node's neighbours."""
    if any(is_instance(value, module, *names) for module, names in _GRAPH_TYPES.items()):
        return True
    if isinstance(value, str | os.PathLike):
        return not isinstance(value, str) or os.path.isfile(value)
    if is_frame(value) or sparse.issparse(value):
        return True
    if isinstance(value, Mapping) and not isinstance(value, nx.reportviews.OutEdgeView):
        first = next(iter(value.values()), None)
        return is_collection(first) and not isinstance(first, Mapping)
    return getattr(value, "ndim", 0) == 2


def are_layers(G: Any) -> bool:
    """Return whether `G` maps the names of layers to graphs, and not nodes to their neighbours."""
    if not isinstance(G, Mapping) or any(isinstance(key, tuple) for key in islice(G, SAMPLE)):
        return False
    values = list(islice(G.values(), SAMPLE))
    if any(map(_is_graph, values)):
        return True
    items = []
    for own in values:
        if not isinstance(own, Collection):
            continue
        for item in islice(own, SAMPLE):
            if not (isinstance(item, tuple | list) and len(item) in (2, 3)):
                return False  # The first neighbour settles an ordinary dict.
            items.append(item)
    if not items:
        return False
    # Tuples may be nodes too, but the ends of edges meet.
    if {repr(x[0]) for x in items}.isdisjoint(repr(x[1]) for x in items):
        warn(
            "the dict's keys are taken as nodes, and its tuples as their neighbours; "
            "if they are layers and their edges, give networkx.Graph(edges) for each"
        )
        return False
    return True


def by_attribute(G: Any, attribute: Any) -> dict[Any, Any]:
    """Return a graph of `G`'s own library for each value of an `attribute` of its edges."""
    is_igraph = is_instance(G, "igraph", "Graph")
    edges: list[tuple[Any, Any]]
    if is_igraph:
        known = G.es.attributes()
        edges = list(enumerate(G.es[attribute] if attribute in known else [None] * G.ecount()))
    else:
        listed = list(G.edges(data=True, keys=True) if G.is_multigraph() else G.edges(data=True))
        known = list({name for *_, data in listed for name in data})
        edges = [(edge[:-1], edge[-1].get(attribute)) for edge in listed]
    if attribute not in known:
        hint = suggestion(str(attribute), list(map(str, known)))
        raise ValueError(f"no edge has the attribute {attribute!r}, to give its layer{hint}")
    groups = defaultdict(list)
    for edge, name in edges:
        if name is None or name != name:
            ends = G.es[edge].tuple if is_igraph else edge[:2]
            raise ValueError(f"the edge {ends!r} has no {attribute!r}, and so no layer")
        groups[plain(name)].append(edge)
    if is_igraph:
        return {name: G.subgraph_edges(x, delete_vertices=False) for name, x in groups.items()}
    return {name: G.edge_subgraph(own).copy() for name, own in groups.items()}


def _is_symmetric_matrix(G: Any) -> bool:
    is_matrix = sparse.issparse(G) or isinstance(G, np.ndarray)
    return bool(is_matrix and G.shape[0] == G.shape[1] and (G != G.T).sum() == 0)


def _all_nodes(parts: list[PreparedGraph], labels: list[list[Any]]) -> PreparedGraph:
    """Return a graph without edges that has the nodes of all the `parts`, and their names."""
    nodes = list(dict.fromkeys(label for own in labels for label in own))
    names = {
        label: name
        for part, own in zip(parts, labels, strict=True)
        if isinstance(part.table, Aliased)
        for label, name in zip(own, part.second_names(), strict=True)
        if name != label and isinstance(name, str)
    }
    aliases = {at: names[node] for at, node in enumerate(nodes) if node in names}
    none = np.empty(0, np.int64)
    return from_edges(nodes, none, none, None, aliases and distinct_aliases(nodes, aliases))


def layered(
    graphs: Mapping[Any, Any],
    read: Callable[[Any], PreparedGraph],
    whole: PreparedGraph | None = None,
) -> PreparedGraph:
    """Return the graph with these layers. Its nodes are those of `whole`, or else all theirs."""
    parts, labels = [], []
    for name, graph in graphs.items():
        try:
            part = read(graph)
        except (TypeError, ValueError) as error:
            raise type(error)(f"layer {name!r}: {error}") from None
        parts.append(part)
        every = np.arange(len(part))
        # Separate igraph graphs number their vertices each in its own way.
        by_name = whole is None and part.has_names()
        labels.append(check_distinct(part.labels(every, by_name), every.tolist()))
    whole = _all_nodes(parts, labels) if whole is None else whole
    number_of = {label: at for at, label in enumerate(whole.table.take(np.arange(len(whole))))}
    edges = []
    for at, (graph, part, own) in enumerate(zip(graphs.values(), parts, labels, strict=True)):
        numbers = np.array([*map(number_of.get, own)], int)
        tails, heads, weights, _ = part.edge_arrays(by_layer=False)
        weights *= part.unit
        if _is_symmetric_matrix(graph):  # It lists each edge twice.
            weights /= 2
        edges.append((numbers[tails], numbers[heads], weights, np.full(len(tails), at)))
    tails, heads, weights, numbers = map(np.concatenate, zip(*edges, strict=True))
    layers = EdgeLayers(list(map(plain, graphs)), numbers)
    graph = build_snapshot(whole.table, len(whole), tails, heads, weights, layers=layers)
    graph.host = whole.host
    return graph
