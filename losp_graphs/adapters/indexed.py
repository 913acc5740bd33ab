"""rustworkx and NetworKit graphs, whose nodes are indices. Neither is imported here."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ..core.arrays import Ints
from .labels import as_integer, is_integer
from .live import IncidentEdges, LiveSource, warn_of_no_attribute


class _IndexedSource(LiveSource):
    """Keys are indices, of which those of removed nodes are missing."""

    def __init__(self, graph: Any, weight: Any, min_weight: float | None) -> None:
        self._graph, self._weight, self._min_weight = graph, weight, min_weight

    def _has(self, index: int) -> bool:
        raise NotImplementedError

    def _incident(self, index: int) -> list[tuple[int, Any]]:
        """Return the other end of each edge at a node, and what the edge holds."""
        raise NotImplementedError

    def _weights(self, held: list[Any]) -> list[Any] | None:
        return held

    def find(self, node: Any) -> int | None:
        index = as_integer(node)
        if is_integer(index) and 0 <= index < 2**32 and self._has(int(index)):
            return int(index)
        return None

    def names(self, limit: int) -> list[Any]:
        return []

    def why_absent(self, node: Any) -> str:
        return "" if is_integer(node) else "; give a node's index"

    def edges_at(self, keys: list[int]) -> IncidentEdges:
        rows = list(map(self._incident, keys))
        neighbours = [other for row in rows for other, _ in row]
        held = [content for row in rows for _, content in row]
        weights = None if self._weight is None else self._weights(held)
        return IncidentEdges(list(map(len, rows)), neighbours, weights)

    def order(self, keys: list[int]) -> Ints:
        return np.argsort(np.array(keys, np.int64))

    def labels(self, keys: list[int], by_name: bool) -> list[Any]:
        return keys


class RustworkxSource(_IndexedSource):
    """An edge holds its weight, a mapping with it, or whatever a function makes it from."""

    _has_looked = False

    def _has(self, index: int) -> bool:
        return bool(self._graph.has_node(index))

    def _incident(self, index: int) -> list[tuple[int, Any]]:
        edges = [(head, held) for _, head, held in self._graph.out_edges(index)]
        if hasattr(self._graph, "predecessors"):
            edges += [(tail, held) for tail, _, held in self._graph.in_edges(index)]
        return edges

    def _weights(self, held: list[Any]) -> list[Any] | None:
        name = self._weight
        if callable(name):
            return list(map(name, held))
        names: Iterable[Any] = {key for x in held if isinstance(x, Mapping) for key in x}
        if held and not self._has_looked and name not in names:
            warn_of_no_attribute(name, names)
        self._has_looked |= bool(held)
        values = [x.get(name) if isinstance(x, Mapping) else x for x in held]
        if all(value is None for value in values):
            return None
        return [1 if value is None else value for value in values]

    def node_count(self, limit: int) -> int:
        return min(int(self._graph.num_nodes()), limit)

    def all_keys(self) -> Iterator[int]:
        yield from self._graph.node_indices()


class NetworKitSource(_IndexedSource):
    """It has one set of weights, or none."""

    def __init__(self, graph: Any, weight: Any, min_weight: float | None) -> None:
        if not (weight is None or (isinstance(weight, str) and weight == "weight")):
            raise TypeError(
                "a NetworKit graph holds its own weights; weight can only be None, to ignore them"
            )
        super().__init__(graph, weight if graph.isWeighted() else None, min_weight)

    def _has(self, index: int) -> bool:
        return bool(self._graph.hasNode(index))

    def _incident(self, index: int) -> list[tuple[int, Any]]:
        graph = self._graph
        if graph.isWeighted():
            edges = list(graph.iterNeighborsWeights(index))
            if graph.isDirected():
                edges += graph.iterInNeighborsWeights(index)
            return edges
        others = list(graph.iterNeighbors(index))
        if graph.isDirected():
            others += graph.iterInNeighbors(index)
        return [(other, 1) for other in others]

    def node_count(self, limit: int) -> int:
        return min(int(self._graph.numberOfNodes()), limit)

    def all_keys(self) -> Iterator[int]:
        yield from self._graph.iterNodes()
