"""From what a query found to an `Expansion`."""

from typing import Any

import numpy as np

from ..adapters import PreparedGraph
from ..adapters.source import Reader
from ..core.arrays import Ints
from ..core.paper.sweep import conductance_sweep, members, volume_beyond
from ..core.refinement.closeness import dealing_order
from ..core.refinement.rounds import RefinementState, final_ranking
from ..core.refinement.strays import are_divided, strays_of
from ..core.subgraph import adjacency, induce
from ..query.among import ranking_up_to
from ..query.options import Options
from ..query.search import Result
from ..query.single import Query
from .expansion import Expansion, Regions, Uncorrected


def _regions(state: RefinementState, unit: float) -> Regions:
    """Return the refinement's regions, for a sample whose weights are in this `unit`."""
    region, power = state.region, 1 - state.constants.weight_damping
    degrees = region.degrees * (region.unit / unit**power)
    return Regions([own.region_size for own in state.rounds], degrees, region.keys)


def _uncorrected(result: Result | None, labels: list[Any]) -> Uncorrected | None:
    if result is None or result.estimates is None:
        return None
    return Uncorrected(
        grown=[labels[at] for at in final_ranking(result.state).tolist()],
        ranking=[labels[at] for at in result.ranking.tolist()],
        sizes=result.estimates.candidates[0],
        f1=result.estimates.f1 if result.estimates.is_reordered else None,
    )


def build_expansion(
    reader: Reader,
    query: Query,
    result: Result,
    options: Options,
    size: int | None = None,
    max_size: int | None = None,
) -> Expansion:
    """Return the `result` in the caller's own labels. The last three arguments are only kept."""
    estimates, questions = result.estimates, result.questions
    rows, labels = reader.fetch(result.nodes), reader.labels(result.nodes, query.by_name)
    sample = result.state.region
    # The refinement damps the weights, and the caller is to see the true ones.
    if len(sample.nodes) < len(labels) or (options["refine"] and len(rows.weights)):
        sample = induce(rows, result.nodes)
    ranking, seed_count = result.ranking, len(result.state.seed_weights)
    scores = np.pad(result.scores, (0, len(labels) - len(result.scores)))

    def prefix(count: int) -> Ints:
        return members(np.arange(len(labels)), ranking, seed_count, count)

    chosen = prefix(query.size_at(result.cut))
    links, core, whole = adjacency(sample), prefix(result.cut), result.whole
    if whole is not None:  # The members may be linked only through the nodes ranked among them.
        passed = ranking_up_to(whole, core)
        core = np.append(core, passed[~np.isin(passed, ranking)])
    core[:seed_count] = dealing_order(sample, result.state.seed_weights)
    strays = strays_of(links[core][:, core], sample.degrees[core], seed_count)
    rest = np.delete(core, strays)
    divided = are_divided(links[rest][:, rest], sample.degrees[rest], seed_count - len(strays))
    if estimates is None:
        membership, levels = np.minimum(1.0, scores * seed_count), [result.cut]
        membership[:seed_count], confidences = 1.0, None
        membership *= whole is None or np.isin(np.arange(len(labels)), ranking)
    else:
        membership, levels = np.zeros(len(labels)), estimates.levels
        membership[ranking], confidences = estimates.membership, estimates.f1
    beyond = volume_beyond(sample, chosen, reader.volume_up_to)
    yes, no = (reader.numbers(query.answered(answer)) for answer in (True, False))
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
        _scored=len(result.scores),
        _volume_beyond=beyond,
        levels=[{labels[at] for at in prefix(count).tolist()} for count in levels],
        confidence=None if confidences is None else float(confidences[len(chosen) - 1]),
        _confidences=confidences,
        stray_seeds={labels[at] for at in core[strays].tolist()},
        divided=divided,
        layer_weights=dict(reader.layer_weights) if isinstance(reader, PreparedGraph) else {},
        _whole_ranking=None if whole is None else [labels[at] for at in whole.tolist()],
        _uncorrected=_uncorrected(result.uncorrected, labels),
        _candidates=estimates.candidates if estimates else None,
        _seed_weights=result.state.seed_weights,
        _members=frozenset(reader.labels(yes, query.by_name)),
        _non_members=frozenset(reader.labels(no, query.by_name)),
        _questions=tuple(labels[at] for at in ([] if questions is None else questions.tolist())),
        _regions=_regions(result.state, sample.unit) if estimates else None,
    )
