"""The way through the stages.

The functions here run as plain Python for a single query, where cvxpy comes between
them, and are compiled into `find_communities` for a batch.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiling import Kernel, jitable, kernel
from .arrays import Csr, Floats, Ints, Subgraph
from .closed_form import is_feasible, line_through, solve_directly
from .containers import joined
from .refinement.cut import best_cut, chances_of
from .refinement.overflow import doubled, room_to_double
from .refinement.scorer import Scorer
from .refinement.survey import Ranker, Survey, advance, begin, horizon, is_complete, next_region
from .sampling import induce, likeliest, neighbourhood
from .sweep import conductance_sweep, first_local_minimum, prefix_with_seeds, rank_by_score
from .walks import Walk, krylov_basis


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
    ranker: Ranker
    scorer: Scorer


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
def swept(sample: Subgraph, scores: Floats, seed_count: int, beta: float) -> tuple[Ints, int]:
    """Return the paper's ranking, and the size at which the paper cuts it."""
    ranking = rank_by_score(scores, sample.nodes)
    sweep = conductance_sweep(sample, ranking, sample.inner_degrees, 0.0)
    return ranking, first_local_minimum(sweep, prefix_with_seeds(ranking, seed_count), beta)


@jitable
def boundary(survey: Survey, resolution: float) -> tuple[int, Floats]:
    """Return the size at which the refinement cuts, and each candidate's chance."""
    chances = chances_of(survey.sizes, survey.evidence, horizon(survey, resolution), resolution)
    return int(survey.sizes[best_cut(survey.sizes, chances)[0]]), chances


@jitable
def _decide(
    graph: Csr, sample: Subgraph, scores: Floats, seed_count: int, plan: Plan, wanted: int
) -> tuple[Ints, Ints, int]:
    """Return the nodes read, their ranking and its cut, on a graph with every row at hand."""
    if plan.refine:
        survey = begin(sample, scores, seed_count, plan.ranker, plan.scorer)
        while not is_complete(survey, plan.resolution, wanted):
            nodes = next_region(graph, survey.region.nodes, survey)
            survey = advance(survey, graph, nodes, len(graph.indptr) - 1)
        return survey.region.nodes, survey.ranking, boundary(survey, plan.resolution)[0]
    (ranking, size), known = swept(sample, scores, seed_count, plan.beta), 0
    while known < len(ranking) < wanted:
        known, nodes = len(ranking), room_to_double(graph, sample.nodes, ranking)
        sample, ranking = doubled(graph, nodes, sample, ranking, scores, seed_count)
    return sample.nodes, ranking, size


@kernel
def _choose(nodes: Ints, ranking: Ints, seed_count: int, chosen: Ints) -> None:
    count = seed_count
    for position in range(len(ranking)):
        if count < len(chosen) and ranking[position] >= seed_count:
            chosen[count] = nodes[ranking[position]]
            count += 1


@jitable
def members(nodes: Ints, ranking: Ints, seed_count: int, size: int) -> Ints:
    """Return the seeds among `nodes`, then the best ranked others, up to `size` in all."""
    chosen = nodes[: max(seed_count, min(size, len(ranking)))].copy()
    _choose(nodes, ranking, seed_count, chosen)
    return chosen


def _find_communities(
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
        nodes, ranking, size = _decide(graph, sample, scores, seed_count, plan, wanted)
        found.append(members(nodes, ranking, seed_count, wanted or min(size, limit)))
        ends[query + 1] = ends[query] + len(found[-1])
    return joined(found), ends


find_communities = Kernel(_find_communities, {})
