"""From what a query found to an `Expansion`."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.paper.sweep import conductance_sweep, members, volume_beyond
from ..core.refinement.answers import corrected_sizes, logits_given, questions
from ..core.refinement.estimates import corrected_estimates, estimate, estimated_range
from ..core.refinement.rounds import chances_at
from ..core.refinement.strays import DIVIDED_CONFIDENCE, are_divided, strays_of
from ..core.subgraph import adjacency, induce
from ..query.answers import corrected
from ..query.request import Request
from ..query.single import Ranking, read_for_levels
from .expansion import Expansion


class _Rating(NamedTuple):
    """What the refinement adds to a ranking."""

    f1: Floats  # Of each prefix.
    membership: Floats  # In ranked order.
    levels: list[int]
    candidates: tuple[Ints, Floats]
    questions: Ints


def _rate(request: Request, found: Ranking) -> _Rating:
    """Rate the ranking as the caller's answers, if any, correct it."""
    state, answers, scale = found.state, request.answers, request.scale
    # Once the known members fill the limit, a yes would have no room.
    has_room = len(state.seed_weights) + len(answers.yes) < request.limit
    largest = estimated_range(state, found.cut, scale)
    asked = questions(state, answers, scale, largest, request.limit if has_room else 0)
    if not answers.are_given():
        return _Rating(
            *estimate(state, found.cut, scale), (state.sizes, chances_at(state, scale)), asked
        )
    told = state._replace(logits=logits_given(state, answers))
    estimates = corrected_estimates(estimate(told, found.cut, scale), state, answers, found.cut)
    candidates = corrected_sizes(state, answers, state.sizes), chances_at(told, scale)
    return _Rating(*estimates, candidates, asked)


def build_expansion(
    request: Request, found: Ranking, size: int | None, max_size: int | None
) -> Expansion:
    """Return what a query found, in the caller's own labels."""
    graph, _, options, scale, answers, wanted, limit = request
    found = read_for_levels(graph, found, scale) if options["refine"] else found
    rating = _rate(request, found) if options["refine"] else None
    found = corrected(found, answers)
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
    if rating is None:
        membership, levels = np.minimum(1.0, scores * seed_count), [found.cut]
        membership[:seed_count], confidences = 1.0, None
    else:
        membership, levels = np.zeros(len(labels)), rating.levels
        membership[ranking], confidences = rating.membership, rating.f1
        rest = np.delete(chosen, strays)
        if confidences[len(chosen) - 1] > DIVIDED_CONFIDENCE and are_divided(
            links[rest][:, rest], sample.degrees[rest], seed_count - len(strays)
        ):
            confidences = np.minimum(confidences, DIVIDED_CONFIDENCE)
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
        confidence=None if confidences is None else float(confidences[len(chosen) - 1]),
        _confidences=confidences,
        stray_seeds={labels[at] for at in strays.tolist()},
        _candidates=rating.candidates if rating else None,
        _seed_weights=found.state.seed_weights,
        _members=frozenset(request.labels(answers.yes)),
        _non_members=frozenset(request.labels(answers.no)),
        _questions=tuple(labels[at] for at in rating.questions.tolist()) if rating else (),
    )
