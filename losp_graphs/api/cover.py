"""Overlapping communities: those of one node, and of the whole graph."""

from typing import Any, Unpack

import numpy as np

from ..overlap.around import communities_around, joined_to
from ..overlap.reassignment import SMALLEST
from ..overlap.whole import cover_of
from ..prepared import whole_source
from ..query.many import Job
from ..query.options import Options, checked_options, checked_sizes
from ..query.request import source_for
from ..query.seeds import checked_seeds
from ..query.single import community, run_query
from ..runtime.progress import progress_bar
from .batch import check_n_jobs, plan_for_many


def _checked(options: Options, function: str) -> Options:
    for name in options.keys() & {"size", "seeds", "seed_weights"}:
        raise TypeError(f"{function} chooses its own seeds and sizes, and takes no {name!r}")
    return checked_options(options)


def losp_communities_of(
    G: Any,
    node: Any,
    *,
    max_size: int | None = None,
    weight: Any = "weight",
    exclude: Any = (),
    skip_missing: bool = False,
    **options: Unpack[Options],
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
    max_size, weight, exclude, skip_missing, **options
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
    checked = _checked(options, "losp_communities_of")
    with source_for(G, weight, checked) as source:
        if len(given := source.listed(node, "node")) != 1:
            raise ValueError(f"losp_communities_of takes one node, not {len(given)}")
        [(keys, by_name)], hints = checked_seeds(
            source, [given], None, exclude, skip_missing, numbered=False
        )
        _, limit = checked_sizes(None, max_size, 1, checked)
        graph, plan = source.reader([*hints.excluded, *keys]), plan_for_many(checked)
        own = graph.numbers(keys)
        around = communities_around(graph, own, plan) if limit > 1 else []
        if not around:
            graph = source.reader(hints.excluded)
            own = graph.numbers(keys)
            around = [community(run_query(graph, own, np.ones(1), plan, 0), 0, limit)[1:]]
        # The published ranking may pass over the node that links others to the seeds.
        found = [joined_to(graph, own, others[: limit - 1]) for others in around]
        return [set(graph.labels(nodes, by_name)) for nodes in found]


def losp_cover(
    G: Any,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    max_size: int | None = None,
    weight: Any = "weight",
    exclude: Any = (),
    skip_missing: bool = False,
    **options: Unpack[Options],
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
    max_size, weight, exclude, skip_missing, **options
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
    checked = _checked(options, "losp_cover")
    check_n_jobs(n_jobs)
    job = Job(plan_for_many(checked), *checked_sizes(None, max_size, 1, checked))
    if job.limit < SMALLEST:
        raise ValueError(f"a cover's communities have at least {SMALLEST} nodes, not {job.limit}")
    graph = whole_source(G, weight, "losp_cover").snapshot()
    _, hints = checked_seeds(graph, [], None, exclude, skip_missing, numbered=False)
    with progress_bar(len(graph), progress, "node") as bar:
        cover = cover_of(graph, job, hints, n_jobs, bar)
    return [set(graph.labels(nodes, False)) for nodes in cover]
