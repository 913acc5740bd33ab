"""Accuracy on the fixed queries, beside NetworKit's local detectors and igraph's partitions."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import cycle

import joblib
import networkx as nx
import numpy as np
import peers
import reliability
from matplotlib.figure import Figure
from parts import run_part_with_cache
from plots import save_dot_plot, save_figure
from scoring import (
    GROUPS,
    SEED_COUNTS,
    at_true_size,
    by_row,
    by_size,
    community_by,
    expansion_by,
    mean_lines,
    ours,
    ours_by,
    plan_with,
    score,
    with_linked_seeds,
)
from tables import markdown, save_table

from losp_graphs import tune
from losp_graphs.core.refinement.features import FEATURES
from losp_graphs.core.refinement.rounds import RankingConstants
from losp_graphs.core.refinement.scorer import Scorer, evaluate
from losp_graphs.evaluation import f1_score, overlapping_lfr
from training import datasets
from training.datasets import BROAD, Dataset
from training.examples import all_examples
from training.fit import EXACT, cut_among, fit_boundary, for_the_cut
from training.folds import left_out_scorers

# F1 and unseen F1, by the name of the method.
Scores = dict[str, np.ndarray]
# The number of seeds, and whether they are a node and its neighbours.
SEED_KINDS = {title: (count, False) for title, count in SEED_COUNTS.items()}
SEED_KINDS["linked seeds"] = (3, True)
CURVE = (1, 2, 3, 5, 10, 30, 100, 300, 1000)  # Numbers of seeds.
STRAY_MEASURES = [
    "Share of the foreign seeds that are strays",
    "Share of the true lists that have a stray",
    "Share of the true lists that are `divided`",
    "Change in F1 from dropping the strays of a list with a foreign seed",
    "Change in F1 from dropping the strays of a true list",
]
OURS, FITTED = "`losp_community`", "with the scorer that ships"


def seeds_alone(data: Dataset, count: int) -> list[set[int]]:
    return list(map(set, data.seed_sets(count)))


def peer(name: str, data: Dataset, count: int) -> list[set[int]]:
    make = peers.partition if name in peers.PARTITIONS else peers.detector
    return list(map(make(name, data), data.seed_sets(count)))


def rivals(graphs: list[Dataset], count: int) -> Scores:
    """Score all that does not depend on the refinement."""
    methods = {name: partial(peer, name) for name in peers.COMPARED}
    methods |= {"`refine=False`": partial(ours, refine=False), "Seeds alone": seeds_alone}
    return {name: score(graphs, method, count) for name, method in methods.items()}


def _graphs(row: str, linked: bool) -> list[Dataset]:
    graphs = datasets.row_datasets(row)
    return list(map(with_linked_seeds, graphs)) if linked else graphs


def _row_rivals(row: str, count: int, linked: bool) -> Scores:
    return rivals(_graphs(row, linked), count)


def _row_scores(row: str, count: int, linked: bool, left_out: dict[str, Scorer]) -> Scores:
    graphs = _graphs(row, linked)
    plan = plan_with(left_out[row])
    unfitted = score(graphs, partial(ours_by, plan), count)
    return {OURS: unfitted, FITTED: score(graphs, ours, count)}


def _picked(rows: dict[str, Scores], names: list[str], measure: int = 0) -> dict[str, list[float]]:
    return {row: [scores[name][measure] for name in names] for row, scores in rows.items()}


def fixed_queries(cache: str) -> None:
    """Compare with three seeds, with one, and with a node and two of its neighbours."""
    left_out, results = left_out_scorers(cache), {}
    remembered = joblib.Memory(cache, verbose=0).cache(_row_rivals)
    for title, kind in SEED_KINDS.items():
        own, others = by_row(_row_scores, *kind, left_out), by_row(remembered, *kind)
        results[title] = {row: own[row] | others[row] for row in own}

    def means(names: list[str], measure: int = 0) -> list[list]:
        picked = {title: _picked(rows, names, measure) for title, rows in results.items()}
        return mean_lines(picked)

    def save_by_method(name: str, methods: list[str], lines: list[list]) -> None:
        header = [f"{seeds}, {size}".capitalize() for seeds, size, *_ in lines]
        scores = (line[2:] for line in lines)
        save_table(name, ["Method", *header], zip(methods, *scores, strict=True))

    shown = [OURS, *peers.COMPARED, "`refine=False`", "Seeds alone"]
    save_by_method("accuracy", shown, means(shown))
    save_by_method("accuracy-without-seeds", shown[:-1], means(shown[:-1], measure=1))
    headline = [OURS, "LTE", "GCE-L", "Leiden", "Infomap", "`refine=False`", "Seeds alone"]
    save_by_method("accuracy-headline", headline, means(headline))
    header = [*GROUPS, "Domain left out", "The scorer that ships"]
    save_table("accuracy-fitted", header, means([OURS, FITTED]))
    series = ["losp_community, domain left out", FITTED, *peers.COMPARED]
    for title, count in SEED_COUNTS.items():
        panels = by_size(_picked(results[title], [OURS, FITTED, *peers.COMPARED]))
        save_dot_plot(f"accuracy-{count}", panels, series, f"mean F1, {title}")


def _at_true_sizes(row: str) -> list[float]:
    methods = [at_true_size, *(partial(peers.pagerank_at_true_size, p) for p in (0.85, 0.95))]
    return [score(datasets.row_datasets(row), method, 3)[0] for method in methods]


def true_size(cache: str) -> None:
    """Judge the ranking alone, on the broad rows."""
    rows = by_row(_at_true_sizes, rows=BROAD)
    series = ["losp_community", "PageRank, damping 0.85", "PageRank, damping 0.95"]
    save_dot_plot("ranking", {"large communities": rows}, series, "mean F1 at the true size")
    means = np.mean(list(rows.values()), axis=0)
    save_table("ranking", ["Ranking", "Mean F1"], zip([OURS, *series[1:]], means, strict=True))


_LARGE = {"min_community": 50, "max_community": 250}
_DENSE = {"average_degree": 25, "max_degree": 75, "min_community": 30, "max_community": 120}
SETTINGS = {
    "mu 0.1": {"mu": 0.1},
    "mu 0.5": {"mu": 0.5},
    "degree 6": {"average_degree": 6, "max_degree": 25},
    "degree 25": _DENSE,
    "degree 25, mu 0.6": {**_DENSE, "mu": 0.6},
    "sizes 5 to 20": {"min_community": 5, "max_community": 20, "max_degree": 20},
    "sizes 50 to 250": _LARGE,
    "sizes 50 to 250, degree 25": _DENSE | _LARGE,
    "sizes 250 to 1,000": {"min_community": 250, "max_community": 1000},
}


# The number of blocks, their size, the mean degree, and the share of the edges that leave.
PLANTED = {
    f"{count} blocks of {size}, degree {degree}, mu {leaving}": (
        count,
        size,
        degree,
        leaving,
    )
    for count, size, degree, leaving in [(10, 100, 16, 0.5), (2, 50, 11, 0.2), (2, 500, 11, 0.2)]
}


def _planted(count: int, size: int, degree: int, leaving: float, seed: int) -> Dataset:
    inside, outside = degree * (1 - leaving) / (size - 1), degree * leaving / (size * (count - 1))
    G = nx.planted_partition_graph(count, size, inside, outside, seed=seed)
    return datasets.generated("planted", G, G.graph["partition"], queries=60)


def _setting_scores(name: str, count: int) -> Scores:
    if name in PLANTED:
        graphs = [_planted(*PLANTED[name], seed) for seed in range(10, 15)]
    else:
        graphs = [datasets.generated(name, *overlapping_lfr(seed=1, **SETTINGS[name]), queries=100)]
    return {OURS: score(graphs, ours, count)} | rivals(graphs, count)


def other_graphs(cache: str) -> None:
    """Compare on planted blocks, and on other settings of LFR."""
    shown, settings = [OURS, *peers.COMPARED], [*PLANTED, *SETTINGS]
    panels = {
        title: _picked(by_row(_setting_scores, count, rows=settings), shown)
        for title, count in SEED_COUNTS.items()
    }
    save_dot_plot("generated", panels, ["losp_community", *peers.COMPARED], "mean F1")


def _without(row: str, constant: str) -> list[float]:
    graphs, constants = datasets.row_datasets(row), RankingConstants()
    constants = constants._replace(
        **{constant: 0.0} if constant in RankingConstants._fields else {}
    )
    method = partial(ours_by, plan_with()._replace(constants=constants))
    return [score(graphs, method, count)[0] for count in SEED_COUNTS.values()]


def ranking_ablation(cache: str) -> None:
    """Switch off each ingredient of the ranking, and fit nothing again."""
    weighted = [row for row in datasets.ROWS if row.endswith("_w")]
    groups = {f"{size.title()} communities": rows for size, rows in datasets.BY_SIZE.items()}
    groups["Weighted graphs"] = weighted
    names = {"nothing": "nothing"} | {name: f"`{name}`" for name in RankingConstants._fields}
    results = {shown: by_row(_without, name) for name, shown in names.items()}
    table = [
        [title, name, *(np.mean([f1[row][at] for row in rows]) for rows in groups.values())]
        for at, title in enumerate(SEED_COUNTS)
        for name, f1 in results.items()
    ]
    save_table("ablation", ["Query", "Switched off", *groups], table)


def _without_feature(dropped: str, cache: str) -> list[object]:
    """Score `boundary` alone: on the rows that it has not seen, and on the planted cases."""
    examples, f1 = for_the_cut(all_examples(cache)), defaultdict(list)
    for rows in datasets.FOLD_ROWS:
        seen = [example for example in examples if example.source not in rows]
        network = fit_boundary(seen, 4000, np.random.default_rng(0), dropped)
        for example in examples:
            if example.group in rows or example.group in EXACT:
                logits = evaluate(network, example.features.astype(float))
                f1[example.group].append(example.f1()[cut_among(example, logits, len(logits))])
    means = [np.mean([np.mean(f1[row]) for row in rows]) for rows in datasets.BY_SIZE.values()]
    return [dropped, *means, np.mean([np.mean(np.equal(f1[group], 1)) for group in EXACT])]


def feature_ablation(cache: str) -> None:
    """Print what each feature adds, by fitting `boundary` again without it."""
    all_examples(cache)
    lines = by_row(_without_feature, cache, rows=["nothing", *FEATURES]).values()
    header = ["Dropped", "Small communities", "Large communities", "Exact on planted cases"]
    print(markdown(header, lines, 3))


def _tuned(row: str) -> list[float]:
    """Return the F1 without and with tuning; then the same, given the largest true size."""
    results, rng = [], np.random.default_rng(0)
    for data in datasets.row_datasets(row) * (1 if row in datasets.LFR else 2):
        known = rng.permutation(len(data.communities))[: min(40, -(-len(data.communities) // 2))]
        examples, unknown = [data.communities[at] for at in known], data.without(known)
        f1 = []
        for cap in ({}, {"max_size": max(map(len, data.communities))}):
            for options in (cap, cap | tune(data.graph, examples, seed=rng, **cap)):
                f1.append(np.mean([*map(f1_score, ours(unknown, 3, **options), unknown.truths())]))
        results.append(f1)
    return np.mean(results, axis=0).tolist()


def tuning(cache: str) -> None:
    """Tune on up to 40 communities of each graph, and score the queries on the others."""
    rows = by_row(_tuned)
    header = ["Default", "Tuned", "With `max_size`", "With `max_size`, and tuned"]
    save_table("tune", [*GROUPS, *header], mean_lines({"three seeds": rows}))
    panels = by_size({row: [tuned, default] for row, (default, tuned, *_) in rows.items()})
    save_dot_plot("tune", panels, ["tuned", "default"], "mean F1")


def _with_more_seeds(row: str, left_out: dict[str, Scorer]) -> np.ndarray:
    """Return the F1 and the unseen F1 for each of `CURVE`, as seeds are added to the same lists."""
    data, rng, plan = datasets.load(row), np.random.default_rng(0), plan_with(left_out[row])
    large = [at for at, nodes in enumerate(data.communities) if len(nodes) >= CURVE[-1] * 1.25]
    if not large:
        return np.full((len(CURVE), 2), np.nan)
    lists = [(at, rng.permutation(data.communities[at]).tolist()) for at in rng.choice(large, 30)]
    graphs = [replace(data, queries=lists)]
    return np.array([score(graphs, partial(ours_by, plan), count) for count in CURVE])


def more_seeds(cache: str) -> None:
    """Add true seeds, from one to a thousand, in every community that is large enough."""
    real = [row for row in datasets.ROWS if row not in datasets.LFR]
    rows = by_row(_with_more_seeds, left_out_scorers(cache), rows=real)
    rows = {row: scores for row, scores in rows.items() if not np.isnan(scores).all()}
    means = np.mean(list(rows.values()), axis=0)
    table = [
        [count, *mean, min(x[at, 0] for x in rows.values())]
        for at, (count, mean) in enumerate(zip(CURVE, means, strict=True))
    ]
    header = ["Seeds", "Mean F1", "Mean F1 without the seeds", "F1 on the worst benchmark"]
    save_table("more-seeds", header, table)
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    ax = figure.subplots()
    for (row, scores), marker in zip(rows.items(), cycle("os^vDP"), strict=False):
        ax.plot(CURVE, scores[:, 0], marker=marker, markersize=4, linewidth=1, label=row)
    ax.plot(CURVE, means[:, 0], color="black", linewidth=2.5, label="mean")
    ax.set(xscale="log", xlabel="seeds", ylabel="mean F1", ylim=(0, 1))
    figure.legend(loc="outside right center", frameon=False)
    save_figure("more-seeds", figure)


def _stray_rates(row: str, left_out: dict[str, Scorer]) -> np.ndarray:
    """Return what `stray_seeds` shows of this row, in the order of `STRAY_MEASURES`."""
    data, rng, plan = (
        datasets.row_datasets(row)[0],
        np.random.default_rng(1),
        plan_with(left_out[row]),
    )
    large, rates = [members for members in data.communities if len(members) >= 5], []
    for truth in (large[at] for at in rng.integers(len(large), size=40)):
        true = rng.choice(truth, 5, replace=False).tolist()
        foreign = int(rng.choice(np.setdiff1d(data.edges[:, 0], truth)))
        mixed, pure = (expansion_by(plan, data.graph, x) for x in ([foreign, *true[1:]], true))
        gains = [
            f1_score(community_by(plan, data.graph, x.seeds - x.stray_seeds), truth)
            - f1_score(x.nodes, truth)
            if x.stray_seeds
            else np.nan
            for x in (mixed, pure)
        ]
        rates.append([foreign in mixed.stray_seeds, bool(pure.stray_seeds), pure.divided, *gains])
    return np.array(rates)


def stray_seeds(cache: str) -> None:
    """Give five members, and the same with a random node from outside in place of one."""
    rows = by_row(_stray_rates, left_out_scorers(cache))
    means = [
        np.nanmean(np.vstack([rows[row] for row in own]), 0) for own in datasets.BY_SIZE.values()
    ]
    header = ["Measure", *(f"{size.title()} communities" for size in datasets.BY_SIZE)]
    save_table("strays", header, zip(STRAY_MEASURES, *means, strict=True), 2)


PARTS: dict[str, Callable[[str], None]] = {
    "fixed": fixed_queries,
    "seeds": more_seeds,
    "size": true_size,
    "reliability": reliability.report,
    "lists": reliability.meaningless_seeds,
    "other": other_graphs,
    "ablation": ranking_ablation,
    "features": feature_ablation,
    "tune": tuning,
    "strays": stray_seeds,
}

if __name__ == "__main__":
    run_part_with_cache(__doc__, PARTS, default="fixed")
