"""Overlapping communities: those of one node, and of the whole graph."""

from collections.abc import Mapping
from typing import Any, Unpack

from ..overlap.around import communities_around, joined_to
from ..overlap.reassignment import SMALLEST
from ..overlap.whole import cover_of
from ..query.layer_weights import checked_layer_weights, reader_for
from ..query.options import MethodOptions, checked_options
from ..query.plan import plan_for
from ..query.resolving import Constraints, resolve_query, seedless_query, source_for
from ..query.seeds import skipped_list, warn_of_skipped
from ..query.single import community, run
from ..runtime.progress import progress_bar
from ..sources import whole_source
from .batch import check_n_jobs


def _refuse_seeds_and_size(options: MethodOptions, function: str) -> None:
    for name in ("size", "seeds", "seed_weights"):
        if name in options:
            raise TypeError(f"{function} chooses its own seeds and sizes, and takes no {name!r}")


def losp_communities_of(
    G: Any,
    node: Any,
    *,
    max_size: int | None = None,
    expected_size: float | None = None,
    resolution: float = 1.0,
    size_bound: int | None = None,
    weight: Any = "weight",
    layer_weights: Mapping[Any, float] | None = None,
    exclude: Any = (),
    skip_missing: bool = False,
    **options: Unpack[MethodOptions],
) -> list[set[Any]]:
    """Return each community that `node` belongs to, reading only its neighbourhood.

    The node's neighbours are grouped by the community that they have without it. Each
    group of two or more, to which the node is not just faintly tied, seeds one query.

    Parameters
    ----------
    G : graph
        As for `losp_community`.
    node : node
        One node. In igraph an int or a `Vertex` is an index, and a str a name.
    layer_weights : mapping, optional
        As for `losp_community`. By default every layer has 1.
    max_size, expected_size, resolution, size_bound, weight, exclude, skip_missing, **options
        As for `losp_community`.

    Returns
    -------
    list of set
        Each is connected and holds `node`; the one with the best claim comes first. If the
        neighbours form no group, the one set is what `losp_community` returns.

    See Also
    --------
    losp_cover : The communities of all the nodes.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_communities_of
    >>> G = nx.windmill_graph(3, 5)
    >>> [sorted(found) for found in losp_communities_of(G, 0)]
    [[0, 1, 2, 3, 4], [0, 5, 6, 7, 8], [0, 9, 10, 11, 12]]
    """
    _refuse_seeds_and_size(options, "losp_communities_of")
    checked = checked_options(
        options, expected_size=expected_size, resolution=resolution, size_bound=size_bound
    )
    constraints = Constraints(
        max_size=max_size, exclude=exclude, skip_missing=skip_missing, layer_weights=layer_weights
    )
    with source_for(G, weight, checked) as source:
        given = source.listed(node, "node")
        if len(given) != 1:
            raise ValueError(f"losp_communities_of takes one node, not {len(given)}")
        query = resolve_query(source, given, checked, constraints)
        plan = plan_for(checked, for_many=True)
        without = query._replace(excluded=(*query.excluded, *query.seeds))
        reader = reader_for(source, without, plan)
        own = reader.numbers(query.seeds)
        around = communities_around(reader, own, without, plan) if query.bound > 1 else []
        if not around:
            reader = reader_for(source, query, plan)
            own = reader.numbers(query.seeds)
            around = [community(query, run(reader, query, plan))[1:]]
        # The published ranking may pass over the node that links others to the seeds.
        found = [joined_to(reader, own, others[: query.bound - 1]) for others in around]
        return [set(reader.labels(nodes, query.by_name)) for nodes in found]


def losp_cover(
    G: Any,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    max_size: int | None = None,
    expected_size: float | None = None,
    resolution: float = 1.0,
    size_bound: int | None = None,
    weight: Any = "weight",
    layer_weights: Mapping[Any, float] | None = None,
    exclude: Any = (),
    skip_missing: bool = False,
    **options: Unpack[MethodOptions],
) -> list[set[Any]]:
    """Return overlapping communities for the whole of `G`, without seeds.

    Pairs of similar neighbours seed queries, wherever no answer has reached yet. Then
    near-duplicates are dropped, and each node joins the communities to which it has far
    more links than chance would give it. Nothing is random.

    Parameters
    ----------
    G : graph
        As for `losp_community`.
    n_jobs, progress
        As for `losp_communities`. The result does not depend on them.
    layer_weights : mapping, optional
        As for `losp_community`. By default every layer has 1.
    max_size, expected_size, resolution, size_bound, weight, exclude, skip_missing, **options
        As for `losp_community`.

    Returns
    -------
    list of set
        Connected communities of three nodes or more, the largest first; of indices, for
        igraph. A node may be in several, or in none.

    See Also
    --------
    losp_communities_of : The communities of one node.
    to_vertex_cover : The result as igraph has it.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_cover
    >>> G = nx.ring_of_cliques(6, 5)
    >>> G.add_edges_from((2, friend) for friend in range(10, 15))
    >>> cover = losp_cover(G)
    >>> len(cover), [sorted(nodes) for nodes in cover if 2 in nodes]
    (6, [[2, 10, 11, 12, 13, 14], [0, 1, 2, 3, 4]])
    """
    _refuse_seeds_and_size(options, "losp_cover")
    checked = checked_options(
        options, expected_size=expected_size, resolution=resolution, size_bound=size_bound
    )
    check_n_jobs(n_jobs)
    graph, skipped = whole_source(G, weight, "losp_cover").snapshot(), skipped_list(skip_missing)
    graph = graph.with_layer_weights(checked_layer_weights(graph, layer_weights))
    query = seedless_query(graph, checked, None, max_size, exclude, skipped)
    warn_of_skipped(graph, skipped)
    if query.bound < SMALLEST:
        raise ValueError(f"a cover's communities have at least {SMALLEST} nodes, not {query.bound}")
    with progress_bar(len(graph), progress, "node") as bar:
        cover = cover_of(graph, query, plan_for(checked, for_many=True), n_jobs, bar)
    return [set(graph.labels(nodes, False)) for nodes in cover]
