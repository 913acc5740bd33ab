"""Whether `membership` and `confidence` mean what they say."""

import datasets
import networkx as nx
import numpy as np
from fit_scorer import left_out_scorers
from matplotlib.figure import Figure
from scoring import Inspection, by_row, calibration_error, correlation, fitted_with, inspect, pooled
from tables import print_table

from losp_graphs import losp_expansion, prepare
from losp_graphs.core.refinement.scorer import Scorer

PICTURE = "docs/images/reliability.png"
FEATURELESS = {
    "random, 300 nodes, mean degree 6": lambda: nx.gnm_random_graph(300, 900, seed=1),
    "random, 2,000 nodes, mean degree 4": lambda: nx.gnm_random_graph(2000, 4000, seed=1),
    "random, 2,000 nodes, mean degree 20": lambda: nx.gnm_random_graph(2000, 20_000, seed=1),
    "preferential, 300 nodes, mean degree 6": lambda: nx.barabasi_albert_graph(300, 3, seed=1),
    "preferential, 2,000 nodes, mean degree 4": lambda: nx.barabasi_albert_graph(2000, 2, seed=1),
    "preferential, 2,000 nodes, mean degree 20": lambda: nx.barabasi_albert_graph(2000, 10, seed=1),
}


def _inspected(row: str, count: int, scorers: dict[str, Scorer]) -> Inspection:
    with fitted_with(scorers.get(row)):
        return inspect(datasets.row_datasets(row), count)


def _draw(runs: dict[str, Inspection]) -> None:
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    for name, run in runs.items():
        style = {"color": "C0" if "3" in name else "C1", "ls": "--" if "out" in name else "-"}
        shares, ratings, members = run.bins.sum(axis=0)
        left.plot(ratings / shares, members / shares, marker=".", label=name, **style)
        tenths = np.array_split(np.argsort(run.confidence), 10)
        points = [(run.confidence[at].mean(), run.f1[at].mean()) for at in tenths]
        right.plot(*np.transpose(points), marker=".", **style)
    left.set(xlabel="membership", ylabel="share that are members")
    right.set(xlabel="confidence", ylabel="mean F1")
    for ax in (left, right):
        ax.axline((0, 0), (1, 1), color="grey", linewidth=0.7)
        ax.set(xlim=(0, 1), ylim=(0, 1))
    left.legend(frameon=False)
    figure.savefig(PICTURE, dpi=90)


def _without_communities() -> None:
    table = []
    for name, make in FEATURELESS.items():
        graph, rng = prepare(make()), np.random.default_rng(0)
        drawn = [rng.choice(len(graph), 3, replace=False) for _ in range(50)]
        runs = [[losp_expansion(graph, seeds[:count]) for seeds in drawn] for count in (3, 1)]
        table.append([name, *(np.mean([found.confidence for found in run]) for run in runs)])
    print_table(["mean confidence", "3 seeds", "1 seed"], table, 2)


def report(cache: str) -> None:
    """Print the errors, and draw the reliability plot."""
    runs, table = {}, []
    for title, count in [("3 seeds", 3), ("1 seed", 1)]:
        for note, scorers in [("", {}), (", domain left out", left_out_scorers(cache))]:
            rows = by_row(_inspected, count, scorers)
            run = runs[title + note] = pooled(list(rows.values()))
            by_rows = np.median(list(map(calibration_error, rows.values())))
            table.append([title + note, calibration_error(run), by_rows, correlation(run)])
    print_table(["", "calibration error", "on the median row", "correlation"], table)
    _draw(runs)
    _without_communities()
