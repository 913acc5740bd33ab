"""The rounds of the refinement. Each widens the region, and doubles the ranking.

A round only appends, to the ranking and to the candidates, so that a query which reads
on for a larger `size` or a lower `resolution` agrees with one that does not.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Ints, Rows, Subgraph
from ..containers import highest
from ..subgraph import induce
from .cut import best_cut, chances_of
from .features import FEATURE_COUNT, candidates, features_of
from .growth import Growth, Guide, grow, guide_for
from .profile import CLIQUE, measure
from .reach import Reach, not_yet_walked, walk_on
from .scorer import Scorer, evaluate
from .widening import Widening, start_widening

FIRST_LENGTH = 40  # Of the ranking, plus twice the seeds.
ROOM = 3  # Nodes in the region, for each that is to be ranked.
# Log-odds that another round repays its cost. The cut reads on above 0, and levels above this.
CURIOSITY = -2.0
LONGEST_STRETCH = 20_000  # The most that a low resolution alone can ask for.
# A random graph looks like the inside of a block at any size, so the search must have an end.
LONGEST_SEARCH = 20_000
LARGE_GRAPH = 20_000


class Ranker(NamedTuple):
    """The constants of the ranking; docs/refinement.md explains each."""

    guidance: float = 0.6
    l1_guidance: float = 0.1
    hub_penalty: float = 1.0
    seniority: float = 0.2
    damping: float = 0.5


class Survey(NamedTuple):
    """All that the rounds so far have found. Numba takes no more than these 15 keywords."""

    ranker: Ranker
    scorer: Scorer
    pulls: Floats  # The seeds' weights, with a mean of 1.
    l1_scores: Floats  # For the nodes of LOSP's sample, with which the region begins.
    region: Subgraph
    reach: Reach
    guide: Guide
    ranking: Ints
    sizes: Ints  # Of the candidate prefixes, ascending.
    features: Floats  # A row for each candidate.
    evidence: Floats  # The log-weight of each candidate.
    judged: int  # The candidates stand for every size up to this.
    settled: int  # What `judged` was once going on was no longer worth it; until then 0.
    explored: int  # The same, by the lower bar that levels have.
    next_length: int  # 0 once the seeds' components are ranked whole.


@jitable
def begin(
    sample: Subgraph, l1_scores: Floats, pulls: Floats, ranker: Ranker, scorer: Scorer
) -> Survey:
    """Return the survey before its first round."""
    shares, seed_count = l1_scores / l1_scores.max(), len(pulls)
    return Survey(
        ranker=ranker,
        scorer=scorer,
        pulls=pulls,
        l1_scores=shares,
        region=sample,
        reach=not_yet_walked(),
        guide=Guide(seed_count, shares[:0], shares[:0], shares[:0]),
        ranking=np.arange(seed_count),
        sizes=np.empty(0, np.int64),
        features=np.empty((0, FEATURE_COUNT), np.float64),
        evidence=np.empty(0, np.float64),
        judged=seed_count - 1,
        settled=0,
        explored=0,
        next_length=FIRST_LENGTH + 2 * seed_count,
    )


@jitable
def horizon(survey: Survey, resolution: float) -> int:
    """Return the largest size that counts at this resolution, once `survey` is settled."""
    return max(survey.settled, int(min(survey.settled / resolution, LONGEST_STRETCH)))


@jitable
def is_complete(survey: Survey, resolution: float, wanted: int) -> bool:
    """Return whether there is no need for another round, or no room for one."""
    needed = max(wanted, horizon(survey, resolution))
    return survey.next_length == 0 or (survey.settled > 0 and survey.judged >= needed)


@jitable
def chances_at(survey: Survey, resolution: float) -> Floats:
    """Return the chances that the cut is chosen by."""
    return chances_of(survey.sizes, survey.evidence, horizon(survey, resolution), resolution)


@jitable
def cut_of(survey: Survey, resolution: float) -> int:
    """Return the size at which to cut a complete `survey`."""
    return int(survey.sizes[best_cut(survey.sizes, chances_at(survey, resolution))[0]])


@jitable
def counted_up_to(survey: Survey) -> int:
    """Return the node count from which a graph is as good as infinite in the next round."""
    return max(LARGE_GRAPH, 32 * survey.next_length)


@kernel
def _put_first(closeness: Floats, ranking: Ints) -> None:
    for member in ranking:
        closeness[member] = 2.0


@kernel
def _keep_open(region: Subgraph, positions: Ints) -> int:
    """Move those with a neighbour outside the region to the front, and count them."""
    count = 0
    for at in positions:
        positions[count] = at
        count += region.edge_counts[at] > region.indptr[at + 1] - region.indptr[at]
    return count


@jitable
def next_widening(survey: Survey) -> Widening:
    """Return the start of the next round's region, which spreads from the best of this one."""
    region, length = survey.region, survey.next_length
    shortfall = ROOM * length - len(region.nodes)
    if shortfall <= 0:
        return start_widening(region.nodes, survey.ranking[:0], 0)
    # A few more nodes would not repay inducing the region and walking again.
    room = max(shortfall, len(region.nodes) // 2)
    closeness = (survey.reach.closeness if len(survey.sizes) else survey.l1_scores).copy()
    _put_first(closeness, survey.ranking)
    best = highest(closeness, region.keys, length)
    return start_widening(region.nodes, best[: _keep_open(region, best)], room)


@jitable
def _longer_ranking(survey: Survey, region: Subgraph, guide: Guide) -> Ints:
    """Grow in stretches: first by the number of a node's links, later by their share."""
    ranker, ranking = survey.ranker, survey.ranking
    length = len(ranking)
    while length == len(ranking) < survey.next_length:
        length = min(survey.next_length, max(len(survey.pulls) + 12, 2 * length))
        hub_penalty = ranker.hub_penalty * (length + 12) / (length + 80)
        growth = Growth(ranker.guidance, hub_penalty, ranker.seniority)
        ranking = grow(region, guide, ranking, length, growth)
    return ranking


@jitable
def onward_inputs(sizes: Ints, features: Floats, evidence: Floats) -> Floats:
    """Return the one row from which the network `onward` judges these candidates."""
    best = evidence.argmax()
    total = evidence[best] + np.log(np.exp(evidence - evidence[best]).sum())
    past_best = min(5.0, np.log(sizes[-1] / sizes[best]))
    return np.concatenate((features[-1], np.array([total, past_best]))).reshape(1, -1)


@jitable
def advance(survey: Survey, rows: Rows, nodes: Ints, node_count: int) -> Survey:
    """Run one round on the `nodes` that `next_widening` led to, in a graph of `node_count`."""
    ranker, scorer, seed_count = survey.ranker, survey.scorer, len(survey.pulls)
    pulls, region, reach, guide = survey.pulls, survey.region, survey.reach, survey.guide
    is_first, is_wider = len(survey.sizes) == 0, len(nodes) > len(region.nodes)
    if is_wider or (is_first and len(rows.weights) > 0):
        # Real weights have heavy tails, and a few heavy edges would pass for a community.
        region = induce(rows, nodes, 1 - ranker.damping)
    if is_wider or is_first:
        reach = walk_on(reach, region, pulls)
        guide = guide_for(region, pulls, reach.closeness, survey.l1_scores, ranker.l1_guidance)
    ranking = _longer_ranking(survey, region, guide)
    has_ended = len(ranking) < survey.next_length and _keep_open(region, ranking.copy()) == 0

    # A prefix is judged once, when the ranking is half as long again.
    judged = len(ranking) if has_ended else max(seed_count, 2 * len(ranking) // 3)
    graph_size = float(node_count) if node_count < counted_up_to(survey) else np.inf
    sums, ratios = measure(region, ranking, reach.closeness, seed_count, graph_size)
    fresh = candidates(ratios, seed_count, survey.judged + 1, judged)
    table = features_of(sums, ratios, seed_count, reach.arrival, fresh)
    sizes = np.concatenate((survey.sizes, fresh))
    features = np.concatenate((survey.features, table))
    evidence = np.concatenate((survey.evidence, evaluate(scorer.boundary, table)))

    onward = evaluate(scorer.onward, onward_inputs(sizes, features, evidence))[0]
    if has_ended or (judged >= LONGEST_SEARCH and 10 * sizes[evidence.argmax()] < judged):
        onward = -np.inf
    elif ratios.density[judged] > CLIQUE and not ratios.sealed[judged]:
        onward = np.inf  # However large a clique is, its end is worth finding.
    return Survey(
        ranker=ranker,
        scorer=scorer,
        pulls=pulls,
        l1_scores=survey.l1_scores,
        region=region,
        reach=reach,
        guide=guide,
        ranking=ranking,
        sizes=sizes,
        features=features,
        evidence=evidence,
        judged=judged,
        settled=survey.settled or judged * int(onward < 0),
        explored=survey.explored or judged * int(onward < CURIOSITY),
        next_length=0 if has_ended else 2 * survey.next_length,
    )
