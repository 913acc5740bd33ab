"""The ranking: members vote for their neighbours, and the most wanted joins next."""

from typing import Any, NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Integer, Ints, Subgraph
from ..containers import copy_into, pop, rounded, sift_up

# A seed's vote rises by this, over the number of seeds, times the cosine of its own
# neighbourhood and the other's.
TRIANGLES = 5.0
DEGREE_FLOOR = 0.05  # Of the seeds' mean degree.
L1_FLOOR = 0.02  # Of the top l1 score: the short walk may have missed a member.
UNSEEN, RANKED = -1, -2
_Work = tuple[Ints, Ints, Floats, Floats, Floats]


class Growth(NamedTuple):
    """The exponents of one stretch of growth."""

    guidance: float  # On a node's score.
    hub_penalty: float  # On its degree.
    seniority: float  # On a voter's rank.


class Guide(NamedTuple):
    """What the seeds and their walks say about a sample."""

    seed_count: int
    scores: Floats  # For each node; positive.
    votes: Floats  # For each edge of a seed: its weight, raised if it lies in triangles.
    degree: float  # The seeds' mean degree.


@kernel
def _seed_votes(sample: Subgraph, seed: int, boost: float, marks: Floats, votes: Floats) -> None:
    indptr, indices, weights = sample.indptr, sample.indices, sample.weights
    degrees = sample.degrees
    for edge in range(indptr[seed], indptr[seed + 1]):
        marks[indices[edge]] = weights[edge]
    for edge in range(indptr[seed], indptr[seed + 1]):
        other, shared = indices[edge], 0.0
        for onward in range(indptr[other], indptr[other + 1]):
            shared += min(weights[onward], marks[indices[onward]])
        votes[edge] = weights[edge] * (1 + boost * shared / np.sqrt(degrees[seed] * degrees[other]))
    for edge in range(indptr[seed], indptr[seed + 1]):
        marks[indices[edge]] = 0.0


@jitable
def guide_for(sample: Subgraph, scores: Floats, seed_count: int) -> Guide:
    """Return the guide to `sample`."""
    marks = np.zeros(len(sample.nodes), np.float64)
    votes = np.empty(np.int64(sample.indptr[seed_count]), np.float64)
    for seed in range(seed_count):
        _seed_votes(sample, seed, TRIANGLES / seed_count, marks, votes)
    degree = sample.degrees[:seed_count].sum() / seed_count
    return Guide(seed_count, scores, votes, degree)


@jitable
def _appeal(sample: Subgraph, guide: Guide, growth: Growth, node: Integer) -> Any:
    """Return the factor on a node's votes: up for its score, down for its degree."""
    # Between its degree in the graph and that in the sample, which is biased low.
    degree = np.sqrt(sample.degrees[node] * sample.inner_degrees[node])
    # The floor keeps a thin bridge from outranking the seeds' own peers.
    penalty = growth.hub_penalty * np.log(degree + DEGREE_FLOOR * guide.degree)
    return np.exp(growth.guidance * np.log(guide.scores[node]) - penalty)


@kernel
def _grow(
    sample: Subgraph, guide: Guide, growth: Growth, ranking: Ints, given: int, work: _Work
) -> int:
    heap, place, support, appeal, keys = work
    for position in range(given):
        place[ranking[position]] = RANKED
    waiting = 0
    for position in range(len(ranking)):
        if position >= given:
            if waiting == 0:
                return position
            ranking[position] = pop(heap, place, keys, sample.keys, waiting)
            place[ranking[position]] = RANKED
            waiting -= 1
        member = ranking[position]
        is_seed = member < guide.seed_count
        say = (guide.seed_count if is_seed else position + 1.0) ** -growth.seniority
        for edge in range(sample.indptr[member], sample.indptr[member + 1]):
            node = np.int64(sample.indices[edge])
            if place[node] == UNSEEN:
                place[node], appeal[node] = waiting, _appeal(sample, guide, growth, node)
                waiting += 1
            if place[node] != RANKED:
                support[node] += say * (guide.votes[edge] if is_seed else sample.weights[edge])
                keys[node] = rounded(support[node] * appeal[node])
                sift_up(heap, place, keys, sample.keys, node)
    return len(ranking)


@jitable
def grow(sample: Subgraph, guide: Guide, prefix: Ints, length: int, growth: Growth) -> Ints:
    """Extend `prefix` to `length` nodes, each time by the most wanted neighbour.

    Members vote for their neighbours. Those ranked early are surer, and count more.
    """
    size = len(sample.nodes)
    ranking = np.empty(min(length, size), np.int64)
    copy_into(prefix, ranking)
    heap, place = np.empty(size, np.int64), np.full(size, UNSEEN, np.int64)
    floats = np.zeros((3, size), np.float64)
    work = heap, place, floats[0], floats[1], floats[2]
    return ranking[: _grow(sample, guide, growth, ranking, len(prefix), work)]
