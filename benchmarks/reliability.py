"""Whether `membership` and `confidence` mean what they say."""

import networkx as nx
import numpy as np
from matplotlib.figure import Figure
from plots import save_figure
from scoring import (
    GROUPS,
    SEED_COUNTS,
    Inspection,
    by_row,
    calibration_error,
    correlation,
    expansion_by,
    inspect,
    mean_lines,
    plan_with,
    pooled,
)
from tables import save_table

from losp_graphs import PreparedGraph, prepare
from losp_graphs.core.refinement.scorer import Scorer
from losp_graphs.query.plan import Plan
from training import datasets
from training.folds import left_out_scorers
from training.generated import log_uniform

FEATURELESS = {
    "random, 300 nodes, mean degree 6": lambda: nx.gnm_random_graph(300, 900, seed=1),
    "random, 2,000 nodes, mean degree 4": lambda: nx.gnm_random_graph(2000, 4000, seed=1),
    "random, 2,000 nodes, mean degree 20": lambda: nx.gnm_random_graph(2000, 20_000, seed=1),
    "preferential, 300 nodes, mean degree 6": lambda: nx.barabasi_albert_graph(300, 3, seed=1),
    "preferential, 2,000 nodes, mean degree 4": lambda: nx.barabasi_albert_graph(2000, 2, seed=1),
    "preferential, 2,000 nodes, mean degree 20": lambda: nx.barabasi_albert_graph(2000, 10, seed=1),
}


def _inspected(row: str, count: int, scorers: dict[str, Scorer]) -> Inspection:
    return inspect(datasets.row_datasets(row), count, scorers[row])


def _draw(runs: dict[str, Inspection]) -> None:
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    for name, run in runs.items():
        shares, ratings, members = run.bins.sum(axis=0)
        left.plot(ratings / shares, members / shares, marker=".", label=name)
        tenths = np.array_split(np.argsort(run.confidence), 10)
        points = [(run.confidence[at].mean(), run.f1[at].mean()) for at in tenths]
        right.plot(*np.transpose(points), marker=".")
    left.set(xlabel="membership", ylabel="share that are members")
    right.set(xlabel="confidence", ylabel="mean F1")
    for ax in (left, right):
        ax.axline((0, 0), (1, 1), color="grey", linewidth=0.7)
        ax.set(xlim=(0, 1), ylim=(0, 1))
    left.legend(frameon=False)
    save_figure("reliability", figure)


def _mean_confidence(plan: Plan, graph: PreparedGraph, seed_sets: list) -> float:
    found = [expansion_by(plan, graph, seeds) for seeds in seed_sets]
    return float(np.mean([expansion.confidence for expansion in found]))


def _random_lists(nodes: np.ndarray, count: int, rng: np.random.Generator) -> list[np.ndarray]:
    """Draw lists of 20 to 300 `nodes`, and at most half of them."""
    sizes = (log_uniform(rng, 20, min(300, len(nodes) / 2)) for _ in range(count))
    return [rng.choice(nodes, int(size), replace=False) for size in sizes]


def _without_communities(name: str) -> list[float]:
    graph, rng = prepare(FEATURELESS[name]()), np.random.default_rng(0)
    drawn = [rng.choice(len(graph), 3, replace=False) for _ in range(50)]
    runs = [[seeds[:1] for seeds in drawn], drawn, _random_lists(np.arange(len(graph)), 50, rng)]
    return [_mean_confidence(plan_with(), graph, seed_sets) for seed_sets in runs]


def _lists_on(row: str, scorers: dict[str, Scorer]) -> list[float]:
    """Return the mean confidence of random lists, and the share of mixed ones that are flagged."""
    data, rng, noticed = datasets.row_datasets(row)[0], np.random.default_rng(0), []
    plan = plan_with(scorers[row])
    for _ in range(30):
        count, each = min(len(data.communities), rng.integers(2, 4)), rng.integers(1, 4)
        chosen = rng.choice(len(data.communities), count, replace=False)
        seeds = np.concatenate([rng.choice(data.communities[at], each, False) for at in chosen])
        found = expansion_by(plan, data.graph, seeds)
        noticed.append(found.divided or bool(found.stray_seeds))
    lists = _random_lists(np.unique(data.edges), 20, rng)
    return [_mean_confidence(plan, data.graph, lists), np.mean(noticed)]


def meaningless_seeds(cache: str) -> None:
    """Measure the confidence where the seeds have no community, or several."""
    graphs = by_row(_without_communities, rows=FEATURELESS)
    header = ["Graph", "One seed", "Three seeds", "20 to 300 seeds"]
    save_table("no-communities", header, ([name, *values] for name, values in graphs.items()), 2)
    rows = by_row(_lists_on, left_out_scorers(cache))
    random, mixed = np.transpose(list(rows.values()))
    table = [
        [title, values.mean(), values[worst], list(rows)[worst]]
        for title, values, worst in [
            ("`confidence` of a random list", random, random.argmax()),
            ("Share of the mixed lists that are `divided` or have a stray", mixed, mixed.argmin()),
        ]
    ]
    save_table("lists", ["Measure", "Mean", "Worst", "Where it is worst"], table, 2)


def report(cache: str) -> None:
    """Measure the errors with each row's domain left out, and draw the reliability plot."""
    scorers, runs, errors, levels = left_out_scorers(cache), {}, [], {}
    for title, count in SEED_COUNTS.items():
        rows = by_row(_inspected, count, scorers)
        run = runs[title] = pooled(list(rows.values()))
        by_rows = np.median(list(map(calibration_error, rows.values())))
        errors.append([title, calibration_error(run), by_rows, correlation(run)])
        levels[title] = {row: (x.f1.mean(), x.best_level.mean()) for row, x in rows.items()}
    header = ["Query", "Calibration error, all benchmarks together"]
    header += ["Calibration error, median benchmark", "Correlation of `confidence` and F1"]
    save_table("reliability", header, errors)
    save_table("levels", [*GROUPS, "The answer", "The best level"], mean_lines(levels))
    _draw(runs)
