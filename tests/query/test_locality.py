"""A call reads the seeds' neighbourhood only. These count reads; they time nothing."""

import tracemalloc

import networkx as nx
import numpy as np
import pytest
import zoo
from scipy import sparse

from losp_graphs import (
    LazyGraph,
    baselines,
    losp_communities,
    losp_community,
    losp_expansion,
    prepare,
)
from losp_graphs.adapters.live import LiveReader
from losp_graphs.adapters.networkx import NetworkXSource
from losp_graphs.core.refinement import rounds
from losp_graphs.core.refinement.features import FEATURES
from losp_graphs.core.refinement.scorer import fitted_scorer
from losp_graphs.query import plan

ig = pytest.importorskip("igraph")


class Counting(dict):
    reads = 0

    def __getitem__(self, key):
        self.reads += 1
        return super().__getitem__(key)

    def _scan(self):
        raise AssertionError("the whole graph was scanned")

    __iter__ = items = values = keys = _scan


def reads(G, find):
    G._adj = Counting(G._adj)
    find(G, [10, 11])
    return G._adj.reads


def small_batch(G, seeds):
    return losp_communities(G, [seeds] * 3)


@pytest.mark.parametrize(
    "find",
    [
        losp_community,
        losp_expansion,
        small_batch,
        *(getattr(baselines, n) for n in baselines.__all__),
    ],
)
def test_a_larger_graph_costs_no_more_reads(find):
    small, large = (reads(nx.ring_of_cliques(count, 5), find) for count in (300, 3000))
    assert 0 < small == large < 1000


def test_igraph_is_read_by_vertex(monkeypatch):
    g = ig.Graph.Lattice([200, 200])
    g.es["weight"] = [1 + edge % 3 for edge in range(g.ecount())]
    asked, neighbors = [], g.neighbors
    monkeypatch.setattr(g, "neighbors", lambda v, mode: asked.append(v) or neighbors(v, mode))
    for whole in ("get_edgelist", "strength", "degree", "get_adjacency_sparse"):
        monkeypatch.setattr(g, whole, None)
    expansion = losp_expansion(g, [20100, 20101])
    assert set(expansion.sample) == set(asked)
    assert len(asked) < 1000


def test_a_long_chain_is_fetched_in_few_rounds(monkeypatch):
    rounds, fetch = [], LiveReader._append
    monkeypatch.setattr(LiveReader, "_append", lambda *args: rounds.append(1) or fetch(*args))
    assert losp_community(nx.path_graph(5000), 0, size=500) == set(range(500))
    assert len(rounds) < 50


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["grid", "tree"])
@pytest.mark.parametrize("refine", [True, False])
def test_the_fetches_together_cost_little_more_than_the_last(monkeypatch, shape, refine):
    """A fetch costs as much as all that is known by then."""
    G = nx.grid_2d_graph(150, 150) if shape == "grid" else nx.random_labeled_tree(22_500, seed=1)
    known, append = [], LiveReader._append
    monkeypatch.setattr(
        LiveReader, "_append", lambda s, *a: known.append(len(s._keys)) or append(s, *a)
    )
    assert len(losp_community(G, [next(iter(G))], size=5000, refine=refine)) == 5000
    assert sum(known) < 12 * known[-1]


def peak_memory(G, seeds):
    losp_community(G, seeds, solver="direct")
    tracemalloc.start()
    try:
        losp_community(G, seeds, solver="direct")
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.slow
def test_no_array_is_as_long_as_the_graph():
    G = zoo.blocks()
    G.add_nodes_from(range(100, 500_000))
    assert peak_memory(prepare(G), [0, 1, 2]) < len(G)


def test_seeds_at_one_hub_share_its_row():
    star = prepare(nx.star_graph(50_000))
    assert peak_memory(star, range(1, 501)) < 3 * peak_memory(star, [1])


@pytest.mark.parametrize("seed", [0, 1])
def test_a_hub_is_cut_down_to_the_largest_sample(seed):
    expansion = losp_expansion(nx.star_graph(30_000), seed)
    assert expansion._scored == 5000
    assert len(expansion.sample) < 6000


def test_no_row_is_read_and_no_sample_is_built_twice(monkeypatch):
    G, rows, samples = zoo.blocks(400, 3, 16, 2), [], []
    edges_at, induce = NetworkXSource.edges_at, rounds.induce
    monkeypatch.setattr(NetworkXSource, "edges_at", lambda s, k: rows.extend(k) or edges_at(s, k))
    monkeypatch.setattr(rounds, "induce", lambda *a: samples.append(len(a[1])) or induce(*a))
    assert len(losp_community(G, [0, 1, 2])) > 350
    assert len(rows) == len(set(rows)) > 400
    assert len(samples) == len(set(samples)) > 1


def huge_blocks(size, count, inside, outside):
    rng, nodes = np.random.default_rng(0), size * count
    tails = np.tile(np.arange(nodes), inside + outside)
    heads = rng.integers(nodes, size=len(tails))
    own = slice(inside * nodes)
    heads[own] = tails[own] // size * size + heads[own] % size
    return prepare(sparse.coo_array((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes)))


@pytest.mark.slow
def test_a_search_without_a_boundary_ends_before_the_graph_does(monkeypatch):
    graph = huge_blocks(600_000, 1, 4, 0)

    def most_read():
        return max(len(losp_expansion(graph, seed, solver="direct").sample) for seed in range(3))

    assert most_read() <= 180_000
    # The fitted scorer may give up early. This one sees no boundary, and always wants to read on.
    scorer = fitted_scorer()
    constant = {
        name: network._replace(output=np.append(0 * network.output[:-1], 1.0))
        for name, network in scorer._asdict().items()
    }
    monkeypatch.setattr(plan, "fitted_scorer", lambda: scorer._replace(**constant))
    assert 100_000 < most_read() <= 180_000
    # And this one always takes the largest candidate for the likeliest.
    hidden = np.zeros_like(scorer.boundary.hidden)
    hidden[FEATURES.index("volume_share"), 0] = 1
    constant["boundary"] = scorer.boundary._replace(
        hidden=hidden, output=np.ones_like(scorer.boundary.output)
    )
    assert 100_000 < most_read() <= 180_000


@pytest.mark.slow
def test_a_boundary_beyond_the_longest_search_is_still_followed():
    found = losp_community(huge_blocks(40_000, 10, 6, 1), [0, 1, 2], solver="direct")
    assert len(found ^ set(range(40_000))) < 2000


def test_members_far_off_on_an_endless_chain_cost_no_more_than_the_usual_limit():
    read = []

    def neighbours(nodes):
        read.extend(nodes)
        return {n: {*range(n - n % 5, n - n % 5 + 5), n - 1, n + 1} for n in nodes}

    answers = dict.fromkeys(range(10**8, 10**8 + 3), True)
    assert losp_community(LazyGraph(neighbours), 2, answers=answers) >= {*range(5), *answers}
    assert len(read) < 180_000
