"""Accuracy on the fixed queries, beside NetworKit's local detectors and the seeds alone."""

import argparse
from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import datasets
import numpy as np
import peers
from datasets import Dataset
from tables import print_table

from losp_graphs import losp_communities, losp_community, tune
from losp_graphs.core.growth import Growth
from losp_graphs.evaluation import f1_score, overlapping_lfr

# From a dataset and the number of seeds to a community for each query.
Method = Callable[[Dataset, int], list[set[int]]]


def ours(data: Dataset, count: int, **options: object) -> list[set[int]]:
    return losp_communities(data.graph, data.seed_sets(count), **options)


def at_true_size(data: Dataset, count: int) -> list[set[int]]:
    return [
        losp_community(data.graph, seeds, size=len(truth), solver="direct")
        for seeds, truth in zip(data.seed_sets(count), data.truths(), strict=True)
    ]


def seeds_alone(data: Dataset, count: int) -> list[set[int]]:
    return list(map(set, data.seed_sets(count)))


def peer(name: str, data: Dataset, count: int) -> list[set[int]]:
    return list(map(peers.detector(name, data), data.seed_sets(count)))


def score(graphs: list[Dataset], method: Method, count: int) -> np.ndarray:
    """Return the mean F1 and unseen F1, on all queries and then on the held-out ones."""
    rows = [
        (f1_score(found, truth), f1_score(found, truth, exclude=seeds[:count]), number)
        for data in graphs
        for found, truth, (number, seeds) in zip(
            method(data, count), data.truths(), data.queries, strict=True
        )
    ]
    values = np.array(rows)
    held_out = values[datasets.is_held_out(values[:, 2])]
    return np.concatenate([np.nanmean(part[:, :2], axis=0) for part in (values, held_out)])


def pair(values: np.ndarray) -> str:
    return f"{values[0]:.3f} / {values[1]:.3f}"


def comparison(rows: dict[str, list[Dataset]], count: int, in_mean: int) -> None:
    """Print F1 / unseen F1. The best peer is chosen for each row and measure apart."""
    methods = {"default": ours, "`refine=False`": partial(ours, refine=False)}
    methods |= {name: partial(peer, name) for name in peers.DETECTORS}
    methods |= {"seeds alone": seeds_alone, "true size": at_true_size}
    results = np.array([[score(g, m, count) for m in methods.values()] for g in rows.values()])
    rivals = results[:, 2:-2]
    columns = np.stack(
        [results[:, 0], rivals.max(axis=1), *results[:, [2, 1, -2, -1]].swapaxes(0, 1)], axis=1
    )
    names = [list(peers.DETECTORS)[at] for at in rivals[:, :, 0].argmax(axis=1)]
    table = [
        [row, pair(cells[0]), f"{pair(cells[1])} {name}", *map(pair, cells[2:])]
        for row, name, cells in zip(rows, names, columns, strict=True)
    ]
    means = columns[:in_mean].mean(axis=0)
    summary = [["**mean**", *map(pair, means)], ["**held out**", *map(pair, means[:, 2:])]]
    table[in_mean:in_mean] = summary if in_mean < len(rows) else summary[:1]
    header = ["default", "best peer", "LTE", "`refine=False`", "seeds alone", "true size"]
    print_table([f"{count} seed{'s' * (count > 1)}", *header], table)


def fixed_queries() -> None:
    rows = {row: datasets.row_datasets(row) for row in datasets.HEADLINE + datasets.BROAD}
    for count in (3, 1):
        comparison(rows, count, len(datasets.HEADLINE))


def other_graphs() -> None:
    """Compare on LFR settings that had no part in choosing anything."""
    large = {"min_community": 50, "max_community": 250}
    dense = {"average_degree": 25, "max_degree": 75, "min_community": 30, "max_community": 120}
    settings = {
        "mu 0.1": {"mu": 0.1},
        "mu 0.5": {"mu": 0.5},
        "degree 6": {"average_degree": 6, "max_degree": 25},
        "degree 25": dense,
        "degree 25, mu 0.6": {**dense, "mu": 0.6},
        "sizes 50 to 250": large,
        "sizes 50 to 250, degree 25": dense | large,
        "sizes 5 to 20": {"min_community": 5, "max_community": 20, "max_degree": 20},
    }
    rows = {
        name: [datasets.generated(name, *overlapping_lfr(seed=1, **setting), queries=200)]
        for name, setting in settings.items()
    }
    for count in (3, 1):
        comparison(rows, count, len(rows))


def ranking_ablation() -> None:
    """Switch off each ingredient of the ranking, and score the held-out queries."""

    plain = [datasets.row_datasets(row) for row in datasets.HEADLINE]
    weighted = [list(map(datasets.with_noisy_weights, graphs)) for graphs in plain]

    def held_out(rows: list[list[Dataset]], method: Method, count: int) -> str:
        return pair(np.mean([score(graphs, method, count) for graphs in rows], axis=0)[2:])

    runs = [(plain, ours, 3), (plain, ours, 1), (plain, at_true_size, 3), (weighted, ours, 3)]
    table = []
    for name in ["nothing", *Growth._fields]:
        growth = Growth(**{name: 0.0} if name in Growth._fields else {})
        with patch("losp_graphs.query.Growth", return_value=growth):
            table.append([name, *(held_out(*run) for run in runs)])
    print_table(["switched off", "3 seeds", "1 seed", "true size", "noisy weights"], table)


def tuning() -> None:
    """Tune on up to 40 communities of each graph, and score the queries on the others."""
    table, rng = [], np.random.default_rng(0)
    for row in datasets.HEADLINE + datasets.BROAD:
        results = []
        for data in datasets.row_datasets(row) * (1 if row in datasets.LFR else 5):
            known = rng.permutation(len(data.communities))[
                : min(40, -(-len(data.communities) // 2))
            ]
            options = tune(data.graph, [data.communities[at] for at in known], seed=rng)
            unknown = ~np.isin([number for number, _ in data.queries], known)
            f1 = [
                np.mean(list(map(f1_score, ours(data, 3, **given), data.truths())), where=unknown)
                for given in ({}, options)
            ]
            results.append([*f1, f1[1] - f1[0], options.get("resolution", 1.0)])
        table.append([row, *np.mean(results, axis=0)[:3], f"{np.median(results, axis=0)[3]:g}"])
    headline = len(datasets.HEADLINE)
    table.insert(headline, ["**mean**", *np.mean([r[1:4] for r in table[:headline]], axis=0), ""])
    print_table(["graph", "default", "tuned", "gain", "median resolution"], table)


PARTS = {
    "fixed": fixed_queries,
    "other": other_graphs,
    "ablation": ranking_ablation,
    "tune": tuning,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS, nargs="?", default="fixed")
    PARTS[parser.parse_args().part]()
