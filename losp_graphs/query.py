"""One query, from a view of a graph to its outcome."""

import math
from typing import Any, NamedTuple

from .adapters import LiveSource, PreparedGraph, as_prepared, as_source
from .adapters.source import Source, View
from .core.arrays import Csr, Floats, Ints, Subgraph
from .core.boundary import EVIDENCE
from .core.growth import Growth
from .core.pipeline import Outcome, Plan, bounded_sample, decide, members, reach
from .core.sampling import components_of
from .core.sparse_code import DEFAULT_SOLVER, sparse_code
from .core.subspace import eigenspace, spanned_by
from .core.walks import krylov_basis
from .options import MAX_NODES, Options, walk_of

# From this many nodes on, the graph's size no longer enters the answer.
LARGE_GRAPH = 20_000


class Answer(NamedTuple):
    """An outcome, with the l1 scores and the view's handles for its sample."""

    outcome: Outcome
    scores: Floats
    handles: Ints
    seed_count: int

    def members(self, limit: int) -> Ints:
        """Return the handles of the community, cut to `limit` nodes."""
        size = min(self.outcome.size, limit)
        return members(self.handles, self.outcome.ranking, self.seed_count, size)


def source_for(G: Any, weight: Any, options: Options) -> LiveSource | PreparedGraph:
    """Return the adapter for `G`: a snapshot, if the whole of it is to be read."""
    source = as_source(G, weight)
    return source if options["sampling"] else as_prepared(source)


def plan_for(source: Source, options: Options) -> Plan:
    """Return checked `options` as the kernels take them."""
    node_count = source._node_count(LARGE_GRAPH)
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
        node_count=float(node_count) if node_count < LARGE_GRAPH else math.inf,
        growth=Growth(),
        evidence=EVIDENCE,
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


def answer(view: View, seeds: Ints, plan: Plan, options: Options, wanted: int) -> Answer:
    """Run every stage for `seeds`, which are handles of `view`."""
    sample, handles = draw_sample(view, seeds, plan, options)
    scores = l1_scores(sample, len(seeds), plan, options)
    outcomes: list[Outcome] = []

    def select(graph: Csr, nodes: Ints) -> Ints:
        # A live graph renumbers its nodes each time that it fetches more.
        renumbered = sample._replace(nodes=nodes)
        outcomes[:] = [decide(graph, renumbered, scores, len(seeds), plan, wanted)]
        return outcomes[0].sample.nodes

    _, nodes = view.read(handles, select)
    return Answer(outcomes[0], scores, view.handles_of(nodes), len(seeds))


def volume_beyond(view: View, sample: Subgraph, volume: float) -> float:
    """Return the volume outside `sample`, as far as it bears on a set of `volume`.

    Conductance divides by the smaller side, so counting stops at twice `volume`.
    """
    inside = float(sample.degrees.sum())
    if inside >= 2 * volume:
        return 0.0
    return max(0.0, view.volume_up_to(2 * volume * sample.unit) / sample.unit - inside)
