from itertools import product

import networkx as nx
import numpy as np
import oracles
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st

from losp_graphs import losp_expansion, prepare
from losp_graphs.core.ordering import descending, highest
from losp_graphs.testing import graphs_with_seeds


def sample_of(G, seeds, **options):
    return losp_expansion(G, seeds, refine=False, solver="direct", **options).sample


@given(graphs_with_seeds(max_nodes=30), st.integers(1, 20), st.integers(1, 4), st.integers(1, 25))
def test_sample_follows_algorithm_one(case, min_sample, rounds, budget):
    found = sample_of(*case, min_sample=min_sample, sample_rounds=rounds, sample_budget=budget)
    assert sorted(found) == sorted(oracles.sampled_nodes(*case, min_sample, rounds, budget))


@pytest.mark.parametrize("name", ["karate", "weighted blocks", "tree", "no edges"])
def test_sample_follows_algorithm_one_at_every_budget(name):
    G = zoo.ZOO[name]()
    graph, seeds = prepare(G), [0, 1, len(G) - 1]
    for least, rounds, budget in product([5, 17, 40], [1, 2, 4], [1, 4, 15, 45]):
        found = sample_of(
            graph, seeds, min_sample=least, sample_rounds=rounds, sample_budget=budget
        )
        assert sorted(found) == sorted(oracles.sampled_nodes(G, seeds, least, rounds, budget))


def test_excluded_nodes_do_not_count_towards_the_least_sample():
    G = nx.balanced_tree(3, 2)
    assert sorted(sample_of(G, 0, min_sample=3, exclude=[1, 2])) == [0, 3, 10, 11, 12]


@given(graphs_with_seeds(max_nodes=30), st.integers(1, 10))
def test_the_cut_keeps_the_seeds_and_the_likeliest_nodes(case, max_sample):
    G, seeds = case
    before, after = sample_of(G, seeds), sample_of(G, seeds, max_sample=max_sample)
    assert len(after) == min(len(before), max(max_sample, len(seeds)))
    assert set(seeds) <= set(after)
    walk = oracles.krylov(oracles.dense(G, before), len(seeds), steps=3, dimension=1)[:, 0]
    kept = [p for node, p in zip(before, walk, strict=True) if node in after and node not in seeds]
    dropped = [p for node, p in zip(before, walk, strict=True) if node not in after]
    assert min(kept, default=1) >= max(dropped, default=0) - 1e-9


def test_the_default_is_two_hops():
    assert sorted(sample_of(nx.path_graph(20), 10)) == [8, 9, 10, 11, 12]


def test_without_sampling_all_that_the_seeds_reach_is_the_sample():
    G = nx.disjoint_union(nx.path_graph(20), nx.path_graph(5))
    assert sorted(sample_of(G, 10, sampling=False, max_sample=3)) == list(range(20))
    assert sorted(sample_of(G, 10, sampling=False, exclude=[7, 12])) == [8, 9, 10, 11]


@given(st.lists(st.integers(0, 5), max_size=40), st.integers(0, 45))
def test_heap_sorts_by_key_then_tie(keys, count):
    ties = np.arange(len(keys))[::-1].copy()
    expected = sorted(range(len(keys)), key=lambda at: (-keys[at], ties[at]))[:count]
    assert descending(np.array(keys, dtype=float), ties, count).tolist() == expected


@given(
    st.lists(st.sampled_from([0, 1e-320, 1e-9, 0.3, 1, 1e200]) | st.integers(0, 50), max_size=60),
    st.integers(0, 70),
)
def test_selection_takes_what_sorting_does(keys, count):
    keys, ties = np.array(keys, dtype=float), np.arange(len(keys))[::-1].copy()
    assert sorted(highest(keys, ties, count)) == sorted(descending(keys, ties, count))


@pytest.mark.parametrize("refine", [True, False])
def test_a_size_beyond_the_sample_widens_it(refine):
    G = nx.disjoint_union(nx.path_graph(300), nx.complete_graph(5))
    assert losp_expansion(G, 0, size=120, refine=refine).nodes == set(range(120))
    assert losp_expansion(G, 0, size=10**12, refine=refine).nodes == set(range(300))
