"""`Snapshot`: a graph with every row at hand, whose nodes are numbered in label order."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol, Self, cast

import numpy as np

from ..core.arrays import Csr, Floats, Ints, Rows, read_only
from ..runtime.forking import cached_property
from .aliases import Aliased, with_aliases
from .edges import Ends, build_csr
from .labels import (
    LabelTable,
    Objects,
    Positions,
    Vertices,
    as_integer,
    compact_labels,
    integer_labels,
    inverted,
    kind_of,
    label_order,
)
from .layers import EdgeLayers, Layers, SummedRows, build_layers
from .source import Resolved, SourceBase, ambiguous_name, check_distinct, index_hint, is_vertex


class Origin(Protocol):
    """The file that a snapshot is mapped from."""

    def is_unchanged(self) -> bool:
        """Return whether the file still holds that snapshot."""

    def reopen(self) -> "Snapshot":
        """Open it again, as another process must."""


class Snapshot(SourceBase):
    """It is its own `Reader`: there is nothing to fetch, and a node's key is its number."""

    notes: Sequence[str] = ()  # Where the ends and the weights came from.
    host: Callable[[], Any] | None = None  # A weak reference to the graph that it was made from.
    unit = 1.0  # The caller's weight for which 1 stands in `csr`.
    layer_weights: Mapping[Any, float] = {}  # With which its rows add up the layers.

    def __init__(
        self,
        csr: Csr,
        table: LabelTable,
        origin: Origin | None = None,
        layers: Layers | None = None,
    ) -> None:
        self.csr, self.table, self.origin = Csr(*map(read_only, csr)), table, origin
        if layers:
            self.layers, self.layer_weights = layers, layers.default_weights()
        indptr, indices, weights = self.csr
        self.rows = Rows(indptr[:-1], indptr[1:], indices, weights, indptr[:0], indptr[:0])

    def __len__(self) -> int:
        return len(self.rows.starts)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.origin is not None and self.origin.is_unchanged():
            return self.origin.reopen, (), {"notes": self.notes}
        state = {"notes": self.notes, "unit": self.unit}
        return Snapshot, (self.csr, self.table, None, self.layers), state

    def without_labels(self) -> "Snapshot":
        """Return what a worker needs, which answers in numbers."""
        return Snapshot(self.csr, Positions(len(self)), self.origin, self.layers)

    def edges(self, by_layer: bool = True) -> tuple[Ends, Ends, Floats, Ends]:
        """Return each edge once, or once for each of its layers: its ends, weight and layer."""
        layers = self.layers if by_layer else None
        indptr, heads, weights = layers[1:4] if layers else self.csr
        tails = np.repeat(np.arange(len(self), dtype=np.int32), np.diff(indptr))
        once = np.flatnonzero(tails < heads)
        weights = weights[once] if len(weights) else np.ones(len(once))
        numbers = layers.numbers[once] if layers else np.zeros(len(once), np.uint32)
        return tails[once], heads[once].view(np.int32), weights, numbers

    def snapshot(self) -> Self:
        return self

    def reader(self, excluded: Sequence[int] = ()) -> "Snapshot":
        if not excluded:
            return self
        reader = Snapshot(self.csr, self.table)
        reader.rows = self.rows._replace(excluded=read_only(np.array(excluded, np.int64)))
        reader.layer_weights = self.layer_weights
        return reader

    def weighted_reader(self, weights: Floats, excluded: Sequence[int] = ()) -> "Snapshot":
        """Return a reader that adds up the layers with these `weights`, as it fetches each row."""
        return _WeightedReader(self, weights, np.array(excluded, np.int64))

    def with_layer_weights(self, weights: Sequence[float] | Floats) -> "Snapshot":
        """Return the whole graph that the layers add up to with these `weights`, if any."""
        if not (self.layers and len(weights)):
            return self
        tails, heads, entries, numbers = self.edges()
        scaled = entries * np.divide(weights, max(weights))[numbers]
        graph = build_snapshot(self.table, len(self), tails, heads, scaled)
        graph.layer_weights = dict(zip(self.layers.names, map(float, weights), strict=True))
        return graph

    def find(self, node: Any) -> int | None:
        positions = self.table.find(as_integer(node))
        if len(positions) > 1:
            raise ambiguous_name(node, self.table.take(np.array(positions)))
        if not positions and is_vertex(node):
            is_own = node.graph is self.host() if self.host else node.graph.vcount() == len(self)
            return self.find(node.index) if is_own else None
        return positions[0] if positions else None

    def lookup_as(self, node: Any, by_name: bool) -> Any:
        named = self.table.find_alias(node) if by_name and isinstance(self.table, Aliased) else []
        return named[0] if named else self.lookup(node)

    def resolve_some(self, given: list[Any]) -> tuple[Resolved, list[Any]]:
        found, absent = super().resolve_some(given)
        if isinstance(self.table, Aliased):
            present = [node for node in given if node in self] if absent else given
            found = Resolved(*self.table.resolve(present))
        return found, absent

    def node_count(self, limit: int) -> int:
        return min(len(self), limit)

    def has_names(self) -> bool:
        return isinstance(self.table, Vertices) and self.table.names is not None

    def names(self, limit: int) -> list[Any]:
        first = np.arange(min(len(self), limit))
        if isinstance(self.table, Aliased):
            return self.table.take(first) + self.table.take_aliases(first)
        table = self.table.names if isinstance(self.table, Vertices) else self.table
        return [] if table is None else table.take(first)

    @cached_property
    def kinds(self) -> list[Any]:
        """The kinds of those nodes that are pairs of a kind and a value."""
        labels = self.table.values if isinstance(self.table, Objects) else []
        return [kind for kind in dict.fromkeys(map(kind_of, labels)) if kind is not None]

    def second_names(self) -> list[Any]:
        """Return each node's name, if the nodes have names beside their ids."""
        table, every = self.table, np.arange(len(self))
        if isinstance(table, Aliased):
            return table.take_aliases(every)
        return table.names.take(every) if isinstance(table, Vertices) and table.names else []

    def why_absent(self, node: Any) -> str:
        numbered = isinstance(self.table, Positions | Vertices)
        return index_hint(node, len(self) * numbered)

    def numbers(self, keys: list[Any]) -> Ints:
        return np.array(sorted(keys), dtype=np.int64)

    def keys(self, nodes: Ints) -> list[Any]:
        return list(nodes.tolist())

    def fetch(self, nodes: Ints) -> Rows:
        return self.rows

    def within_reach(self, nodes: Ints) -> Ints:
        return nodes

    def labels(self, nodes: Ints, by_name: bool) -> list[Any]:
        table = self.table
        if by_name and isinstance(table, Aliased):
            return table.take_aliases(nodes)
        if by_name and isinstance(table, Vertices) and table.names is not None:
            return check_distinct(table.names.take(nodes), table.take(nodes))
        return table.take(nodes)

    def volume_up_to(self, enough: float) -> float:
        _, indices, weights = self.csr
        if len(weights) == 0:
            return float(len(indices))
        volume, start = 0.0, 0
        while volume < enough and start < len(weights):
            volume += float(weights[start : 2 * start + 1024].sum())
            start = 2 * start + 1024
        return volume


class _WeightedReader(Snapshot):
    """Its `csr` and `rows` are those of the plain sum, so a query must `fetch` what it reads."""

    def __init__(self, graph: Snapshot, weights: Floats, excluded: Ints) -> None:
        super().__init__(graph.csr, graph.table)
        layers, factors = cast(Layers, graph.layers), weights / weights.max()
        self.layer_weights = dict(zip(layers.names, weights.tolist(), strict=True))
        self._sums, self._volume = SummedRows(layers, factors, excluded), factors @ layers.volumes

    def fetch(self, nodes: Ints) -> Rows:
        return self._sums.fetch(nodes)

    def volume_up_to(self, enough: float) -> float:
        return float(self._volume)


def build_snapshot(
    table: LabelTable,
    node_count: int,
    tails: Ends,
    heads: Ends,
    weights: Floats | None,
    *,
    mirror: bool = True,
    layers: EdgeLayers | None = None,
) -> Snapshot:
    """Return the graph of edges between numbered nodes, as `build_csr` takes them."""
    csr, unit = build_csr(node_count, tails, heads, weights, mirror=mirror)
    graph = Snapshot(
        csr, table, None, layers and build_layers(node_count, tails, heads, weights, layers)
    )
    graph.unit = unit
    return graph


def from_edges(
    labels: list[Any] | range,
    tails: Ends,
    heads: Ends,
    weights: Floats | None,
    aliases: Mapping[int, Any] | None = None,
    layers: EdgeLayers | None = None,
) -> Snapshot:
    """Return the graph of edges whose ends are positions in `labels`, as the keys of `aliases`."""
    table: LabelTable
    if isinstance(labels, range):
        table = integer_labels(np.arange(labels.start, labels.stop))
    elif (order := label_order(labels)) is None:
        table = Objects(labels)
    else:
        table = compact_labels([labels[at] for at in order.tolist()])
        positions = inverted(order).astype(np.int32)
        tails, heads = positions[tails], positions[heads]
        aliases = {int(positions[at]): alias for at, alias in (aliases or {}).items()}
    table = with_aliases(table, aliases) if aliases else table
    return build_snapshot(table, len(labels), tails, heads, weights, layers=layers)
