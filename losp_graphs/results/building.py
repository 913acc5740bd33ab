"""From what a query found to an `Expansion`."""

from typing import Any

import numpy as np
from scipy import sparse

from ..adapters import PreparedGraph
from ..adapters.source import Reader
from ..core.arrays import Floats, Ints, Subgraph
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


def _strays_and_division(
    result: Result, sample: Subgraph, links: sparse.csr_array
) -> tuple[Ints, bool]:
    """Return the stray seeds, and whether the others are divided, in the community at the cut."""
    seed_count = len(result.state.seed_weights)
    core = members(np.arange(len(result.nodes)), result.ranking, seed_count, result.cut)
    if result.whole is not None:  # The members may be linked only through the nodes among them.
        passed = ranking_up_to(result.whole, core)
        core = np.append(core, passed[~np.isin(passed, result.ranking)])
    core[:seed_count] = dealing_order(sample, result.state.seed_weights)
    strays = strays_of(links[core][:, core], sample.degrees[core], seed_count)
    rest = np.delete(core, strays)
    divided = are_divided(links[rest][:, rest], sample.degrees[rest], seed_count - len(strays))
    return core[strays], divided


def _membership(result: Result, scores: Floats) -> Floats:
    """Return that of each node that was read. Without the refinement, it follows the `scores`."""
    if result.estimates is not None:
        membership = np.zeros(len(scores))
        membership[result.ranking] = result.estimates.membership
        return membership
    seed_count = len(result.state.seed_weights)
    shares: Floats = np.minimum(1.0, scores * seed_count)
    shares[:seed_count] = 1.0
    if result.whole is not None:
        shares[np.setdiff1d(np.arange(len(scores)), result.ranking)] = 0.0
    return shares


def build_expansion(
    reader: Reader,
    query: Query,
    result: Result,
    options: Options,
    size: int | None = None,
    max_size: int | None = None,
) -> Expansion:
    """Return the `result` in the caller's own labels. The last three arguments are only kept."""
    rows, labels = reader.fetch(result.nodes), reader.labels(result.nodes, query.by_name)
    sample = result.state.region
    # The refinement damps the weights, and the caller is to see the true ones.
    if len(sample.nodes) < len(labels) or (options["refine"] and len(rows.weights)):
        sample = induce(rows, result.nodes)
    ranking, seed_count = result.ranking, len(result.state.seed_weights)

    def prefix(count: int) -> Ints:
        return members(np.arange(len(labels)), ranking, seed_count, count)

    def labelled(positions: Ints) -> list[Any]:
        return [labels[at] for at in positions.tolist()]

    chosen, links = prefix(query.size_at(result.cut)), adjacency(sample)
    scores = np.pad(result.scores, (0, len(labels) - len(result.scores)))
    strays, divided = _strays_and_division(result, sample, links)
    beyond = volume_beyond(sample, chosen, reader.volume_up_to)
    yes, no = (reader.numbers(query.answered(answer)) for answer in (True, False))
    levels, confidence, confidences, candidates, regions = [result.cut], None, None, None, None
    if result.estimates is not None:
        levels, candidates = result.estimates.levels, result.estimates.candidates
        confidences = result.estimates.f1
        confidence = float(confidences[len(chosen) - 1])
        regions = _regions(result.state, sample.unit)
    return Expansion(
        nodes=set(labelled(chosen)),
        seeds=set(labels[:seed_count]),
        ranking=labelled(ranking),
        scores=dict(zip(labels, scores.tolist(), strict=True)),
        membership=dict(zip(labels, _membership(result, scores).tolist(), strict=True)),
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
        levels=[set(labelled(prefix(count))) for count in levels],
        confidence=confidence,
        _confidences=confidences,
        stray_seeds=set(labelled(strays)),
        divided=divided,
        layer_weights=dict(reader.layer_weights) if isinstance(reader, PreparedGraph) else {},
        _whole_ranking=None if result.whole is None else labelled(result.whole),
        _uncorrected=_uncorrected(result.uncorrected, labels),
        _candidates=candidates,
        _seed_weights=result.state.seed_weights,
        _members=frozenset(reader.labels(yes, query.by_name)),
        _non_members=frozenset(reader.labels(no, query.by_name)),
        _questions=() if result.questions is None else tuple(labelled(result.questions)),
        _regions=regions,
    )
