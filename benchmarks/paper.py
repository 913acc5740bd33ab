"""Rerun the experiments of the LOSP paper, beside its published numbers.

It uses the graphs in LOSP_DATA, or without that generates the paper's LFR graphs.
"""

import argparse
import os
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from plots import save_dot_plot, save_figure
from tables import save_table

from losp_graphs import baselines, losp_community, losp_expansion, read_graph
from losp_graphs.evaluation import coverage, f1_score, overlapping_lfr
from training import datasets
from training.datasets import Dataset

Rows = dict[str, list[Dataset]]
# From a graph, the seeds and the truth to a number.
Measure = Callable[[object, list[int], list[int]], object]

WALKS = ["light_lazy", "pagerank", "lazy", "standard"]
ALPHAS = {
    "light_lazy": [0, 1, 2, 3, 4, 5],
    "lazy": [0, 0.2, 0.4, 0.6, 0.8, 1],
    "pagerank": [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1],
}
METHODS = {
    "LOSP": partial(losp_community, refine=False, solver="direct"),
    "LEMON": baselines.lemon_community,
    "PGDc-d": baselines.pgdc_community,
    "HK": baselines.heat_kernel_community,
    "PR": baselines.pagerank_community,
    "HKL": partial(baselines.heat_kernel_community, cut="first_minimum"),
    "PRL": partial(baselines.pagerank_community, cut="first_minimum"),
    "our default": partial(losp_community, solver="direct"),
}

# The paper's tables. The walks are in the order of WALKS: regular, then inverse.
PUBLISHED_SAMPLING = {"dblp": [0.980, 198], "isobase_hs": [0.876, 2733]}
PUBLISHED_TRUE_SIZE = {
    "lfr_s_0.1": [0.675, 0.677, 0.570, 0.660, 0.673, 0.660, 0.600, 0.628],
    "lfr_s_0.5": [0.381, 0.371, 0.356, 0.341, 0.373, 0.351, 0.364, 0.317],
    "lfr_b_0.1": [0.536, 0.526, 0.488, 0.515, 0.568, 0.550, 0.516, 0.523],
    "lfr_b_0.5": [0.273, 0.260, 0.265, 0.238, 0.272, 0.254, 0.272, 0.230],
}
PUBLISHED_SWEEP = {
    "lfr_s_0.1": [0.574, 0.561, 0.443, 0.554, 0.576, 0.546, 0.518, 0.539],
    "lfr_s_0.5": [0.334, 0.291, 0.265, 0.232, 0.332, 0.311, 0.337, 0.217],
    "lfr_b_0.1": [0.387, 0.365, 0.296, 0.358, 0.406, 0.348, 0.353, 0.393],
    "lfr_b_0.5": [0.198, 0.169, 0.168, 0.134, 0.217, 0.186, 0.214, 0.131],
}
PUBLISHED_FINAL = {
    "dblp": [0.779, 0.590, 0.523, 0.413, 0.388],
    "isobase_hs": [0.206, 0.200, 0.213, 0.025, 0.020],
    "lfr_s_0.1": [0.574, 0.442, 0.259, 0.035, 0.025],
    "lfr_s_0.5": [0.334, 0.291, 0.259, 0.018, 0.019],
    "lfr_b_0.1": [0.387, 0.267, 0.140, 0.069, 0.040],
    "lfr_b_0.5": [0.198, 0.168, 0.136, 0.034, 0.036],
}


def mean(graphs: list[Dataset], measure: Measure, most: int | None = None) -> np.ndarray:
    """Return the mean over a row's queries, or over the first `most` or so of them."""
    each = most and -(-most // len(graphs))
    return np.mean(
        [
            measure(data.graph, seeds, truth)
            for data in graphs
            for seeds, truth in zip(data.seed_sets()[:each], data.truths(), strict=False)
        ],
        axis=0,
    )


def losp_f1(true_size: bool, **options: object) -> Measure:
    def measure(G: object, seeds: list[int], truth: list[int]) -> float:
        size = len(truth) if true_size else None
        return f1_score(METHODS["LOSP"](G, seeds, size=size, **options), truth)

    return measure


def _published(table: dict[str, list], row: str, count: int) -> list[float]:
    """Return `count` values, of which those that the paper lacks are NaN."""
    return [*table.get(row, []), *[np.nan] * count][:count]


def sampling(rows: Rows) -> None:
    def statistics(rounds: int, G: object, seeds: list[int], truth: list[int]) -> list[float]:
        sample = losp_expansion(
            G, seeds, refine=False, solver="direct", sample_rounds=rounds
        ).sample
        return [coverage(sample, truth), len(sample)]

    results = {
        row: np.transpose([mean(graphs, partial(statistics, rounds)) for rounds in (1, 2, 3)])
        for row, graphs in rows.items()
    }
    header = ["Benchmark", "One round", "Two rounds", "Three rounds", "Published, two rounds"]
    for at, (name, digits) in enumerate([("paper-coverage", 3), ("paper-sample", 0)]):
        table = (
            [row, *values[at], _published(PUBLISHED_SAMPLING, row, 2)[at]]
            for row, values in results.items()
        )
        save_table(name, header, table, digits)


def walks(rows: Rows, most: int) -> None:
    settings = list(product([False, True], WALKS))
    at_size, swept = ({row: {} for row in rows} for _ in range(2))
    for row, graphs in rows.items():
        theirs_at_size = _published(PUBLISHED_TRUE_SIZE, row, len(settings))
        theirs_swept = _published(PUBLISHED_SWEEP, row, len(settings))
        for at, (inverse, walk) in enumerate(settings):
            name, f1 = "inverse " * inverse + walk, partial(losp_f1, walk=walk, inverse=inverse)
            # The paper sampled its real graphs only, which matters to the inverse walks.
            matters = inverse and row in datasets.LFR
            unsampled = mean(graphs, f1(True, sampling=False), most) if matters else np.nan
            at_size[row][name] = [mean(graphs, f1(True)), theirs_at_size[at], unsampled]
            swept[row][name] = [mean(graphs, f1(False)), theirs_swept[at]]
    series = ["measured", "published", "measured without sampling"]
    save_dot_plot("paper-walks", at_size, series, "F1 at the true size")
    save_dot_plot("paper-sweep", swept, series[:2], "F1 after the sweep")


def alpha_study(rows: Rows) -> None:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    axes = figure.subplots(1, len(ALPHAS), sharey=True)
    for ax, (walk, alphas) in zip(axes, ALPHAS.items(), strict=True):
        for row, graphs in rows.items():
            f1 = [mean(graphs, losp_f1(True, walk=walk, alpha=alpha)) for alpha in alphas]
            ax.plot(alphas, f1, marker="o", markersize=3, label=row)
        ax.set(title=walk, xlabel="alpha", ylim=(0, 1))
    axes[0].set_ylabel("F1 at the true size")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    save_figure("paper-alpha", figure)


def against_glosp(rows: Rows, most: int) -> None:
    measures = [losp_f1(True, walk="standard", inverse=True), losp_f1(True, subspace="eigen")]
    table = ([row, *(mean(graphs, m, most) for m in measures)] for row, graphs in rows.items())
    save_table("paper-glosp", ["Benchmark", "Inverse standard walk", "GLOSP"], table)


def final_comparison(rows: Rows, most: int) -> None:
    def every_method(G: object, seeds: list[int], truth: list[int]) -> list[tuple[float, int]]:
        communities = [method(G, seeds) for method in METHODS.values()]
        return [(f1_score(found, truth), len(found)) for found in communities]

    f1, sizes = {}, {}
    for row, graphs in rows.items():
        scores, counts = mean(graphs, every_method, most).T
        pairs = zip(scores, _published(PUBLISHED_FINAL, row, len(METHODS)), strict=True)
        f1[row] = dict(zip(METHODS, pairs, strict=True))
        sizes[row] = dict(zip(METHODS, counts[:, np.newaxis], strict=True))
    save_dot_plot("paper-methods", f1, ["measured", "published"], "F1")
    save_dot_plot("paper-sizes", sizes, ["measured"], "mean nodes in an answer", log=True)


def generated_group(row: str) -> list[Dataset]:
    _, size, share = row.split("_")
    low, overlapping = {"s": 10, "b": 20}[size], round(5000 * float(share))
    setting = {"min_community": low, "max_community": 5 * low, "overlapping_nodes": overlapping}
    return [
        datasets.generated(row, *overlapping_lfr(memberships=om, seed=om, **setting), queries=100)
        for om in range(2, 9)
    ]


def snap_dataset(edges: Path, communities: Path) -> Dataset:
    data = datasets.with_queries(
        edges.name, np.empty((0, 2)), datasets.integer_rows(communities), 500
    )
    data.graph = read_graph(edges)
    return data


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--snap", nargs=2, type=Path, action="append", metavar=("EDGES", "COMMUNITIES")
    )
    parser.add_argument("--queries", type=int, default=210, help="to a row, for the slow methods")
    args = parser.parse_args()
    if args.snap:
        rows = {edges.name: [snap_dataset(edges, communities)] for edges, communities in args.snap}
    elif "LOSP_DATA" in os.environ:
        rows = {row: datasets.row_datasets(row) for row in PUBLISHED_FINAL}
    else:
        rows = {row: generated_group(row) for row in datasets.LFR}
    sampling(rows)
    walks(rows, args.queries)
    alpha_study(rows)
    against_glosp(rows, args.queries)
    final_comparison(rows, args.queries)


if __name__ == "__main__":
    main()
