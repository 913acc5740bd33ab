"""The front doors for one query, and for a prepared graph."""

import os
from collections.abc import Mapping
from typing import Any, Unpack

from .adapters import adapt
from .adapters.edges import checked_min_weight
from .describing import describe
from .expansion import Expansion
from .files import RESCALED, Column, read_snapshot
from .options import Options
from .prepared import PreparedGraph, as_prepared, as_source
from .query import community
from .request import answer


def losp_community(
    G: Any,
    seeds: Any,
    *,
    size: int | None = None,
    max_size: int | None = None,
    weight: Any = "weight",
    seed_weights: Mapping[Any, float] | None = None,
    exclude: Any = (),
    skip_missing: bool = False,
    **options: Unpack[Options],
) -> set[Any]:
    r"""Return the community of `seeds`, reading only their neighbourhood.

    LOSP [1]_ samples the neighbourhood, spans a subspace :math:`V` with short random
    walks from the seeds :math:`S`, and scores the nodes by solving

    .. math:: \min \|y\|_1 \quad\text{with}\quad y \in V,\; y \ge 0,\; y_S \ge 1/|S|.

    By default these scores and longer walks guide a growth from the seeds, which reads
    on until a fitted scorer has seen the community's boundary. With ``refine=False``
    the scores are swept for the first local minimum of conductance, as published.

    Parameters
    ----------
    G : graph
        A NetworkX graph, an `igraph.Graph`, a square SciPy sparse or NumPy matrix,
        a pandas DataFrame (of edges, or square with the same index and columns), or a
        `PreparedGraph`. Direction and loops are ignored; parallel edges add up.
    seeds : node or iterable of nodes
        Known members. In igraph an int or a `Vertex` is an index, and a str a name.
    size : int, optional
        Return this many nodes, or all that the seeds can reach if those are fewer.
    max_size : int, optional
        Return at most this many nodes.
    weight : str, sequence or None, default "weight"
        The edge attribute or column to use, or None to ignore weights. They are
        similarities, not distances. igraph also takes one weight for each edge.
    seed_weights : mapping or pandas.Series, optional
        From seeds to numbers above 0; a seed without one has 1. A heavier seed pulls
        the walks and the growth more.
    exclude : node or iterable of nodes, optional
        Nodes known not to belong. They never join, and no walk passes through them.
    skip_missing : bool, default False
        Warn of nodes that are not in `G`, and go on without them.
    refine : bool, default True
        False gives the published algorithm.
    resolution : float, default 1.0
        Larger gives smaller communities; from 1e-6 to 1e6. See also `tune`.
    size_bound : int, optional
        The bound that `tune` learns. It acts as `max_size` does, but gives way to
        `size` and to a larger number of seeds.
    walk : {"light_lazy", "lazy", "standard", "pagerank"}, default "light_lazy"
        The random walk.
    alpha : float, optional
        The walk's parameter: by default 1, 1, none and 0.1 for the four walks.
    inverse : bool, default False
        Use the inverse random walk.
    steps, dimension : int, default 2
        The subspace is spanned by the walk after `steps` (0 to 1000) steps and after
        each further one, `dimension` (1 to 20) vectors in all.
    subspace : {"krylov", "eigen"}, default "krylov"
        "eigen" spans the standard walk's leading eigenvectors instead (GLOSP).
    beta : float, default 1.02
        Without `refine`, the rise that confirms a minimum of conductance.
    solver : str, optional
        A cvxpy solver (by default Clarabel), or "direct" for the closed form, which
        needs ``dimension <= 2``.
    sampling : bool, default True
        False takes all that the seeds can reach as the sample.
    min_sample, sample_rounds, sample_budget : int, default 300, 2, 3000
        The search from each seed stops at `min_sample` nodes or `sample_rounds` hops.
        Each hop follows about `sample_budget` edges, from the most inward nodes.
    max_sample, sample_steps : int, default 5000, 3
        A walk of `sample_steps` steps cuts a larger sample down to `max_sample`.

    Returns
    -------
    set
        The community, seeds included: igraph names if the seeds were names.

    Raises
    ------
    networkx.NodeNotFound
        If a seed or an excluded node is not in `G`. The error is also a ValueError and
        an IndexError.
    ValueError
        If there are no seeds, a weight is negative or not a finite number, an option
        is out of range, or the l1 problem is infeasible.
    TypeError
        If `G` is not a graph, or an option is unknown or of the wrong type.

    See Also
    --------
    losp_expansion : The same query, with its scores and ranking.
    losp_communities : Many queries at once.

    References
    ----------
    .. [1] K. He, P. Shi, D. Bindel and J. E. Hopcroft, "Krylov Subspace Approximation
       for Local Community Detection in Large Networks", ACM TKDD, 2019.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_community
    >>> G = nx.ring_of_cliques(8, 5)
    >>> sorted(losp_community(G, [11, 12]))
    [10, 11, 12, 13, 14]
    >>> len(losp_community(G, 11, size=10))
    10
    """
    request, found = answer(
        G, seeds, size, max_size, weight, seed_weights, exclude, skip_missing, options
    )
    return set(request.labels(community(found, request.wanted, request.limit)))


def losp_expansion(
    G: Any,
    seeds: Any,
    *,
    size: int | None = None,
    max_size: int | None = None,
    weight: Any = "weight",
    seed_weights: Mapping[Any, float] | None = None,
    exclude: Any = (),
    skip_missing: bool = False,
    **options: Unpack[Options],
) -> Expansion:
    """Return the community of `seeds`, with its levels, confidence and ranking.

    Parameters
    ----------
    G, seeds, size, max_size, weight, seed_weights, exclude, skip_missing, **options
        As for `losp_community`.

    Returns
    -------
    Expansion
        Its `nodes` are what `losp_community` returns.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_expansion
    >>> expansion = losp_expansion(nx.barbell_graph(5, 0), 0)
    >>> expansion.ranking[:6]
    [0, 1, 2, 3, 4, 5]
    >>> expansion.membership[3] > 0.9 > 0.1 > expansion.membership[5]
    True
    """
    request, found = answer(
        G, seeds, size, max_size, weight, seed_weights, exclude, skip_missing, options
    )
    return describe(request, found, size, max_size)


def prepare(
    G: Any,
    *,
    weight: Any = "weight",
    source: Any = None,
    target: Any = None,
    min_weight: float | None = None,
) -> PreparedGraph:
    """Return an immutable snapshot of `G`, for many fast queries or to save.

    Parameters
    ----------
    G, weight
        As for `losp_community`. Later changes to `G` do not reach the snapshot.
    source, target : column label, optional
        The ends of the edges in a DataFrame. By default, found as `read_graph` does.
    min_weight : float, optional
        Drop each edge that weighs less, negative ones too. Its nodes stay.

    Returns
    -------
    PreparedGraph

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_community, prepare
    >>> prepared = prepare(nx.ring_of_cliques(8, 5))
    >>> sorted(losp_community(prepared, 11))
    [10, 11, 12, 13, 14]
    """
    min_weight = checked_min_weight(min_weight, weight)
    if not isinstance(G, PreparedGraph) or source is not None or target is not None:
        return as_prepared(adapt(G, weight, min_weight, source, target).snapshot())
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
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> PreparedGraph:
    r"""Read a graph from a file in any of the common formats, gzipped or not.

    Among them are edge lists, adjacency lists and matrices, GraphML, GEXF, GML, Pajek,
    SIF, JSON and Matrix Market. The content tells the format, and the extension settles
    what it cannot. Labels stay as written, and become ints only if all are plain
    integers. Where a file has names beside its ids, seeds may be either, and the answer
    is of the same kind.

    Parameters
    ----------
    path : str or path-like
    format : str, optional
        Such as "edgelist", "adjlist", "matrix" or "pajek"; it overrules the guess.
    source, target : str or int, optional
        An edge list's columns, by name or by position from 0. By default those that
        the header marks as such, or the first two.
    weight : str, int or None, default "auto"
        The column or attribute of weights, or None to ignore them. "auto" takes one
        with a name such as "weight", or without a header a numeric third column.
    min_weight : float, optional
        Drop each edge that weighs less, negative ones too. Its nodes stay.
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
        If the file cannot be read with certainty. The message names the cause and,
        where two readings remain, both and the argument that chooses.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from losp_graphs import read_graph
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("From;To;Weight\nAda;Bo;0,5\nBo;Cy Lee;2\n")
    ...     graph = read_graph(path)
    >>> graph, list(graph)
    (<PreparedGraph: 3 nodes, 2 edges, weighted>, ['Ada', 'Bo', 'Cy Lee'])
    """
    graph, _ = read_snapshot(
        path,
        format=format,
        source=source,
        target=target,
        weight=weight,
        min_weight=min_weight,
        header=header,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
    )
    return as_prepared(graph)
