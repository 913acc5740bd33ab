"""`PreparedGraph`, the public handle on a snapshot, and the way from any graph to its adapter."""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from .adapters import Snapshot, Source, adapt
from .adapters.labels import Labels
from .core.arrays import Csr
from .files import saved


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

    def __init__(self, graph: Csr, labels: Labels, file: Any = None) -> None:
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
        saved.save(path, self._snapshot.csr, self._snapshot.table)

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
        snapshot = saved.load(path)
        return cls(snapshot.csr, snapshot.table, snapshot.origin)

    def __len__(self) -> int:
        return self.number_of_nodes()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._snapshot.table.take(np.arange(len(self))))

    def __contains__(self, node: Any) -> bool:
        return node in self._snapshot

    def __repr__(self) -> str:
        kind = "weighted" if self.is_weighted else "unweighted"
        return f"<PreparedGraph: {len(self)} nodes, {self.number_of_edges()} edges, {kind}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return as_prepared, (self._snapshot,)


def as_prepared(snapshot: Snapshot) -> PreparedGraph:
    """Return the public handle on `snapshot`."""
    return PreparedGraph(snapshot.csr, snapshot.table, snapshot.origin)


def as_source(G: Any, weight: Any) -> Source:
    """Return the adapter for any supported graph."""
    if not isinstance(G, PreparedGraph):
        return adapt(G, weight)
    is_default = isinstance(weight, str) and weight == "weight"
    if not is_default and not (weight is None and not G.is_weighted):
        raise ValueError(
            "a PreparedGraph keeps the weights that it was made with; "
            "pass weight to prepare() instead"
        )
    return G._snapshot
