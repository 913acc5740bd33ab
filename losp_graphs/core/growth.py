"""The refined ranking: grow from the seeds, guided by the l1 scores."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Subgraph, helper, kernel, rounded
from .containers import pop, sift_up

SCORE_FLOOR = 0.02  # Of the top score: the walk may have missed a member.
UNSEEN, RANKED = -1, -2


class Growth(NamedTuple):
    """The constants of the growth; docs/refinement.md explains each."""

    guidance: float = 0.15
    hub_penalty: float = 0.33
    seniority: float = 0.3
    triangles: float = 5.0


class Guide(NamedTuple):
    """What the seeds and the l1 solution say about a sample."""

    seed_count: int
    scores: Floats  # For each node: its share of the top score, plus the floor.
    votes: Floats  # For each edge of a seed: its weight, raised if it lies in triangles.
    clustering: float  # The seeds' mean clustering coefficient.


@helper
def _seed_votes(sample: Subgraph, seed: int, boost: float, marks: Floats, votes: Floats) -> float:
    """Fill in the votes of `seed`, and return its clustering coefficient."""
    indptr, indices, weights, degrees = sample.indptr, sample.indices, sample.weights, sample.degrees
    for edge in range(indptr[seed], indptr[seed + 1]):
        marks[indices[edge]] = weights[edge]
    closed = possible = 0.0
    for edge in range(indptr[seed], indptr[seed + 1]):
        other, shared = indices[edge], 0.0
        for onward in range(indptr[other], indptr[other + 1]):
            shared += min(weights[onward], marks[indices[onward]])
        votes[edge] = weights[edge] * (1 + boost * shared / np.sqrt(degrees[seed] * degrees[other]))
        closed += weights[edge] * shared
        possible += weights[edge] * (degrees[seed] - weights[edge])
    for edge in range(indptr[seed], indptr[seed + 1]):
        marks[indices[edge]] = 0.0
    return closed / possible if closed > 0 and possible > 0 else 0.0


@kernel
def guide_for(sample: Subgraph, scores: Floats, seed_count: int, growth: Growth) -> Guide:
    """Return the guide to `sample`; nodes added by widening score 0."""
    size = len(sample.nodes)
    highest = clustering = 0.0
    for score in scores:
        highest = max(highest, score)
    relative = np.empty(size, np.float64)
    for node in range(size):
        relative[node] = SCORE_FLOOR + (scores[node] / highest if node < len(scores) else 0.0)
    marks = np.zeros(size, np.float64)
    votes = np.empty(np.int64(sample.indptr[seed_count]), np.float64)
    for seed in range(seed_count):
        clustering += _seed_votes(sample, seed, growth.triangles / seed_count, marks, votes)
    return Guide(seed_count, relative, votes, clustering / seed_count)


@kernel
def grow(
    sample: Subgraph, guide: Guide, prefix: Ints, length: int, growth: Growth
) -> Ints:
    """Extend `prefix` to `length` nodes, each time by the most wanted neighbour.

    Members vote for their neighbours. Those ranked early are surer, and count more.
    """
    size = len(sample.nodes)
    heap, place = np.empty(size, np.int64), np.full(size, UNSEEN, np.int64)
    support, appeal = np.zeros(size, np.float64), np.empty(size, np.float64)
    keys, ranking = np.empty(size, np.float64), np.empty(min(length, size), np.int64)
    for position in range(len(prefix)):
        ranking[position], place[prefix[position]] = prefix[position], RANKED
    waiting = 0
    for position in range(len(ranking)):
        if position >= len(prefix):
            if waiting == 0:
                return ranking[:position]
            ranking[position] = pop(heap, place, keys, sample.nodes, waiting)
            place[ranking[position]] = RANKED
            waiting -= 1
        member = ranking[position]
        say = max(position + 1.0, guide.seed_count) ** -growth.seniority
        weights = guide.votes if member < guide.seed_count else sample.weights
        for edge in range(sample.indptr[member], sample.indptr[member + 1]):
            node = np.int64(sample.indices[edge])
            if place[node] == RANKED:
                continue
            if place[node] == UNSEEN:
                place[node] = waiting
                waiting += 1
                # Between its degree in the graph and in the sample, which is biased low.
                degree = np.sqrt(sample.degrees[node] * sample.inner_degrees[node])
                appeal[node] = np.exp(
                    growth.guidance * np.log(guide.scores[node]) - growth.hub_penalty * np.log(degree)
                )
            support[node] += say * weights[edge]
            keys[node] = rounded(support[node] * appeal[node])
            sift_up(heap, place, keys, sample.nodes, node)
    return ranking
