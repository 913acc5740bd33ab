"""The communities of one node: one for each distinct group of its neighbours.

The node itself is excluded from every query, as walks would pass through it from one of its
communities to the next.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..adapters.source import Reader
from ..checks import MAX_NODES
from ..core.arrays import Floats, Ints
from ..core.ordering import descending, rounded
from ..core.subgraph import adjacency, induce
from ..query.plan import Plan
from ..query.search import top
from ..query.single import Query, run
from .distinct import distinct_communities

FEWEST_LINKS = 2  # One link to a community may be chance.
MIN_TIE_SHARE = 0.3  # Of the node's ties to its first community, for another to count.
# Fewer will do if they lead to most of its members, and have this share of the first's mean weight.
MIN_WEIGHT_SHARE = 0.1


def _groups(
    graph: Reader, neighbours: Ints, community_of: Callable[[Ints], Ints]
) -> Iterator[tuple[Ints, int]]:
    """Yield positions in `neighbours` that share a community, and that community's size."""
    among = induce(graph.fetch(neighbours), neighbours)
    # Those that know nobody but the node can belong only with each other.
    is_grouped = among.edge_counts == 0
    yield np.flatnonzero(is_grouped), max(1, int(is_grouped.sum()))
    inwardness = among.inner_degrees / np.sqrt(among.degrees)
    for at in descending(inwardness, among.keys, len(neighbours)).tolist():
        if not is_grouped[at]:
            found = community_of(neighbours[at : at + 1])
            group = np.flatnonzero(np.isin(neighbours, found))
            is_grouped[group] = True
            yield group, len(found)


def _ties(graph: Reader, node: Ints) -> tuple[Ints, Floats]:
    """Return the node's neighbours that are not excluded, and its edges' relative weights."""
    rows = graph.fetch(node)
    row = slice(rows.starts[node[0]], rows.ends[node[0]])
    neighbours = rows.indices[row].astype(np.int64)
    weights = rows.weights[row] if len(rows.weights) else np.ones(len(neighbours))
    is_allowed = np.isin(neighbours, graph.within_reach(np.setdiff1d(neighbours, rows.excluded)))
    return neighbours[is_allowed], weights[is_allowed] / weights.max(initial=0)


def _suffice(ties: Floats, first: Floats, size: int) -> bool:
    """Return whether `ties` to a community of `size` count, beside those to the `first` one."""
    if rounded(ties.sum() / first.sum()) >= rounded(MIN_TIE_SHARE):
        return True
    is_light = rounded(ties.mean() / first.mean()) < rounded(MIN_WEIGHT_SHARE)
    return 2 * len(ties) > size and not is_light


def joined_to(graph: Reader, node: Ints, others: Ints) -> Ints:
    """Return `node`, and those of the `others` to which a path among them leads from it."""
    from scipy.sparse.csgraph import connected_components

    links = adjacency(induce(graph.fetch(others), others))
    _, part_of = connected_components(links, directed=False)
    touched = part_of[np.isin(others, _ties(graph, node)[0])]
    return np.append(node, others[np.isin(part_of, touched)])


def communities_around(graph: Reader, node: Ints, query: Query, plan: Plan) -> list[Ints]:
    """Return the other members of each community of one excluded `node`, in ranked order.

    Each is the whole answer to `query`, with some of the node's neighbours as its seeds.
    """

    def community_of(seeds: Ints) -> Ints:
        result = run(graph, query._replace(seeds=graph.keys(seeds)), plan)
        return top(result, result.cut)

    neighbours, ties = _ties(graph, node)
    if len(neighbours) < FEWEST_LINKS:
        return []
    groups, sizes = zip(*_groups(graph, neighbours, community_of), strict=True)
    strengths = rounded(np.array([ties[group].sum() for group in groups]))
    # A large community holds many of the neighbours by chance.
    order = np.argsort(-rounded(strengths / np.sqrt(sizes)), kind="stable")
    communities: list[Ints] = []
    is_explained, first = np.zeros(len(neighbours), bool), ties[:0]
    for at in order.tolist():
        # Ties that an earlier community explains are no evidence of another.
        fresh = ties[groups[at][~is_explained[groups[at]]]]
        # The answers of ``refine=False`` never change: all its ties count, and no size does.
        own, size = (fresh, sizes[at]) if plan.refine else (ties[groups[at]], MAX_NODES)
        if len(fresh) >= FEWEST_LINKS and (not communities or _suffice(own, first, size)):
            first = first if communities else own
            communities.append(community_of(neighbours[groups[at]]))
            is_explained |= np.isin(neighbours, communities[-1])
    return [communities[at] for at in distinct_communities(communities)]
