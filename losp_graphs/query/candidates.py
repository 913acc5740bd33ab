"""Ranking by the mixture of walks, and of our own ranking, that finds held-out seeds best.

The seeds are dealt into folds. A *start* is the seeds without some of the folds. A *trial* fits the
mixture to the seeds of one start, by holding out each further fold in turn. The trial with all the
seeds gives the candidates, and each of the others looks for the fold that it lacks.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..adapters import PreparedGraph, Source
from ..adapters.source import Reader
from ..core.arrays import Floats, Ints, Subgraph
from ..core.refinement.closeness import dealing_order
from ..core.refinement.cut import SizePrior
from ..core.refinement.likeness import leanings
from ..core.refinement.widening import start_widening
from ..core.subgraph import induce
from .among import ranking_up_to
from .answers import signals_for
from .layer_walks import Walker, components, layered_walker, plain_walker
from .layer_weights import FEW_SEEDS, LIGHTEST, reader_for
from .mixture import best_shares
from .plan import Plan
from .search import Result, draw_sample, widen
from .single import Query, run

FOLDS = 5
# Our ranking is three components. In each, the chance falls by the factor e over so many ranks.
RANK_SCALES = np.array([20.0, 60.0, 200.0])
RANKED = 600
REGION, REGION_PER_SEED, MAX_REGION = 2000, 200, 20_000  # Nodes that the walks may visit.
# Answers reorder at least so many candidates. Each one's rank, plus an offset, is divided by
# exp(LIFT * its leaning towards the known members).
REORDERED, RANK_OFFSET, LIFT = 400, 10, 2.0

Folds = tuple[int, ...]  # Those that a start lacks, ascending.


class Ranked(NamedTuple):
    """The candidates, and the evidence for them."""

    region: Subgraph  # In which each layer has its weight.
    is_allowed: NDArray[np.bool_]  # Of each node of the region. The seeds are.
    order: Ints  # The candidates, as positions in the region.
    scores: Floats
    layers: Ints  # The strongest of each candidate, or -1.
    layer_weights: Floats
    recovery: float | None


class _Mixture(NamedTuple):
    walks: Floats  # The shares of the walks, by layer and component.
    rankings: Floats  # The shares of our ranking, for each of `RANK_SCALES`.


def _starts(folds: Ints) -> tuple[list[Folds], int]:
    """Return all the starts that are needed, and how many of them, at the front, are trials."""
    each = sorted(set(folds.tolist()))
    trials: list[Folds] = [(), *((fold,) for fold in each if len(folds) > 1)]
    fitted = [out for out in trials[1:] if np.sum(folds != out) > FEW_SEEDS]
    pairs = {tuple(sorted((*out, fold))) for out in fitted for fold in each if fold not in out}
    return trials + sorted(pairs), len(trials)


def _ranking(reader: Reader, query: Query, plan: Plan, length: int) -> Result:
    """Rank `length` nodes beside the seeds. The guess spares the search for a boundary."""
    count = len(query.seeds)
    return run(reader, query._replace(size=count + length, prior=SizePrior(1.0, count)), plan)


def _ranked_length(reader: Reader, query: Query, plan: Plan, count: int) -> int:
    """Return how many nodes of any kind must be ranked, for `count` that `among` allows."""
    if not query.among:
        return count
    result = _ranking(reader, query, plan, count)
    assert result.whole is not None
    passed = ranking_up_to(result.whole, result.ranking[: len(query.seeds) + count])
    return max(count, len(passed) - len(query.seeds))


def _ranks(
    reader: Reader, query: Query, plan: Plan, is_start: NDArray[np.bool_], lengths: list[int]
) -> tuple[Ints, Floats]:
    """Return the region's nodes, with the seeds first, and their ranks from each start."""
    seeds = reader.numbers(query.seeds)
    parts, rankings = [seeds], []
    if len(seeds) > FEW_SEEDS:
        room = min(MAX_REGION, REGION + REGION_PER_SEED * len(seeds))
        widening = start_widening(seeds, np.arange(len(seeds)), query.weights_in(reader), room)
        parts.append(reader.within_reach(widen(reader, widening)))
    for is_kept, length in zip(is_start.T, lengths, strict=True):
        kept = query._replace(seeds=reader.keys(seeds[is_kept]), among=None)
        result = _ranking(reader, kept, plan, length)
        rankings.append(result.nodes[result.ranking[len(kept.seeds) :][:length]])
        parts.append(result.nodes if is_kept.all() else rankings[-1])
    listed = np.concatenate(parts)
    nodes = listed[np.sort(np.unique(listed, return_index=True)[1])]
    ranks, by_number = np.full((len(nodes), len(rankings)), np.inf), np.argsort(nodes)
    for column, ranking in zip(ranks.T, rankings, strict=True):
        column[by_number[np.searchsorted(nodes, ranking, sorter=by_number)]] = range(len(ranking))
    return nodes, ranks


def _chances_by_rank(ranks: Floats) -> Floats:
    chances: Floats = np.exp(-ranks[..., np.newaxis] / RANK_SCALES) * -np.expm1(-1 / RANK_SCALES)
    return chances


def _fit(by_walks: Floats, ranks: Floats, groups: Floats, size: int, solver: str) -> _Mixture:
    """Fit to held-out seeds: their chances by seed, layer and component, and their `ranks`.

    Each column of `groups` has layers that share one weight, in these proportions.
    """
    by_groups = np.einsum("slc,lg->sgc", by_walks, groups).reshape(len(ranks), -1)
    uniform = np.full((len(ranks), 1), 1 / size)
    shares = best_shares(np.hstack([_chances_by_rank(ranks), by_groups, uniform]), solver)
    rankings, walks = np.split(shares[:-1], [len(RANK_SCALES)])
    return _Mixture(groups @ walks.reshape(groups.shape[1], -1), rankings)


def _mixtures(
    walker: Walker,
    starts: Floats,
    ranks: Floats,
    folds: Ints,
    groups: Floats,
    solver: str,
) -> list[_Mixture]:
    """Return the mixture of each trial. With few seeds it is our ranking alone."""
    left_out, trial_count = _starts(folds)
    nothing = np.zeros((len(groups), walker.component_count()))
    mixtures = [_Mixture(nothing, np.full(len(RANK_SCALES), 1 / len(RANK_SCALES)))] * trial_count
    if len(folds) <= FEW_SEEDS:
        return mixtures
    chances = np.transpose([*components(walker, starts, slice(len(folds)))], (2, 3, 1, 0))
    for trial, out in enumerate(left_out[:trial_count]):
        seeds = np.flatnonzero(starts[:, trial])
        if len(seeds) > FEW_SEEDS:
            held_out = seeds, [left_out.index(tuple(sorted((*out, x)))) for x in folds[seeds]]
            way = "direct" if trial else solver
            mixtures[trial] = _fit(chances[held_out], ranks[held_out], groups, len(ranks), way)
    return mixtures


def _by_layer(walker: Walker, starts: Floats, shares: Floats) -> Floats:
    """Return what the walks give, by layer, node and start. `shares` are those of each start."""
    total: Any = 0
    for at, chances in enumerate(components(walker, starts, slice(None))):
        total += chances * shares[:, :, at].T[:, np.newaxis]
    return np.asarray(total)


def _best(
    scores: Floats, ranks: Floats, keys: Ints, is_open: NDArray[np.bool_], count: int
) -> Ints:
    found = np.flatnonzero(is_open & ((scores > 0) | (ranks < np.inf)))
    return found[np.lexsort((keys[found], ranks[found], -scores[found]))[:count]]


def _reordered(reader: Reader, query: Query, plan: Plan, nodes: Ints, order: Ints) -> Ints:
    """Return `order` without the answered nodes. Those like a yes rise, and those like a no fall.

    A list has no size for the answers to tell of, so it does not matter who picked their nodes.
    """
    seed_count = len(query.seeds)
    is_yes, is_no = (np.isin(nodes, reader.numbers(query.answered(x))) for x in (True, False))
    is_yes[:seed_count] = True
    is_known = is_yes | is_no
    later = np.setdiff1d(np.flatnonzero(is_known)[seed_count:], order)
    listed = np.concatenate([np.arange(seed_count), order, later])
    signals = signals_for(reader, nodes[listed], seed_count, plan.constants)
    known = np.flatnonzero(is_known[listed])
    lifts = LIFT * leanings(signals, known, is_yes[listed[known]])[seed_count:][: len(order)]
    lifted = np.log(np.arange(len(order)) + RANK_OFFSET) - lifts
    order = order[np.argsort(lifted.round(9), kind="stable")]
    unanswered: Ints = order[~is_known[order]]
    return unanswered


def _layer_groups(source: Source, query: Query) -> tuple[Floats, Floats]:
    """Return the layers' weights before the seeds have a say, and the `groups` of `_fit`."""
    defaults = source.layer_rows.default_weights().values() if source.layer_rows else [1.0]
    weights = np.array([*(query.layer_weights or defaults)])
    if query.layer_weights:
        shares = weights / weights.max()
        return weights, (shares / shares.sum())[:, np.newaxis]
    return weights, np.eye(len(weights))[:, weights > 0]


def rank_candidates(source: Source, query: Query, plan: Plan, count: int) -> tuple[Reader, Ranked]:
    """Return up to `count` candidates, and the reader that has numbered them."""
    weights, groups = _layer_groups(source, query)
    reader = reader_for(source, query._replace(layer_weights=tuple(weights)), plan)
    seeds, seed_weights = reader.numbers(query.seeds), query.weights_in(reader)
    dealt = dealing_order(draw_sample(reader, seeds, plan.sampling), seed_weights)
    folds = np.argsort(dealt) % FOLDS
    left_out, trial_count = _starts(folds)
    is_start = np.array([~np.isin(folds, out) for out in left_out]).T

    direct, is_mixed = plan._replace(solver="direct"), len(seeds) > FEW_SEEDS
    unanswered = query._replace(answers={})
    needed = count
    if query.answers:
        needed = max(REORDERED, 2 * (count + len(query.answers)))
    needed = _ranked_length(reader, unanswered, direct, needed)
    length = max(needed, RANKED) if is_mixed else needed
    lengths = [length if len(out) < 2 else RANKED for out in left_out]
    nodes, ranks = _ranks(reader, unanswered, direct, is_start, lengths)
    region = induce(reader.fetch(nodes), nodes)
    walker = layered_walker(source.layer_rows, nodes) if source.layer_rows else plain_walker(region)
    walker, starts = walker._replace(has_pagerank=True), np.zeros(ranks.shape)
    starts[: len(seeds)] = is_start * seed_weights[:, np.newaxis]

    mixtures = _mixtures(walker, starts, ranks, folds, groups, plan.solver)
    starts, ranks = starts[:, :trial_count], ranks[:, :trial_count]
    walks, rankings = map(np.array, zip(*mixtures, strict=True))
    by_layer = _by_layer(walker, starts, walks) if is_mixed else np.zeros((1, *starts.shape))
    scores = by_layer.sum(axis=0) + np.einsum("nsr,sr->ns", _chances_by_rank(ranks), rankings)
    is_allowed = np.ones(len(nodes), bool)
    if query.among:
        is_allowed[len(seeds) :] = query.among.allows(reader, nodes[len(seeds) :], query.by_name)
    order, *others = (
        _best(scores[:, at], ranks[:, at], region.keys, is_allowed & (starts[:, at] == 0), count)
        for at in range(trial_count)
    )
    recovery = None
    if others:  # The seeds are the first nodes, so these are the held-out ones that came back.
        recovery = float(np.sum(np.concatenate(others) < len(seeds)) / len(seeds))
    best_scores = scores[order, 0]
    if query.answers:
        # The nodes that `among` does not allow may be all that links the others.
        best = _best(scores[:, 0], ranks[:, 0], region.keys, starts[:, 0] == 0, len(nodes))
        enough = np.cumsum(is_allowed[best]).searchsorted(count + len(query.answers))
        order = _reordered(reader, query, plan, nodes, best[: max(needed, int(enough) + 1)])
        order = order[is_allowed[order]][:count]
        best_scores = best_scores[: len(order)]

    if isinstance(source, PreparedGraph) and source.layer_rows and not is_mixed:
        even = np.outer(groups.sum(axis=1), np.ones(walker.component_count()))
        by_layer = _by_layer(walker, starts[:, :1], even[np.newaxis])
    elif isinstance(source, PreparedGraph) and source.layer_rows and not query.layer_weights:
        shares = walks[0].sum(axis=1)
        weights = (weights * np.maximum(LIGHTEST, shares / shares.max())).round(3)
        region = induce(source.weighted_reader(weights, query.excluded).fetch(nodes), nodes)
    brought = by_layer[:, order, 0]
    layers = np.where(brought.any(axis=0), brought.argmax(axis=0), -1)
    return reader, Ranked(region, is_allowed, order, best_scores, layers, weights, recovery)
