"""NetworKit's local community detectors on one thread, igraph's partitions, and PageRank."""

import random
from collections import Counter
from collections.abc import Callable

import igraph as ig
import networkit as nk
import numpy as np
from scipy import sparse

from training.datasets import Dataset

nk.setNumberOfThreads(1)

DETECTORS = {
    "LTE": lambda G: nk.scd.LocalTightnessExpansion(G, 1.0),
    "GCE-M": lambda G: nk.scd.GCE(G, "M"),
    "GCE-L": lambda G: nk.scd.GCE(G, "L"),
    "PageRankNibble": lambda G: nk.scd.PageRankNibble(G, 0.1, 1e-4),
}
PARTITIONS = {
    "Leiden": lambda g, weights: g.community_leiden("modularity", weights, n_iterations=-1),
    "Infomap": lambda g, weights: g.community_infomap(weights, trials=1),
}
COMPARED = ["GCE-L", "LTE", "PageRankNibble", "Leiden", "Infomap"]  # In accuracy.


def partition(name: str, data: Dataset) -> Callable[[list[int]], set[int]]:
    """Partition the whole graph, and answer with the seeds and the part that holds most."""
    random.seed(0)  # igraph draws from Python's generator.
    parts = PARTITIONS[name](ig.Graph(data.edges.tolist()), data.weights)
    part_of, members = parts.membership, list(parts)
    return lambda seeds: {*seeds, *members[Counter(part_of[s] for s in seeds).most_common(1)[0][0]]}


def detector(name: str, data: Dataset) -> Callable[[list[int]], set[int]]:
    G = nk.Graph(len(data.graph), weighted=data.weights is not None)
    ends = tuple(np.ascontiguousarray(data.edges.T, dtype=np.uint64))
    G.addEdges(ends if data.weights is None else (np.ascontiguousarray(data.weights), ends))
    expand = DETECTORS[name](G).expandOneCommunity
    # The default argument keeps the graph alive: the detector does not.
    return lambda seeds, G=G: set(expand(seeds))


def pagerank_at_true_size(continuation: float, data: Dataset, count: int) -> list[set[int]]:
    """Rank the whole of a graph by personalised PageRank over degree."""
    shape = (len(data.graph), len(data.graph))
    weights = np.ones(len(data.edges)) if data.weights is None else data.weights
    half = sparse.coo_array((weights, data.edges.T), shape=shape)
    adjacency = sparse.csr_array(half + half.T)
    degrees = np.maximum(weights.min(), adjacency.sum(axis=1))[:, np.newaxis]
    start = np.zeros((len(data.graph), len(data.queries)))
    for column, seeds in enumerate(data.seed_sets(count)):
        start[seeds, column] = 1
    scores = start / degrees
    for _ in range(int(np.log(1e-3) / np.log(continuation))):
        scores = (continuation * (adjacency @ scores) + (1 - continuation) * start) / degrees
    rankings = np.argsort(-np.where(start > 0, np.inf, scores), axis=0, kind="stable").T
    return [set(r[: len(t)].tolist()) for r, t in zip(rankings, data.truths(), strict=True)]
