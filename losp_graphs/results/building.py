"""From what a query found to an `Expansion`."""

import numpy as np

from ..core.arrays import Ints
from ..core.paper.sweep import conductance_sweep, members, volume_beyond
from ..core.refinement.estimates import estimate
from ..core.refinement.rounds import chances_at
from ..core.refinement.strays import DIVIDED_CONFIDENCE, are_divided, strays_of
from ..core.subgraph import adjacency, induce
from ..query.request import Request
from ..query.single import Ranking, read_for_levels
from .expansion import Expansion


def build_expansion(
    request: Request, found: Ranking, size: int | None, max_size: int | None
) -> Expansion:
    """Return what a query found, in the caller's own labels."""
    graph, _, options, wanted, limit = request
    found = read_for_levels(graph, found) if options["refine"] else found
    rows, labels = graph.fetch(found.nodes), request.labels(found.nodes)
    sample = found.state.region
    # The refinement damps the weights, and the caller is to see the true ones.
    if len(sample.nodes) < len(labels) or (options["refine"] and len(rows.weights)):
        sample = induce(rows, found.nodes)
    ranking, seed_count = found.order, len(found.state.seed_weights)
    scores = np.pad(found.scores, (0, len(labels) - len(found.scores)))

    def prefix(count: int) -> Ints:
        return members(np.arange(len(labels)), ranking, seed_count, count)

    chosen = prefix(wanted or min(found.cut, limit))
    links, core = adjacency(sample), prefix(found.cut)
    strays = strays_of(links[core][:, core], sample.degrees[core], seed_count)
    if not options["refine"]:
        membership, levels = np.minimum(1.0, scores * seed_count), [found.cut]
        membership[:seed_count], confidence, candidates = 1.0, None, None
    else:
        chances = chances_at(found.state, options["resolution"])
        f1, ranked, levels = estimate(found.state, found.cut, options["resolution"])
        membership = np.zeros(len(labels))
        membership[ranking] = ranked
        confidence, candidates = float(f1[len(chosen) - 1]), (found.state.sizes, chances)
        rest = np.delete(chosen, strays)
        if confidence > DIVIDED_CONFIDENCE and are_divided(
            links[rest][:, rest], sample.degrees[rest], seed_count - len(strays)
        ):
            confidence = DIVIDED_CONFIDENCE
    beyond = volume_beyond(sample, chosen, graph.volume_up_to)
    return Expansion(
        nodes={labels[at] for at in chosen.tolist()},
        seeds=set(labels[:seed_count]),
        ranking=[labels[at] for at in ranking.tolist()],
        scores=dict(zip(labels, scores.tolist(), strict=True)),
        membership=dict(zip(labels, membership.tolist(), strict=True)),
        sweep=conductance_sweep(sample, ranking, sample.inner_degrees, 0.0),
        conductance=float(conductance_sweep(sample, chosen, sample.degrees, beyond)[-1]),
        sample=labels,
        adjacency=links,
        degrees=sample.degrees,
        options=options,
        size=size,
        max_size=max_size,
        _scored=len(found.scores),
        _volume_beyond=beyond,
        levels=[{labels[at] for at in prefix(count).tolist()} for count in levels],
        confidence=confidence,
        stray_seeds={labels[at] for at in strays.tolist()},
        _candidates=candidates,
        _seed_weights=found.state.seed_weights,
    )
