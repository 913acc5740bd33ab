"""Levels, confidence and membership."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import zoo
from hypothesis import given

from losp_graphs import losp_expansion, prepare
from losp_graphs.core.refinement.scorer import fitted_scorer
from losp_graphs.evaluation import f1_score, overlapping_lfr
from losp_graphs.testing import graphs_with_seeds


def expansions(G, seed_sets, **options):
    graph = prepare(G)
    return [losp_expansion(graph, seeds, solver="direct", **options) for seeds in seed_sets]


@given(graphs_with_seeds(max_nodes=40))
def test_levels_nest_and_hold_the_community(case):
    expansion = losp_expansion(*case, solver="direct")
    assert 1 <= len(expansion.levels) <= 4
    assert expansion.nodes in expansion.levels
    assert expansion.seeds <= expansion.levels[0]
    assert all(inner < outer for inner, outer in pairwise(expansion.levels))
    assert 0 <= expansion.confidence <= 1


@pytest.mark.parametrize(
    ("size", "parts", "count", "chances"),
    [
        (10, 4, 10, (0.9, 0.08, 0.002)),
        (25, 5, 6, (0.6, 0.06, 0.003)),
        (50, 4, 5, (0.4, 0.04, 0.002)),
    ],
)
@pytest.mark.parametrize("seed_count", [1, 3])
def test_both_levels_of_a_nested_block_model_are_there(size, parts, count, chances, seed_count):
    G = zoo.nested_blocks(size, parts, count, chances)
    starts = range(0, len(G), size * parts)
    found = expansions(G, [range(start, start + seed_count) for start in starts])
    for largest_estimated in (size, size * parts):
        best = [
            max(
                f1_score(level, range(start, start + largest_estimated))
                for level in expansion.levels
            )
            for start, expansion in zip(starts, found, strict=True)
        ]
        assert np.mean(best) > 0.9


def test_one_plain_boundary_gives_one_level():
    G = zoo.blocks(30, 40, 15, 1)
    assert losp_expansion(G, [0, 1, 2]).levels == [set(range(30))]
    assert losp_expansion(nx.caveman_graph(5, 6), [0, 1]).levels == [set(range(6))]


def test_size_cuts_elsewhere_and_leaves_the_levels():
    G = zoo.blocks(30, 40, 15, 1)
    free, small, large = (losp_expansion(G, [0, 1, 2], size=size) for size in (None, 10, 500))
    assert free.levels == small.levels == large.levels
    assert free.confidence > 0.9 > 0.7 > small.confidence > large.confidence


def test_the_published_algorithm_has_one_level_and_no_confidence():
    expansion = losp_expansion(zoo.blocks(), [0, 1, 2], refine=False)
    assert (expansion.levels, expansion.confidence) == ([expansion.nodes], None)
    assert "confidence" not in repr(expansion)


@pytest.mark.parametrize("seed_count", [1, 3])
@pytest.mark.parametrize(
    "make",
    [
        lambda: nx.gnp_random_graph(200, 0.05, seed=2),
        lambda: nx.gnm_random_graph(3000, 12_000, seed=2),
        lambda: nx.barabasi_albert_graph(200, 3, seed=2),
        lambda: nx.barabasi_albert_graph(3000, 4, seed=2),
    ],
)
def test_confidence_is_low_where_there_are_no_communities(make, seed_count):
    G, rng = make(), np.random.default_rng(0)
    found = expansions(G, [rng.choice(len(G), seed_count, replace=False) for _ in range(20)])
    assert np.mean([expansion.confidence for expansion in found]) < 0.3


@pytest.mark.slow
def test_confidence_and_membership_follow_the_mixing():
    confidence, f1, rated = [], [], []
    for mu in (0.2, 0.5, 0.65):
        G, truths = overlapping_lfr(1500, mu=mu, seed=4)
        found = expansions(G, [sorted(truth)[:3] for truth in truths])
        for expansion, truth in zip(found, truths, strict=True):
            confidence.append(expansion.confidence)
            f1.append(f1_score(expansion.nodes, truth))
            rated += [(expansion.membership[v], v in truth) for v in expansion.ranking[3:]]
    assert np.corrcoef(confidence, f1)[0, 1] > 0.6
    chances, members = np.transpose(rated)
    assert members[chances > 0.9].mean() > 0.9
    assert members[chances < 0.1].mean() < 0.1


def test_the_scorer_stays_small():
    boundary, *others = (sum(weights.size for weights in network) for network in fitted_scorer())
    assert boundary / 3 + sum(others) <= 2000  # The boundary is the mean of three networks.


@pytest.mark.parametrize("seed_count", [20, 200])
@pytest.mark.parametrize(
    "make",
    [
        lambda: nx.gnm_random_graph(2000, 10_000, seed=2),
        lambda: nx.barabasi_albert_graph(2000, 4, seed=2),
        lambda: overlapping_lfr(2000, seed=2)[0],
    ],
)
def test_confidence_is_low_for_a_random_list(make, seed_count):
    G, rng = make(), np.random.default_rng(0)
    found = expansions(G, [rng.choice(len(G), seed_count, replace=False) for _ in range(6)])
    assert np.mean([expansion.confidence for expansion in found]) < 0.3


def test_confidence_is_high_for_a_long_list_of_members():
    assert losp_expansion(zoo.blocks(400, 6, 14, 3), range(200)).confidence > 0.85


@pytest.mark.parametrize(("count", "each"), [(2, 1), (3, 1), (2, 3), (3, 2)])
@pytest.mark.parametrize(
    ("make", "size"),
    [
        (lambda: nx.ring_of_cliques(8, 5), 5),
        (lambda: nx.connected_caveman_graph(12, 8), 8),
        (lambda: zoo.blocks(30, 8, 10, 2), 30),
        (lambda: zoo.blocks(100, 10, 13, 3), 100),
    ],
)
def test_seeds_of_several_communities_are_divided_or_stray(make, size, count, each):
    G, rng = make(), np.random.default_rng(0)
    firsts = [size * rng.choice(len(G) // size, count, replace=False) for _ in range(8)]
    for found in expansions(G, [np.add.outer(own, range(2, 2 + each)).ravel() for own in firsts]):
        assert found.divided or found.stray_seeds


@pytest.mark.parametrize("outsiders", [{150}, {150, 450}, {150, 450, 750}])
def test_up_to_a_third_of_the_seeds_are_found_to_be_strays(outsiders):
    [found] = expansions(zoo.blocks(100, 10, 13, 1), [[*range(7), *outsiders]])
    assert found.stray_seeds == outsiders


def test_seeds_of_one_community_stay_sure():
    found = expansions(zoo.blocks(100, 10, 13, 3), [range(at, at + 3) for at in range(0, 999, 100)])
    assert min(expansion.confidence for expansion in found) > 0.85
    assert not any(expansion.stray_seeds or expansion.divided for expansion in found)


def test_divided_seeds_leave_the_confidence_an_estimate():
    found = expansions(
        zoo.blocks(30, 8, 10, 2), [[at, at + 1, 100, 101] for at in range(0, 60, 10)]
    )
    assert all(x.divided and "seeds that seem divided" in repr(x) for x in found)
    assert len({x.confidence for x in found}) == len(found)
    assert losp_expansion(nx.ring_of_cliques(8, 5), [2, 22], refine=False).divided


def test_membership_has_no_steps():
    expansion = losp_expansion(zoo.blocks(400, 6, 7, 4), [0, 1, 2])
    rated = [expansion.membership[node] for node in expansion.ranking[3:1000]]
    assert len(set(rated)) == len(rated) == 997


@pytest.mark.parametrize(
    ("G", "seeds", "options", "ending"),
    [
        (nx.ring_of_cliques(9, 3), [0, 1, 2], {}, "give size=13, or a rough expected_size>"),
        (nx.barbell_graph(3, 0), [0, 1, 2], {"refine": False}, "nodes too, give size=6>"),
        (
            nx.empty_graph(3),
            0,
            {},
            "only the seed, as no edge leads to another node that may join>",
        ),
    ],
)
def test_an_answer_that_is_only_the_seeds_says_so(G, seeds, options, ending):
    expansion = losp_expansion(G, seeds, **options)
    assert repr(expansion).endswith(ending)
    for limit in ("size", "max_size", "size_bound"):
        asked_for = losp_expansion(G, seeds, **options, **{limit: len(expansion.seeds)})
        assert "only" not in repr(asked_for)
