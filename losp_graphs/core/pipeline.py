"""The way through the stages.

The functions here run as plain Python for a single query, where cvxpy comes between
them, and are compiled into `find_communities` for a batch.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Csr, Floats, Ints, Subgraph, compiled, jitable, kernel
from .boundary import best_size, profile, signs, size_probabilities, weigh
from .closed_form import is_feasible, line_through, solve_directly
from .containers import joined
from .growth import Growth, grow, guide_for
from .sampling import induce, likeliest, neighbourhood
from .sweep import conductance_sweep, first_local_minimum, prefix_with_seeds, rank_by_score
from .walks import Walk, krylov_basis
from .widening import still_climbing, widened

FIRST_STRETCH = 100  # Nodes ranked, beyond the seeds, before asking whether to go on.
LONGEST_STRETCH = 20_000  # The most that a low resolution alone can ask for.


class Plan(NamedTuple):
    """A query's options, as kernels can take them."""

    min_sample: int
    max_sample: int
    sample_rounds: int
    sample_budget: int
    sample_steps: int
    walk: Walk
    steps: int
    dimension: int
    refine: bool
    beta: float
    resolution: float
    node_count: float  # Of the graph; infinite if a set's share of it is negligible.
    growth: Growth
    evidence: Floats  # A row for one seed, and a row for several.


class Outcome(NamedTuple):
    """A ranking of positions in `sample`, and how many of them are the community."""

    sample: Subgraph
    ranking: Ints
    probabilities: Floats  # Of each prefix; empty without the refinement.
    size: int


@jitable
def reach(graph: Csr, seeds: Ints, plan: Plan) -> Ints:
    """Return the nodes that the breadth-first searches reach."""
    return neighbourhood(graph, seeds, plan.min_sample, plan.sample_rounds, plan.sample_budget)


@jitable
def bounded_sample(graph: Csr, nodes: Ints, seed_count: int, plan: Plan) -> Subgraph:
    """Return the subgraph of `nodes`, cut down to the largest sample allowed."""
    sample = induce(graph, nodes, 1.0)
    if len(nodes) > plan.max_sample:
        sample = induce(
            graph, likeliest(sample, seed_count, plan.sample_steps, plan.max_sample), 1.0
        )
    return sample


@jitable
def _reweighted(graph: Csr, sample: Subgraph, power: float) -> Subgraph:
    return induce(graph, sample.nodes, power) if len(graph.weights) else sample


@jitable
def _wider(
    graph: Csr, sample: Subgraph, ranking: Ints, seed_count: int, plan: Plan
) -> tuple[Subgraph, bool]:
    """Return a sample in which `ranking` can double, and whether it may try.

    It may not if nothing is left to rank, or if a node that an edge led to has an
    empty row: a live graph has yet to fetch it, and will call again.
    """
    nodes = widened(graph, sample.nodes, ranking, 2 * len(ranking))
    if len(nodes) > len(sample.nodes):
        sample = induce(graph, nodes, 1 - plan.growth.damping)
    return sample, len(ranking) < len(nodes) and bool(sample.edge_counts[seed_count:].all())


@jitable
def _extended(
    graph: Csr, sample: Subgraph, ranking: Ints, scores: Floats, seed_count: int, plan: Plan
) -> tuple[Subgraph, Ints]:
    """Double `ranking` if it can be done, keeping its order so that results nest."""
    sample, may_grow = _wider(graph, sample, ranking, seed_count, plan)
    if may_grow:
        guide = guide_for(sample, scores, seed_count, plan.growth)
        ranking = grow(sample, guide, ranking, 2 * len(ranking), plan.growth)
    return sample, ranking


@jitable
def refined_ranking(
    graph: Csr, sample: Subgraph, scores: Floats, seed_count: int, plan: Plan
) -> tuple[Subgraph, Ints, Floats]:
    """Grow, further and in a wider sample each time, until past the community's end.

    Also return the signs of a boundary at each prefix.
    """
    length = seed_count + FIRST_STRETCH
    # Real weights have heavy tails, and a few heavy edges would pass for a community.
    sample = _reweighted(graph, sample, 1 - plan.growth.damping)
    while True:
        guide = guide_for(sample, scores, seed_count, plan.growth)
        ranking = grow(sample, guide, np.arange(seed_count), length, plan.growth)
        rows = profile(sample, ranking, plan.node_count)
        if not still_climbing(rows, seed_count):
            break
        known, stalled = len(sample.nodes), len(ranking) < length
        sample, may_grow = _wider(graph, sample, ranking, seed_count, plan)
        if not may_grow or (stalled and len(sample.nodes) == known):
            break
        length = max(length, 2 * len(ranking))
    return sample, ranking, signs(rows, seed_count, guide.clustering)


@jitable
def _refined(graph: Csr, sample: Subgraph, scores: Floats, seed_count: int, plan: Plan) -> Outcome:
    evidence = plan.evidence[min(seed_count, 2) - 1]
    sample, ranking, values = refined_ranking(graph, sample, scores, seed_count, plan)
    log_weights = weigh(values, evidence, scores[:0])
    horizon = len(ranking)
    if plan.resolution < 1:
        stretch = max(horizon, FIRST_STRETCH) / plan.resolution
        horizon = max(horizon, int(min(stretch, LONGEST_STRETCH)))
    while len(ranking) < horizon:
        sample, ranking = _extended(graph, sample, ranking, scores, seed_count, plan)
        if len(ranking) == len(log_weights):
            break
        clustering = guide_for(sample, scores, seed_count, plan.growth).clustering
        values = signs(profile(sample, ranking, plan.node_count), seed_count, clustering)
        log_weights = weigh(values, evidence, log_weights)
    probabilities = size_probabilities(log_weights[:horizon], seed_count, plan.resolution)
    return Outcome(sample, ranking, probabilities, best_size(probabilities))


@jitable
def _swept(sample: Subgraph, scores: Floats, seed_count: int, beta: float) -> Outcome:
    ranking = rank_by_score(scores, sample.nodes)
    sweep = conductance_sweep(sample, ranking, sample.inner_degrees, 0.0)
    size = first_local_minimum(sweep, prefix_with_seeds(ranking, seed_count), beta)
    return Outcome(sample, ranking, scores[:0], size)


@jitable
def decide(
    graph: Csr, sample: Subgraph, scores: Floats, seed_count: int, plan: Plan, wanted: int
) -> Outcome:
    """Rank the nodes and cut the ranking: at `wanted`, or if that is 0, at its boundary."""
    if plan.refine:
        sample, ranking, probabilities, size = _refined(graph, sample, scores, seed_count, plan)
    else:
        sample, ranking, probabilities, size = _swept(sample, scores, seed_count, plan.beta)
    while len(ranking) < wanted:
        known = len(ranking)
        sample, ranking = _extended(graph, sample, ranking, scores, seed_count, plan)
        if len(ranking) == known:
            break
    sample = _reweighted(graph, sample, 1.0)
    return Outcome(sample, ranking, probabilities, min(wanted, len(ranking)) if wanted else size)


@kernel
def _choose(nodes: Ints, ranking: Ints, seed_count: int, chosen: Ints) -> None:
    count = seed_count
    for position in range(len(ranking)):
        if count < len(chosen) and ranking[position] >= seed_count:
            chosen[count] = nodes[ranking[position]]
            count += 1


@jitable
def members(nodes: Ints, ranking: Ints, seed_count: int, size: int) -> Ints:
    """Return the seeds among `nodes`, then the best ranked others: `size` in all."""
    chosen = nodes[:size].copy()
    _choose(nodes, ranking, seed_count, chosen)
    return chosen


@compiled
def find_communities(
    graph: Csr, seeds: Ints, starts: Ints, plan: Plan, wanted: int, limit: int
) -> tuple[Ints, Ints]:
    """Answer queries by the closed form, stopping before one that is infeasible.

    Seeds and results both lie end to end in one array, with their starts in another.
    """
    found, ends = [seeds[:0]], np.zeros(len(starts), np.int64)
    for query in range(len(starts) - 1):
        seed_count = starts[query + 1] - starts[query]
        nodes = reach(graph, seeds[starts[query] : starts[query + 1]], plan)
        sample = bounded_sample(graph, nodes, seed_count, plan)
        basis = krylov_basis(sample, seed_count, plan.walk, plan.steps, plan.dimension)
        anchor, direction = line_through(basis)
        if not is_feasible(anchor, seed_count):
            ends = ends[: query + 1]
            break
        scores = solve_directly(anchor, direction, seed_count)
        sample, ranking, _, size = decide(graph, sample, scores, seed_count, plan, wanted)
        found.append(members(sample.nodes, ranking, seed_count, min(size, limit)))
        ends[query + 1] = ends[query] + len(found[-1])
    return joined(found), ends
