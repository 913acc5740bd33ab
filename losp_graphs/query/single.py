"""One query, from its seeds to a ranking and its cut. Start at `run_query`.

The query drives, and a graph only answers: a stage that needs more rows names them as its
`frontier`, and they are fetched here. For a single call this runs as plain Python, with a
`Reader` as the `graph`. For a batch the same code is compiled, with a snapshot's `Rows`.
"""

from typing import Any, NamedTuple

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
from ..core.refinement.cut import Scale
from ..core.refinement.estimates import estimated_range
from ..core.refinement.extension import extend_ranking
from ..core.refinement.rounds import (
    RankingConstants,
    RefinementState,
    counted_up_to,
    cut_of,
    final_ranking,
    initial_state,
    is_complete,
    next_widening,
    run_round,
)
from ..core.refinement.scorer import Scorer, fitted_scorer
from ..core.refinement.widening import Widening, next_ring, start_widening
from ..runtime.compiling import jitable, when_compiled
from .options import Options, walk_of


class Plan(NamedTuple):
    """What a query needs besides its graph and its seeds."""

    options: Options
    walk: Walk
    scale: Scale
    constants: RankingConstants
    scorer: Scorer


class Ranking(NamedTuple):
    """The nodes that a query read, in order of merit, and where it would cut them."""

    nodes: Ints  # The seeds, the rest of LOSP's sample, and then what widening added.
    scores: Floats  # The l1 solution, on LOSP's sample.
    order: Ints  # Positions in `nodes`.
    cut: int
    state: RefinementState  # Without the refinement, it has had no round.


def plan_for(options: Options) -> Plan:
    """Return the plan for checked `options`."""
    scale = Scale(options["resolution"], options["expected_size"] or 0.0)
    return Plan(options, walk_of(options), scale, RankingConstants(), fitted_scorer())


@jitable
def run_query(graph: Any, seeds: Ints, seed_weights: Floats, plan: Plan, wanted: int) -> Ranking:
    """Rank the neighbourhood of `seeds`: past their community, and to `wanted` nodes.

    `seed_weights` are the seeds' weights, with a mean of 1.
    """
    options, seed_count = plan.options, len(seeds)
    sample = draw_sample(graph, seeds, options)
    scores = l1_scores(sample, seed_weights, plan)
    state = initial_state(sample, scores, seed_weights, plan.constants, plan.scorer)
    if options["refine"]:
        return read_to_cut(graph, state, scores, plan.scale, wanted)

    (order, cut), known = swept(sample, scores, seed_count, options["beta"]), 0
    while known < len(order) < wanted:
        known, nodes = len(order), widen(graph, start_widening(sample.nodes, order, 2 * len(order)))
        nodes = within_reach(graph, nodes)
        rows = fetch(graph, nodes)
        sample, order = extend_ranking(rows, nodes, sample, order, state.l1_scores, seed_weights)
    return Ranking(sample.nodes, scores, order, cut, state)


@when_compiled(lambda graph, nodes: graph)
def fetch(graph: Any, nodes: Ints) -> Rows:
    """Return rows of the graph that include those of `nodes`."""
    rows: Rows = graph.fetch(nodes)
    return rows


@when_compiled(lambda graph, nodes: nodes)
def within_reach(graph: Any, nodes: Ints) -> Ints:
    """Return those of `nodes` that may be read: all, unless a lazy graph's reads run out."""
    allowed: Ints = graph.within_reach(nodes)
    return allowed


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
    nodes = within_reach(graph, reached(rows, search, seeds))
    most, steps = options["max_sample"], options["sample_steps"]
    return bounded_sample(fetch(graph, nodes), nodes, len(seeds), most, steps)


@when_compiled(_local_sample)
def draw_sample(graph: Any, seeds: Ints, options: Options) -> Subgraph:
    """Return LOSP's sample around `seeds`. Without sampling, `graph` is a snapshot."""
    if options["sampling"]:
        return _local_sample(graph, seeds, options)
    nodes = components_of(graph.csr, graph.rows.excluded, seeds)
    return bounded_sample(graph.rows, nodes, len(seeds), MAX_NODES, 0)


def _krylov_line(sample: Subgraph, seed_weights: Floats, plan: Plan) -> tuple[Floats, Floats]:
    steps, dimension = plan.options["steps"], plan.options["dimension"]
    anchor, direction = line_through(
        krylov_basis(sample, seed_weights, plan.walk, steps, dimension)
    )
    return anchor, direction.reshape(1, -1)


@when_compiled(_krylov_line)
def subspace(sample: Subgraph, seed_weights: Floats, plan: Plan) -> tuple[Floats, Floats]:
    """Return the anchor and the directions of the subspace that `plan` names."""
    steps, dimension = plan.options["steps"], plan.options["dimension"]
    if plan.options["subspace"] == "eigen":
        return eigenspace(sample, len(seed_weights), dimension)
    return spanned_by(krylov_basis(sample, seed_weights, plan.walk, steps, dimension))


def _in_closed_form(anchor: Floats, directions: Floats, seed_count: int, plan: Plan) -> Floats:
    if not is_feasible(anchor, seed_count):
        raise InfeasibleError
    return solve_directly(anchor, directions[0], seed_count)


@when_compiled(_in_closed_form)
def solve(anchor: Floats, directions: Floats, seed_count: int, plan: Plan) -> Floats:
    """Return the l1 solution, by the solver that `plan` names."""
    return sparse_code(anchor, directions, seed_count, plan.options["solver"] or DEFAULT_SOLVER)


@jitable
def l1_scores(sample: Subgraph, seed_weights: Floats, plan: Plan) -> Floats:
    """Return the l1 solution in which each seed has at least its share of the seeds' weight."""
    anchor, directions = subspace(sample, seed_weights, plan)
    anchor = seeds_times(anchor, 1 / seed_weights)
    directions = seeds_times(directions, 1 / seed_weights)
    return seeds_times(solve(anchor, directions, len(seed_weights), plan), seed_weights)


@jitable
def widen(graph: Any, widening: Widening) -> Ints:
    """Return the nodes of `widening`, once it has spread as far as it may."""
    while len(widening.frontier):
        widening = next_ring(fetch(graph, widening.frontier), widening)
    return widening.nodes[: widening.known]


@jitable
def next_round(graph: Any, state: RefinementState) -> RefinementState:
    """Widen the region, and double the ranking."""
    wanted = widen(graph, next_widening(state))
    nodes = within_reach(graph, wanted)
    is_widest = len(state.region.nodes) == len(nodes) < len(wanted)
    count = node_count(graph, counted_up_to(state))
    return run_round(state, fetch(graph, nodes), nodes, count, is_widest)


@jitable
def read_to_cut(
    graph: Any, state: RefinementState, scores: Floats, scale: Scale, wanted: int
) -> Ranking:
    """Run rounds until the cut at this scale is known, and `wanted` nodes are ranked."""
    while not is_complete(state, scale, wanted):
        state = next_round(graph, state)
    return Ranking(state.region.nodes, scores, final_ranking(state), cut_of(state, scale), state)


def read_for_levels(graph: Any, found: Ranking, scale: Scale) -> Ranking:
    """Read on as far as the levels of a refined ranking need. The cut stays where it is."""
    state = found.state
    while state.next_length and not (
        (state.levels_range or scale.expected_size)
        and state.scored >= estimated_range(state, found.cut, scale)
    ):
        state = next_round(graph, state)
    return found._replace(nodes=state.region.nodes, order=final_ranking(state), state=state)


@jitable
def community(found: Ranking, wanted: int, limit: int) -> Ints:
    """Return `wanted` nodes or, if that is 0, those of the cut, up to `limit`."""
    size = wanted or min(found.cut, limit)
    return members(found.nodes, found.order, len(found.state.seed_weights), size)
