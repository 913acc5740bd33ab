"""NetworkX graphs of every class, and their views."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from operator import add
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.coreviews import FilterAtlas

from ..core.arrays import Ints
from .edges import no_weights
from .labels import label_order
from .live import IncidentEdges, LiveSource, warn_of_no_attribute
from .prepared import PreparedGraph
from .tables.names import weight_columns

SEARCHED_EDGES = 100_000  # For a weight attribute, so that a large graph is not read whole.


class _KeyFinder:
    """Equal to `label`; remembers the dict key that it was found equal to.

    A dict has no other way to hand back its own key, such as 1 for np.int64(1).
    """

    __array_ufunc__ = None  # NumPy scalars then defer to our __eq__.

    def __init__(self, label: Any) -> None:
        self.label = self.found = label

    def __hash__(self) -> int:
        return hash(self.label)

    def __eq__(self, other: object) -> bool:
        equal = bool(other == self.label)
        if equal:
            self.found = other
        return equal


def _values(mappings: Iterable[Any]) -> Iterator[Any]:
    return chain.from_iterable(mapping.values() for mapping in mappings)


def _has_one_way_data(graph: nx.Graph) -> bool:
    """Return whether `graph` is an undirected view whose two ends may see different edges."""
    viewed = graph
    while not viewed.is_directed() and isinstance(getattr(viewed, "_graph", None), nx.Graph):
        viewed = viewed._graph
    return bool(viewed.is_directed() and not graph.is_directed())


class _ReversedAdjacency:
    """An adjacency that gives each edge as its other end sees it."""

    def __init__(self, adjacency: Any) -> None:
        self._adjacency = adjacency

    def __getitem__(self, node: Any) -> dict[Any, Any]:
        return {other: self._adjacency[other][node] for other in self._adjacency[node]}


class NetworkXSource(LiveSource):
    """Reads the adjacency dicts directly: the public views cost several times more."""

    def __init__(self, graph: nx.Graph, weight: Any, min_weight: float | None = None) -> None:
        if callable(weight) or isinstance(weight, list | dict | np.ndarray):
            raise TypeError(
                "for a NetworkX graph, weight must name an edge attribute or be None, "
                f"not a {type(weight).__name__}"
            )
        self._graph, self._weight, self._min_weight = graph, weight, min_weight
        self._may_be_misspelt = weight is not None
        self._sides = [graph._succ, graph._pred] if graph.is_directed() else [graph._adj]
        if weight is not None and _has_one_way_data(graph):
            # In effect, this takes the mean of the two weights.
            self._sides.append(_ReversedAdjacency(graph._adj))

    def _own(self, node: Any) -> Any:
        probe = _KeyFinder(node)
        try:
            if probe in self._graph._node:
                return probe.found
        except (AttributeError, TypeError):  # A node's __eq__ may refuse it.
            pass
        for side in self._sides:
            for neighbour in side[node]:
                back = (other for facing in self._sides for other in facing[neighbour])
                return next(other for other in back if other is node or other == node)
        return node

    def find(self, node: Any) -> Any:
        return self._own(node) if node in self._graph else None

    def node_count(self, limit: int) -> int:
        if isinstance(self._graph._node, FilterAtlas):  # Its length is a full scan.
            return sum(1 for _ in islice(self._graph, limit))
        return min(len(self._graph), limit)

    def names(self, limit: int) -> list[Any]:
        return list(islice(self._graph, limit))

    def all_keys(self) -> Iterator[Any]:
        yield from self._graph

    def edges_at(self, keys: list[Any]) -> IncidentEdges:
        rows = [side[key] for key in keys for side in self._sides]
        if self._graph.is_multigraph():
            lengths = [sum(map(len, row.values())) for row in rows]
            neighbours = [other for row in rows for other in row for _ in row[other]]
            holders = list(_values(rows))
        else:
            lengths = list(map(len, rows))
            neighbours = list(chain.from_iterable(rows))
            holders = rows
        if len(self._sides) == 2:
            lengths = list(map(add, lengths[::2], lengths[1::2]))
        name = self._weight
        if self._may_be_misspelt and neighbours:
            self._look_for_weight(holders)
        if name is None or not any(_values(holders)):
            return IncidentEdges(lengths, neighbours, None)
        return IncidentEdges(
            lengths, neighbours, [data.get(name, 1.0) for data in _values(holders)]
        )

    def _every_edge(self) -> Iterator[Any]:
        edges = _values(self._sides[0].values())
        return _values(edges) if self._graph.is_multigraph() else edges

    def _look_for_weight(self, holders: list[Any]) -> None:
        """Warn, once, unless the edges just read or some others have the weight attribute."""
        self._may_be_misspelt, names = False, set()
        for data in _values(holders):
            if self._weight in data:
                return
            names.update(data)
        # Most graphs have no weights, so the default is sought further only beside a name like it.
        if self._weight != "weight" or weight_columns(list(map(str, names))):
            others = list(islice(self._every_edge(), SEARCHED_EDGES))
            if not any(self._weight in data for data in others):
                warn_of_no_attribute(self._weight, names.union(*others))

    def order(self, keys: list[Any]) -> Ints | None:
        return label_order(keys)

    def labels(self, keys: list[Any], by_name: bool) -> list[Any]:
        return [self._own(key) for key in keys]

    def snapshot(self) -> PreparedGraph:
        if self._min_weight is not None and not any(self._weight in x for x in self._every_edge()):
            raise no_weights()
        return super().snapshot()
