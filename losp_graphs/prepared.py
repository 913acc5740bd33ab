"""`PreparedGraph`, the public handle on a snapshot, and the way from any graph to its adapter."""

import os
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from .adapters import Snapshot, Source, adapt, as_column
from .adapters.labels import LabelTable
from .adapters.layering import are_layers, layered
from .adapters.lazy.source import refuse_whole
from .core.arrays import Csr
from .files import RESCALED, read_snapshot, saved
from .lazy import LazyGraph, lazy_source
from .runtime.extras import frame_of


class PreparedGraph:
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

    def __init__(self, graph: Csr, labels: LabelTable, file: Any = None) -> None:
        self._snapshot = Snapshot(graph, labels, file)

    def number_of_nodes(self) -> int:
        """Return the number of nodes."""
        return len(self._snapshot)

    def number_of_edges(self) -> int:
        """Return the number of pairs of nodes that an edge joins."""
        return len(self._snapshot.csr.indices) // 2

    @property
    def is_weighted(self) -> bool:
        """Whether the edges differ in weight."""
        return len(self._snapshot.csr.weights) > 0

    @property
    def layers(self) -> tuple[Any, ...]:
        """The names of the layers, which are kinds of edge. It is empty if the graph has none."""
        return tuple(self._snapshot.layer_weights)

    def _edges(self) -> dict[str, list[Any]]:
        """Return the columns of `to_pandas`."""
        graph = self._snapshot
        tails, heads, weights, _ = graph.edges(by_layer=False)
        ends = {"source": tails.tolist(), "target": heads.tolist()}
        labels = {"": list(self)} | ({"_name": names} if (names := graph.second_names()) else {})
        columns = {
            end + suffix: [known[at] for at in ends[end]]
            for suffix, known in labels.items()
            for end in ends
        }
        return columns | ({"weight": weights.tolist()} if self.is_weighted else {})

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
        G, columns = nx.empty_graph(list(self)), self._edges()
        nx.set_node_attributes(
            G, dict(zip(self, self._snapshot.second_names(), strict=False)), "name"
        )
        add = G.add_weighted_edges_from if self.is_weighted else G.add_edges_from
        add(
            zip(
                *(columns[name] for name in ("source", "target", "weight") if name in columns),
                strict=True,
            )
        )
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
        return frame_of(self._edges())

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
        saved.save(path, self._snapshot)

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
        graph = cls.__new__(cls)
        graph._snapshot = saved.load(path)
        return graph

    def __len__(self) -> int:
        return self.number_of_nodes()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._snapshot.table.take(np.arange(len(self))))

    def __contains__(self, node: Any) -> bool:
        return node in self._snapshot

    def __repr__(self) -> str:
        sizes = f"{len(self)} nodes, {self.number_of_edges()} edges"
        sizes += f" in {len(self.layers)} layer{'s' * (len(self.layers) > 1)}" * bool(self.layers)
        notes = f"; {', '.join(self._snapshot.notes)}" if self._snapshot.notes else ""
        return f"<PreparedGraph: {sizes}, {'' if self.is_weighted else 'un'}weighted{notes}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return as_prepared, (self._snapshot,)


def as_prepared(snapshot: Snapshot) -> PreparedGraph:
    """Return the public handle on `snapshot`."""
    graph = PreparedGraph.__new__(PreparedGraph)
    graph._snapshot = snapshot
    return graph


def any_adapter(G: Any, weight: Any, **reading: Any) -> Source:
    """Return what `adapt` does, or the graph in the file that `G` names."""
    if isinstance(G, LazyGraph):
        refuse_whole("prepare")
    if are_layers(G):
        if reading.get("layer") is not None:
            raise TypeError("the keys of a dict of graphs are its layers, so it takes no layer")
        return layered(G, partial(_layer, weight, reading))
    if not isinstance(G, str | os.PathLike):
        return adapt(G, weight, **reading)
    return read_snapshot(G, weight=as_column(weight), **reading)


def _layer(weight: Any, reading: dict[str, Any], G: Any) -> Snapshot:
    if not isinstance(G, PreparedGraph):
        return any_adapter(G, weight, **reading).snapshot()
    if reading.get("min_weight") is not None:
        raise ValueError(RESCALED)
    return as_source(G, weight).snapshot()


def as_source(G: Any, weight: Any) -> Source:
    """Return the adapter for any supported graph. Use it in a `with` block."""
    if isinstance(G, LazyGraph):
        return lazy_source(G, weight)
    if not isinstance(G, PreparedGraph):
        return any_adapter(G, weight)
    is_default = isinstance(weight, str) and weight == "weight"
    if not is_default and not (weight is None and not G.is_weighted):
        raise ValueError(
            "a PreparedGraph keeps the weights that it was made with; "
            "pass weight to prepare() instead"
        )
    return G._snapshot


def whole_source(G: Any, weight: Any, needed_by: str) -> Source:
    """Return the adapter for a graph that is to be read whole."""
    if isinstance(G, LazyGraph):
        refuse_whole(needed_by)
    return as_source(G, weight)
