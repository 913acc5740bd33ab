"""One query, from a view of a graph to its outcome."""

from functools import partial
from typing import Any, NamedTuple, cast

from .adapters import LiveSource, PreparedGraph, as_prepared, as_source
from .adapters.source import View
from .core.arrays import Csr, Floats, Ints, Subgraph
from .core.pipeline import Plan, boundary, bounded_sample, members, reach, swept
from .core.refinement.appraisal import extent
from .core.refinement.overflow import doubled, room_to_double
from .core.refinement.scorer import fitted_scorer
from .core.refinement.survey import (
    Ranker,
    Survey,
    advance,
    begin,
    counted_up_to,
    is_complete,
    next_region,
)
from .core.sampling import components_of
from .core.sparse_code import DEFAULT_SOLVER, sparse_code
from .core.subspace import eigenspace, spanned_by
from .core.walks import krylov_basis
from .options import MAX_NODES, Options, walk_of


class Answer(NamedTuple):
    """A ranking of the nodes that were read, and where it ends of its own accord."""

    handles: Ints  # The view's, for LOSP's sample and then for what widening added.
    seed_count: int
    scores: Floats  # The l1 solution, on LOSP's sample.
    ranking: Ints  # Positions in `handles`.
    cut: int
    survey: Survey | None  # None without the refinement.

    def members(self, wanted: int, limit: int) -> Ints:
        """Return the handles of `wanted` nodes or, if that is 0, of the cut up to `limit`."""
        return members(self.handles, self.ranking, self.seed_count, wanted or min(self.cut, limit))


def source_for(G: Any, weight: Any, options: Options) -> LiveSource | PreparedGraph:
    """Return the adapter for `G`: a snapshot, if the whole of it is to be read."""
    source = as_source(G, weight)
    return source if options["sampling"] else as_prepared(source)


def plan_for(options: Options) -> Plan:
    """Return checked `options` as the kernels take them."""
    return Plan(
        min_sample=options["min_sample"],
        max_sample=options["max_sample"] if options["sampling"] else MAX_NODES,
        sample_rounds=options["sample_rounds"],
        sample_budget=options["sample_budget"],
        sample_steps=options["sample_steps"],
        walk=walk_of(options),
        steps=options["steps"],
        dimension=options["dimension"],
        refine=options["refine"],
        beta=options["beta"],
        resolution=options["resolution"],
        ranker=Ranker(),
        scorer=fitted_scorer(),
    )


def draw_sample(view: View, seeds: Ints, plan: Plan, options: Options) -> tuple[Subgraph, Ints]:
    """Return the sample around `seeds`, and the view's handles for its nodes."""

    def select(graph: Csr, start: Ints) -> Ints:
        return reach(graph, start, plan) if options["sampling"] else components_of(graph, start)

    sample = bounded_sample(*view.read(seeds, select), len(seeds), plan)
    return sample, view.handles_of(sample.nodes)


def l1_scores(sample: Subgraph, seed_count: int, plan: Plan, options: Options) -> Floats:
    """Return the l1 solution in the subspace that `options` ask for."""
    if options["subspace"] == "eigen":
        anchor, directions = eigenspace(sample, seed_count, plan.dimension)
    else:
        basis = krylov_basis(sample, seed_count, plan.walk, plan.steps, plan.dimension)
        anchor, directions = spanned_by(basis)
    return sparse_code(anchor, directions, seed_count, options["solver"] or DEFAULT_SOLVER)


def read_on(view: View, found: Answer, plan: Plan, wanted: int) -> Answer:
    """Run as many more of the refinement's rounds as `plan` and `wanted` need, and cut."""
    handles, survey = found.handles, cast(Survey, found.survey)
    while not is_complete(survey, plan.resolution, wanted):
        graph, nodes = view.read(handles, partial(next_region, survey=survey))
        handles = view.handles_of(nodes)
        survey = advance(survey, graph, nodes, view.node_count(counted_up_to(survey)))
    cut, _ = boundary(survey, plan.resolution)
    return found._replace(handles=handles, ranking=survey.ranking, cut=cut, survey=survey)


def explore(view: View, found: Answer, plan: Plan) -> Answer:
    """Read on as far as the levels need, which leaves the cut where it is."""
    while found.survey is not None and found.survey.next_length:
        survey = found.survey
        if survey.explored and survey.judged >= extent(survey.explored, found.cut):
            break
        found = read_on(view, found, plan, survey.judged + 1)
    return found


def answer(view: View, seeds: Ints, plan: Plan, options: Options, wanted: int) -> Answer:
    """Run every stage for `seeds`, which are handles of `view`."""
    sample, handles = draw_sample(view, seeds, plan, options)
    scores = l1_scores(sample, len(seeds), plan, options)
    seed_count = len(seeds)
    if plan.refine:
        survey = begin(sample, scores, seed_count, plan.ranker, plan.scorer)
        unranked = Answer(handles, seed_count, scores, survey.ranking, seed_count, survey)
        return read_on(view, unranked, plan, wanted)

    (ranking, cut), known = swept(sample, scores, seed_count, plan.beta), 0
    while known < len(ranking) < wanted:
        graph, nodes = view.read(handles, partial(room_to_double, ranking=ranking))
        handles, known = view.handles_of(nodes), len(ranking)
        sample, ranking = doubled(graph, nodes, sample, ranking, scores, seed_count)
    return Answer(handles, seed_count, scores, ranking, cut, None)


def volume_beyond(view: View, sample: Subgraph, volume: float) -> float:
    """Return the volume outside `sample`, as far as it bears on a set of `volume`.

    Conductance divides by the smaller side, so counting stops at twice `volume`.
    """
    inside = float(sample.degrees.sum())
    if inside >= 2 * volume:
        return 0.0
    return max(0.0, view.volume_up_to(2 * volume * sample.unit) / sample.unit - inside)
