"""Letting each node join the communities that its links speak for, and leave the others."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.special import betainc

from ..core.arrays import Floats, Ints
from ..core.ordering import rounded
from .distinct import MAX_MEMBERSHIPS, distinct_communities

ROUNDS = 3
SMALLEST = 3  # Nodes in a community.
# How unlikely a node's links must be by chance, to join its best community, and any other.
FIRST_P_VALUE, FURTHER_P_VALUE = 0.05, 0.001
MIN_SHARE_TO_STAY = 0.5  # A member stays with this share of the links that it has to any community.


def one_way(links: sparse.csr_array) -> sparse.csr_array:
    """Return each edge once, in the row of its end of lower degree, so that no row is long."""
    edges, degrees = links.tocoo(), np.diff(links.indptr)
    rise = degrees[edges.col] - degrees[edges.row]
    kept = (rise > 0) | ((rise == 0) & (edges.row < edges.col))
    return sparse.csr_array((kept[kept], (edges.row[kept], edges.col[kept])), links.shape)


def connected_parts(edges: sparse.csr_array, communities: Sequence[Ints]) -> list[Ints]:
    """Return the components of two nodes or more that the `edges` make of each community."""
    from scipy.sparse.csgraph import connected_components

    if not communities:
        return []
    # All are split at once, in a graph that has a copy of a node for each of its communities.
    nodes = np.concatenate(communities).astype(np.int64)
    offsets = np.repeat(np.arange(len(communities)) * edges.shape[0], list(map(len, communities)))
    copies = np.sort(offsets + nodes)
    nodes = copies - offsets
    leaving = edges[nodes].tocoo()
    wanted = offsets[leaving.row] + leaving.col
    heads = copies.searchsorted(wanted).clip(max=len(copies) - 1)
    inside = copies[heads] == wanted
    links = sparse.coo_array(
        (inside[inside], (leaving.row[inside], heads[inside])), (len(nodes),) * 2
    )
    _, part_of = connected_components(links, directed=False)
    sizes = np.bincount(part_of)
    order = np.argsort(part_of, kind="stable")
    return np.split(nodes[order[sizes[part_of[order]] > 1]], np.cumsum(sizes[sizes > 1]))[:-1]


def _incidence(communities: Sequence[Ints], node_count: int) -> sparse.csr_array:
    nodes, starts = np.concatenate(communities), np.cumsum([0, *map(len, communities)])
    return sparse.csr_array((np.ones(len(nodes)), nodes, starts), (len(communities), node_count))


def _highest_by_node(values: Floats, nodes: Ints) -> Floats:
    """Return, for each value, the highest that its node has."""
    highest = np.full(nodes.max(initial=0) + 1, -np.inf)
    np.maximum.at(highest, nodes, values)
    return highest[nodes]


def _moved(links: sparse.csr_array, communities: Sequence[Ints], limit: int) -> list[Ints]:
    """Return the communities after one round, each with its `limit` surest members."""
    if not communities:
        return []
    degrees, edge_counts = links.sum(axis=1), np.diff(links.indptr)
    members = _incidence(communities, len(degrees))
    voters = members @ sparse.diags_array(1.0 * (members.sum(axis=0) <= MAX_MEMBERSHIPS))
    # Adding the members lists those too that have no link to a voter.
    ties = (voters @ links).maximum(members * np.finfo(float).tiny).tocoo()
    groups, nodes = ties.row, ties.col
    is_member, degree = members[groups, nodes] > 0, degrees[nodes]

    # By chance, each of a node's edges ends in a community with that one's share of all edges.
    # By weight, one heavy part of the graph would make a link to any other part seem unlikely.
    own = edge_counts[nodes]
    share = ((members @ edge_counts)[groups] - is_member * own) / (edge_counts.sum() - own)
    hits = rounded(own * np.minimum(1, ties.data / degree))
    misses = np.maximum(0, own - hits)
    chance = rounded(betainc(hits, misses + 1, np.clip(share, 0, 1)))

    stays = is_member & (hits >= MIN_SHARE_TO_STAY * _highest_by_node(hits, nodes))
    is_best = -chance == _highest_by_node(-chance, nodes)
    # No number of links is unlikely for a hub, but it may have more than the members have.
    sizes = members.sum(axis=1)
    usual = np.bincount(groups, is_member * ties.data) / sizes
    is_central = (rounded(ties.data) > rounded(usual[groups])) & (2 * hits > sizes[groups])
    is_likely = (chance < np.where(is_best, FIRST_P_VALUE, FURTHER_P_VALUE)) | is_central
    # Any one link to a small community is unlikely, so by that alone it would snowball.
    joins = (is_likely & (hits > 1.5)) | (is_best & (2 * hits > own))
    kept = np.flatnonzero(stays | joins)
    kept = kept[np.lexsort((nodes[kept], chance[kept], groups[kept]))]
    starts = groups[kept].searchsorted(np.arange(len(communities) + 1))
    return [nodes[kept[start:end][:limit]] for start, end in pairwise(starts)]


def _pruned(communities: Sequence[Ints], smallest: int) -> list[Ints]:
    """Return them, the largest first, without the tiny ones and the fragments of others."""
    large = [nodes for nodes in communities if len(nodes) >= smallest]
    large.sort(key=lambda nodes: (-len(nodes), nodes.min()))
    return [large[at] for at in distinct_communities(large)]


def reassign_nodes(links: sparse.csr_array, found: Sequence[Ints], limit: int) -> list[Ints]:
    """Return the connected communities that those `found` settle into, of up to `limit` nodes."""
    # An answer that is only its pair of seeds may still attract their common neighbours.
    communities = _pruned(found, 2)
    for _ in range(ROUNDS):
        communities = _pruned(_moved(links, communities, limit), SMALLEST)
    edges = one_way(links)
    parts = connected_parts(edges, communities)
    if sorted(map(len, parts)) != sorted(map(len, communities)):
        # A node has left that held others together. One more round lets those find a new home.
        parts = connected_parts(edges, _moved(links, _pruned(parts, SMALLEST), limit))
        communities = _pruned(parts, SMALLEST)
    return communities
