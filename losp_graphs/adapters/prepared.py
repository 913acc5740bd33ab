"""`PreparedGraph`: a graph with every row at hand, whose nodes are numbered in label order."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, Self, cast

import networkx as nx
import numpy as np

from ..checks import plural
from ..core.arrays import Csr, Floats, Ints, Rows, read_only
from ..runtime.extras import frame_of
from ..runtime.forking import cached_property
from . import saved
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


class PreparedGraph(SourceBase):
    """An immutable snapshot of a graph, which every function takes as `G`.

    Make one with `prepare`, `read_graph` or `PreparedGraph.load`. It gives the
    answers that the original gave at that moment, faster, and threads may share it.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import prepare
    >>> prepared = prepare(nx.path_graph("abc"))
    >>> prepared
    <PreparedGraph: 3 nodes, 2 edges, unweighted>
    >>> len(prepared), "b" in prepared, list(prepared)
    (3, True, ['a', 'b', 'c'])
    """

    notes: Sequence[str] = ()  # Where the ends and the weights came from.
    host: Callable[[], Any] | None = None  # A weak reference to the graph that it was made from.
    keeps_order: bool | None = None  # Whether that graph listed its nodes alike, if it did at all.
    unit = 1.0  # The caller's weight for which 1 stands in `csr`.
    layer_weights: Mapping[Any, float] = {}  # With which its rows add up the layers.

    def __init__(
        self,
        csr: Csr,
        table: LabelTable,
        origin: saved.SavedFile | None = None,
        layer_rows: Layers | None = None,
    ) -> None:
        self.csr, self.table, self.origin = Csr(*map(read_only, csr)), table, origin
        if layer_rows:
            self.layer_rows, self.layer_weights = layer_rows, layer_rows.default_weights()
        indptr, indices, weights = self.csr
        self.rows = Rows(indptr[:-1], indptr[1:], indices, weights, indptr[:0], indptr[:0])

    def number_of_nodes(self) -> int:
        """Return the number of nodes."""
        return len(self)

    def number_of_edges(self) -> int:
        """Return the number of pairs of nodes that an edge joins."""
        return len(self.csr.indices) // 2

    @property
    def is_weighted(self) -> bool:
        """Whether the edges differ in weight."""
        return len(self.csr.weights) > 0

    @property
    def layers(self) -> tuple[Any, ...]:
        """The names of the layers, which are kinds of edge. It is empty if the graph has none."""
        return tuple(self.layer_weights)

    def to_networkx(self) -> nx.Graph:
        """Return the graph as it was read.

        Repeated edges have added up, so a graph that listed both directions has twice its
        weights. Where all edges weigh the same, they have no attribute ``weight``. Layers
        are added up. A node that has a name beside its id has the attribute ``name``.

        Returns
        -------
        networkx.Graph

        Examples
        --------
        >>> from losp_graphs import prepare
        >>> graph = prepare([("a", "b", 2), ("b", "c", 1), ("c", "b", 3)])
        >>> graph.to_networkx().edges(data="weight")
        EdgeDataView([('a', 'b', 2.0), ('b', 'c', 4.0)])
        """
        labels = list(self)
        G = nx.empty_graph(labels)
        nx.set_node_attributes(G, dict(zip(labels, self.second_names(), strict=False)), "name")
        tails, heads, weights, _ = self.edge_arrays(by_layer=False)
        ends = [labels[at] for at in tails.tolist()], [labels[at] for at in heads.tolist()]
        if self.is_weighted:
            G.add_weighted_edges_from(zip(*ends, weights.tolist(), strict=True))
        else:
            G.add_edges_from(zip(*ends, strict=True))
        return G

    def to_pandas(self) -> Any:
        """Return the edges of `to_networkx` as a table. This needs the extra ``pandas``.

        Returns
        -------
        pandas.DataFrame
            The columns `source` and `target`; `source_name` and `target_name` if the nodes have
            names beside their ids; and `weight` if the edges differ in it.

        Examples
        --------
        >>> from losp_graphs import prepare
        >>> prepare([("a", "b", 2), ("b", "c", 1)]).to_pandas()
          source target  weight
        0      a      b     2.0
        1      b      c     1.0
        """
        tails, heads, weights, _ = self.edge_arrays(by_layer=False)
        labels, names = list(self), self.second_names()
        columns = {
            "source": [labels[at] for at in tails.tolist()],
            "target": [labels[at] for at in heads.tolist()],
        }
        if names:
            columns["source_name"] = [names[at] for at in tails.tolist()]
            columns["target_name"] = [names[at] for at in heads.tolist()]
        if self.is_weighted:
            columns["weight"] = weights.tolist()
        return frame_of(columns)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph to one file, atomically.

        Parameters
        ----------
        path : str or path-like
            A new file, or a saved graph to replace.

        Raises
        ------
        TypeError
            If a node's label, or a layer's name, is neither an int nor a string. A label may
            also be a pair of a string and one of those, as `kinds` makes.
        FileExistsError
            If `path` exists and is not a saved graph.

        Examples
        --------
        >>> import networkx as nx, tempfile
        >>> from losp_graphs import prepare
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     prepare(nx.karate_club_graph()).save(f"{folder}/karate.losp")
        """
        saved.save(path, self.csr, self.table, self.layer_rows)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "PreparedGraph":
        """Check a saved graph and map it into memory.

        Parameters
        ----------
        path : str or path-like
            A file that `save` wrote.

        Returns
        -------
        PreparedGraph

        Raises
        ------
        ValueError
            If the file is not a saved graph, is damaged, or has a newer format.

        Examples
        --------
        >>> import networkx as nx, tempfile
        >>> from losp_graphs import PreparedGraph, prepare
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     prepare(nx.karate_club_graph()).save(f"{folder}/karate.losp")
        ...     print(PreparedGraph.load(f"{folder}/karate.losp"))
        <PreparedGraph: 34 nodes, 78 edges, weighted>
        """
        return cls(*saved.load(path))

    def __len__(self) -> int:
        return len(self.rows.starts)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.table.take(np.arange(len(self))))

    def __repr__(self) -> str:
        text = f"{len(self)} nodes, {self.number_of_edges()} edges"
        if self.layers:
            text += f" in {len(self.layers)} {plural('layer', len(self.layers))}"
        text += ", weighted" if self.is_weighted else ", unweighted"
        if self.notes:
            text += f"; {', '.join(self.notes)}"
        return f"<PreparedGraph: {text}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self.origin is not None and self.origin.is_unchanged():
            return _reopened, (self.origin,), {"notes": self.notes}
        state = {"notes": self.notes, "unit": self.unit, "keeps_order": self.keeps_order}
        return PreparedGraph, (self.csr, self.table, None, self.layer_rows), state

    # The rest is for the library itself. The graph is its own `Reader`: there is nothing to
    # fetch, and a node's key is its number.

    def without_labels(self) -> "PreparedGraph":
        """Return what a worker needs, which answers in numbers."""
        return PreparedGraph(self.csr, Positions(len(self)), self.origin, self.layer_rows)

    def edge_arrays(self, by_layer: bool = True) -> tuple[Ends, Ends, Floats, Ends]:
        """Return each edge once, or once for each of its layers: its ends, weight and layer."""
        layers = self.layer_rows if by_layer else None
        rows = layers or self.csr
        tails = np.repeat(np.arange(len(self), dtype=np.int32), np.diff(rows.indptr))
        once = np.flatnonzero(tails < rows.indices)
        weights = rows.weights[once] if len(rows.weights) else np.ones(len(once))
        numbers = layers.numbers[once] if layers else np.zeros(len(once), np.uint32)
        return tails[once], rows.indices[once].view(np.int32), weights, numbers

    def snapshot(self) -> Self:
        return self

    def reader(self, excluded: Sequence[int] = ()) -> "PreparedGraph":
        if not excluded:
            return self
        reader = PreparedGraph(self.csr, self.table, None, self.layer_rows)
        reader.rows = self.rows._replace(excluded=read_only(np.array(excluded, np.int64)))
        reader.layer_weights = self.layer_weights
        return reader

    def weighted_reader(self, weights: Floats, excluded: Sequence[int] = ()) -> "PreparedGraph":
        """Return a reader that adds up the layers with these `weights`, as it fetches each row."""
        return _WeightedReader(self, weights, np.array(excluded, np.int64))

    def with_layer_weights(self, weights: Sequence[float] | Floats) -> "PreparedGraph":
        """Return the whole graph that the layers add up to with these `weights`, if any."""
        if not (self.layer_rows and len(weights)):
            return self
        tails, heads, entries, numbers = self.edge_arrays()
        scaled = entries * np.divide(weights, max(weights))[numbers]
        graph = build_snapshot(self.table, len(self), tails, heads, scaled)
        graph.layer_weights = dict(zip(self.layer_rows.names, map(float, weights), strict=True))
        return graph

    def find(self, node: Any) -> int | None:
        positions = self.table.find(as_integer(node))
        if len(positions) > 1:
            raise ambiguous_name(node, self.table.take(np.array(positions)))
        if positions:
            return positions[0]
        if is_vertex(node) and self._has_vertex(node):
            return self.find(node.index)
        return None

    def _has_vertex(self, vertex: Any) -> bool:
        if self.host:
            return vertex.graph is self.host()
        return bool(vertex.graph.vcount() == len(self))

    def lookup_as(self, node: Any, by_name: bool) -> Any:
        if by_name and isinstance(self.table, Aliased):
            named = self.table.find_alias(node)
            if named:
                return named[0]
        return self.lookup(node)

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
        return index_hint(node, len(self) if numbered else 0)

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


@lru_cache(maxsize=1)
def _reopened(file: saved.SavedFile) -> PreparedGraph:
    """Open a graph that another process opened, once however many tasks need it."""
    if not file.is_unchanged():
        raise FileNotFoundError(
            f"the saved graph {file.path} is missing or different here; a loaded graph "
            "travels as its path, so every worker needs the same file at that path"
        )
    return PreparedGraph.load(file.path)


class _WeightedReader(PreparedGraph):
    """Its `csr` and `rows` are those of the plain sum, so a query must `fetch` what it reads."""

    def __init__(self, graph: PreparedGraph, weights: Floats, excluded: Ints) -> None:
        super().__init__(graph.csr, graph.table, None, graph.layer_rows)
        layers, factors = cast(Layers, graph.layer_rows), weights / weights.max()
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
) -> PreparedGraph:
    """Return the graph of edges between numbered nodes, as `build_csr` takes them."""
    csr, unit = build_csr(node_count, tails, heads, weights, mirror=mirror)
    graph = PreparedGraph(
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
) -> PreparedGraph:
    """Return the graph of edges whose ends are positions in `labels`, as the keys of `aliases`."""
    table: LabelTable
    order = None if isinstance(labels, range) else label_order(labels)
    if isinstance(labels, range):
        table = integer_labels(np.arange(labels.start, labels.stop))
    elif order is None:
        table = Objects(labels)
    else:
        table = compact_labels([labels[at] for at in order.tolist()])
        positions = inverted(order).astype(np.int32)
        tails, heads = positions[tails], positions[heads]
        aliases = {int(positions[at]): alias for at, alias in (aliases or {}).items()}
    table = with_aliases(table, aliases) if aliases else table
    return build_snapshot(table, len(labels), tails, heads, weights, layers=layers)
