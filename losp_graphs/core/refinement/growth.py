"""The ranking: members vote for their neighbours, and the most wanted joins next."""

from typing import Any, NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Ints, Subgraph, weight_at
from ..containers import copy_into, pop, rounded, sift_up

# A seed's vote rises by this, over the number of seeds, times the cosine of its own
# neighbourhood and the other's.
TRIANGLES = 5.0
DEGREE_FLOOR = 0.05  # Of the seeds' mean degree.
L1_FLOOR = 0.02  # Of the top l1 score: the short walk may have missed a member.
UNSEEN, RANKED = -1, -2


class Growth(NamedTuple):
    """The exponents of one stretch of growth."""

    guidance: float  # On a node's score.
    hub_penalty: float  # On its degree.
    seniority: float  # On a voter's rank.


class _Ballot(NamedTuple):
    """The nodes that have had votes, in a heap by `keys`."""

    heap: Ints
    place: Ints  # Of each node in the heap, or `UNSEEN` or `RANKED`.
    support: Floats  # Its votes.
    appeal: Floats  # The factor on them: up for its score, down for its degree.
    keys: Floats


class Guide(NamedTuple):
    """What the seeds and their walks say about a sample."""

    seed_count: int
    log_scores: Floats  # For each node.
    log_degrees: Floats
    votes: Floats  # For each edge of a seed: its weight and pull, raised if it lies in triangles.


@kernel
def _seed_votes(sample: Subgraph, seed: int, pulls: Floats, marks: Floats, votes: Floats) -> None:
    indptr, indices, weights = sample.indptr, sample.indices, sample.weights
    degrees, boost = sample.degrees, TRIANGLES / len(pulls)
    for edge in range(indptr[seed], indptr[seed + 1]):
        marks[indices[edge]] = weight_at(weights, edge)
    for edge in range(indptr[seed], indptr[seed + 1]):
        other, shared = indices[edge], 0.0
        for onward in range(indptr[other], indptr[other + 1]):
            shared += min(weight_at(weights, onward), marks[indices[onward]])
        raised = 1 + boost * shared / np.sqrt(degrees[seed] * degrees[other])
        votes[edge] = pulls[seed] * weight_at(weights, edge) * raised
    for edge in range(indptr[seed], indptr[seed + 1]):
        marks[indices[edge]] = 0.0


@kernel
def _take_logs(sample: Subgraph, closeness: Floats, l1: Floats, power: float, guide: Guide) -> None:
    floor = 0.0  # It keeps a thin bridge from outranking the seeds' own peers.
    for seed in range(guide.seed_count):
        floor += DEGREE_FLOOR * sample.degrees[seed] / guide.seed_count
    for node in range(len(closeness)):
        share = np.log(l1[node] + L1_FLOOR) if node < len(l1) else np.log(L1_FLOOR)
        guide.log_scores[node] = np.log(closeness[node]) + power * share
        # Between its degree in the graph and that in the sample, which is biased low.
        degree = np.sqrt(sample.degrees[node] * sample.inner_degrees[node])
        guide.log_degrees[node] = np.log(degree + floor)


@jitable
def guide_for(
    sample: Subgraph, pulls: Floats, closeness: Floats, l1: Floats, power: float
) -> Guide:
    """Score each node by its `closeness`, times its share of the top `l1` score to a `power`."""
    seed_count, rows = len(pulls), np.zeros((3, len(sample.nodes)), np.float64)
    votes = np.empty(np.int64(sample.indptr[seed_count]), np.float64)
    for seed in range(seed_count):
        _seed_votes(sample, seed, pulls, rows[0], votes)
    guide = Guide(seed_count, rows[1], rows[2], votes)
    _take_logs(sample, closeness, l1, power, guide)
    return guide


@jitable
def _appeal(guide: Guide, growth: Growth, node: Any) -> Any:
    penalty = growth.hub_penalty * guide.log_degrees[node]
    return np.exp(growth.guidance * guide.log_scores[node] - penalty)


@kernel
def _count_votes(
    sample: Subgraph, guide: Guide, growth: Growth, prefix: Ints, ballot: _Ballot
) -> int:
    """Let the nodes of `prefix` vote, and return how many others are then in the heap."""
    heap, place, support, appeal, keys = ballot
    for position, member in enumerate(prefix):
        place[member], is_seed = RANKED, member < guide.seed_count
        say = (guide.seed_count if is_seed else position + 1.0) ** -growth.seniority
        votes = guide.votes if is_seed else sample.weights
        for edge in range(sample.indptr[member], sample.indptr[member + 1]):
            support[sample.indices[edge]] += say * weight_at(votes, edge)
    waiting = 0
    for node in range(len(place)):
        if support[node] > 0 and place[node] == UNSEEN:
            place[node], appeal[node] = waiting, _appeal(guide, growth, node)
            keys[node], waiting = rounded(support[node] * appeal[node]), waiting + 1
            sift_up(heap, place, keys, sample.keys, node)
    return waiting


@kernel
def _grow(
    sample: Subgraph, guide: Guide, growth: Growth, ranking: Ints, given: int, ballot: _Ballot
) -> int:
    heap, place, support, appeal, keys = ballot
    waiting = _count_votes(sample, guide, growth, ranking[:given], ballot)
    for position in range(given, len(ranking)):
        if waiting == 0:
            return position
        member = ranking[position] = pop(heap, place, keys, sample.keys, waiting)
        place[member], waiting = RANKED, waiting - 1
        say = (position + 1.0) ** -growth.seniority
        for edge in range(sample.indptr[member], sample.indptr[member + 1]):
            node = np.int64(sample.indices[edge])
            if place[node] == UNSEEN:
                place[node], appeal[node] = waiting, _appeal(guide, growth, node)
                waiting += 1
            if place[node] != RANKED:
                support[node] += say * weight_at(sample.weights, edge)
                keys[node] = rounded(support[node] * appeal[node])
                sift_up(heap, place, keys, sample.keys, node)
    return len(ranking)


@jitable
def grow(sample: Subgraph, guide: Guide, prefix: Ints, length: int, growth: Growth) -> Ints:
    """Extend `prefix`, which holds the seeds, to `length` nodes.

    Members vote for their neighbours. Those ranked early are surer, and count more.
    """
    size = len(sample.nodes)
    ranking = np.empty(min(length, size), np.int64)
    copy_into(prefix, ranking)
    heap, place = np.empty(size, np.int64), np.full(size, UNSEEN, np.int64)
    floats = np.zeros((3, size), np.float64)
    ballot = _Ballot(heap, place, floats[0], floats[1], floats[2])
    return ranking[: _grow(sample, guide, growth, ranking, len(prefix), ballot)]
