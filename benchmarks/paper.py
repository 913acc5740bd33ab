"""Rerun the experiments of the LOSP paper, beside its published numbers.

It uses the graphs in LOSP_DATA, or without that generates the paper's LFR graphs.
"""

import argparse
import os
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import datasets
import numpy as np
from datasets import Dataset
from matplotlib.figure import Figure
from tables import print_table

from losp_graphs import baselines, losp_community, losp_expansion, read_graph
from losp_graphs.evaluation import coverage, f1_score, overlapping_lfr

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
    "refined": partial(losp_community, solver="direct"),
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


def show(
    title: str, header: list[str], results: dict[str, list], published: dict[str, list]
) -> None:
    """Print a table, with the paper's values in brackets."""

    def cell(row: str, at: int, value: float) -> str:
        digits, theirs = 3 if value <= 1 else 0, published.get(row, [])[at : at + 1]
        return f"{value:.{digits}f}" + "".join(f" ({x:.{digits}f})" for x in theirs)

    print(f"### {title}\n")
    table = [
        [row, *(cell(row, *item) for item in enumerate(cells))] for row, cells in results.items()
    ]
    print_table(["", *header], table)


def sampling(rows: Rows) -> None:
    def statistics(rounds: int, G: object, seeds: list[int], truth: list[int]) -> list[float]:
        sample = losp_expansion(
            G, seeds, refine=False, solver="direct", sample_rounds=rounds
        ).sample
        return [coverage(sample, truth), len(sample)]

    results = {
        row: [x for rounds in (2, 1, 3) for x in mean(graphs, partial(statistics, rounds))]
        for row, graphs in rows.items()
    }
    header = [f"{what}, t = {t}" for t in (2, 1, 3) for what in ("coverage", "nodes")]
    show("Sampling", header, results, PUBLISHED_SAMPLING)


def walks(rows: Rows) -> None:
    settings = list(product([False, True], WALKS))
    header = ["inverse " * inverse + walk for inverse, walk in settings]
    for true_size, published in [(True, PUBLISHED_TRUE_SIZE), (False, PUBLISHED_SWEEP)]:
        measures = [losp_f1(true_size, walk=walk, inverse=inverse) for inverse, walk in settings]
        results = {row: [mean(graphs, m) for m in measures] for row, graphs in rows.items()}
        show(
            f"Walks, cut {'at the true size' if true_size else 'by the sweep'}",
            header,
            results,
            published,
        )


def without_sampling(rows: Rows, most: int) -> None:
    """The paper sampled its real graphs only, which matters to the inverse walks."""
    measures = [losp_f1(True, walk=walk, inverse=True, sampling=False) for walk in WALKS]
    small = {row: graphs for row, graphs in rows.items() if row in datasets.LFR}
    results = {row: [mean(graphs, m, most) for m in measures] for row, graphs in small.items()}
    published = {row: cells[len(WALKS) :] for row, cells in PUBLISHED_TRUE_SIZE.items()}
    if results:
        show("Inverse walks without sampling, cut at the true size", WALKS, results, published)


def alpha_study(rows: Rows) -> Figure:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    axes = figure.subplots(1, len(ALPHAS), sharey=True)
    for ax, (walk, alphas) in zip(axes, ALPHAS.items(), strict=True):
        for row, graphs in rows.items():
            f1 = [mean(graphs, losp_f1(True, walk=walk, alpha=alpha)) for alpha in alphas]
            ax.plot(alphas, f1, marker="o", markersize=3, label=row)
        ax.set(title=walk, xlabel="alpha", ylim=(0, 1))
    axes[0].set_ylabel("F1 at the true size")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def against_glosp(rows: Rows, most: int) -> None:
    measures = [losp_f1(True, walk="standard", inverse=True), losp_f1(True, subspace="eigen")]
    results = {row: [mean(graphs, m, most) for m in measures] for row, graphs in rows.items()}
    show("Krylov against eigenvectors", ["inverse standard walk", "GLOSP"], results, {})


def final_comparison(rows: Rows, most: int) -> Figure:
    def every_method(G: object, seeds: list[int], truth: list[int]) -> list[tuple[float, int]]:
        communities = [method(G, seeds) for method in METHODS.values()]
        return [(f1_score(found, truth), len(found)) for found in communities]

    results = {row: mean(graphs, every_method, most) for row, graphs in rows.items()}
    f1, sizes = ({row: cells[:, at] for row, cells in results.items()} for at in (0, 1))
    show("Final comparison: F1", list(METHODS), f1, PUBLISHED_FINAL)
    show("Final comparison: nodes found", list(METHODS), sizes, {})

    figure = Figure(figsize=(10, 3.6), layout="constrained")
    ax = figure.subplots()
    places = np.arange(len(rows))[:, None] + (np.arange(len(METHODS)) - 3.5) / 10
    for at, name in enumerate(METHODS):
        ax.bar(places[:, at], [f1[row][at] for row in rows], 0.09, label=name)
    marks = [
        (place, value)
        for row, row_places in zip(rows, places, strict=True)
        for place, value in zip(row_places, PUBLISHED_FINAL.get(row, []), strict=False)
    ]
    ax.plot(
        *np.reshape(marks, (-1, 2)).T, "k_", markersize=11, markeredgewidth=2, label="published"
    )
    ax.set_xticks(range(len(rows)), rows)
    ax.set(ylabel="F1", ylim=(0, 1))
    figure.legend(loc="outside right center", frameon=False)
    return figure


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
    parser.add_argument(
        "--plots", type=Path, default=Path("build"), help="the folder for the plots"
    )
    args = parser.parse_args()
    if args.snap:
        rows = {edges.name: [snap_dataset(edges, communities)] for edges, communities in args.snap}
    elif "LOSP_DATA" in os.environ:
        rows = {row: datasets.row_datasets(row) for row in PUBLISHED_FINAL}
    else:
        rows = {row: generated_group(row) for row in datasets.LFR}
    args.plots.mkdir(parents=True, exist_ok=True)
    sampling(rows)
    walks(rows)
    without_sampling(rows, args.queries)
    alpha_study(rows).savefig(args.plots / "alpha.png", dpi=90)
    against_glosp(rows, args.queries)
    final_comparison(rows, args.queries).savefig(args.plots / "comparison.png", dpi=90)


if __name__ == "__main__":
    main()
