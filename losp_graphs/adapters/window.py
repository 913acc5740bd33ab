"""Local reading of a live graph: rows are fetched as the kernels ask for them."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..core.arrays import Csr, Floats, Ints
from .edges import build_csr, checked_weights
from .labels import inverted
from .source import Selector, Source

if TYPE_CHECKING:
    from .prepared import PreparedGraph


class Rows(NamedTuple):
    """The edges at some nodes, in either direction, one node after another."""

    lengths: list[int]
    neighbours: list[Any]
    weights: list[Any] | None


class LiveSource(Source):
    """A graph in a host library, which may change between calls."""

    @abstractmethod
    def all_keys(self) -> Iterator[Any]:
        """Yield the key of every node."""

    @abstractmethod
    def rows(self, keys: list[Any]) -> Rows:
        """Return the edges at these nodes."""

    @abstractmethod
    def order(self, keys: list[Any]) -> Ints | None:
        """Return the positions of `keys` in the order that breaks ties, if any."""

    @abstractmethod
    def labels(self, keys: list[Any], by_name: bool) -> list[Any]:
        """Return the nodes as the caller knows them."""

    @abstractmethod
    def prepared(self) -> "PreparedGraph":
        """Return a snapshot of the whole graph."""

    def edge(self, tail: Any, head: Any) -> tuple[Any, Any]:
        """Return an edge as a message should name it."""
        return tail, head

    def _view(self) -> "Window":
        return Window(self)


class Window:
    """The part of a live graph that one query has read. Handles count discoveries.

    Kernels need a `Csr`, and only they know which rows they need. So `read` runs
    a kernel on the rows at hand, fetches those that it wanted and lacked, and runs
    it again until none is missing: one round for each hop.
    """

    def __init__(self, source: LiveSource) -> None:
        self._source = source
        self._handle: defaultdict[Any, int] = defaultdict(count().__next__)
        self._keys: list[Any] = []
        self._fetched = np.zeros(0, dtype=np.bool_)
        self._edges: list[tuple[Ints, Ints, Floats]] = []
        self._patience = 8  # Rounds of one read, before it may be following a chain.

    def handles(self, keys: list[Any]) -> Ints:
        order = self._source.order(keys)
        if order is None:
            # The graph's own order stands in, or the caller's order would matter.
            wanted = set(keys)
            keys = list(islice(filter(wanted.__contains__, self._source.all_keys()), len(keys)))
        else:
            keys = [keys[position] for position in order.tolist()]
        return self._discover(keys)

    def read(self, start: Ints, select: Selector) -> tuple[Csr, Ints]:
        missing = start[~self._fetched[start]]
        rounds = asked = 0
        while True:
            rounds, asked = rounds + 1, asked + len(missing)
            if len(missing):
                # Along a chain each round gains a node or two, so read ahead, doubling.
                fetched = int(self._fetched.sum())
                creeping = rounds > self._patience and asked < 4 * rounds
                if creeping:
                    self._patience = 1
                self._fetch(missing, fetched if creeping else 0)
            nodes = select(self._graph, self._rank[start])
            missing = self._order[nodes]
            missing = missing[~self._fetched[missing]]
            if len(missing) == 0:
                return self._graph, nodes

    def handles_of(self, nodes: Ints) -> Ints:
        return self._order[nodes]

    def labels(self, handles: Ints, by_name: bool) -> list[Any]:
        return self._source.labels([self._keys[at] for at in handles.tolist()], by_name)

    def node_count(self, limit: int) -> int:
        return self._source._node_count(limit)

    def volume_up_to(self, enough: float) -> float:
        volume = sum(float(weights.sum()) for _, _, weights in self._edges)
        unread = (
            key
            for key in self._source.all_keys()
            if key not in self._handle or not self._fetched[self._handle[key]]
        )
        batch = 16
        while volume < enough * self._unit and (keys := list(islice(unread, batch))):
            volume += float(self._edges_at(self._discover(keys))[2].sum())
            batch *= 2
        return volume / self._unit

    def _discover(self, keys: list[Any]) -> Ints:
        handles = np.fromiter(map(self._handle.__getitem__, keys), np.int64, len(keys))
        self._keys = list(self._handle)
        fresh = np.zeros(len(self._keys) - len(self._fetched), dtype=np.bool_)
        self._fetched = np.concatenate([self._fetched, fresh])
        return handles

    def _edges_at(self, handles: Ints) -> tuple[Ints, Ints, Floats]:
        rows = self._source.rows([self._keys[at] for at in handles.tolist()])
        tails, heads = np.repeat(handles, rows.lengths), self._discover(rows.neighbours)
        is_loop = tails == heads
        if rows.weights is None:
            return tails, heads, 1.0 - is_loop

        def edge_at(at: int) -> tuple[Any, Any]:
            return self._source.edge(self._keys[tails[at]], self._keys[heads[at]])

        weights = checked_weights(rows.weights, is_loop, edge_at)
        return tails, heads, np.where(is_loop, 0.0, weights)

    def _fetch(self, handles: Ints, budget: int) -> None:
        """Fetch these rows, and then their neighbours' until `budget` rows are spent."""
        while len(handles):
            self._edges.append(self._edges_at(handles))
            self._fetched[handles] = True
            budget -= len(handles)
            if budget <= 0:
                break
            reached = self._edges[-1][1]
            handles = np.unique(reached[~self._fetched[reached]])[:budget]
        order = self._source.order(self._keys)
        self._order = np.arange(len(self._keys)) if order is None else order
        self._rank = inverted(self._order)
        tails, heads, weights = map(np.concatenate, zip(*self._edges, strict=True))
        self._graph, self._unit = build_csr(
            len(self._keys), self._rank[tails], self._rank[heads], weights, mirror=False
        )
