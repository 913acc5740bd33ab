"""`PreparedGraph`: an immutable snapshot that kernels read directly."""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..core.arrays import Csr, Ints
from . import storage
from .edges import frozen_csr
from .labels import Labels, Positions, Vertices
from .source import Selector, Source, ambiguous_name, check_distinct, index_hint, is_vertex


class PreparedGraph(Source):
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

    def __init__(self, graph: Csr, labels: Labels, file: storage.Identity | None = None) -> None:
        self._graph = frozen_csr(*graph)
        self._labels = labels
        self._file = file

    def number_of_nodes(self) -> int:
        """Return the number of nodes."""
        return len(self._graph.indptr) - 1

    def number_of_edges(self) -> int:
        """Return the number of pairs of nodes that an edge joins."""
        return len(self._graph.indices) // 2

    @property
    def is_weighted(self) -> bool:
        """Whether the edges differ in weight."""
        return len(self._graph.weights) > 0

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph to one file, atomically.

        Parameters
        ----------
        path : str or path-like
            A new file, or a saved graph to replace.

        Raises
        ------
        TypeError
            If a node label is neither an int nor a string.
        FileExistsError
            If `path` exists and is not a saved graph.

        Examples
        --------
        >>> import networkx as nx, tempfile
        >>> from losp_graphs import prepare
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     prepare(nx.karate_club_graph()).save(f"{folder}/karate.losp")
        """
        storage.save(path, self._graph, self._labels)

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
        return cls(*storage.load(path))

    def __len__(self) -> int:
        return self.number_of_nodes()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._labels.take(np.arange(len(self))))

    def __contains__(self, node: Any) -> bool:
        return self._lookup(node) is not None

    def __repr__(self) -> str:
        kind = "weighted" if self.is_weighted else "unweighted"
        return f"<PreparedGraph: {len(self)} nodes, {self.number_of_edges()} edges, {kind}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._file is not None and storage.is_unchanged(self._file):
            return _reopened, (self._file,)
        return PreparedGraph, (self._graph, self._labels)

    def _view(self) -> "WholeView":
        return WholeView(self._graph, self._labels)

    def _find(self, node: Any) -> int | None:
        positions = self._labels.find(node)
        if len(positions) > 1:
            raise ambiguous_name(node, self._labels.take(np.array(positions)))
        if not positions and is_vertex(node):
            return self._find(node.index)
        return positions[0] if positions else None

    def _node_count(self, limit: int) -> int:
        return min(len(self), limit)

    def _has_names(self) -> bool:
        return isinstance(self._labels, Vertices) and self._labels.names is not None

    def _why_absent(self, node: Any) -> str:
        numbered = isinstance(self._labels, Positions | Vertices)
        return super()._why_absent(node) or (index_hint(node, len(self)) if numbered else "")


def _reopened(file: storage.Identity) -> PreparedGraph:
    return PreparedGraph(*storage.reopen(file))


class WholeView:
    """A prepared graph's view: every row is at hand, and a handle is a position."""

    def __init__(self, graph: Csr, labels: Labels) -> None:
        self._graph, self._labels = graph, labels

    def handles(self, keys: list[Any]) -> Ints:
        return np.array(sorted(keys), dtype=np.int64)

    def read(self, start: Ints, select: Selector) -> tuple[Csr, Ints]:
        return self._graph, select(self._graph, start)

    def handles_of(self, nodes: Ints) -> Ints:
        return nodes

    def labels(self, handles: Ints, by_name: bool) -> list[Any]:
        table = self._labels
        if by_name and isinstance(table, Vertices) and table.names is not None:
            return check_distinct(table.names.take(handles), table.take(handles))
        return table.take(handles)

    def node_count(self, limit: int) -> int:
        return min(len(self._graph.indptr) - 1, limit)

    def volume_up_to(self, enough: float) -> float:
        _, indices, weights = self._graph
        if len(weights) == 0:
            return float(len(indices))
        volume, start = 0.0, 0
        while volume < enough and start < len(weights):
            volume += float(weights[start : 2 * start + 1024].sum())
            start = 2 * start + 1024
        return volume
