"""Common sense, with the default options."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st

from losp_graphs import losp_communities, losp_community, losp_expansion, prepare
from losp_graphs.core.refinement import rounds
from losp_graphs.evaluation import f1_score, overlapping_lfr
from losp_graphs.testing import graphs_with_seeds

RESOLUTIONS = [1e-6, 0.02, 0.1, 0.3, 0.6, 0.9, 1, 1.1, 2, 5, 100, 1e6]


def mean_f1(G, truths, seed_count, draws=6, strays=()):
    rng = np.random.default_rng(5)
    pairs = [
        (t, rng.choice(sorted(t), seed_count, replace=False)) for t in truths for _ in range(draws)
    ]
    found = losp_communities(prepare(G), [[*seeds, *strays] for _, seeds in pairs])
    return np.mean([f1_score(nodes, truth) for nodes, (truth, _) in zip(found, pairs, strict=True)])


@pytest.mark.parametrize("k", [3, 4, 5, 7, 10, 25, 60, 130])
@pytest.mark.parametrize(
    "make",
    [
        lambda k: nx.barbell_graph(k, 0),
        lambda k: nx.barbell_graph(k, 1),
        lambda k: nx.barbell_graph(k, 2),
        lambda k: nx.barbell_graph(k, 7),
        lambda k: nx.ring_of_cliques(4, k),
        lambda k: nx.ring_of_cliques(20, k),
        lambda k: nx.caveman_graph(5, k),
        lambda k: nx.complete_graph(k),
        lambda k: nx.disjoint_union(nx.complete_graph(k), nx.path_graph(2)),
        lambda k: nx.disjoint_union(nx.complete_graph(k), zoo.blocks()),
    ],
)
def test_a_clique_comes_back_exactly(make, k):
    ends = sorted({0, 1, 2, k // 2, k - 1})
    seed_sets = [seeds for count in (1, 2, 3) for seeds in combinations(ends, count)]
    assert losp_communities(prepare(make(k)), seed_sets) == [set(range(k))] * len(seed_sets)


@pytest.mark.parametrize("k", [5, 6, 10, 30])
def test_a_connected_cave_comes_back_exactly(k):
    seed_sets = [*range(k), *combinations(range(5), 2), [0, 1, k - 1]]
    found = losp_communities(prepare(nx.connected_caveman_graph(6, k)), seed_sets)
    assert found == [set(range(k))] * len(seed_sets)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "count", "inside", "outside"),
    [(20, 8, 10, 1.5), (200, 6, 16, 2), (200, 4, 50, 6), (1000, 3, 16, 2), (1000, 4, 40, 4)],
)
def test_planted_blocks_are_recovered(size, count, inside, outside):
    G = zoo.blocks(size, count, inside, outside, seed=7)
    assert mean_f1(G, G.graph["partition"], 3, draws=3) > 0.9


def test_blocks_of_very_different_sizes_in_one_graph():
    chances = np.maximum(0.001, np.diag([0.6, 0.12, 0.04]))
    G = nx.stochastic_block_model([20, 200, 1000], chances.tolist(), seed=1)
    for block in G.graph["partition"]:
        assert mean_f1(G, [block], 3) > 0.9


@pytest.mark.slow
def test_a_region_is_walked_again_only_once_it_is_much_wider(monkeypatch):
    sizes, walk_on = [], rounds.walk_on

    def counting(earlier, region, seed_weights):
        sizes.append(len(region.nodes))
        return walk_on(earlier, region, seed_weights)

    monkeypatch.setattr(rounds, "walk_on", counting)
    losp_community(zoo.blocks(1000, 8, 30, 4), [1, 2, 3], size=900)
    assert len(sizes) >= 2
    assert all(later >= earlier * 3 // 2 for earlier, later in pairwise(sizes))


def test_the_sample_widens_when_the_community_reaches_its_edge():
    G, block = zoo.blocks(1000, 3, 16, 2), set(range(1000))
    assert len(block & set(losp_expansion(G, [1, 2, 3], refine=False).sample)) < 700
    found = losp_community(G, [1, 2, 3])
    assert f1_score(found, block) > 0.95
    for options in ({}, {"resolution": 0.5}, {"size": 2500}):
        assert losp_community(G, [1, 2, 3], **options) == losp_community(
            prepare(G), [1, 2, 3], **options
        )


@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("leader", [0, 33])
def test_a_karate_leader_brings_their_own_faction(leader, weight):
    G = nx.karate_club_graph()
    faction = {node for node, club in G.nodes(data="club") if club == G.nodes[leader]["club"]}
    found = losp_community(G, leader, weight=weight)
    assert len(found & faction) >= 11
    assert len(found - faction) <= 2


@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("make", [nx.les_miserables_graph, nx.karate_club_graph])
def test_linked_seeds_seldom_come_back_alone(make, weight):
    G = make()
    found = losp_communities(G, list(map(list, G.edges)), weight=weight)
    assert sum(len(nodes) == 2 for nodes in found) <= 0.02 * len(found)


def test_two_true_neighbours_do_not_make_a_seed_worse():
    G = nx.disjoint_union_all([nx.powerlaw_cluster_graph(120, 2, 0.6, seed=at) for at in range(5)])
    G.add_edges_from((start + 7, (start + 170) % 600) for start in range(0, 600, 120))
    alone, linked = (
        np.mean([f1_score(nodes, range(120)) for nodes in losp_communities(G, seed_sets)])
        for seed_sets in (range(60, 120), [[node, *[*G[node]][:2]] for node in range(60, 120)])
    )
    assert linked > max(0.7, alone - 0.03)


@pytest.mark.parametrize("size", [30, 50, 120])
def test_a_separate_group_of_like_points_comes_back_whole(size):
    rng, firsts = np.random.default_rng(size), range(0, 30 * size, size)
    points = np.repeat(rng.normal(size=(30, 40)), size, axis=0)
    graph = prepare(features=points + 0.2 * rng.normal(size=points.shape))
    found = losp_communities(graph, [range(first, first + 3) for first in firsts])
    groups = [set(range(first, first + size)) for first in firsts]
    assert sum(nodes not in groups for nodes in found) <= 1


@pytest.mark.parametrize("weight", ["weight", None])
def test_myriel_and_napoleon_bring_myriels_household(weight):
    G = nx.les_miserables_graph()
    found = losp_community(G, ["Myriel", "Napoleon"], weight=weight)
    assert found - {"Valjean"} == {"Myriel", *G["Myriel"]} - {"Valjean"}


@pytest.mark.parametrize("heavy", [3, 10])
@pytest.mark.parametrize("seeds", [[0], [0, 5], [40, 41, 42]])
def test_a_complete_graph_follows_the_seeds_and_the_weights(seeds, heavy):
    block = np.arange(60) // 20
    weights = np.where(block[:, None] == block, heavy, 1) * np.random.default_rng(1).uniform(
        0.5, 1.5, (60, 60)
    )
    assert losp_community(weights, seeds) == set(np.flatnonzero(block == block[seeds[0]]))


@pytest.mark.parametrize("seeds", [[0], [10, 12], [40, 41, 42]])
def test_dense_graphs_without_blocks_are_not_returned_whole(seeds):
    rng, places = np.random.default_rng(1), np.arange(80)
    by_distance = np.exp(-np.abs(places[:, None] - places) / 6)
    for weights in (by_distance, rng.random((80, 80)), rng.exponential(size=(80, 80)) ** 3):
        assert len(losp_community(weights, seeds)) <= 60
    assert max(abs(node - seeds[0]) for node in losp_community(by_distance, seeds)) < 45


def test_a_few_heavy_edges_do_not_pass_for_the_community():
    G, rng = zoo.blocks(30, 8, 14, 2), np.random.default_rng(0)
    nx.set_edge_attributes(G, {edge: rng.lognormal() for edge in G.edges}, "weight")
    assert mean_f1(G, G.graph["partition"], 1) > 0.9


def test_seeds_spread_over_a_broad_class_bring_all_of_it():
    G = zoo.nested_blocks(15, 30, 4, (0.6, 0.008, 0.0005))
    for start in range(0, len(G), 450):
        spread, close = (losp_community(G, start + step * np.arange(3)) for step in (100, 5))
        assert f1_score(spread, range(start, start + 450)) > 0.9
        assert f1_score(close, range(start, start + 15)) > 0.9


@pytest.mark.slow
def test_more_seeds_help():
    G, communities = overlapping_lfr(3000, min_community=60, max_community=150, seed=2)
    f1 = [mean_f1(G, communities, count, draws=3) for count in (1, 2, 10, 50)]
    assert all(fewer < more for fewer, more in pairwise(f1))
    assert f1[-1] > 0.9


@pytest.mark.slow
def test_any_number_of_seeds_finds_a_clear_community_in_a_large_graph():
    rng, tails = np.random.default_rng(1), np.repeat(np.arange(90_000), 6)
    inside = tails // 3000 * 3000 + rng.integers(3000, size=len(tails))
    heads = np.where(np.arange(len(tails)) % 6, inside, rng.integers(90_000, size=len(tails)))
    graph = prepare(np.column_stack([tails, heads]), weight=None)
    for count in (10, 30, 100, 300, 1000):
        assert mean_f1(graph, [range(3000)], count, draws=2) > 0.95


@given(st.integers(0, 2**32), st.integers(1, 40), st.integers(10, 80), st.floats(2.5, 8))
def test_renaming_the_nodes_changes_nothing_if_no_weights_tie(seed, seed_count, size, degree):
    rng, G = np.random.default_rng(seed), zoo.blocks(size, 6, degree, 1.5, seed)
    G.remove_nodes_from(list(nx.isolates(G)))
    nx.set_edge_attributes(G, {edge: rng.uniform(0.5, 2) for edge in G.edges}, "weight")
    seeds = rng.permutation(list(G)[: 2 * size])[:seed_count].tolist()
    name = dict(zip(G, rng.permutation(len(G)).tolist(), strict=True))
    first = losp_expansion(G, seeds, solver="direct")
    second = losp_expansion(nx.relabel_nodes(G, name), map(name.get, seeds), solver="direct")
    assert {name[node] for node in first.nodes} == second.nodes
    assert {name[node] for node in first.stray_seeds} == second.stray_seeds
    assert first.confidence == pytest.approx(second.confidence)
    assert first.divided == second.divided


@pytest.mark.parametrize("size", [20, 200])
def test_one_wrong_seed_among_five_does_little_harm(size):
    assert mean_f1(zoo.blocks(size, 6, 12, 2), [range(size)], 4, 12, strays=[3 * size]) > 0.9


@given(graphs_with_seeds(max_nodes=30))
def test_a_larger_resolution_gives_a_subset(case):
    found = [losp_community(*case, resolution=r, solver="direct") for r in RESOLUTIONS]
    assert all(later <= earlier for earlier, later in pairwise(found))


@pytest.mark.slow
def test_resolution_ranges_from_the_seeds_to_far_past_the_sample():
    graph = prepare(overlapping_lfr(1500, seed=3)[0])
    found = [losp_communities(graph, range(30), resolution=r) for r in RESOLUTIONS]
    for by_resolution in zip(*found, strict=True):
        assert all(later <= earlier for earlier, later in pairwise(by_resolution))
        assert len(by_resolution[0]) > 1000
        assert len(by_resolution[-1]) <= 3


@given(graphs_with_seeds(max_nodes=30))
def test_membership_falls_along_the_ranking(case):
    expansion = losp_expansion(*case)
    membership = [expansion.membership[node] for node in expansion.ranking]
    assert membership == sorted(membership, reverse=True)
    assert membership[: len(case[1])] == [1] * len(case[1])
    assert expansion.nodes == set(expansion.ranking[: len(expansion.nodes)])


def test_the_l1_scores_guide_the_growth():
    G = zoo.ZOO["scale free"]()
    default, other = (losp_expansion(G, [50, 60], steps=steps) for steps in (2, 6))
    assert default.sample[: default._scored] == other.sample[: other._scored]
    assert default.ranking[:50] != other.ranking[:50]


def test_one_seed_finds_a_block_that_half_of_the_edges_leave():
    G = zoo.blocks(100, 10, 8, 8, seed=3)
    assert mean_f1(G, G.graph["partition"], 1) > 0.78


def test_a_small_family_stands_out_of_a_dense_weak_background():
    family, rng = np.arange(960) // 12, np.random.default_rng(0)
    background = np.where(family[:, None] // 20 == family // 20, 3, 0.3)
    weights = np.where(family[:, None] == family, 15, background) * rng.lognormal(
        0, 0.5, (960, 960)
    )
    weights = np.triu(weights * (weights > 1.2), 1)
    assert mean_f1(weights + weights.T, [range(at, at + 12) for at in range(0, 120, 12)], 1) > 0.9


def test_every_size_is_a_prefix_of_the_reported_ranking():
    graph = prepare(zoo.blocks(100, 30, 8, 8))
    ranking = losp_expansion(graph, 0, resolution=100, solver="direct").ranking
    for size in (30, 45, 90, len(ranking) - 1, len(ranking)):
        assert losp_community(graph, 0, size=size, solver="direct") == set(ranking[:size])
