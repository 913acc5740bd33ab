"""The stages of a query in turn, from its seeds to a ranking and its cut. Start at `search`.

The query drives, and a graph only answers: a stage that needs more rows names them as its
`frontier`, and they are fetched here. For a single call this runs as plain Python, with a
`Reader` as the `graph`. For a batch the same code is compiled, with a snapshot's `Rows`.
"""

from typing import Any, NamedTuple

from ..checks import MAX_NODES
from ..core.arrays import Floats, Ints, Rows, Subgraph
from ..core.paper.closed_form import (
    InfeasibleError,
    is_feasible,
    line_through,
    seeds_times,
    solve_directly,
)
from ..core.paper.sampling import (
    Sampling,
    bounded_sample,
    components_of,
    next_hop,
    reached,
    start_search,
)
from ..core.paper.sparse_code import sparse_code
from ..core.paper.subspace import eigenspace, spanned_by
from ..core.paper.sweep import members, swept
from ..core.paper.walks import krylov_basis
from ..core.refinement.cut import SizePrior
from ..core.refinement.estimates import Estimates, estimated_range
from ..core.refinement.growth import extend_ranking
from ..core.refinement.rounds import (
    RefinementState,
    counted_up_to,
    final_ranking,
    initial_state,
    next_widening,
    run_round,
)
from ..core.refinement.stopping import are_enough, cut_of
from ..core.refinement.widening import Widening, next_ring, start_widening
from ..runtime.compiling import jitable, when_compiled
from .plan import Plan


class Result(NamedTuple):
    """The nodes that a query read, in order of merit, and where it would cut them."""

    nodes: Ints  # The seeds, the rest of LOSP's sample, and then what widening added.
    scores: Floats  # The l1 solution, on LOSP's sample.
    ranking: Ints  # Positions in `nodes`.
    cut: int
    state: RefinementState  # Without the refinement, it has had no round.
    # With the refinement, if the query wants them:
    estimates: Estimates | None
    questions: Ints | None  # Positions in `nodes`, the best first.
    whole: Ints | None  # With `among`: the ranking before that narrowed it.
    uncorrected: "Result | None"  # With answers: the result before it obeyed them.


@jitable
def search(
    graph: Any, seeds: Ints, seed_weights: Floats, plan: Plan, prior: SizePrior, size: int
) -> Result:
    """Rank the neighbourhood of `seeds`: past their community, and to `size` nodes.

    `seed_weights` are the seeds' weights, with a mean of 1.
    """
    sample = draw_sample(graph, seeds, plan.sampling)
    scores = l1_scores(sample, seed_weights, plan)
    state = initial_state(sample, scores, seed_weights, plan.constants, plan.scorer)
    if plan.refine:
        return read_to_cut(graph, state, scores, prior, size)

    order, cut = swept(sample, scores, len(seeds), plan.beta)
    known = 0
    while known < len(order) < size:
        widening = start_widening(sample.nodes, order, scores[:0], 2 * len(order))
        known, nodes = len(order), within_reach(graph, widen(graph, widening))
        rows = fetch(graph, nodes)
        sample, order = extend_ranking(rows, nodes, sample, order, state.l1_scores, seed_weights)
    return Result(sample.nodes, scores, order, cut, state, None, None, None, None)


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


def _local_sample(graph: Any, seeds: Ints, options: Sampling) -> Subgraph:
    search = start_search(seeds, options.sample_rounds)
    while True:
        rows = fetch(graph, search.frontier)
        search = next_hop(rows, search, options.min_sample, options.sample_budget)
        if len(search.frontier) == 0:
            break
    nodes = within_reach(graph, reached(rows, search, seeds))
    most, steps = options.max_sample, options.sample_steps
    return bounded_sample(fetch(graph, nodes), nodes, len(seeds), most, steps)


@when_compiled(_local_sample)
def draw_sample(graph: Any, seeds: Ints, options: Sampling) -> Subgraph:
    """Return LOSP's sample around `seeds`. Without sampling, `graph` is a snapshot."""
    if options.sampling:
        return _local_sample(graph, seeds, options)
    nodes = components_of(graph.csr, graph.rows.excluded, seeds)
    return bounded_sample(graph.rows, nodes, len(seeds), MAX_NODES, 0)


def _krylov_line(sample: Subgraph, seed_weights: Floats, plan: Plan) -> tuple[Floats, Floats]:
    anchor, direction = line_through(
        krylov_basis(sample, seed_weights, plan.walk, plan.steps, plan.dimension)
    )
    return anchor, direction.reshape(1, -1)


@when_compiled(_krylov_line)
def subspace(sample: Subgraph, seed_weights: Floats, plan: Plan) -> tuple[Floats, Floats]:
    """Return the anchor and the directions of the subspace that `plan` names."""
    if plan.uses_eigenvectors:
        return eigenspace(sample, len(seed_weights), plan.dimension)
    return spanned_by(krylov_basis(sample, seed_weights, plan.walk, plan.steps, plan.dimension))


def _in_closed_form(anchor: Floats, directions: Floats, seed_count: int, plan: Plan) -> Floats:
    if not is_feasible(anchor, seed_count):
        raise InfeasibleError
    return solve_directly(anchor, directions[0], seed_count)


@when_compiled(_in_closed_form)
def solve(anchor: Floats, directions: Floats, seed_count: int, plan: Plan) -> Floats:
    """Return the l1 solution, by the solver that `plan` names."""
    return sparse_code(anchor, directions, seed_count, plan.solver)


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


def _next_round(graph: Any, state: RefinementState) -> RefinementState:
    wanted = widen(graph, next_widening(state))
    nodes = within_reach(graph, wanted)
    is_widest = len(state.region.nodes) == len(nodes) < len(wanted)
    count = node_count(graph, counted_up_to(state))
    return run_round(state, fetch(graph, nodes), nodes, count, is_widest)


@when_compiled(_next_round)
def next_round(graph: Any, state: RefinementState) -> RefinementState:
    """Widen the region, and double the ranking. A `NarrowedSearch` has the whole state itself."""
    return graph.next_round() if hasattr(graph, "next_round") else _next_round(graph, state)


@jitable
def result_of(state: RefinementState, scores: Floats, cut: int) -> Result:
    """Return the refinement's ranking as far as it has been judged, with this `cut`."""
    ranking = final_ranking(state)
    return Result(state.region.nodes, scores, ranking, cut, state, None, None, None, None)


@jitable
def read_to_cut(
    graph: Any, state: RefinementState, scores: Floats, prior: SizePrior, size: int
) -> Result:
    """Run rounds until the cut under `prior` is known, and `size` nodes are ranked."""
    while state.next_length and not are_enough(state.prefixes, prior, size):
        state = next_round(graph, state)
    return result_of(state, scores, cut_of(state.prefixes, prior))


def read_for_estimates(graph: Any, result: Result, prior: SizePrior) -> Result:
    """Read on as far as the estimates of a refined ranking need. The cut stays where it is."""
    state = result.state
    while state.next_length and not (
        (state.prefixes.levels_range or prior.expected_size)
        and state.prefixes.length >= estimated_range(state.prefixes, result.cut, prior)
    ):
        state = next_round(graph, state)
    return result_of(state, result.scores, result.cut)


@jitable
def top(result: Result, size: int) -> Ints:
    """Return the seeds and then the best ranked other nodes, up to `size` in all."""
    return members(result.nodes, result.ranking, len(result.state.seed_weights), size)
