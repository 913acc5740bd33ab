"""`LazyGraph`, the public handle on a graph that is read on demand."""

from collections.abc import Callable, Mapping
from typing import Any

from .adapters.lazy.function import Function
from .adapters.lazy.source import LazySource, Provider, Settings
from .adapters.lazy.sql import EdgeTable
from .adapters.tables.meaning import ColumnKey
from .checks import integer, text


def _count(name: str, value: Any) -> int | None:
    return None if value is None else int(integer(1)(name, value))


class LazyGraph:
    """A graph that is never loaded: a function gives the neighbours of a few nodes at a time.

    Pass it as `G`. A query asks for no node twice, and keeps nothing for the next query.
    What needs the whole graph, such as `losp_cover`, raises a TypeError.

    Parameters
    ----------
    neighbors : callable
        It takes a list of nodes, and returns a mapping from each of them that exists to its
        neighbours: an iterable of nodes, or a mapping from nodes to weights. A link counts
        once, whether one of its ends reports it or both do.
    node_count : int, optional
        The number of nodes. With it, a community is what it would be in NetworkX. Without
        it, the graph counts as very large, and may be endless.
    max_reads : int, optional
        The most nodes that one query may ask for. A query that reaches it warns, and
        returns the best community among the nodes that it has read.

    See Also
    --------
    LazyGraph.from_sql : The same for a table of edges in a database.

    Examples
    --------
    An endless chain of cliques of five, each linked to the next by one edge:

    >>> from losp_graphs import LazyGraph, losp_community
    >>> def neighbors(nodes):
    ...     return {n: {*range(n - n % 5, n - n % 5 + 5), n - 1, n + 1} for n in nodes}
    >>> sorted(losp_community(LazyGraph(neighbors), 1_000_002))
    [1000000, 1000001, 1000002, 1000003, 1000004]
    """

    def __init__(
        self,
        neighbors: Callable[[list[Any]], Mapping[Any, Any]],
        *,
        node_count: int | None = None,
        max_reads: int | None = None,
    ) -> None:
        if not callable(neighbors):
            raise TypeError(
                "neighbors must be a function from a list of nodes to their neighbours, "
                f"not a {type(neighbors).__name__}"
            )
        self._set(Function(neighbors), node_count, max_reads)

    def _set(self, provider: Provider, node_count: Any, max_reads: Any) -> None:
        counts = _count("node_count", node_count), _count("max_reads", max_reads)
        self._settings = Settings(provider, *counts)

    @classmethod
    def from_sql(
        cls,
        database: Any,
        table: str,
        *,
        source: ColumnKey = None,
        target: ColumnKey = None,
        weight: ColumnKey = "auto",
        node_count: int | None = None,
        max_reads: int | None = None,
    ) -> "LazyGraph":
        """Return the graph in a table of edges. This needs the extra ``sql``.

        It only reads, and each query runs in one transaction. Both ends need an index: if
        one has none, a warning gives the statement that makes it. The nodes of a table
        with up to 2,000 rows are counted. A larger one counts as very large, unless you give
        `node_count`.

        Parameters
        ----------
        database : str, path-like, sqlalchemy.URL or sqlalchemy.Engine
            A URL, the path of an SQLite file, or an engine. Unless it is made from an engine,
            the graph can go to other processes and to Dask workers.
        table : str
            The name of a table or view, or ``schema.table``. Its edges may be stored in one
            direction or in both. Repeated edges add up.
        source, target : str or int, optional
            The columns of the two ends. By default they are chosen as for a file.
        weight : str, int or None, default "auto"
            The column of the weights, or None to ignore them. By default, as for a file.
        node_count, max_reads : int, optional
            As for `LazyGraph`.

        Returns
        -------
        LazyGraph

        Raises
        ------
        ValueError
            If there is no such table or column, or the table plainly holds no edges.
        OSError
            If the database cannot be read, now or in a query. For a connection that fails
            or is lost, it is a ConnectionError.

        Examples
        --------
        >>> import networkx as nx, sqlalchemy
        >>> from losp_graphs import LazyGraph, losp_community
        >>> engine = sqlalchemy.create_engine("sqlite://")
        >>> edges = nx.to_pandas_edgelist(nx.ring_of_cliques(100, 5))
        >>> _ = edges.set_index(["source", "target"]).to_sql("edges", engine)
        >>> graph = LazyGraph.from_sql(engine, "edges")
        >>> sorted(losp_community(graph, 12))
        [10, 11, 12, 13, 14]
        """
        graph = cls.__new__(cls)
        edges = EdgeTable(database, text("table", table), source, target, weight)
        graph._set(edges, node_count, max_reads)
        return graph

    def __repr__(self) -> str:
        return f"<LazyGraph: {self._settings.provider!r}>"


def lazy_source(G: LazyGraph, weight: Any) -> LazySource:
    """Return the adapter for one query."""
    if not (weight is None or (isinstance(weight, str) and weight == "weight")):
        raise ValueError(
            "a LazyGraph has the weights that its function returns, or that from_sql was told "
            "to read; in a query, weight can only be None, to ignore them"
        )
    return LazySource(G._settings, weight is not None)
