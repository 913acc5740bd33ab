"""What node features gain, beside other ways to use them, and what linking like nodes costs."""

import multiprocessing
import os
import resource
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import peers
from accuracy import peer
from guidance import Respondent, replies_of
from parts import run_part_with_cache
from scipy import sparse
from scoring import at_true_size, by_row, ours, ours_by, plan_with, score
from sklearn.preprocessing import normalize
from speed import median_ms
from tables import save_table
from tqdm import tqdm

from losp_graphs import losp_community, prepare, tune
from losp_graphs.core.refinement.scorer import Scorer
from losp_graphs.evaluation import f1_score
from losp_graphs.features.given import Features
from losp_graphs.features.nearest import faiss_nearest
from losp_graphs.features.vectors import vectors_of
from training import datasets
from training.datasets import WITH_FEATURES, Dataset
from training.folds import left_out_scorers

ANSWERS = 10
NEAREST, CHECKED = 16, 500  # Neighbours of each point, and points whose recall is measured.


def _by_smoothed_features(features: sparse.csr_array, data: Dataset, count: int) -> list[set[int]]:
    """Average over one and two steps, and take the nodes nearest to the seeds, to the true size."""
    edges = sparse.csr_array((data.weights, data.edges.T), (features.shape[0],) * 2)
    step = sparse.diags_array(1 / np.maximum(1, (edges + edges.T).sum(axis=1))) @ (edges + edges.T)
    own = normalize(vectors_of(Features(None, features)))
    vectors = own + normalize(step @ own) + normalize(step @ (step @ own))
    vectors, answers = normalize(vectors - vectors.mean(axis=0)), []
    for seeds, truth in zip(data.seed_sets(count), data.truths(), strict=True):
        likeness = vectors @ vectors[seeds].sum(axis=0)
        likeness[seeds] = np.inf
        answers.append(set(np.argsort(-likeness)[: len(truth)].tolist()))
    return answers


def _scores(name: str, left_out: dict[str, Scorer]) -> dict[str, list[float]]:
    """Return a graph's line in each of the tables."""
    plain, features = datasets.load_with_features(name)
    both, alone = plain.with_features(features), plain.with_features(features, keep_edges=False)
    with warnings.catch_warnings(action="ignore"):
        shuffled = plain.with_features(
            features[np.random.default_rng(0).permutation(len(both.graph))]
        )
    unseen = partial(ours_by, plan_with(left_out[WITH_FEATURES[name]]))
    lines = {
        "features": [
            *((data, unseen, 3) for data in (plain, both, shuffled, alone)),
            (both, ours, 3),
            (both, partial(peer, "Leiden"), 3),
        ],
        "features-one-seed": [
            *((data, unseen, 1) for data in (plain, both)),
            (both, partial(peer, "Leiden"), 1),
        ],
        "features-true-size": [
            *((data, at_true_size, 3) for data in (plain, both)),
            (plain, partial(_by_smoothed_features, features), 3),
            (both, partial(peers.pagerank_at_true_size, 0.85), 3),
        ],
    }
    return {
        table: [score([data], method, count)[0] for data, method, count in line]
        for table, line in lines.items()
    }


def accuracy(cache: str) -> None:
    """Compare on the fixed queries, by scorers whose fit left out each graph's domain."""
    rows = by_row(_scores, left_out_scorers(cache), rows=WITH_FEATURES)
    others = {
        "features": ["Shuffled features", "Features alone", "The scorer that ships", "Leiden"],
        "features-one-seed": ["Leiden"],
        "features-true-size": ["Nearest by smoothed features", "PageRank"],
    }
    for table, header in others.items():
        lines = {name: tables[table] for name, tables in rows.items()}
        lines["**Mean**"] = np.mean(list(lines.values()), axis=0)
        header = ["Graph", "Edges alone", "With features", *header]
        save_table(table, header, [[name, *line] for name, line in lines.items()])


def _weighed(name: str) -> list:
    """Return a graph's line, on the communities that `tune` was not shown."""
    data, features = datasets.load_with_features(name)
    strengths = np.ones(len(data.edges)) if data.weights is None else data.weights
    edges = sparse.coo_array((strengths, data.edges.T), (features.shape[0],) * 2)
    data = data.without(range(0, len(data.communities), 2))
    data.graph = prepare(edges, features=features)
    options = tune(data.graph, data.communities[::2], progress=False)
    weights = {"layer_weights": options.get("layer_weights")}
    line = [score([data], partial(ours, **how), 3)[0] for how in ({}, weights, options)]
    answered = []
    for seeds, truth in zip(data.seed_sets(), map(set, data.truths()), strict=True):
        respondent = Respondent(truth, ANSWERS, 0, np.random.default_rng(0))
        answers = dict(replies_of(plan_with(), data, seeds, respondent))
        answered.append(f1_score(losp_community(data.graph, seeds, answers=answers), truth))
    return [(weights["layer_weights"] or {"features": 1.0})["features"], *line, np.mean(answered)]


def weight(cache: str) -> None:
    """Let `tune` weigh the features from every other community, or answer ten questions."""
    lines = by_row(_weighed, rows=WITH_FEATURES)
    table = [[name, f"{line[0]:g}", *line[1:]] for name, line in lines.items()]
    table.append(["**Mean**", "", *np.mean([line[1:] for line in lines.values()], axis=0)])
    header = ["Graph", "Tuned weight", "Default", "With that weight", "With all of `tune`"]
    save_table("features-weight", [*header, "Ten answers"], table)


def speed(cache: str) -> None:
    """Time a query with three seeds and with eight, beside one on the same sum without layers."""
    table, rng = [], np.random.default_rng(0)
    for name in WITH_FEATURES:
        data, features = datasets.load_with_features(name)
        layered = prepare(data.graph, features=features)
        graphs = data.graph, data.with_features(features).graph, layered
        calls = [partial(losp_community, graph) for graph in graphs]
        eights = [rng.choice(x, 8, replace=False).tolist() for x in data.truths() if len(x) > 8]
        few, many = median_ms(calls, data.seed_sets()[:40]), median_ms(calls[1:], eights[:40])
        table.append([name, few[0], few[2], few[2] / few[1], many[1] / many[0]])
    header = ["Graph", "Edges alone, ms", "With features, ms"]
    header += [f"Time ÷ that on the sum, {count} seeds" for count in ("three", "eight")]
    save_table("features-speed", header, table, 1)


def _points(count: int, group_size: int = 500) -> np.ndarray:
    """Return 64 noisy mixtures of 16 hidden values, which are alike within a group."""
    rng = np.random.default_rng(0)
    centres = rng.standard_normal((count // group_size, 16), np.float32)
    hidden = centres.repeat(group_size, axis=0) + 0.7 * rng.standard_normal((count, 16), np.float32)
    points = hidden @ rng.standard_normal((16, 64), np.float32)
    points += 1.2 * rng.standard_normal(points.shape, np.float32)
    return points


def _by_inverted_lists(points: np.ndarray) -> np.ndarray:
    import faiss

    index = faiss.index_factory(points.shape[1], f"IVF{len(points) // 250},Flat")
    index.train(points)
    index.add(points)
    index.nprobe = 8
    return index.search(points, NEAREST)[1]


def _by_hnswlib(points: np.ndarray) -> np.ndarray:
    import hnswlib

    index = hnswlib.Index("l2", points.shape[1])
    index.init_index(len(points), M=16, ef_construction=40)
    index.add_items(points, num_threads=1)
    index.set_ef(24)
    return index.knn_query(points, NEAREST, num_threads=1)[0]


def _by_descent(points: np.ndarray) -> np.ndarray:
    from pynndescent import NNDescent

    return NNDescent(points, n_neighbors=NEAREST, random_state=0, n_jobs=1).neighbor_graph[0]


def libraries(cache: str) -> None:
    """Compare libraries for the nearest neighbours, each on one thread, on 100,000 points."""
    import faiss

    faiss.omp_set_num_threads(1)
    os.environ["LOKY_MAX_CPU_COUNT"] = "1"  # Our own search takes joblib's count of cores.
    searches: dict[str, Callable] = {
        "Faiss, HNSW": lambda points: faiss_nearest(points, NEAREST, tqdm(disable=True)),
        "Faiss, inverted lists": _by_inverted_lists,
        "hnswlib": _by_hnswlib,
        "PyNNDescent": _by_descent,
    }
    table = {name: [] for name in searches}
    for search in searches.values():
        search(_points(10_000))  # PyNNDescent compiles.
    for group_size in (500, 1):
        points = normalize(np.random.default_rng(1).permutation(_points(100_000, group_size)))
        truth = np.argpartition(-points[:CHECKED] @ points.T, NEAREST)[:, np.newaxis, :NEAREST]
        for name, search in searches.items():
            start, found = time.perf_counter(), search(points)
            recall = (found[:CHECKED, :, np.newaxis] == truth).any(axis=2).mean()
            table[name] += [time.perf_counter() - start, recall]
    header = [
        f"{what}, {kind}" for kind in ("groups", "no groups") for what in ("Seconds", "Recall")
    ]
    save_table("features-libraries", ["Library", *header], [[x, *y] for x, y in table.items()], 2)


def _cost(count: int) -> tuple[float, float]:
    """Return the seconds to prepare so many nodes, and the process's peak memory in GB."""
    rng, tails = np.random.default_rng(1), np.arange(count).repeat(5)
    heads = tails // 500 * 500 + rng.integers(500, size=len(tails))
    heads = np.where(rng.random(len(tails)) < 0.3, rng.permutation(heads), heads)
    edges, points = sparse.csr_array((np.ones(len(tails)), (tails, heads))), _points(count)
    del tails, heads
    start = time.perf_counter()
    prepare(edges, features=points)
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def growth(cache: str) -> None:
    """Time `prepare` as the graph grows, each size in a process of its own."""
    table, last = [], np.nan
    for count in (10**4, 10**5, 3 * 10**5, 10**6):
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
            seconds, gigabytes = process.submit(_cost, count).result()
        table, last = [*table, [count, seconds, seconds / last, gigabytes]], seconds
    header = ["Nodes", "Time, s", "Time ÷ that of the line above", "Peak memory, GB"]
    save_table("features-growth", header, table, 1)


PARTS = {part.__name__: part for part in (accuracy, weight, speed, libraries, growth)}

if __name__ == "__main__":
    run_part_with_cache(__doc__, PARTS)
