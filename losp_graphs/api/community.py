"""The community of one set of seeds."""

from collections.abc import Mapping
from typing import Any, Unpack

from ..adapters import Source
from ..adapters.source import Reader
from ..checks import warn
from ..query.among import shortfall
from ..query.layer_weights import reader_for
from ..query.options import MethodOptions, Options, checked_options
from ..query.plan import plan_for
from ..query.resolving import Constraints, resolve_query, source_for
from ..query.search import Result
from ..query.single import Query, community, run
from ..results.building import build_expansion
from ..results.expansion import Expansion


def _run_once(source: Source, query: Query, options: Options) -> tuple[Reader, Result]:
    plan = plan_for(options)
    reader = reader_for(source, query, plan)
    result = run(reader, query, plan)
    warning = shortfall(result, query.size, query.prior)
    if warning:
        warn(warning)
    return reader, result


def losp_community(
    G: Any,
    seeds: Any,
    *,
    size: int | None = None,
    max_size: int | None = None,
    expected_size: float | None = None,
    resolution: float = 1.0,
    size_bound: int | None = None,
    weight: Any = "weight",
    seed_weights: Mapping[Any, float] | None = None,
    layer_weights: Mapping[Any, float] | None = None,
    among: Any = None,
    exclude: Any = (),
    answers: Mapping[Any, bool] | None = None,
    skip_missing: bool = False,
    **options: Unpack[MethodOptions],
) -> set[Any]:
    r"""Return the community of `seeds`, reading only their neighbourhood.

    The seeds are nodes that you know to belong together. The nodes around them are ranked
    from the likeliest member down, and the ranking is cut where the community seems to end.
    To move that cut, give `expected_size`, `size` or `answers`. The options from `refine` on
    set the stages of the method, and are rarely needed. One that has no effect beside the
    others draws a warning.

    Parameters
    ----------
    G : graph
        A graph of NetworkX, igraph, rustworkx or NetworKit; a square SciPy or NumPy matrix;
        a table of edges in pandas, polars or Arrow, or a square DataFrame; an AnnData; a
        list or array of pairs; a dict of lists; a file's path; a `PreparedGraph`; or a
        `LazyGraph`. A dict of such graphs has a layer for each. Direction and loops are
        ignored; parallel edges add up.
    seeds : node or iterable of nodes
        Known members. In igraph an int or a `Vertex` is an index, and a str a name.
    size : int, optional
        Return this many nodes, or all that the seeds can reach if those are fewer. Beside
        an `expected_size` it is an error, unless that came from `tune`.
    max_size : int, optional
        Return at most this many nodes.
    expected_size : float, optional
        A rough guess at the size, seeds included. The answer ends at the best boundary
        near it. It is at most three times the guess, unless `answers` or a `resolution`
        under 1 take it further.
    resolution : float, default 1.0
        Larger gives smaller communities; from 1e-6 to 1e6. See also `tune`.
    size_bound : int, optional
        The bound that `tune` learns. It acts as `max_size` does, but gives way to
        `size` and to a larger number of seeds.
    weight : str, sequence or None, default "weight"
        The edge attribute or column to use, or None to ignore weights. They are
        similarities, not distances. igraph and pairs also take one weight for each edge,
        rustworkx a function, and AnnData a key of ``obsp``.
    seed_weights : mapping or pandas.Series, optional
        From seeds to numbers above 0; a seed without one has 1. The community leans
        towards the heavier seeds.
    layer_weights : mapping, optional
        For a graph with layers: from their names to numbers, by which their edges' weights
        are multiplied. 0 switches a layer off, and one that is not named has 1. By default
        up to three seeds leave all at 1, and more favour the layers that link them best.
    among : collection of nodes, function of a node, or name of a kind, optional
        The nodes that may be returned, besides the seeds. The search passes through all nodes,
        but sizes count only these and the seeds, and questions are only about these. A
        function is called only on nodes that were read. A kind is a column of `kinds`, in
        `prepare`.
    exclude : node or iterable of nodes, optional
        Nodes known not to belong. They never join, and no walk passes through them.
    answers : mapping or pandas.Series, optional
        From any nodes to True or False: whether each is a member. The result has every
        True and no False. Answers to `Expansion.next_question`, and any other True, also
        reorder the ranking and move the cut. Any other False only takes its node out.
    skip_missing : bool, default False
        Warn of nodes that are not in `G`, and go on without them.
    refine : bool, default True
        False gives the published algorithm, which takes no `expected_size`, `resolution`
        or `answers`.
    walk : {"light_lazy", "lazy", "standard", "pagerank"}, default "light_lazy"
        The random walk.
    alpha : float, optional
        The walk's parameter. By default it is 0.1 for "pagerank", and 1 for the two lazy
        walks. It is at most 1, or 1000 for "light_lazy". The standard walk has none.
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
        If a seed, an excluded or an answered node is not in `G`. The error is also a
        ValueError and an IndexError.
    ValueError
        If there are no seeds, a weight is negative or not a finite number, an option
        is out of range, or the l1 problem is infeasible.
    TypeError
        If `G` is not a graph, or an option is unknown or of the wrong type.
    OSError
        If a file or a database fails; a ConnectionError if the connection to it does.

    See Also
    --------
    losp_expansion : The same query, with its scores and ranking.
    losp_communities : Many queries at once.

    Notes
    -----
    LOSP [1]_ samples the neighbourhood, spans a subspace :math:`V` with short random
    walks from the seeds :math:`S`, and scores the nodes by solving

    .. math:: \min \|y\|_1 \quad\text{with}\quad y \in V,\; y \ge 0,\; y_S \ge 1/|S|.

    By default these scores and longer walks guide a growth from the seeds, which reads
    on until a fitted scorer has seen the community's boundary. With ``refine=False``
    the scores are swept for the first local minimum of conductance, as published.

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
    >>> len(losp_community(G, 11, expected_size=7))
    5
    """
    checked = checked_options(
        options, expected_size=expected_size, resolution=resolution, size_bound=size_bound
    )
    constraints = Constraints(
        size, max_size, seed_weights, exclude, answers, skip_missing, layer_weights, among
    )
    with source_for(G, weight, checked) as source:
        query = resolve_query(source, seeds, checked, constraints)
        reader, result = _run_once(source, query, checked)
        return set(reader.labels(community(query, result), query.by_name))


def losp_expansion(
    G: Any,
    seeds: Any,
    *,
    size: int | None = None,
    max_size: int | None = None,
    expected_size: float | None = None,
    resolution: float = 1.0,
    size_bound: int | None = None,
    weight: Any = "weight",
    seed_weights: Mapping[Any, float] | None = None,
    layer_weights: Mapping[Any, float] | None = None,
    among: Any = None,
    exclude: Any = (),
    answers: Mapping[Any, bool] | None = None,
    skip_missing: bool = False,
    **options: Unpack[MethodOptions],
) -> Expansion:
    """Return the community of `seeds`, with its levels, confidence and ranking.

    Parameters
    ----------
    G, seeds, size, max_size, expected_size, resolution, size_bound
        As for `losp_community`.
    weight, seed_weights, layer_weights, among, exclude, answers, skip_missing, **options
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
    checked = checked_options(
        options, expected_size=expected_size, resolution=resolution, size_bound=size_bound
    )
    constraints = Constraints(
        size, max_size, seed_weights, exclude, answers, skip_missing, layer_weights, among
    )
    with source_for(G, weight, checked) as source:
        query = resolve_query(source, seeds, checked, constraints)
        reader, result = _run_once(source, query._replace(wants_estimates=True), checked)
        return build_expansion(reader, query, result, checked, size, max_size)
