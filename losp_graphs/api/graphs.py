"""Making a `PreparedGraph`, from any graph and from features."""

from collections.abc import Collection, Sequence
from typing import Any

from ..adapters import PreparedGraph
from ..adapters.edges import NO_EDGES_LEFT, checked_min_weight
from ..adapters.tables.table import checked_reading
from ..checks import flag
from ..features import with_features
from ..features.matching import keeps_order
from ..files import RESCALED
from ..runtime.extras import is_instance
from ..sources import any_adapter, as_source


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
    text: Any = None,
    node_column: Any = "auto",
    skip_missing: bool = False,
    missing: Collection[str] | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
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
        Leave out the rows of a table that lack an end or a weight, with a warning that says
        how many. By default such a row is an error.
    layer : str or int, optional
        The column, or the attribute of the edges, that holds each edge's kind. Each kind
        becomes a layer, and a query weighs the layers; see `losp_community`.
    kinds : list of column labels, optional
        Read a table of records, in which each of these columns holds one kind of node. A node
        is ``(column, value)``. Each row links the node in the first of the columns to those in
        the others, and an empty cell links nothing. See `among`, in `losp_community`.
    features : matrix, DataFrame, mapping, path, str or list of str, optional
        What is known of each node: counts, measurements, categories or an embedding. They
        become a layer "features", which links like nodes, beside the layer "edges". A dense or
        sparse matrix has a row for each node, in the order of ``list(G)``; a DataFrame goes by
        its index. A node may lack features, and NaN is a missing value. Without `G`, the rows
        are the nodes. For over 20,000 nodes, install the extra ``features``. A name stands
        for an attribute of the nodes in NetworkX or igraph; in an AnnData it is ``"X"``, a key
        of ``obsm`` or ``layers``, or a column of ``obs``.
    text : column label or list of them, optional
        The columns of the features, or the attributes of the nodes, that hold prose.
    node_column : column label or None, default "auto"
        The column of a table of features that names its rows, or None to take the rows in the
        order of the nodes. By default it is the one that holds the graph's nodes.
    skip_missing : bool, default False
        Leave out the rows of features that name no node, with a warning.
    missing : list of str, optional
        The words that mean an empty cell in a column of text, such as ``["NA", "-"]``. With
        ``[]``, every word is a value. By default an error asks where that matters.
    header : bool, optional
        Whether the first row names the columns in the file `G`, or without `G` in the features.
    decimal, encoding
        As for `read_graph`, and for a file of features too.
    day_first : bool, optional
        Whether a date such as 03/04/2021 among the features begins with its day.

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
    reading = checked_reading(
        missing=missing, header=header, decimal=decimal, day_first=day_first, encoding=encoding
    )
    if G is None and features is None:
        raise TypeError("prepare needs a graph, or features, or both")
    columns = {"source": source, "target": target, "layer": layer, "kinds": kinds}
    how = {"skip_incomplete": flag("skip_incomplete", skip_incomplete), "reading": reading}
    is_bare = features is not None and is_instance(G, "anndata", "AnnData") and not G.obsp
    graph = None if G is None or is_bare else _snapshot(G, weight, min_weight, columns, how)
    if features is None and text is None and graph is not None:
        return graph
    return with_features(
        graph, features, G, reading, node_column, text, flag("skip_missing", skip_missing)
    )


def _snapshot(
    G: Any, weight: Any, min_weight: float | None, columns: dict[str, Any], how: dict[str, Any]
) -> PreparedGraph:
    if not isinstance(G, PreparedGraph) or any(x is not None for x in columns.values()):
        graph = any_adapter(G, weight, min_weight=min_weight, **columns, **how).snapshot()
        if min_weight is not None and graph.number_of_edges() == 0:
            raise ValueError(NO_EDGES_LEFT)
        graph.keeps_order = keeps_order(graph, G)
        return graph
    if min_weight is not None:
        raise ValueError(RESCALED)
    as_source(G, weight)  # It checks `weight`.
    return G
