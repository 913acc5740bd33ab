"""Graphs with an obvious answer, on which the fitted scorer must stay sensible.

NetworkX gives only graphs that their definition fixes. All draws come from NumPy.
"""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

import networkx as nx
import numpy as np

from losp_graphs.evaluation import overlapping_lfr

# The kind of case, the graph, the truth and the seeds.
Case = tuple[str, Any, list[int], list[int]]

# The size and number of the blocks, and a node's mean degree inside and outside its own.
BLOCKS = [
    (20, 5, 10, 1),
    (20, 10, 10, 2),
    (20, 50, 8, 1),
    (20, 4, 14, 3),
    (20, 20, 12, 4),
    (50, 8, 12, 3),
    (80, 6, 15, 3),
    (200, 5, 8, 1),
    (200, 10, 12, 2),
    (200, 5, 20, 4),
    (200, 3, 60, 8),
    (200, 4, 30, 3),
    (200, 5, 40, 8),
    (1000, 4, 12, 2),
    (1000, 5, 20, 2),
    (1000, 3, 20, 5),
    (1000, 4, 50, 6),
    (1000, 2, 100, 10),
]


def _block_model(sizes: Any, probabilities: np.ndarray, rng: np.random.Generator) -> nx.Graph:
    """Link each pair of nodes with the probability that their two blocks have."""
    block, G = np.repeat(np.arange(len(sizes)), sizes), nx.empty_graph(int(sum(sizes)))
    for node in G:
        is_linked = rng.random(node) < probabilities[block[node], block[:node]]
        G.add_edges_from((other, node) for other in np.flatnonzero(is_linked).tolist())
    return G


def _equal_blocks(
    count: int, size: int, inside: float, outside: float, rng: np.random.Generator
) -> nx.Graph:
    return _block_model([size] * count, np.where(np.eye(count), inside, outside), rng)


def _cliques(one_seed: bool) -> Iterator[Case]:
    for k in (3, 4, 5, 6, 8, 12, 20, 40, 70, 150):
        graphs = [nx.barbell_graph(k, bar) for bar in (0, 1, 2, 3, 4, 7, 12)]
        graphs += [nx.ring_of_cliques(count, k) for count in (3, 5, 10, 30)]
        graphs += [nx.caveman_graph(2, k), nx.caveman_graph(9, k), nx.complete_graph(k)]
        graphs += [nx.disjoint_union(nx.complete_graph(k), nx.petersen_graph())]
        graphs += [nx.disjoint_union(nx.complete_graph(k), nx.empty_graph(1))]
        graphs += [nx.connected_caveman_graph(7, k)] if k > 4 else []
        last = k - 1
        for G in graphs:
            several = [[0, 1], [0, last], [1, 2], [0, 1, last], [1, k // 2 + 1, last]]
            for seeds in [[0], [1], [last], [k // 2]] if one_seed else several:
                yield "clique", G, list(range(k)), seeds


def _with_an_isolated_seed() -> Iterator[Case]:
    """Yield seeds from a clique, and one that has no edge."""
    for k, count in product((4, 5, 6, 8, 12, 20), (3, 5, 12, 40)):
        for G in (nx.caveman_graph(count, k), nx.ring_of_cliques(count, k)):
            G.add_node(alone := len(G))
            for seeds in ([0, 1], [1, 2, 3]):
                yield "isolated seed", G, [*range(k), alone], [*seeds, alone]


def _separate_cliques() -> Iterator[Case]:
    """Yield seeds from two cliques that no path joins."""
    for k, count in product((3, 4, 5, 6, 8, 12, 20), (3, 6, 12, 40)):
        for seeds in ([0, k], [0, 1, k]):
            yield "separate cliques", nx.caveman_graph(count, k), [*range(2 * k)], seeds


def _several_cliques(rng: np.random.Generator) -> Iterator[Case]:
    """Yield seeds from a few cliques, any of which may be meant."""
    for k, count in product((4, 5, 6, 8, 12, 20, 40), (5, 8, 15, 40)):
        for G in (nx.ring_of_cliques(count, k), nx.connected_caveman_graph(count, k)):
            for cliques, each in product((2, 3, 4), (1, 2)):
                firsts = (k * rng.choice(count, cliques, replace=False)).tolist()
                seeds = [first + at for first in firsts for at in rng.choice(k, each, False)]
                yield "several cliques", G, [*range(firsts[0], firsts[0] + k)], seeds


def _households(seed_count: int, rng: np.random.Generator) -> Iterator[Case]:
    """Yield a hub with its leaves and a few linked friends, on the rim of a busier graph."""
    for _ in range(150):
        leaves, friends, blocks = rng.integers([3, 2, 3], [25, 6, 12]).tolist()
        size = 1 + friends + leaves
        busier = _equal_blocks(blocks, 12, 0.6, 0.1 / blocks, rng)
        G = nx.disjoint_union(nx.star_graph(size - 1), busier)
        G.add_edges_from(combinations(range(1, 1 + friends), 2))
        G.add_edges_from((node, size) for node in range(rng.integers(1, 3)))
        for _, v, data in G.edges(data=True) if rng.random() < 0.5 else []:
            data["weight"] = 1 if G.degree(v) == 1 else rng.integers(1, 10)
        others = rng.choice(np.arange(1, size), rng.integers(1, 3) * (seed_count > 1), False)
        yield "household", G, [*range(size)], [0, *others.tolist()]


def _scattered(seed_count: int, rng: np.random.Generator) -> Iterator[Case]:
    """Yield classes of many sharp groups, with each seed in a group of its own."""
    for _ in range(40 if seed_count > 1 else 0):
        size, parts, count = rng.integers([6, 8, 3], [25, 40, 7]).tolist()
        group, whole = np.arange(parts * count), size * parts
        between = rng.uniform(1.5, 5) / whole
        probabilities = np.where(
            group[:, None] // parts == group // parts, between, between / count / 5
        )
        np.fill_diagonal(probabilities, rng.uniform(0.5, 0.95))
        G = _block_model([size] * len(group), probabilities, rng)
        for extra in (0, 0, 0, 0, 0, 2):
            groups = rng.choice(parts, seed_count + extra, replace=False)
            yield "scattered seeds", G, [*range(whole)], (size * groups).tolist()


def _firms(seed_count: int, rng: np.random.Generator) -> Iterator[Case]:
    """Yield seeds from a team that is nearly a clique. Its department may be meant instead."""
    for _ in range(60):
        size, parts, count = rng.integers([6, 3, 4], [16, 7, 14]).tolist()
        team, whole = np.arange(parts * count), size * parts
        near, far = rng.uniform(1, 3) / (whole - size), rng.uniform(0.03, 0.6) / (whole * count)
        probabilities = np.where(team[:, None] // parts == team // parts, near, far)
        np.fill_diagonal(probabilities, rng.choice([0.85, 0.95, 1, 1]))
        G = _block_model([size] * len(team), probabilities, rng)
        for meant in (size, size, size, size, whole):
            seeds = rng.choice(size, min(seed_count, rng.integers(2, 4)), replace=False)
            yield "firm", G, [*range(meant)], seeds.tolist()


def _close_pairs(rng: np.random.Generator) -> Iterator[Case]:
    """Yield linked seeds that share many neighbours, as those of `losp_cover` do."""
    for _ in range(60):
        size = int(rng.integers(600, 3000))
        G, communities = overlapping_lfr(
            size,
            mu=rng.uniform(0.15, 0.45),
            overlapping_nodes=int(size * rng.uniform(0, 0.5)),
            memberships=int(rng.integers(2, 5)),
            seed=rng,
        )
        for at in rng.integers(len(communities), size=15):
            node = int(rng.choice(truth := sorted(communities[at])))
            shared = {v: len(G[node].keys() & G[v]) for v in truth if v in G[node]}
            if shared:
                yield "close pair", G, truth, [node, max(shared, key=shared.get)]


def cases(seed_count: int, rng: np.random.Generator) -> Iterator[Case]:
    """Yield cliques, households, the karate club, planted blocks and complete weighted graphs."""

    def members(size: int, count: int = seed_count) -> list[int]:
        return rng.choice(size, count, replace=False).tolist()

    yield from _cliques(seed_count == 1)
    yield from _several_cliques(rng) if seed_count > 1 else []
    yield from _with_an_isolated_seed() if seed_count > 1 else []
    yield from _separate_cliques() if seed_count > 1 else []
    yield from _households(seed_count, rng)
    yield from _scattered(seed_count, rng)
    yield from _firms(seed_count, rng)
    yield from _close_pairs(rng) if seed_count > 1 else []
    club = nx.karate_club_graph()
    for G, leader in product([club, nx.Graph(club.edges)], [0, 33]):
        faction = [v for v in club if club.nodes[v]["club"] == club.nodes[leader]["club"]]
        for _ in range(5):
            others = [faction[at] for at in members(len(faction), seed_count - 1)]
            yield "karate", G, faction, [leader, *others]
    for size, count, inside, outside in BLOCKS:
        probabilities = inside / size, outside / (size * (count - 1))
        G = _equal_blocks(count, size, *probabilities, rng)
        for _ in range(8):
            yield "small block" if size < 100 else "large block", G, [*range(size)], members(size)
        for node in members(size, 2 if seed_count > 1 else 0):
            friends = [other for other in G[node] if other < size]
            yield "linked seeds", G, [*range(size)], [node, *friends[:1]]
            yield "linked seeds", G, [*range(size)], [node, *friends[:2]]
        for _ in range(4 if seed_count > 1 and size <= 200 else 0):
            stray = int(rng.integers(size, size * count))
            yield "wrong seed", G, [*range(size)], [*members(size, 4), stray]
    for size, degree, between in product([300, 1000, 2000], [20, 30, 45], [1, 2]):
        sizes = np.array([size, size // 5, 20])
        probabilities = np.maximum(
            between / size, np.diag(degree * np.array([1, 0.6, 0.3]) / sizes)
        )
        G = _block_model(sizes, probabilities, rng)
        for _ in range(4):
            yield "dominant block", G, [*range(size)], members(size)
    shapes = [(10, 2), (10, 3), (15, 4), (20, 4), (30, 2), (25, 6), (60, 3)]
    for (size, count), heavy, noise in product(shapes, [2.5, 3.5, 5, 10, 100], [0, 0.4, 0.7]):
        block = np.arange(size * count) // size
        weights = np.where(block[:, None] == block, heavy, 1.0)
        weights *= rng.uniform(1 - noise, 1 + noise, weights.shape)
        for count in {seed_count, max(1, seed_count - 1)}:
            yield "complete", np.triu(weights, 1), [*range(size)], members(size, count)
