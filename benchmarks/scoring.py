"""Running a method on a row's queries, and scoring its answers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import joblib
import numpy as np
from scipy import sparse

from losp_graphs import Expansion, PreparedGraph, losp_communities, losp_community
from losp_graphs.core.refinement.scorer import Scorer
from losp_graphs.evaluation import f1_score
from losp_graphs.query.many import run_many
from losp_graphs.query.options import checked_options
from losp_graphs.query.plan import Plan, plan_for
from losp_graphs.query.resolving import Constraints, resolve_queries, resolve_query
from losp_graphs.query.single import community, run
from losp_graphs.results.building import build_expansion
from training import datasets
from training.datasets import Dataset

# From a dataset and the number of seeds to a community for each query.
Method = Callable[[Dataset, int], list[set[int]]]
Cover = Sequence[Collection[int]]
OPTIONS = checked_options({})
BINS = 10
LEAST_RATED = 0.05
SEED_COUNTS = {"three seeds": 3, "one seed": 1}
GROUPS = ["Query", "Communities"]  # The headings of the first two cells in `mean_lines`.


def ours(data: Dataset, count: int, **options: object) -> list[set[int]]:
    return losp_communities(data.graph, data.seed_sets(count), **options)


def plan_with(scorer: Scorer | None = None) -> Plan:
    """Return the default plan, with `scorer` in place of the one that ships."""
    return plan_for(OPTIONS, for_many=True, scorer=scorer)


def ours_by(plan: Plan, data: Dataset, count: int) -> list[set[int]]:
    """Return what `losp_communities` would, if it followed `plan`."""
    source = data.graph
    queries = resolve_queries(source, data.seed_sets(count), OPTIONS, Constraints())
    with run_many(source, queries, plan) as found:
        return [set(outcome.nodes) for outcome in found]


def community_by(
    plan: Plan,
    graph: PreparedGraph,
    seeds: object,
    size: int | None = None,
    answers: object = None,
    **sizes: object,
) -> set[int]:
    """Return what `losp_community` would, if it followed `plan`."""
    source = graph
    query = resolve_query(source, seeds, checked_options(sizes), Constraints(size, answers=answers))
    return set(source.labels(community(query, run(source, query, plan)), False))


def expansion_by(
    plan: Plan, graph: PreparedGraph, seeds: object, answers: object = None
) -> Expansion:
    """Return what `losp_expansion` would, if it followed `plan`."""
    source = graph
    query = resolve_query(source, seeds, OPTIONS, Constraints(answers=answers))
    query = query._replace(wants_estimates=True)
    return build_expansion(source, query, run(source, query, plan), OPTIONS)


def at_true_size(data: Dataset, count: int, **options: object) -> list[set[int]]:
    return [
        losp_community(data.graph, seeds, size=len(truth), solver="direct", **options)
        for seeds, truth in zip(data.seed_sets(count), data.truths(), strict=True)
    ]


def scores_of(data: Dataset, answers: list[set[int]], count: int) -> np.ndarray:
    """Return each query's F1, and its F1 without the seeds."""
    triples = zip(answers, data.truths(), data.seed_sets(count), strict=True)
    return np.array([(f1_score(a, t), f1_score(a, t, exclude=seeds)) for a, t, seeds in triples])


def two_way_f1(found: Cover, truth: Cover) -> float:
    """Match each set with its best on the other side, and average the two sides' mean F1."""
    nodes = [node for members in (*found, *truth) for node in members]
    sizes = np.array(list(map(len, (*found, *truth))))
    sets = sparse.csr_array((np.ones(len(nodes)), nodes, np.append(0, sizes.cumsum())))
    f1 = (sets[: len(found)] @ sets[len(found) :].T).tocoo()
    f1.data *= 2 / (sizes[f1.row] + sizes[len(found) + f1.col])
    return float(np.mean([f1.max(axis).toarray().mean() for axis in (0, 1)]))


def score(graphs: list[Dataset], method: Method, count: int) -> np.ndarray:
    """Return the mean F1 and unseen F1."""
    return np.nanmean(np.vstack([scores_of(g, method(g, count), count) for g in graphs]), axis=0)


def with_linked_seeds(data: Dataset) -> Dataset:
    """Keep each query's first seed, and take two of its neighbours for the others."""
    rng = np.random.default_rng(0)
    queries = [
        (number, data.with_neighbours(seeds[0], data.communities[number], 3, rng))
        for number, seeds in data.queries
    ]
    return replace(data, queries=queries)


class Inspection(NamedTuple):
    """What the expansions of one row's queries came to. Each array is by query."""

    f1: np.ndarray
    best_level: np.ndarray
    confidence: np.ndarray
    bins: np.ndarray  # For each bin of membership: its share of the rated, of ratings, of members.


def inspected(found: Expansion, truth: set[int], answered: Collection[int] = ()) -> Inspection:
    """Return what one query came to. Seeds and `answered` nodes are too easy to count."""
    others = [node for node in found.ranking[len(found.seeds) :] if node not in answered]
    rated = [(found.membership[node], node in truth) for node in others]
    chances, members = np.reshape([r for r in rated if r[0] >= LEAST_RATED], (-1, 2)).T
    at = np.minimum(BINS - 1, chances * BINS).astype(int)
    bins = [np.bincount(at, w, BINS) / max(1, len(at)) for w in (None, chances, members)]
    best = max(f1_score(level, truth) for level in found.levels)
    record = f1_score(found.nodes, truth), best, found.confidence, bins
    return Inspection(*(np.array([value]) for value in record))


def inspect(graphs: list[Dataset], count: int, scorer: Scorer | None = None) -> Inspection:
    plan = plan_with(scorer)
    return pooled(
        [
            inspected(expansion_by(plan, data.graph, seeds), set(truth))
            for data in graphs
            for seeds, truth in zip(data.seed_sets(count), data.truths(), strict=True)
        ]
    )


def pooled(inspections: list[Inspection]) -> Inspection:
    return Inspection(*map(np.concatenate, zip(*inspections, strict=True)))


def calibration_error(inspection: Inspection) -> float:
    shares, ratings, members = inspection.bins.sum(axis=0)
    return float(np.abs(ratings - members).sum() / shares.sum())


def correlation(inspection: Inspection) -> float:
    return float(np.corrcoef(inspection.confidence, inspection.f1)[0, 1])


def by_row(function: Callable, *args: object, rows: Collection[str] = datasets.ROWS) -> dict:
    """Return ``function(row, *args)`` for each row, computed on every core."""
    results = joblib.Parallel(-1)(joblib.delayed(function)(row, *args) for row in rows)
    return dict(zip(rows, results, strict=True))


def mean_lines(results: Mapping[str, Mapping[str, Sequence[float]]]) -> list[list]:
    """Return a table's lines: the kind of seeds, the size of the communities, and mean results."""
    return [
        [seeds, size, *np.mean([by_name[row] for row in rows], axis=0)]
        for seeds, by_name in results.items()
        for size, rows in datasets.BY_SIZE.items()
    ]


def by_size(results: Mapping[str, Sequence[float]]) -> dict[str, dict]:
    """Split the rows' results into a plot's two panels."""
    return {
        f"{size} communities": {row: results[row] for row in rows if row in results}
        for size, rows in datasets.BY_SIZE.items()
    }
