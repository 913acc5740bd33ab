"""igraph graphs. Nothing here imports igraph: a caller with such a graph has."""

from collections import Counter
from collections.abc import Iterator, Sized
from itertools import chain
from typing import Any

import numpy as np

from ..core.arrays import Ints
from ..runtime.forking import cached_property
from .labels import (
    LabelTable,
    Objects,
    Positions,
    Vertices,
    as_integer,
    inverted,
    is_integer,
    label_order,
)
from .live import IncidentEdges, LiveSource, warn_of_no_attribute
from .prepared import PreparedGraph
from .source import ambiguous_name, check_distinct, index_hint, is_vertex

# igraph's index of names cannot tell that a name repeats; only a scan can. Above
# this size a scan would outweigh the query, so only the names that it reads count.
NAME_SCAN_LIMIT = 20_000


def _checked_weight(graph: Any, weight: Any) -> Any:
    """Return the name of an attribute that the edges have, a weight for each edge, or None."""
    if weight is None:
        return None
    if isinstance(weight, str):
        known = graph.es.attribute_names()
        if weight in known:
            return weight
        warn_of_no_attribute(weight, known)
        return None
    if not isinstance(weight, Sized) or not hasattr(weight, "__getitem__"):
        raise TypeError(
            f"weight must be an edge attribute's name, a sequence or None, not {weight!r}"
        )
    if len(weight) != graph.ecount():
        raise ValueError(f"weight has {len(weight)} values, but G has {graph.ecount()} edges")
    if hasattr(weight, "to_numpy"):  # A pandas index must not reorder it.
        return weight.to_numpy()
    return weight


class IgraphSource(LiveSource):
    """Keys are vertex indices. Ties follow the names where there are any."""

    def __init__(self, graph: Any, weight: Any, min_weight: float | None = None) -> None:
        self._graph, self._min_weight = graph, min_weight
        attributes = graph.vs.attribute_names()
        self._named = "name" in attributes
        # `Graph.from_networkx` keeps the labels in "_nx_name".
        self._tie_attribute = next((a for a in ("name", "_nx_name") if a in attributes), None)
        self._weight = _checked_weight(graph, weight)

    def find(self, node: Any) -> int | None:
        graph, node = self._graph, as_integer(node)
        if is_integer(node):
            return int(node) if 0 <= node < graph.vcount() else None
        if is_vertex(node):
            return int(node.index) if node.graph is graph else None
        if not (isinstance(node, str) and self._named):
            return None
        try:
            index: int = graph.vs.find(name=str(node)).index
        except ValueError:
            return None
        if graph.vcount() <= NAME_SCAN_LIMIT and self._name_counts[node] > 1:
            raise ambiguous_name(
                node, (i for i, name in enumerate(graph.vs["name"]) if name == node)
            )
        return index

    @cached_property
    def _name_counts(self) -> Counter[str]:
        return Counter(name for name in self._graph.vs["name"] if isinstance(name, str))

    def node_count(self, limit: int) -> int:
        return min(int(self._graph.vcount()), limit)

    def has_names(self) -> bool:
        return self._named

    def names(self, limit: int) -> list[Any]:
        return list(self._graph.vs[:limit]["name"]) if self._named else []

    def why_absent(self, node: Any) -> str:
        hint = index_hint(node, self._graph.vcount())
        if not hint and isinstance(node, str) and not self._named:
            hint = '; it has no "name" attribute'
            for attribute in ("_nx_name", "id", "label"):
                if attribute in self._graph.vs.attribute_names():
                    return f'{hint}: set g.vs["name"] = g.vs["{attribute}"] first'
        return hint

    def all_keys(self) -> Iterator[int]:
        return iter(range(self._graph.vcount()))

    def edges_at(self, keys: list[int]) -> IncidentEdges:
        graph = self._graph
        rows = [graph.neighbors(key, "all") for key in keys]
        lengths, neighbours = list(map(len, rows)), list(chain.from_iterable(rows))
        if self._weight is None:
            return IncidentEdges(lengths, neighbours, None)
        # In one mode, igraph lists incident edges and neighbours in the same order.
        edges = [edge for key in keys for edge in graph.incident(key, "all")]
        return IncidentEdges(lengths, neighbours, self._weights(edges))

    def _weights(self, edges: list[int] | None) -> Any:
        """Return the weights of these edges, or of all; a missing one is 1."""
        weight = self._weight
        if isinstance(weight, str):
            values = (self._graph.es if edges is None else self._graph.es[edges])[weight]
            return [1.0 if x is None or x != x else x for x in values]  # igraph's readers give NaN.
        if isinstance(weight, np.ndarray):
            values = (weight if edges is None else weight[edges]).tolist()
        else:
            values = weight if edges is None else [weight[edge] for edge in edges]
        return [1.0 if value is None else value for value in values]

    def order(self, keys: list[int]) -> Ints:
        indices = np.array(keys, dtype=np.int64)
        order = np.argsort(indices)
        if self._tie_attribute is None:
            return order
        by_name = label_order(self._graph.vs[indices[order].tolist()][self._tie_attribute])
        return order if by_name is None else order[by_name]

    def labels(self, keys: list[int], by_name: bool) -> list[Any]:
        return check_distinct(self._graph.vs[keys]["name"], keys) if by_name else keys

    def edge(self, tail: int, head: int) -> tuple[Any, Any]:
        if self._named:
            names = self._graph.vs[[tail, head]]["name"]
            if isinstance(names[0], str):
                return names[0], names[1]
        return tail, head

    def _label_table(self, indices: Ints) -> LabelTable:
        if self._tie_attribute is None:
            return Positions(len(indices))
        if self._named:
            names = self._graph.vs[indices.tolist()]["name"]
            if any(isinstance(name, str) for name in names):
                return Vertices(indices, Objects(names))
        return Vertices(indices, None)

    def snapshot(self) -> PreparedGraph:
        graph = self._graph
        ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64).reshape(-1, 2)
        indices = self.order(list(range(graph.vcount())))
        tails, heads = inverted(indices)[ends.T]
        values = None if self._weight is None else self._weights(None)
        table = self._label_table(indices)
        return self._snapshot_of(table, indices.tolist(), tails, heads, values, mirror=True)
