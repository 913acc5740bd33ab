"""Whether seeds belong together, and how far to trust their community."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.random import Generator

from ..adapters import PreparedGraph
from ..checks import integer
from ..core.cohesion import p_value
from ..core.subgraph import allowed_links
from ..query.among import Among
from ..query.known import RandomState
from ..query.many import in_snapshot
from ..query.options import checked_options
from ..query.plan import Plan, plan_for
from ..query.resolving import Constraints, resolve_query
from ..query.single import Query, run
from ..results.building import build_expansion
from ..results.seed_check import SeedCheck
from ..runtime.progress import progress_bar
from ..sources import whole_source

FOLDS = 5
MAX_RANK = 2000  # A seed that was left out is looked for this far, or to the community's end.


def _left_out(
    graph: PreparedGraph, query: Query, plan: Plan, rng: Generator
) -> tuple[dict[int, int], set[int], int]:
    """Leave out each fold. Return the seeds' ranks, the recovered ones, and the median size."""
    seeds = graph.numbers(query.seeds)
    folds = rng.permutation(len(seeds)) % FOLDS
    ranks: dict[int, int] = {}
    recovered, sizes = set(), []
    for fold in np.unique(folds):
        kept = query._replace(seeds=seeds[folds != fold].tolist())
        count = len(kept.seeds)
        result = run(graph, kept._replace(size=max(query.size, count + MAX_RANK)), plan)
        size = min(kept.size_at(result.cut), len(result.ranking))
        added = result.nodes[result.ranking[count : max(size, count + MAX_RANK)]]
        at = np.flatnonzero(np.isin(added, seeds))
        ranks.update(zip(added[at].tolist(), (at + 1).tolist(), strict=True))
        recovered.update(added[at[count + at < size]].tolist())
        sizes.append(size)
    return ranks, recovered, round(np.median(sizes))


def check_seeds(
    G: Any,
    seeds: Any,
    *,
    size: int | None = None,
    max_size: int | None = None,
    expected_size: float | None = None,
    resolution: float = 1.0,
    size_bound: int | None = None,
    weight: Any = "weight",
    layer_weights: Mapping[Any, float] | None = None,
    among: Any = None,
    exclude: Any = (),
    skip_missing: bool = False,
    n_draws: int = 999,
    seed: RandomState = 0,
    progress: bool | None = None,
) -> SeedCheck:
    """Test whether `seeds` belong together in `G`, and how well some of them find the rest.

    Unlike a query, this reads the whole graph.

    Parameters
    ----------
    G, weight, skip_missing
        As for `losp_community`.
    seeds : iterable of nodes
        Two nodes or more.
    size, max_size, expected_size, resolution, size_bound
        As for `losp_community`. They set the communities in which seeds are looked for.
    layer_weights : mapping, optional
        As for `losp_community`. By default every layer has 1.
    among : collection of nodes, function of a node, or name of a kind, optional
        As for `losp_community`. The random sets are drawn from these nodes and the seeds. A
        function is called on every node.
    exclude : node or iterable of nodes, optional
        As for `losp_community`. No random set has these nodes either.
    n_draws : int, default 999
        The number of random sets that the seeds are compared with; at least 19, the
        fewest that can give a `p_value` of 0.05.
    seed : int, numpy.random.Generator or None, default 0
        For the random choices.
    progress : bool, optional
        Whether to show a bar. By default, only on a long interactive run.

    Returns
    -------
    SeedCheck

    Raises
    ------
    ValueError
        If there are fewer than two seeds.

    Notes
    -----
    The test measures how much of a short random walk from each seed reaches the other
    seeds. It does the same for random sets, in which each seed gives way to a node of
    about its degree. Then ``p_value = (1 + sets that are as close) / (1 + n_draws)``.

    For `recovery` the seeds are dealt into five folds, or into one each if they are fewer.
    Each fold is left out in turn, and looked for in the community of the others.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import check_seeds
    >>> print(check_seeds(nx.ring_of_cliques(30, 6), [0, 1, 2, 3, 100]))
    The 5 seeds are closer to each other than random nodes of like degree (p = 0.001).
    When some are left out, the others find 4 of the 5 again (80%), in a community of about 7 nodes.
    This seed does not fit the community of the others: 100.
    """
    n_draws, rng = integer(19)("n_draws", n_draws), np.random.default_rng(seed)
    options = checked_options(
        {}, expected_size=expected_size, resolution=resolution, size_bound=size_bound
    )
    constraints = Constraints(
        size, max_size, None, exclude, None, skip_missing, layer_weights, among
    )
    source = whole_source(G, weight, "check_seeds")
    query = resolve_query(source, seeds, options, constraints)
    if len(query.seeds) < 2:
        (only,) = source.labels_of(query.seeds, query.by_name)
        raise ValueError(
            f"the check compares seeds with each other, so it needs at least two, not only {only!r}"
        )
    graph = source.snapshot()
    query = query if graph is source else in_snapshot(graph, [query])[0]
    # Weights that the seeds chose would make them seem closer than they are.
    graph = graph.with_layer_weights(query.layer_weights)
    numbers, plan = graph.numbers(query.seeds), plan_for(options, for_many=True)
    reader, is_drawn = graph.without_labels().reader(query.excluded), np.ones(len(graph), bool)
    if query.among:
        is_drawn = query.among.allows(graph, np.arange(len(graph)), query.by_name)
        is_drawn[numbers] = True  # Or a seed of another kind could never be found again.
        query = query._replace(among=Among(is_drawn.__getitem__, False))
    ranks, recovered, usual_size = _left_out(reader, query, plan, rng)
    with progress_bar(n_draws, progress, "draw") as bar:
        links = allowed_links(graph.csr, query.excluded)
        chance = p_value(links, numbers, (bar.update() for _ in range(n_draws)), rng, is_drawn)
    strays = build_expansion(reader, query, run(reader, query, plan), options).stray_seeds
    columns = {
        "node": graph.labels(numbers, query.by_name),
        "rank": list(map(ranks.get, numbers.tolist())),
        "recovered": [number in recovered for number in numbers.tolist()],
        "stray": [number in strays for number in numbers.tolist()],
    }
    return SeedCheck(chance, len(recovered) / len(numbers), columns, usual_size)
