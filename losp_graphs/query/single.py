"""One query, from its seeds to a ranking and its cut. Start at `run_query`.

The query drives, and a graph only answers: a stage that needs more rows names them as its
`frontier`, and they are fetched here. For a single call this runs as plain Python, with a
`Reader` as the `graph`. For a batch the same code is compiled, with a snapshot's `Rows`.
"""

from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import MAX_NODES, Floats, Ints, Rows, Subgraph
from ..core.paper.closed_form import (
    InfeasibleError,
    is_feasible,
    line_through,
    seeds_times,
    solve_directly,
)
from ..core.paper.sampling import bounded_sample, components_of, next_hop, reached, start_search
from ..core.paper.sparse_code import DEFAULT_SOLVER, sparse_code
from ..core.paper.subspace import eigenspace, spanned_by
from ..core.paper.sweep import members, swept
from ..core.paper.walks import Walk, krylov_basis
from ..core.refinement.appraisal import extent
from ..core.refinement.overflow import doubled
from ..core.refinement.scorer import Scorer, fitted_scorer
from ..core.refinement.survey import (
    Ranker,
    Survey,
    advance,
    begin,
    counted_up_to,
    cut_of,
    is_complete,
    next_widening,
)
from ..core.refinement.widening import Widening, next_ring, start_widening
from ..runtime.compiling import jitable, when_compiled
from .options import Options, walk_of


class Plan(NamedTuple):
    """What a query needs besides its graph and its seeds."""

    options: Options
    walk: Walk
    ranker: Ranker
    scorer: Scorer


class Ranking(NamedTuple):
    """The nodes that a query read, in order of merit, and where it would cut them."""

    nodes: Ints  # The seeds, the rest of LOSP's sample, and then what widening added.
    scores: Floats  # The l1 solution, on LOSP's sample.
    order: Ints  # Positions in `nodes`.
    cut: int
    survey: Survey  # Without the refinement, it has had no round.


def plan_for(options: Options) -> Plan:
    """Return the plan for checked `options`."""
    return Plan(options, walk_of(options), Ranker(), fitted_scorer())


@jitable
def run_query(graph: Any, seeds: Ints, pulls: Floats, plan: Plan, wanted: int) -> Ranking:
    """Rank the neighbourhood of `seeds`: past their community, and to `wanted` nodes.

    `pulls` are the seeds' weights, with a mean of 1.
    """
    options, seed_count = plan.options, len(seeds)
    sample = draw_sample(graph, seeds, options)
    scores = l1_scores(sample, pulls, plan)
    survey = begin(sample, scores, pulls, plan.ranker, plan.scorer)
    if options["refine"]:
        return read_to_cut(graph, survey, scores, options["resolution"], wanted)

    (order, cut), known = swept(sample, scores, seed_count, options["beta"]), 0
    while known < len(order) < wanted:
        known, nodes = len(order), widen(graph, start_widening(sample.nodes, order, 2 * len(order)))
        rows = fetch(graph, nodes)
        sample, order = doubled(rows, nodes, sample, order, survey.l1_scores, pulls)
    return Ranking(sample.nodes, scores, order, cut, survey)


@when_compiled(lambda graph, nodes: graph)
def fetch(graph: Any, nodes: Ints) -> Rows:
    """Return rows of the graph that include those of `nodes`."""
    rows: Rows = graph.fetch(nodes)
    return rows


@when_compiled(lambda graph, limit: min(len(graph.starts), limit))
def node_count(graph: Any, limit: int) -> int:
    """Return the graph's number of nodes, or `limit` if that is less."""
    return int(graph.node_count(limit))


def _local_sample(graph: Any, seeds: Ints, options: Options) -> Subgraph:
    search = start_search(seeds, options["sample_rounds"])
    while True:
        rows = fetch(graph, search.frontier)
        search = next_hop(rows, search, options["min_sample"], options["sample_budget"])
        if len(search.frontier) == 0:
            break
    nodes = reached(rows, search, seeds)
    most, steps = options["max_sample"], options["sample_steps"]
    return bounded_sample(fetch(graph, nodes), nodes, len(seeds), most, steps)


@when_compiled(_local_sample)
def draw_sample(graph: Any, seeds: Ints, options: Options) -> Subgraph:
    """Return LOSP's sample around `seeds`. Without sampling, `graph` is a snapshot."""
    if options["sampling"]:
        return _local_sample(graph, seeds, options)
    nodes = components_of(graph.csr, graph.rows.barred, seeds)
    return bounded_sample(graph.rows, nodes, len(seeds), MAX_NODES, 0)


def _in_closed_form(sample: Subgraph, pulls: Floats, plan: Plan) -> Floats:
    steps, dimension = plan.options["steps"], plan.options["dimension"]
    anchor, direction = line_through(krylov_basis(sample, pulls, plan.walk, steps, dimension))
    if not is_feasible(anchor, len(pulls)):
        raise InfeasibleError
    anchor, direction = seeds_times(anchor, 1 / pulls), seeds_times(direction, 1 / pulls)
    return seeds_times(solve_directly(anchor, direction, len(pulls)), pulls)


@when_compiled(_in_closed_form)
def l1_scores(sample: Subgraph, pulls: Floats, plan: Plan) -> Floats:
    """Return the l1 solution, in the subspace and by the solver that `plan` names."""
    options, seed_count = plan.options, len(pulls)
    if options["subspace"] == "eigen":
        anchor, directions = eigenspace(sample, seed_count, options["dimension"])
    else:
        basis = krylov_basis(sample, pulls, plan.walk, options["steps"], options["dimension"])
        anchor, directions = spanned_by(basis)
    anchor = seeds_times(anchor, 1 / pulls)
    directions = np.array([seeds_times(direction, 1 / pulls) for direction in directions])
    solver = options["solver"] or DEFAULT_SOLVER
    return seeds_times(sparse_code(anchor, directions, seed_count, solver), pulls)


@jitable
def widen(graph: Any, widening: Widening) -> Ints:
    """Return the nodes of `widening`, once it has spread as far as it may."""
    while len(widening.frontier):
        widening = next_ring(fetch(graph, widening.frontier), widening)
    return widening.nodes[: widening.known]


@jitable
def next_round(graph: Any, survey: Survey) -> Survey:
    """Widen the survey's region, and double its ranking."""
    nodes = widen(graph, next_widening(survey))
    return advance(survey, fetch(graph, nodes), nodes, node_count(graph, counted_up_to(survey)))


@jitable
def read_to_cut(
    graph: Any, survey: Survey, scores: Floats, resolution: float, wanted: int
) -> Ranking:
    """Run rounds until the cut at this resolution is known, and `wanted` nodes are ranked."""
    while not is_complete(survey, resolution, wanted):
        survey = next_round(graph, survey)
    return Ranking(survey.region.nodes, scores, survey.ranking, cut_of(survey, resolution), survey)


def explore(graph: Any, found: Ranking) -> Ranking:
    """Read on as far as the levels of a refined ranking need. The cut stays where it is."""
    survey = found.survey
    while survey.next_length and not (
        survey.explored and survey.judged >= extent(survey.explored, found.cut)
    ):
        survey = next_round(graph, survey)
    return found._replace(nodes=survey.region.nodes, order=survey.ranking, survey=survey)


@jitable
def community(found: Ranking, wanted: int, limit: int) -> Ints:
    """Return `wanted` nodes or, if that is 0, those of the cut, up to `limit`."""
    size = wanted or min(found.cut, limit)
    return members(found.nodes, found.order, len(found.survey.pulls), size)
