"""Fit the weights of the boundary's signs, and measure what each one adds.

The fit sees fresh random seeds from the even-numbered communities, and the planted
graphs. With --ablate, each sign in turn is dropped, the others are fitted again, and
the result is scored on the fixed queries of the odd-numbered communities.
"""

import argparse
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import cma
import datasets
import numba
import numpy as np
import planted
from tables import print_table

from losp_graphs import prepare
from losp_graphs.core.boundary import EVIDENCE, Evidence
from losp_graphs.core.pipeline import refined_ranking
from losp_graphs.options import checked_options
from losp_graphs.query import draw_sample, l1_scores, plan_for

QUERIES_PER_ROW = 840
# What a failure on each kind of planted case costs, beside the mean F1.
PENALTIES = {
    "clique": 1.0,
    "karate": 0.04,
    "linked seeds": 0.03,
    "small block": 0.05,
    "large block": 0.08,
    "wrong seed": 0.03,
    "complete": 0.05,
}
GROUPS = [*datasets.HEADLINE, *PENALTIES]


class Curves(NamedTuple):
    """Every prefix of every query's ranking, end to end."""

    group: np.ndarray  # By query.
    starts: np.ndarray
    signs: np.ndarray  # By prefix, as are the rest.
    sizes: np.ndarray
    f1: np.ndarray
    unseen: np.ndarray


def training_cases(seed_count: int) -> Iterator[planted.Case]:
    rng = np.random.default_rng(0)
    for row in datasets.HEADLINE:
        graphs = datasets.row_datasets(row)
        for data in graphs:
            seen = [c for at, c in enumerate(data.communities) if not datasets.is_held_out(at)]
            for at in rng.integers(len(seen), size=QUERIES_PER_ROW // len(graphs)):
                seeds = rng.choice(seen[at], seed_count, replace=False).tolist()
                yield row, data.graph, seen[at], seeds
    yield from planted.cases(seed_count, rng)


def held_out_cases(seed_count: int) -> Iterator[planted.Case]:
    for row in datasets.HEADLINE:
        for data in datasets.row_datasets(row):
            for number, seeds in data.queries:
                if datasets.is_held_out(number):
                    yield row, data.graph, data.communities[number], seeds[:seed_count]


def curves_of(cases: Iterable[planted.Case]) -> Curves:
    options = checked_options({"solver": "direct"})
    groups, parts, last = [], [], None
    for group, G, truth, given in cases:
        if G is not last:
            graph, last = prepare(G), G
        seeds, plan = np.unique(given), plan_for(graph, options)
        sample, _ = draw_sample(graph._view(), seeds, plan, options)
        scores = l1_scores(sample, len(seeds), plan, options)
        sample, ranking, signs = refined_ranking(graph._graph, sample, scores, len(seeds), plan)
        hits = np.cumsum(np.isin(sample.nodes[ranking], truth))[len(seeds) - 1 :]
        sizes = np.arange(len(seeds), len(ranking) + 1)
        left = len(truth) - hits[0]
        unseen = 2 * (hits - hits[0]) / (sizes - len(seeds) + (left or np.nan))
        groups.append(GROUPS.index(group))
        parts.append((signs[len(seeds) - 1 :], sizes, 2 * hits / (sizes + len(truth)), unseen))
    starts = np.cumsum([0, *(len(part[1]) for part in parts)])
    return Curves(np.array(groups), starts, *map(np.concatenate, zip(*parts, strict=True)))


@numba.njit(fastmath=True)
def quick_cuts(log_weights: np.ndarray, sizes: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Cut as `best_size` does, but among the likely prefixes only: many times quicker."""
    cuts = np.empty(len(starts) - 1, np.int64)
    for query in range(len(cuts)):
        own = log_weights[starts[query] : starts[query + 1]]
        likely = np.flatnonzero(own > own.max() - 6)
        chances, k = np.exp(own[likely] - own.max()), 1.0 * sizes[starts[query] + likely]
        expected = np.zeros(len(k))
        for j in range(len(k)):
            for i in range(len(k)):
                expected[i] += chances[j] * min(k[i], k[j]) / (k[i] + k[j])
        cuts[query] = starts[query] + likely[expected.argmax()]
    return cuts


def scores(curves: Curves, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each group's mean F1, with and without the seeds. A clique must be exact."""
    cuts = quick_cuts(curves.signs @ weights, curves.sizes, curves.starts)
    f1 = np.where(curves.group == GROUPS.index("clique"), curves.f1[cuts] == 1, curves.f1[cuts])

    def means(values: np.ndarray) -> np.ndarray:
        group, values = curves.group[~np.isnan(values)], values[~np.isnan(values)]
        totals = np.bincount(group, values, len(GROUPS))
        return totals / np.maximum(1, np.bincount(group, minlength=len(GROUPS)))

    return means(f1), means(curves.unseen[cuts])


def fit(curves: Curves, start: np.ndarray, generations: int) -> np.ndarray:
    """Return the best weights found from `start`; its zeros stay zero."""
    rows, used = len(datasets.HEADLINE), start != 0
    scale = np.maximum(2, np.abs(start[used]) / 2)

    def expand(point: np.ndarray) -> np.ndarray:
        weights = np.zeros(len(start))
        weights[used] = point * scale
        return weights

    def loss(point: np.ndarray) -> float:
        f1, unseen = scores(curves, expand(point))
        failures = np.dot(list(PENALTIES.values()), 1 - f1[rows:])
        return failures + 2e-5 * point @ point - 0.6 * f1[:rows].mean() - 0.4 * unseen[:rows].mean()

    search = cma.CMAEvolutionStrategy(
        start[used] / scale, 0.4, {"verbose": -9, "seed": 1, "popsize": 16}
    )
    search.optimize(loss, iterations=generations)
    return expand(search.result.xfavorite)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int, choices=[1, 3], help="seeds to a query")
    parser.add_argument("--ablate", action="store_true")
    args = parser.parse_args()
    training = curves_of(training_cases(args.seeds))
    shipped = EVIDENCE[int(args.seeds > 1)]
    if not args.ablate:
        weights = fit(training, shipped, 50).round(1)
        print(Evidence(*weights.tolist()))
        print_table(["group", "F1", "unseen"], zip(GROUPS, *scores(training, weights), strict=True))
        return

    held_out, rows = curves_of(held_out_cases(args.seeds)), len(datasets.HEADLINE)

    def report(name: str, weights: np.ndarray) -> list[object]:
        f1, unseen = scores(held_out, weights)
        planted_f1 = scores(training, weights)[0][rows:]
        return [name, f1[:rows].mean(), unseen[:rows].mean(), planted_f1[planted_f1 > 0].mean()]

    table = [report("nothing", shipped)]
    for sign in np.flatnonzero(shipped):
        start = np.where(np.arange(len(shipped)) == sign, 0, shipped)
        table.append(report(Evidence._fields[sign], fit(training, start, 15)))
    print_table(["dropped", "F1", "unseen", "planted"], table)


if __name__ == "__main__":
    main()
