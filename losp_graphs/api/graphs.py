"""Making a `PreparedGraph`, from a graph in memory or from a file."""

import os
from collections.abc import Sequence
from typing import Any

from ..adapters.edges import NO_EDGES_LEFT, checked_min_weight
from ..checks import flag
from ..features import with_features
from ..files import RESCALED, Column, read_snapshot
from ..prepared import PreparedGraph, any_adapter, as_prepared, as_source


def prepare(
    G: Any = None,
    *,
    weight: Any = "weight",
    source: Any = None,
    target: Any = None,
    min_weight: float | None = None,
    skip_incomplete: bool = False,
    layer: Any = None,
    kinds: Sequence[Any] | None = None,
    features: Any = None,
) -> PreparedGraph:
    """Return an immutable snapshot of `G`, for many fast queries or to save.

    Parameters
    ----------
    G, weight
        As for `losp_community`. Later changes to `G` do not reach the snapshot.
    source, target : column label, optional
        The ends of the edges in a DataFrame or a file. By default, found as `read_graph` does.
    min_weight : float, optional
        Drop each edge that weighs less, negative ones too. Its nodes stay.
    skip_incomplete : bool, default False
        Leave out the rows of a table that lack an end, with a warning that says how many.
        By default such a row is an error.
    layer : str or int, optional
        The column, or the attribute of the edges, that holds each edge's kind. Each kind
        becomes a layer, and a query weighs the layers; see `losp_community`.
    kinds : list of column labels, optional
        Read a table of records, in which each of these columns holds one kind of node. A node
        is ``(column, value)``. Each row links the node in the first of the columns to those in
        the others, and an empty cell links nothing. See `among`, in `losp_community`.
    features : matrix, DataFrame, mapping or path, optional
        What is known of each node: counts, measurements, categories or an embedding. They
        become a layer "features", which links like nodes, beside the layer "edges". A dense or
        sparse matrix has a row for each node, in the order of ``list(G)``; a DataFrame goes by
        its index. A node may lack features, and NaN is a missing value. Without `G`, the rows
        are the nodes. For over 20,000 nodes, install the extra ``features``.

    Returns
    -------
    PreparedGraph

    Warns
    -----
    UserWarning
        If the features bear no relation to the edges. Their layer then has a weight of 0,
        unless a query gives it another.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_community, prepare
    >>> prepared = prepare(nx.ring_of_cliques(8, 5))
    >>> sorted(losp_community(prepared, 11))
    [10, 11, 12, 13, 14]

    Features can also stand alone, to find the nodes that are like the seeds:

    >>> sizes = {"ant": 1, "bee": 2, "fly": 1.5, "cow": 900, "elk": 800, "yak": 950}
    >>> sorted(losp_community(prepare(features=sizes), "ant"))
    ['ant', 'bee', 'fly']
    """
    min_weight = checked_min_weight(min_weight, weight)
    columns: dict[str, Any] = {"source": source, "target": target, "layer": layer, "kinds": kinds}
    reading: dict[str, Any] = {
        "min_weight": min_weight,
        "skip_incomplete": flag("skip_incomplete", skip_incomplete),
    }
    if features is not None:
        read = None if G is None else prepare(G, weight=weight, **columns, **reading)._snapshot
        return as_prepared(with_features(read, features, G))
    if G is None:
        raise TypeError("prepare needs a graph, or features, or both")
    if not isinstance(G, PreparedGraph) or any(x is not None for x in columns.values()):
        graph = any_adapter(G, weight, **columns, **reading).snapshot()
        if min_weight is not None and len(graph.csr.indices) == 0:
            raise ValueError(NO_EDGES_LEFT)
        return as_prepared(graph)
    if min_weight is not None:
        raise ValueError(RESCALED)
    as_source(G, weight)  # It checks `weight`.
    return G


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    source: Column = None,
    target: Column = None,
    weight: Column = "auto",
    min_weight: float | None = None,
    skip_incomplete: bool = False,
    layer: Column = None,
    kinds: Sequence[Column] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> PreparedGraph:
    r"""Read a graph from a file in any of the common formats, gzipped or not.

    Among them are edge lists, adjacency lists and matrices, GraphML, GEXF, GML, Pajek,
    SIF, JSON, JSON Lines, CX, Parquet, Excel and Matrix Market. The format is recognised from the
    content, or from the extension if the content fits several.

    Labels stay as written, and become ints only if all are plain integers. Where a file
    has names beside its ids, seeds may be either, and the answer is of the same kind.

    Parameters
    ----------
    path : str or path-like
    format : str, optional
        Such as "edgelist", "adjlist", "matrix" or "pajek"; it overrules the guess.
    source, target : str or int, optional
        An edge list's columns, by name or by position from 0. By default the pair
        that their names and their values favour, with a warning if that is in doubt.
    weight : str, int or None, default "auto"
        The column or attribute of weights, or None to ignore them. "auto" takes one
        with a name such as "weight", or without a header a numeric third column.
    min_weight : float, optional
        Drop each edge that weighs less, negative ones too. Its nodes stay.
    skip_incomplete, layer, kinds
        As for `prepare`.
    header : bool, optional
        Whether an edge list's first row names the columns. By default, a guess.
    delimiter : str, optional
        One character; " " means any run of spaces and tabs. By default, a guess.
    decimal : {".", ","}, optional
        The decimal mark of the weights, where they are ambiguous.
    encoding : str, optional
        By default UTF-8, UTF-16 or Windows-1252, whichever fits.

    Returns
    -------
    PreparedGraph

    Raises
    ------
    ValueError
        If the file cannot be read, or holds no edges. The message names the cause and,
        where two readings remain, both and the argument that chooses.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from losp_graphs import read_graph
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("From;To;Weight\nAda;Bo;0,5\nBo;Cy Lee;2\n")
    ...     graph = read_graph(path)
    >>> graph
    <PreparedGraph: 3 nodes, 2 edges, weighted; edge list, ends from From and To,
    weights from Weight>
    >>> list(graph)
    ['Ada', 'Bo', 'Cy Lee']
    """
    graph = read_snapshot(
        path,
        format=format,
        source=source,
        target=target,
        weight=weight,
        min_weight=min_weight,
        skip_incomplete=skip_incomplete,
        layer=layer,
        kinds=kinds,
        header=header,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
    )
    return as_prepared(graph)
