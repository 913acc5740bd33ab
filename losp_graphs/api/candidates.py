"""The likeliest further members of a list."""

from collections.abc import Mapping
from typing import Any

from ..adapters import Source
from ..checks import MAX_NODES, integer, warn
from ..core.subgraph import adjacency
from ..query.candidates import Ranked, rank_candidates
from ..query.options import checked_options
from ..query.plan import plan_for
from ..query.resolving import Constraints, resolve_query, source_for
from ..query.single import Query
from ..results.candidates import Candidates
from ..results.explaining import Surroundings

COUNTED_PER_CANDIDATE = 1000  # Nodes of the graph. To count a view's may take a scan.


def _pool(source: Source, query: Query, ranked: Ranked, count: int) -> tuple[int, bool]:
    """Return how many nodes might have been candidates, and whether that is all or a part."""
    seeds = len(query.seeds)
    limit = max(min(MAX_NODES, COUNTED_PER_CANDIDATE * count), len(ranked.is_allowed) + 1)
    read = int(ranked.is_allowed.sum()) - seeds
    if not source.knows_node_count():
        return read, False
    nodes = source.node_count(limit)
    if query.among:
        return read, nodes == len(ranked.is_allowed) + len(query.excluded)
    return max(read, nodes - seeds - len(query.excluded)), nodes < limit


def losp_candidates(
    G: Any,
    seeds: Any,
    count: int = 50,
    *,
    weight: Any = "weight",
    seed_weights: Mapping[Any, float] | None = None,
    layer_weights: Mapping[Any, float] | None = None,
    among: Any = None,
    exclude: Any = (),
    answers: Mapping[Any, bool] | None = None,
    skip_missing: bool = False,
    solver: str | None = None,
) -> Candidates:
    """Return the `count` nodes that are likeliest to belong with `seeds`, and how far to trust it.

    Use this for a long list, such as the genes of a disease, whose members need not form a
    community with a boundary.

    Parameters
    ----------
    G, seeds, weight, seed_weights, among, exclude, skip_missing
        As for `losp_community`.
    count : int, default 50
        The number of candidates. The seeds do not count. If the seeds lead to fewer nodes,
        you get those and a warning.
    layer_weights : mapping, optional
        For a graph with layers: how much each counts. 0 switches a layer off, and one that is
        not named has 1. By default up to three seeds leave all at 1, and more decide.
    answers : mapping or pandas.Series, optional
        From nodes that you have checked to True or False: whether each belongs. None of them
        is returned. The nodes like a True move up the list, and those like a False move down.
    solver : str, optional
        A cvxpy solver for the mixture, or "direct", which gives the same answer without cvxpy.

    Returns
    -------
    Candidates

    Notes
    -----
    Nodes are ranked by a mixture of components: walks of several lengths on each layer, each
    divided by a power of the degree, and the ranking of `losp_expansion`. With ``o[s, j]`` the
    chance that the component j gives the seed s when s is held out, the m shares maximise
    ``sum(log(o @ shares)) + sum(log(shares)) / m``. With up to three seeds, the candidates are
    simply the first nodes of that ranking.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_candidates
    >>> G = nx.les_miserables_graph()
    >>> students = ["Enjolras", "Combeferre", "Courfeyrac", "Feuilly", "Joly", "Bahorel"]
    >>> print(losp_candidates(G, students, count=5))
    5 candidates from 6 seeds: 'Bossuet', 'Gavroche', 'Marius', 'Prouvaire', 'Grantaire'
    When seeds are held out, 6 of the 6 (100%) come back among the first 5. Chance would give 6.9%.
    """
    count, options = integer(1, MAX_NODES // 2)("count", count), checked_options({"solver": solver})
    constraints = Constraints(
        None, None, seed_weights, exclude, answers, skip_missing, layer_weights, among
    )
    with source_for(G, weight, options) as source:
        query = resolve_query(source, seeds, options, constraints)
        reader, ranked = rank_candidates(source, query, plan_for(options), count)
        region, labels = ranked.region, reader.labels(ranked.region.nodes, query.by_name)
        pool, weights = _pool(source, query, ranked, count), query.weights_in(reader)
    nodes = [labels[at] for at in ranked.order.tolist()]
    if len(nodes) < count:
        which = " that among allows" if query.among else ""
        warn(f"count is {count:,}, but the seeds lead to only {len(nodes):,} other nodes{which}")
    names = source.layer_rows.names if source.layer_rows else ()
    return Candidates(
        nodes,
        dict(zip(nodes, ranked.scores.tolist(), strict=True)),
        ranked.recovery,
        dict(zip(names, ranked.layer_weights.tolist(), strict=False)),
        Surroundings(labels, adjacency(region), region.degrees, weights),
        [None if at < 0 else names[at] for at in ranked.layers.tolist() if names],
        count,
        *pool,
    )
