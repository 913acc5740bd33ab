"""The rounds of the refinement. Each widens the region, and doubles the ranking.

A round scores the first two thirds of its ranking, and the next round grows the rest again.
What has been scored never changes, so a query that reads on for a larger `size` or a lower
`resolution` agrees with one that does not.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Ints, Rows, Subgraph
from ..ordering import highest
from ..subgraph import induce
from .closeness import UNREACHED, WalkScores, not_yet_walked, walk_on
from .features import candidates, features_of
from .growth import GrowthExponents, NodePriors, grow, node_priors
from .prefixes import CLIQUE, measure
from .recentring import recentred
from .scorer import Scorer
from .stopping import Round, ScoredPrefixes, no_prefixes, with_round
from .widening import Widening, start_widening

FIRST_LENGTH = 40  # The first round ranks this many nodes, plus twice the number of seeds.
REGION_PER_RANKED = 3  # Nodes in the region, for each that is to be ranked.
STRETCH_RATIO = 4  # Each later stretch ends at most this many times as far as it begins.
FIRST_STRETCH = 12  # Nodes that join the seeds before the hub penalty first changes.
# A stretch that ends at n nodes has the share (n + 12) / (n + 80) of the hub penalty: about
# 0.3 at first, and nearly 1 in the hundreds. While members are few, the number of a node's
# links to them is the evidence. Once they are many, a hub has some by chance, and the share counts.
PENALTY_NUMERATOR, PENALTY_DENOMINATOR = 12, 80
RANKED_CLOSENESS = 2.0  # Above any true closeness, so that ranked nodes are widened from first.
# A graph counts as infinite from this many nodes on, if it is also this many times the ranking.
# The ranking's share of it is then negligible, and a live graph need not be counted further.
LARGE_GRAPH, LARGE_GRAPH_RATIO = 20_000, 32


class RankingConstants(NamedTuple):
    """The constants of the ranking; docs/refinement.md explains each."""

    prior_power: float = 0.6
    l1_power: float = 0.1
    hub_penalty: float = 1.0
    rank_decay: float = 0.2
    weight_damping: float = 0.5
    recentring_power: float = 1.0


class RefinementState(NamedTuple):
    """All that the rounds so far have found."""

    constants: RankingConstants
    scorer: Scorer
    seed_weights: Floats  # The seeds' weights, with a mean of 1.
    l1_scores: Floats  # For the nodes of LOSP's sample, with which the region begins.
    region: Subgraph
    walks: WalkScores
    priors: NodePriors
    ranking: Ints  # Past the prefixes' length it is provisional.
    rounds: list[Round]
    prefixes: ScoredPrefixes
    next_length: int  # 0 once the seeds' components are ranked whole.


@jitable
def initial_state(
    sample: Subgraph,
    l1_scores: Floats,
    seed_weights: Floats,
    constants: RankingConstants,
    scorer: Scorer,
) -> RefinementState:
    """Return the state before its first round."""
    shares, seed_count = l1_scores / l1_scores.max(), len(seed_weights)
    prefixes = no_prefixes(seed_count)
    # Numba learns the type of a list from an item.
    no_rounds = [Round(0, 0, 0, prefixes.sizes, prefixes.features, False, False) for _ in range(0)]
    return RefinementState(
        constants=constants,
        scorer=scorer,
        seed_weights=seed_weights,
        l1_scores=shares,
        region=sample,
        walks=not_yet_walked(),
        priors=NodePriors(seed_count, shares[:0], shares[:0], shares[:0]),
        ranking=np.arange(seed_count),
        rounds=no_rounds,
        prefixes=prefixes,
        next_length=FIRST_LENGTH + 2 * seed_count,
    )


@jitable
def scored_part(length: int) -> int:
    """Return how much of a ranking can be scored: a prefix's features look half as far again."""
    return 2 * length // 3


@jitable
def final_ranking(state: RefinementState) -> Ints:
    """Return the part of the ranking that no later round would change."""
    return state.ranking[: state.prefixes.length]


@jitable
def counted_up_to(state: RefinementState) -> int:
    """Return the node count from which a graph is as good as infinite in the next round."""
    return max(LARGE_GRAPH, LARGE_GRAPH_RATIO * state.next_length)


@kernel
def _put_first(closeness: Floats, ranking: Ints) -> None:
    for member in ranking:
        closeness[member] = RANKED_CLOSENESS


@kernel
def _keep_boundary(region: Subgraph, positions: Ints) -> int:
    """Move those with a neighbour outside the region to the front, and count them."""
    count = 0
    for at in positions:
        positions[count] = at
        count += region.edge_counts[at] > region.indptr[at + 1] - region.indptr[at]
    return count


@jitable
def next_widening(state: RefinementState) -> Widening:
    """Return the start of the next round's region, which spreads from the best of this one."""
    region, length = state.region, state.next_length
    shortfall = REGION_PER_RANKED * length - len(region.nodes)
    if shortfall <= 0:
        return start_widening(region.nodes, state.ranking[:0], state.l1_scores[:0], 0)
    # A few more nodes would not repay inducing the region and walking again.
    room = max(shortfall, len(region.nodes) // 2)
    closeness = state.walks.closeness if len(state.rounds) else state.l1_scores + UNREACHED
    merits = closeness.copy()
    _put_first(merits, state.ranking)
    best = highest(merits, region.keys, length)
    best = best[: _keep_boundary(region, best)]
    return start_widening(region.nodes, best, closeness[best], room)


@jitable
def _longer_ranking(state: RefinementState, region: Subgraph, priors: NodePriors) -> Ints:
    """Grow on from the scored part: first by the number of a node's links, later by their share."""
    constants, seed_count = state.constants, len(state.seed_weights)
    if len(state.rounds):
        priors = recentred(region, priors, state.ranking, constants.recentring_power)
    length = max(seed_count, state.prefixes.length)
    ranking = state.ranking[:length]
    while length == len(ranking) < state.next_length:
        length = min(state.next_length, max(seed_count + FIRST_STRETCH, STRETCH_RATIO * length))
        hub_penalty = (
            constants.hub_penalty * (length + PENALTY_NUMERATOR) / (length + PENALTY_DENOMINATOR)
        )
        growth = GrowthExponents(constants.prior_power, hub_penalty, constants.rank_decay)
        ranking = grow(region, priors, ranking, length, growth)
    return ranking


@jitable
def run_round(
    state: RefinementState, rows: Rows, nodes: Ints, node_count: int, is_widest: bool
) -> RefinementState:
    """Run one round on the `nodes` that `next_widening` led to, in a graph of `node_count`.

    If the region `is_widest`, no node beyond it may be read, and the ranking ends with it.
    """
    constants, scorer, seed_count = state.constants, state.scorer, len(state.seed_weights)
    seed_weights, region = state.seed_weights, state.region
    walks, priors = state.walks, state.priors
    is_first, is_wider = len(state.rounds) == 0, len(nodes) > len(region.nodes)
    if is_wider or (is_first and len(rows.weights) > 0):
        # Real weights have heavy tails, and a few heavy edges would pass for a community.
        region = induce(rows, nodes, 1 - constants.weight_damping)
    if is_wider or is_first:
        walks = walk_on(walks, region, seed_weights)
        priors = node_priors(
            region, seed_weights, walks.closeness, state.l1_scores, constants.l1_power
        )
    ranking = _longer_ranking(state, region, priors)
    has_ended = len(ranking) < state.next_length and (
        is_widest or _keep_boundary(region, ranking.copy()) == 0
    )

    scored = len(ranking) if has_ended else max(seed_count, scored_part(len(ranking)))
    graph_size = float(node_count) if node_count < counted_up_to(state) else np.inf
    sums, ratios = measure(region, ranking, walks.closeness, seed_count, graph_size)
    fresh = candidates(ratios, seed_count, state.prefixes.length + 1, scored)
    table = features_of(sums, ratios, walks, fresh)
    is_in_clique = ratios.density[scored] > CLIQUE and not ratios.isolated_clique[scored]
    latest = Round(len(nodes), len(ranking), scored, fresh, table, has_ended, bool(is_in_clique))
    rounds = state.rounds.copy()
    rounds.append(latest)
    next_length = 0 if has_ended else 2 * state.next_length
    return RefinementState(
        constants=constants,
        scorer=scorer,
        seed_weights=seed_weights,
        l1_scores=state.l1_scores,
        region=region,
        walks=walks,
        priors=priors,
        ranking=ranking,
        rounds=rounds,
        prefixes=with_round(state.prefixes, latest, scorer),
        next_length=next_length,
    )
