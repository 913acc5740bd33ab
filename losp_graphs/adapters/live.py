"""Local reading of a graph in a host library: a row is fetched once, when a query asks."""

import weakref
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count, islice
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ..checks import suggestion, warn
from ..core.arrays import Floats, Ints, Rows, read_only
from .edges import Ends, checked_weights, no_weights, safe_unit
from .labels import LabelTable, Objects, compact_labels, inverted
from .prepared import PreparedGraph, build_snapshot
from .source import SourceBase
from .tables.names import weight_columns

UNREAD = -1
# This many small fetches in a row are following a chain, a tree or a mesh. A small one has
# fewer rows than `FEW_ROWS`, or than this share of those that were read before.
READ_AHEAD_AFTER, FEW_ROWS, SMALL_SHARE = 8, 4, 1 / 16


class IncidentEdges(NamedTuple):
    """The edges at some nodes, in either direction, one node after another."""

    lengths: list[int]
    neighbours: list[Any]
    weights: list[Any] | None


def warn_of_no_attribute(name: Any, known: Iterable[Any]) -> None:
    """Warn that no edge seems to have the weight attribute: if it was named, or one is like it."""
    names = sorted(map(str, known))
    likely = weight_columns(names)
    if name != "weight" and names:
        others = f"the edges have {names}{suggestion(name, names)}"
    elif name != "weight":
        others = "the edges have none"
    elif likely:
        others = f"give weight={names[likely[0]]!r} to use that one, or weight=None to ignore it"
    else:
        return
    warn(f"no edge attribute {name!r} was found, so every edge weighs 1; {others}")


class LiveSource(SourceBase):
    """A graph in a host library, which may change between calls."""

    _graph: Any
    _weight: Any
    _min_weight: float | None

    def snapshot(self) -> PreparedGraph:
        """Return a snapshot of the whole graph."""
        nodes = list(self.all_keys())
        order = self.order(nodes)
        if order is not None:
            nodes = [nodes[position] for position in order.tolist()]
        position_of = {node: position for position, node in enumerate(nodes)}
        lengths, neighbours, values = self.edges_at(nodes)
        tails = np.repeat(np.arange(len(nodes), dtype=np.int32), lengths)
        heads = np.fromiter(map(position_of.__getitem__, neighbours), np.int32, len(tails))
        table = Objects(nodes) if order is None else compact_labels(nodes)
        return self._snapshot_of(table, nodes, tails, heads, values, mirror=False)

    def _snapshot_of(
        self,
        table: LabelTable,
        keys: list[Any],
        tails: Ends,
        heads: Ends,
        values: Any,
        mirror: bool,
    ) -> PreparedGraph:
        """Return the graph of these edges, whose ends are positions in `keys`."""
        weights = None
        if values is not None:
            weights = checked_weights(
                values,
                tails == heads,
                lambda at: self.edge(keys[tails[at]], keys[heads[at]]),
                self._min_weight,
            )
        elif self._min_weight is not None:
            raise no_weights()
        graph = build_snapshot(table, len(keys), tails, heads, weights, mirror=mirror)
        with suppress(TypeError):  # Not every host allows one.
            graph.host = weakref.ref(self._graph)
        if len(graph.csr.weights) and values is not None and isinstance(self._weight, str):
            graph.notes = [f"weights from {self._weight}"]
        return graph

    @abstractmethod
    def all_keys(self) -> Iterator[Any]:
        """Yield the key of every node."""

    @abstractmethod
    def edges_at(self, keys: list[Any]) -> IncidentEdges:
        """Return the edges at these nodes."""

    @abstractmethod
    def order(self, keys: list[Any]) -> Ints | None:
        """Return the positions of `keys` in the order that breaks ties, if any."""

    @abstractmethod
    def labels(self, keys: list[Any], by_name: bool) -> list[Any]:
        """Return the nodes as the caller knows them."""

    def edge(self, tail: Any, head: Any) -> tuple[Any, Any]:
        """Return an edge as a message should name it."""
        return tail, head

    def reader(self, excluded: Sequence[Any] = ()) -> "LiveReader":
        return LiveReader(self, excluded)


class LiveReader:
    """The part of a live graph that one query has read. Nodes are numbered as they are met."""

    def __init__(self, source: LiveSource, excluded: Sequence[Any]) -> None:
        self._source = source
        self._number: defaultdict[Any, int] = defaultdict(count().__next__)
        self._keys: list[Any] = []
        self._bounds = np.empty((2, 0), np.int64)  # Where each node's row starts and ends.
        self._indices = np.empty(0, np.uint32)
        self._weights: Floats = np.empty(0)  # In units of `_unit`; empty while all of them are 1.
        self._unit, self._smallest, self._largest = 1.0, np.inf, 0.0
        self._order = self._ranks = np.empty(0, np.int64)
        self._small_fetches = self._rows_read = 0
        self._barred = self._number_nodes(list(excluded))

    def numbers(self, keys: list[Any]) -> Ints:
        if not keys:
            return np.empty(0, np.int64)
        order = self._source.order(keys)
        if order is None:
            # The graph's own order stands in, or the caller's order would matter.
            wanted = set(keys)
            keys = list(islice(filter(wanted.__contains__, self._source.all_keys()), len(keys)))
        else:
            keys = [keys[position] for position in order.tolist()]
        numbers = self._number_nodes(keys)
        self._rank_all()
        return numbers

    def keys(self, nodes: Ints) -> list[Any]:
        return [self._keys[at] for at in nodes.tolist()]

    def fetch(self, nodes: Ints) -> Rows:
        missing = nodes[self._bounds[0, nodes] == UNREAD]
        if len(missing):
            is_small = len(missing) < max(FEW_ROWS, SMALL_SHARE * self._rows_read)
            self._small_fetches = self._small_fetches + 1 if is_small else 0
            # Each fetch costs as much as all that is known, so then read as many again ahead.
            ahead = self._rows_read if self._small_fetches >= READ_AHEAD_AFTER else 0
            # `np.unique` hashes, which for a hub's neighbours takes far longer than a sort.
            missing.sort()
            self._append(*self._read(missing[np.diff(missing, prepend=-1) > 0], ahead))
        starts, ends = self._bounds
        arrays = starts, ends, self._indices, self._weights, self._ranks, self._barred
        return Rows(*map(read_only, arrays))

    def within_reach(self, nodes: Ints) -> Ints:
        return nodes

    def labels(self, nodes: Ints, by_name: bool) -> list[Any]:
        return self._source.labels(self.keys(nodes), by_name)

    def node_count(self, limit: int) -> int:
        return self._source.node_count(limit)

    def volume_up_to(self, enough: float) -> float:
        volume = float(self._weights.sum() if len(self._weights) else len(self._indices))
        read = {self._keys[at] for at in np.flatnonzero(self._bounds[0] != UNREAD).tolist()}
        unread, batch = (key for key in self._source.all_keys() if key not in read), 16
        while volume < enough:
            keys = list(islice(unread, batch))
            if not keys:
                break
            volume += float(self._edges_at(self._number_nodes(keys))[2].sum()) / self._unit
            batch *= 2
        self._rank_all()
        return volume

    def _number_nodes(self, keys: list[Any]) -> Ints:
        # One call for all the look-ups is quicker, but gives a tuple only for two or more.
        number = self._number
        found = itemgetter(*keys)(number) if len(keys) > 1 else [number[key] for key in keys]
        numbers = np.fromiter(found, np.int64, len(keys))
        newest = islice(reversed(self._number), len(self._number) - len(self._keys))
        self._keys += reversed(list(newest))
        return numbers

    def _rank_all(self) -> None:
        """Give the nodes that were met a place for their rows, and their keys for ties."""
        fresh = len(self._keys) - len(self._ranks)
        if fresh:
            self._bounds = np.hstack([self._bounds, np.full((2, fresh), UNREAD)])
            order = self._source.order(self._keys)
            self._order = np.arange(len(self._keys)) if order is None else order
            self._ranks = inverted(self._order)

    def _edges_at(self, nodes: Ints) -> tuple[Ints, Ints, Floats]:
        """Return the tails, heads and weights, without loops or weights of zero."""
        edges = self._source.edges_at(self.keys(nodes))
        tails, heads = np.repeat(nodes, edges.lengths), self._number_nodes(edges.neighbours)

        def edge_at(at: int) -> tuple[Any, Any]:
            return self._source.edge(self._keys[tails[at]], self._keys[heads[at]])

        is_loop, given = tails == heads, edges.weights
        weights = np.ones(len(tails)) if given is None else checked_weights(given, is_loop, edge_at)
        kept = ~is_loop & (weights > 0)
        return (tails, heads, weights) if kept.all() else (tails[kept], heads[kept], weights[kept])

    def _read(self, nodes: Ints, ahead: int) -> tuple[Ints, Ints, Ints, Floats]:
        """Return the nodes read and their edges: `nodes`, then up to `ahead` around them."""
        parts = [(nodes, *self._edges_at(nodes))]
        read = {*np.flatnonzero(self._bounds[0] != UNREAD).tolist(), *nodes} if ahead else set()
        while ahead:
            fresh = sorted(set(parts[-1][2].tolist()) - read)[:ahead]
            if not fresh:
                break
            read.update(fresh)
            parts.append((np.array(fresh), *self._edges_at(np.array(fresh))))
            ahead -= len(fresh)
        if len(parts) == 1:
            return parts[0]
        nodes, tails, heads, weights = map(np.concatenate, zip(*parts, strict=True))
        return np.sort(nodes), tails, heads, weights

    def _in_units(self, weights: Floats) -> Floats:
        """Return `weights` as a snapshot has them: 1 while all are equal, else nearly as given."""
        smallest, largest = weights.min(initial=self._smallest), weights.max(initial=self._largest)
        self._smallest, self._largest = float(smallest), float(largest)
        unit = self._largest if smallest == largest else safe_unit(self._largest)
        if unit != self._unit and len(self._indices):
            self._weights = self._all_weights() * (self._unit / unit)
        self._unit = unit
        return weights if unit == 1 else weights / unit

    def _all_weights(self) -> Floats:
        return self._weights if len(self._weights) else np.ones(len(self._indices))

    def _append(self, nodes: Ints, tails: Ints, heads: Ints, weights: Floats) -> None:
        """Add the rows of `nodes`, which ascend, each in label order as a snapshot has it."""
        self._rank_all()
        self._rows_read += len(nodes)
        places, weights = tails << 32 | self._ranks[heads], self._in_units(weights)
        is_plain = bool((weights == 1).all())
        if is_plain:
            places.sort()
        else:
            by_place = places.argsort(kind="stable")
            places, weights = places[by_place], weights[by_place]
        is_repeat = places[1:] == places[:-1]
        if is_repeat.any():  # Parallel edges add up.
            firsts = np.flatnonzero(np.append(True, ~is_repeat))
            places, weights, is_plain = places[firsts], np.add.reduceat(weights, firsts), False
        if len(self._weights) or not is_plain:
            self._weights = np.concatenate([self._all_weights(), weights])
        bounds = places.searchsorted(np.array([nodes, nodes + 1]) << 32)
        self._bounds[:, nodes] = len(self._indices) + bounds
        heads = self._order[places & 0xFFFFFFFF]
        self._indices = np.concatenate([self._indices, heads.astype(np.uint32)])
