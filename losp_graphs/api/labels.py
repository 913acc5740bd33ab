"""Labels for a whole graph, from sets of seeds that compete."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..adapters import PreparedGraph, Source
from ..adapters.source import is_collection
from ..query.layer_weights import weights_for
from ..query.many import in_snapshot
from ..query.options import checked_options
from ..query.plan import plan_for
from ..query.resolving import Constraints, resolve_queries
from ..query.seeds import is_mapping
from ..query.single import Query
from ..query.voting import label_nodes
from ..results.labels import Labels
from ..sources import whole_source


def _checked_sets(source: Source, seeds: Any) -> dict[Any, Any]:
    if not is_mapping(seeds):
        raise TypeError(
            f"seeds must map each label to its seeds, as {{'a': [1, 2], 'b': [7]}} does, "
            f"not be a {type(seeds).__name__}"
        )
    sets = dict(seeds.items())
    if not sets:
        raise ValueError("no labels were given; at least one is needed, with its seeds")
    if len(sets) < len(seeds):
        raise ValueError("seeds has a label twice; give each once, with a list of its seeds")
    are_single = not any(map(is_collection, sets.values()))
    if (
        are_single
        and all(x in source for x in sets)
        and any(x not in source for x in sets.values())
    ):
        raise ValueError(
            "seeds maps nodes to labels, but must map each label to its seeds; "
            "networkx.utils.groups(seeds) turns it round"
        )
    return sets


def _check_one_label_each(graph: PreparedGraph, queries: list[Query], names: list[Any]) -> None:
    label_of: dict[int, int] = {}
    for at, query in enumerate(queries):
        for seed in query.seeds:
            if label_of.setdefault(seed, at) != at:
                (node,) = graph.labels_of([seed], query.by_name)
                raise ValueError(
                    f"{node!r} is a seed of both {names[label_of[seed]]!r} and {names[at]!r}; "
                    "a node has one label, and losp_communities finds groups that overlap"
                )


def losp_labels(
    G: Any,
    seeds: Mapping[Any, Any],
    *,
    weight: Any = "weight",
    layer_weights: Mapping[Any, float] | None = None,
    among: Any = None,
    exclude: Any = (),
    skip_missing: bool = False,
    progress: bool | None = None,
) -> Labels:
    """Give each node the label of the seeds that it belongs with.

    Unlike a query, this reads the whole graph. Every node that some seed can reach gets a
    label, even if it is of a class that has no seeds.

    Parameters
    ----------
    G, weight, exclude, skip_missing
        As for `losp_community`.
    seeds : mapping
        From each label to a node or an iterable of nodes, which keep that label.
    layer_weights : mapping, optional
        As for `losp_community`. All the labels share one set of weights.
    among : collection of nodes, function of a node, or name of a kind, optional
        The nodes that get a label, besides the seeds. Labels spread through all nodes.
    progress : bool, optional
        Whether to show a bar. By default, only on a long interactive run.

    Returns
    -------
    Labels
        It has igraph's vertices by their names if all the seeds were names.

    Raises
    ------
    ValueError
        If a node is a seed of two labels.

    Notes
    -----
    Each node starts with half a vote for the label that Poisson learning gives it, and half for
    that in whose `losp_expansion` it has the highest `membership`. The votes are then averaged
    over one and two steps and squared, in four rounds.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_labels
    >>> G = nx.karate_club_graph()
    >>> labels = losp_labels(G, {"Mr. Hi": [0], "Officer": [33]})
    >>> [node for node, club in G.nodes("club") if labels[node] != club]
    [8]
    >>> nx.set_node_attributes(G, labels, "guess")
    """
    options, source = checked_options({}), whole_source(G, weight, "losp_labels")
    sets, plan = _checked_sets(source, seeds), plan_for(options, for_many=True)
    constraints = Constraints(None, None, None, exclude, None, skip_missing, layer_weights, among)
    names, titles = list(sets), [f"label {name!r}" for name in sets]
    queries = resolve_queries(source, list(sets.values()), options, constraints, titles=titles)
    graph = source.snapshot()
    queries = queries if graph is source else in_snapshot(graph, queries)
    _check_one_label_each(graph, queries, names)
    graph = graph.with_layer_weights(weights_for(graph, queries, plan))
    chosen, confidence = label_nodes(graph, queries, plan, progress)
    numbers, by_name = np.flatnonzero(chosen >= 0), all(query.by_name for query in queries)
    seed_numbers = np.concatenate([query.seeds for query in queries])
    allowed = queries[0].among
    if allowed:
        numbers = np.union1d(numbers[allowed.allows(graph, numbers, by_name)], seed_numbers)
    nodes = graph.labels(numbers, by_name)
    return Labels(
        {node: names[at] for node, at in zip(nodes, chosen[numbers].tolist(), strict=True)},
        dict(zip(nodes, confidence[numbers].tolist(), strict=True)),
        dict(graph.layer_weights),
        frozenset(graph.labels(seed_numbers, by_name)),
    )
