"""Each feature of a prefix, and the choice of candidates, against naive formulas."""

from functools import cache
from math import log, sqrt

import networkx as nx
import numpy as np
import oracles
import pytest
import zoo

from losp_graphs import prepare
from losp_graphs.core.refinement.closeness import not_yet_walked
from losp_graphs.core.refinement.features import FEATURES, candidates, features_of
from losp_graphs.core.refinement.prefixes import PrefixRatios, measure
from losp_graphs.core.subgraph import induce


def with_heavy_clique():
    G = nx.lollipop_graph(6, 12)
    nx.set_edge_attributes(G, {(u, v): 30 if v < 6 else 1 for u, v in G.edges}, "weight")
    return G


def with_heavy_tail():
    G = with_heavy_clique()
    nx.set_edge_attributes(G, {(u, v): 1 if v < 6 else 30 for u, v in G.edges}, "weight")
    return G


# The graph, the seeds, the excluded nodes, the share that is ranked, and the seeds' rank.
CASES = {
    "blocks": (lambda: zoo.blocks(12, 4, 6, 1.5), [0, 5, 30], [], 1, 9.0),
    "weighted": (lambda: zoo.with_weights(zoo.blocks(12, 4, 6, 1.5)), [0, 1], [], 0.6, 900.0),
    "excluded": (lambda: zoo.with_weights(nx.karate_club_graph()), [3, 4], [0, 1, 32], 0.9, 1.0),
    "one seed": (lambda: nx.barbell_graph(5, 2), [0], [], 1, np.inf),
    "star": (lambda: nx.star_graph(40), [1, 2, 3, 4], [], 1, np.inf),
    "clique": (lambda: nx.complete_graph(6), [0, 1], [], 1, 2.0),
    "heavy clique": (with_heavy_clique, [0], [], 1, np.inf),
    "heavy tail": (with_heavy_tail, [0], [], 1, np.inf),
}


class Naive:
    """The features as the docstrings define them, on a dense matrix in ranked order."""

    def __init__(self, G, order, excluded, seed_count, length, closeness, seed_rank):
        whole = oracles.dense(G, [*order, *excluded])
        inside = whole[: len(order), : len(order)]
        unit = inside[inside > 0].mean()
        self.A = A = inside / unit
        full = whole[: len(order)].sum(axis=1) / unit
        self.d = np.where(A.sum(axis=1) >= 0.33 * full, A.sum(axis=1), full)
        self.s, self.n, self.near, self.seed_rank = seed_count, length, closeness, seed_rank
        self.pool = min(seed_rank, 5000) ** 2 / 100

    def share(self, k):
        return min(1, self.d[:k].sum() / self.A.sum())

    def typical(self, k):
        inside = self.A[:k, :k]
        return (inside**2).sum() / inside.sum() if inside.any() else 1

    def outer_pairs(self, k):
        outward = self.A[:k, k:]
        return (outward.sum(axis=0) ** 2 - (outward**2).sum(axis=0)).sum()

    def raw_cohesion(self, k):
        return max(0, (self.A[:k, :k].sum(axis=1) / self.d[:k]).mean() - self.share(k))

    def raw_pair_ratio(self, k):
        w, left = self.typical(k), 2 * (1 - self.share(k))
        ratio = (self.outer_pairs(k) / w**2 + 1) / (self.A[:k, :k].sum() / w + 1)
        if left >= 1 or self.isolated_clique(k):
            return ratio
        return ratio / left**2 if left > 1e-9 else max(1, self.raw_pair_ratio(k - 1))

    def ahead(self, k):
        return slice(k, min(self.n, k + 1 + k // 2))

    def added_nodes(self, k):
        return log(k - self.s + 1)

    def volume_share(self, k):
        return sqrt(self.share(k))

    def cohesion(self, k):
        return log(self.raw_cohesion(k) + 0.02)

    def conductance(self, k):
        leaving = 1 - self.A[:k, :k].sum() / self.d[:k].sum()
        return log(min(1, (leaving + 1e-6) / (1 - self.share(k) + 1e-6)) + 0.03)

    def density(self, k):
        return self.A[:k, :k].sum() / self.typical(k) / max(1, k * (k - 1))

    def outer_pair_ratio(self, k):
        return np.clip(log(self.raw_pair_ratio(k)), -5, 6)

    def isolated_clique(self, k):
        return float(self.density(k) > 1 - 1e-9 and self.outer_pairs(k) < 1e-9)

    def conductance_rises(self, k):
        steps = np.diff([self.conductance(j) for j in range(self.s, k + 1)])
        return sqrt(steps.clip(0).sum() + 0.01)

    def cohesion_vs_best(self, k):
        return self.cohesion(k) - max(map(self.cohesion, range(self.s, k + 1)))

    def conductance_ahead(self, k):
        return self.conductance(min(self.n, k + 1 + k // 10)) - self.conductance(k)

    def attachment_ahead(self, k):
        attached = np.tril(self.A).sum(axis=1) / self.d
        return attached[self.ahead(k)].mean() if k < self.n else 0

    def closeness_ahead(self, k):
        logs = np.log(self.near)
        logs[: self.s] = logs[: self.s].mean()
        return (
            max(-4, logs[self.ahead(k)].mean() - logs[2 * k // 3 : k].mean()) if k < self.n else -2
        )

    def degree_ahead(self, k):
        logs = np.log1p((self.A > 0).sum(axis=1))
        return logs[self.ahead(k)].mean() - logs[:k].mean() if k < self.n else 0

    def weight_ahead(self, k):
        added = np.tril(self.A)[self.ahead(k)]
        if not (added.any() and self.A[:k, :k].any()):
            return 0
        return np.clip(log((added**2).sum() / added.sum() / self.typical(k)), -2, 2)

    def seeds(self, k):
        return log(self.s)

    def seed_parts(self, k):
        return log(nx.number_connected_components(nx.from_numpy_array(self.A[: self.s, : self.s])))

    def linked_seeds(self, k):
        return self.density(self.s)

    def seed_cohesion(self, k):
        return self.cohesion(self.s)

    def joined_seeds(self, k):
        parts = nx.number_connected_components(nx.from_numpy_array(self.A[:k, :k]))
        return 1 - (parts - 1) / max(1, self.s - 1)

    def size_vs_seed_pool(self, k):
        return np.clip(log(k / self.pool), -6, 6) if self.s > 1 else 0

    def seed_lift(self, k):
        return np.clip(log(self.s / self.share(self.s) / self.pool), -3, 6) if self.s > 1 else 0

    def size_vs_seed_rank(self, k):
        return np.clip(log(k / self.seed_rank + 1e-9), -3, 3) if self.s > 1 else 0


@cache
def measured(case):
    make, seeds, excluded, ranked, seed_rank = CASES[case]
    G, order = make(), list(seeds)
    while boundary := nx.node_boundary(G, order) - set(excluded):
        order.append(min(boundary))
    length, closeness = int(ranked * len(order)), np.exp(-(np.arange(len(order)) ** 2) / 40)
    region = induce(prepare(G).reader(excluded).rows, np.array(order))
    sums, ratios = measure(region, np.arange(length), closeness, len(seeds), float(len(order)))
    sizes = np.arange(len(seeds), length + 1)
    naive = Naive(G, order, excluded, len(seeds), length, closeness, seed_rank)
    walks = not_yet_walked()._replace(
        seeds=np.arange(len(seeds)), seed_rank=seed_rank, seed_pool=naive.pool
    )
    return naive, sizes, ratios, features_of(sums, ratios, walks, sizes)


@pytest.mark.parametrize("case", CASES)
def test_each_feature_follows_its_formula(case):
    naive, sizes, _, table = measured(case)
    for name, column in zip(FEATURES, table.T, strict=True):
        assert column == pytest.approx(list(map(getattr(naive, name), sizes)), abs=1e-6), name


@pytest.mark.parametrize("case", CASES)
def test_a_candidate_is_the_most_cohesive_prefix_of_its_stretch(case):
    naive, sizes, ratios, _ = measured(case)
    expected, low = [], naive.s
    while low <= naive.n:
        stretch = range(low, min(naive.n, low + (low - naive.s) // 10) + 1)
        best = max(
            stretch, key=lambda k: round(naive.raw_cohesion(k) + naive.isolated_clique(k), 9)
        )
        is_all = naive.share(stretch[-1]) > 0.999 and naive.raw_cohesion(best) < 0.1
        expected.append(stretch[-1] if is_all and stretch[-1] == naive.n else best)
        low = stretch.stop
    assert candidates(ratios, naive.s, sizes[0], sizes[-1]).tolist() == expected


@pytest.mark.parametrize(
    ("cohesion", "clique", "expected"), [(0.2, 0, 11), (0.05, 0, 12), (0.2, 1, 12)]
)
def test_the_whole_graph_or_a_clique_can_beat_a_more_cohesive_prefix(cohesion, clique, expected):
    ratios = PrefixRatios(*np.zeros((len(PrefixRatios._fields), 13)))
    ratios.cohesion[11], ratios.isolated_clique[12], ratios.volume_share[12] = cohesion, clique, 1
    assert candidates(ratios, 1, 11, 12).tolist() == [expected]
