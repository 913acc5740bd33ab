"""Accuracy on the fixed queries, beside NetworKit's local detectors and igraph's partitions."""

import argparse
from collections.abc import Callable, Collection, Iterable
from functools import partial
from unittest.mock import patch

import datasets
import joblib
import networkx as nx
import numpy as np
import peers
import reliability
from datasets import BROAD, TIGHT, Dataset
from fit_scorer import left_out_scorers
from scoring import at_true_size, by_row, fitted_with, ours, score, with_linked_seeds
from tables import print_table

from losp_graphs import losp_expansion, tune
from losp_graphs.core.refinement.rounds import RankingConstants
from losp_graphs.core.refinement.scorer import Scorer
from losp_graphs.evaluation import f1_score, overlapping_lfr

# F1 and unseen F1, by the name of the method.
Scores = dict[str, np.ndarray]
# The number of seeds, and whether they are a node and its neighbours.
SEED_KINDS = {"3 seeds": (3, False), "1 seed": (1, False), "linked": (3, True)}


def seeds_alone(data: Dataset, count: int) -> list[set[int]]:
    return list(map(set, data.seed_sets(count)))


def peer(name: str, data: Dataset, count: int) -> list[set[int]]:
    make = peers.partition if name in peers.PARTITIONS else peers.detector
    return list(map(make(name, data), data.seed_sets(count)))


def rivals(graphs: list[Dataset], count: int) -> Scores:
    """Score all that does not depend on the refinement."""
    methods = {name: partial(peer, name) for name in peers.COMPARED}
    methods |= {"`refine=False`": partial(ours, refine=False), "the seeds alone": seeds_alone}
    return {name: score(graphs, method, count) for name, method in methods.items()}


def _graphs(row: str, linked: bool) -> list[Dataset]:
    graphs = datasets.row_datasets(row)
    return list(map(with_linked_seeds, graphs)) if linked else graphs


def _row_rivals(row: str, count: int, linked: bool) -> Scores:
    return rivals(_graphs(row, linked), count)


def _row_scores(row: str, count: int, linked: bool, left_out: dict[str, Scorer]) -> Scores:
    graphs = _graphs(row, linked)
    with fitted_with(left_out[row]):
        unfitted = score(graphs, ours, count)
    return {"left out": unfitted, "fitted": score(graphs, ours, count)}


def print_rows(title: str, rows: dict[str, Scores], shown: list[str]) -> None:
    table = ([row, *(scores[name][0] for name in shown)] for row, scores in rows.items())
    print_table([title, *shown], table)


def print_means(title: str, groups: dict[str, list[Scores]], measure: int = 0) -> None:
    table = (
        [name, *(np.mean([row[name][measure] for row in rows]) for rows in groups.values())]
        for name in next(iter(groups.values()))[0]
    )
    print_table([title, *groups], table)


def fixed_queries(cache: str) -> None:
    """Compare with three seeds, with one, and with a node and two of its neighbours."""
    left_out, results = left_out_scorers(cache), {}
    remembered = joblib.Memory(cache, verbose=0).cache(_row_rivals)
    for title, kind in SEED_KINDS.items():
        own, others = by_row(_row_scores, *kind, left_out), by_row(remembered, *kind)
        results[title] = {row: own[row] | others[row] for row in own}

    def groups(among: Collection[str]) -> dict[str, list[Scores]]:
        return {
            f"{title}, {name}": [rows[row] for row in names if row in among]
            for title, rows in results.items()
            for name, names in {"tight": TIGHT, "broad": BROAD}.items()
        }

    print_means("F1", groups(datasets.ROWS))
    print_means("F1 without the seeds", groups(datasets.ROWS), measure=1)
    print_means("F1, design rows", groups(datasets.DESIGN_ROWS))
    print_means("F1, other rows", groups({*datasets.ROWS} - {*datasets.DESIGN_ROWS}))
    for title in ("3 seeds", "1 seed"):
        print_rows(title, results[title], ["left out", "fitted", *peers.COMPARED])


def _at_true_sizes(row: str) -> list[float]:
    methods = [at_true_size, *(partial(peers.pagerank_at_true_size, p) for p in (0.85, 0.95))]
    return [score(datasets.row_datasets(row), method, 3)[0] for method in methods]


def true_size(cache: str) -> None:
    """Judge the ranking alone, on the broad rows."""
    rows = by_row(_at_true_sizes, rows=BROAD)
    rows["**mean**"] = np.mean(list(rows.values()), axis=0)
    header = ["true size", "default", "PageRank, 0.85", "PageRank, 0.95"]
    print_table(header, ([row, *f1] for row, f1 in rows.items()))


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
    return {"default": score(graphs, ours, count)} | rivals(graphs, count)


def other_graphs(cache: str) -> None:
    """Compare on planted blocks, and on other settings of LFR."""
    for title, count in [("3 seeds", 3), ("1 seed", 1)]:
        rows = by_row(_setting_scores, count, rows=[*PLANTED, *SETTINGS])
        print_rows(title, rows, ["default", *peers.COMPARED])


def _without(row: str, constant: str) -> list[float]:
    graphs, constants = datasets.row_datasets(row), RankingConstants()
    constants = constants._replace(
        **{constant: 0.0} if constant in RankingConstants._fields else {}
    )
    with patch("losp_graphs.query.single.RankingConstants", lambda: constants):
        return [score(graphs, ours, count)[0] for count in (3, 1)]


def _mean(rows: dict[str, list[float]], names: Iterable[str]) -> np.ndarray:
    return np.mean([rows[name] for name in names], axis=0)


def ranking_ablation(cache: str) -> None:
    """Switch off each ingredient of the ranking, and fit nothing again."""
    weighted, table = [row for row in datasets.ROWS if row.endswith("_w")], []
    groups = {"tight": TIGHT, "broad": BROAD, "weighted": weighted}
    for constant in ["nothing", *RankingConstants._fields]:
        rows = by_row(_without, constant)
        means = [_mean(rows, names) for names in groups.values()]
        table.append([constant, *np.transpose(means).ravel()])
    header = [f"{seeds}, {name}" for seeds in ("3 seeds", "1 seed") for name in groups]
    print_table(["switched off", *header], table)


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
    rows |= {"**tight**": _mean(rows, TIGHT), "**broad**": _mean(rows, BROAD)}
    table = [[row, a, f"{b - a:+.3f}", c, f"{d - c:+.3f}"] for row, (a, b, c, d) in rows.items()]
    print_table(["", "default", "gain", "with `max_size`", "gain"], table)


def _stray_rates(row: str) -> list[float]:
    """Return how often a foreign seed is flagged, and a true one, beside it and without it."""
    rng, rates = np.random.default_rng(1), []
    graphs = datasets.row_datasets(row)
    for data in graphs:
        large = [members for members in data.communities if len(members) >= 5]
        for at in rng.integers(len(large), size=350 // len(graphs)):
            true = rng.choice(large[at], 5, replace=False).tolist()
            foreign = int(rng.choice(np.setdiff1d(data.edges[:, 0], large[at])))
            mixed, pure = (
                losp_expansion(data.graph, seeds, solver="direct").stray_seeds
                for seeds in ([foreign, *true[1:]], true)
            )
            rates.append([foreign in mixed, len(mixed - {foreign}) / 4, len(pure) / 5])
    return np.mean(rates, axis=0).tolist()


def stray_seeds(cache: str) -> None:
    """Give five seeds, of which one is a random node from outside the community."""
    real = ["amazon_reduced", "dblp", "email_eu", "ppi_mips", "cora", "digits_10nn"]
    rows = by_row(_stray_rates, rows=[*datasets.LFR, *real])
    header = ["flagged", "the foreign seed", "a true seed beside it", "one of five true seeds"]
    print_table(header, ([row, *(f"{x:.1%}" for x in rates)] for row, rates in rows.items()))


PARTS: dict[str, Callable[[str], None]] = {
    "fixed": fixed_queries,
    "size": true_size,
    "reliability": reliability.report,
    "lists": reliability.meaningless_seeds,
    "other": other_graphs,
    "ablation": ranking_ablation,
    "tune": tuning,
    "strays": stray_seeds,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS, nargs="?", default="fixed")
    datasets.add_cache_argument(parser)
    args = parser.parse_args()
    with datasets.cache_folder(args.cache) as folder:
        PARTS[args.part](folder)
