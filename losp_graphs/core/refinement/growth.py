"""The ranking: members vote for their neighbours, and the node of highest priority joins next.

For a node v, with u running over its neighbours that are already ranked::

    votes(v) = sum(weight(u, v) * rank(u) ** -rank_decay)
    prior(v) = closeness(v) * (l1(v) / max(l1) + L1_FLOOR) ** l1_power
    priority(v) = votes(v) * prior(v) ** prior_power / degree(v) ** hub_penalty

Every seed has the rank of the last seed, and `_seed_votes` gives the weights of its edges.
`degree` is the geometric mean of the degrees in the graph and in the region, plus
`DEGREE_FLOOR` times the seeds' mean degree.
"""

from typing import Any, NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Indices, Ints, Rows, Subgraph, unsigned, weight_at
from ..containers import copy_into
from ..ordering import pop, rounded, sift_up
from ..subgraph import induce

TRIANGLE_BOOST = 5.0  # With few seeds, shared neighbours are all that tells their edges apart.
DEGREE_FLOOR = 0.05  # Of the seeds' mean degree.
L1_FLOOR = 0.02  # Of the top l1 score: the short walk may have missed a member.
UNSEEN, RANKED = -1, -2


class GrowthExponents(NamedTuple):
    """The exponents of one stretch of growth."""

    prior_power: float  # On a node's prior.
    hub_penalty: float  # On its degree.
    rank_decay: float  # On a voter's rank.


class _VoteHeap(NamedTuple):
    """The nodes that have had votes, in a heap by `keys`."""

    heap: Indices
    place: Ints  # Of each node in the heap, or `UNSEEN` or `RANKED`.
    votes: Floats
    factors: Floats  # On the votes: up for a node's prior, down for its degree.
    keys: Floats  # The priorities, rounded so that ties stay ties.
    voted: Indices  # Room for the unranked neighbours of one node.


class NodePriors(NamedTuple):
    """What the seeds and their walks say about a sample."""

    seed_count: int
    log_scores: Floats  # For each node.
    log_degrees: Floats
    seed_votes: Floats  # For each edge of a seed.


@kernel
def _seed_votes(
    sample: Subgraph, seed: int, seed_weights: Floats, marks: Floats, votes: Floats
) -> None:
    """Give each edge of `seed` the vote ``seed weight * edge weight * (1 + boost * cosine)``.

    ``boost = TRIANGLE_BOOST / number of seeds``. The cosine is the weight of the two ends'
    shared neighbours, over the root of the product of their degrees.
    """
    indptr, indices, weights = sample.indptr, sample.indices, sample.weights
    degrees, boost = sample.degrees, TRIANGLE_BOOST / len(seed_weights)
    for edge in range(indptr[seed], indptr[seed + 1]):
        marks[indices[edge]] = weight_at(weights, edge)
    for edge in range(indptr[seed], indptr[seed + 1]):
        other, shared = indices[edge], 0.0
        for second_edge in range(indptr[other], indptr[other + 1]):
            shared += min(weight_at(weights, second_edge), marks[indices[second_edge]])
        raised = 1 + boost * shared / np.sqrt(degrees[seed] * degrees[other])
        votes[edge] = seed_weights[seed] * weight_at(weights, edge) * raised
    for edge in range(indptr[seed], indptr[seed + 1]):
        marks[indices[edge]] = 0.0


@kernel
def _take_logs(
    sample: Subgraph, closeness: Floats, l1: Floats, power: float, priors: NodePriors
) -> None:
    floor = 0.0  # It keeps a thin bridge from outranking the seeds' own peers.
    for seed in range(priors.seed_count):
        floor += DEGREE_FLOOR * sample.degrees[seed] / priors.seed_count
    for node in range(len(closeness)):
        share = np.log(l1[node] + L1_FLOOR) if node < len(l1) else np.log(L1_FLOOR)
        priors.log_scores[node] = np.log(closeness[node]) + power * share
        # Between its degree in the graph and that in the sample, which is biased low.
        degree = np.sqrt(sample.degrees[node] * sample.inner_degrees[node])
        priors.log_degrees[node] = np.log(degree + floor)


@jitable
def node_priors(
    sample: Subgraph, seed_weights: Floats, closeness: Floats, l1: Floats, power: float
) -> NodePriors:
    """Score each node by its `closeness`, times its share of the top `l1` score to a `power`."""
    seed_count, rows = len(seed_weights), np.zeros((3, len(sample.nodes)), np.float64)
    votes = np.empty(np.int64(sample.indptr[seed_count]), np.float64)
    for seed in range(seed_count):
        _seed_votes(sample, seed, seed_weights, rows[0], votes)
    priors = NodePriors(seed_count, rows[1], rows[2], votes)
    _take_logs(sample, closeness, l1, power, priors)
    return priors


@jitable
def _factor(priors: NodePriors, growth: GrowthExponents, node: Any) -> Any:
    penalty = growth.hub_penalty * priors.log_degrees[node]
    return np.exp(growth.prior_power * priors.log_scores[node] - penalty)


@kernel
def _count_votes(
    sample: Subgraph, priors: NodePriors, growth: GrowthExponents, prefix: Ints, queue: _VoteHeap
) -> int:
    """Let the nodes of `prefix` vote, and return how many others are then in the heap."""
    heap, place, votes, factors, keys, _ = queue
    for position, member in enumerate(prefix):
        place[member], is_seed = RANKED, member < priors.seed_count
        voter_weight = (priors.seed_count if is_seed else position + 1.0) ** -growth.rank_decay
        weights = priors.seed_votes if is_seed else sample.weights
        for edge in range(sample.indptr[member], sample.indptr[member + 1]):
            votes[sample.indices[edge]] += voter_weight * weight_at(weights, edge)
    waiting = 0
    for node in range(len(place)):
        if votes[node] > 0 and place[node] == UNSEEN:
            place[node], factors[node] = waiting, _factor(priors, growth, node)
            keys[node], waiting = rounded(votes[node] * factors[node]), waiting + 1
            sift_up(heap, place, keys, sample.keys, unsigned(node))
    return waiting


@kernel
def _grow(
    sample: Subgraph,
    priors: NodePriors,
    growth: GrowthExponents,
    ranking: Ints,
    given: int,
    queue: _VoteHeap,
) -> int:
    heap, place, votes, factors, keys, voted = queue
    waiting = _count_votes(sample, priors, growth, ranking[:given], queue)
    for position in range(given, len(ranking)):
        if waiting == 0:
            return position
        member = ranking[position] = pop(heap, place, keys, sample.keys, waiting)
        place[member], waiting = RANKED, waiting - 1
        voter_weight, count = (position + 1.0) ** -growth.rank_decay, 0
        for edge in range(sample.indptr[member], sample.indptr[member + 1]):
            node = voted[unsigned(count)] = sample.indices[edge]
            votes[node] += voter_weight * weight_at(sample.weights, edge)
            count += place[node] != RANKED  # In a long ranking, a branch would be a coin toss.
        for node in voted[:count]:
            if place[node] == UNSEEN:
                place[node], factors[node] = waiting, _factor(priors, growth, node)
                waiting += 1
            keys[node] = rounded(votes[node] * factors[node])
            sift_up(heap, place, keys, sample.keys, node)
    return len(ranking)


@jitable
def grow(
    sample: Subgraph, priors: NodePriors, prefix: Ints, length: int, growth: GrowthExponents
) -> Ints:
    """Extend `prefix`, which holds the seeds, to `length` nodes.

    Members vote for their neighbours. Those ranked early are surer, and count more.
    """
    size = len(sample.nodes)
    ranking = np.empty(min(length, size), np.int64)
    copy_into(prefix, ranking)
    heap, place = np.empty(size, np.uint32), np.full(size, UNSEEN, np.int64)
    floats, voted = np.zeros((3, size), np.float64), np.empty(len(sample.indices), np.uint32)
    queue = _VoteHeap(heap, place, floats[0], floats[1], floats[2], voted)
    return ranking[: _grow(sample, priors, growth, ranking, len(prefix), queue)]


# The answers of ``refine=False`` never change, so neither do these.
PAPER_GROWTH = GrowthExponents(prior_power=0.1, hub_penalty=0.33, rank_decay=0.3)
PAPER_WEIGHT_POWER = 0.7


@jitable
def extend_ranking(
    rows: Rows, nodes: Ints, sample: Subgraph, ranking: Ints, shares: Floats, seed_weights: Floats
) -> tuple[Subgraph, Ints]:
    """Continue the paper's ranking past its sample, for a `size` that the sample cannot fill.

    Return the sample of `nodes`, and `ranking` grown in it to twice its length.
    """
    if len(nodes) > len(sample.nodes):
        sample = induce(rows, nodes, PAPER_WEIGHT_POWER)
    priors = node_priors(sample, seed_weights, np.ones(len(nodes)), shares, 1.0)
    return sample, grow(sample, priors, ranking, 2 * len(ranking), PAPER_GROWTH)
