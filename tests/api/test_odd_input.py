"""Odd input gets an answer."""

import enum
import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import zoo

from losp_graphs import losp_community, losp_expansion, prepare, verify

ig = pytest.importorskip("igraph")
LEFT = set(range(5))


def barbell():
    return nx.barbell_graph(5, 0)


@pytest.mark.slow
@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"walk": "standard"},
        {"walk": "pagerank", "alpha": 1},
        {"inverse": True},
        {"subspace": "eigen"},
    ],
    ids=str,
)
@pytest.mark.parametrize("name", zoo.ZOO)
def test_every_graph_of_the_zoo_gets_a_sound_answer(name, options, refine):
    G = zoo.ZOO[name]()
    for seeds in ({0}, {0, len(G) - 1}, set(list(G)[:40])):
        expansion = losp_expansion(G, seeds, refine=refine, **options)
        assert seeds <= expansion.nodes <= set(G)
        assert all(0 <= value <= 1 for value in expansion.membership.values())
        assert verify(expansion)


def test_isolated_seeds_and_separate_components():
    G = nx.caveman_graph(5, 4)
    G.add_node(99)
    assert losp_community(G, 99) == losp_community(G, 99, size=5) == {99}
    assert losp_community(G, [0, 1, 99]) == {0, 1, 2, 3, 99}
    assert {0, 1, 2, 3, 7} <= losp_community(G, [0, 7]) <= set(range(8))


def test_a_sink_is_a_seed_like_any_other():
    G = nx.DiGraph((v, u) for u, v in barbell().edges)
    assert G.out_degree(0) == 0
    for graph in (G, nx.MultiDiGraph(G), ig.Graph(list(G.edges), directed=True)):
        assert losp_community(graph, 0) == LEFT


@pytest.mark.parametrize("make", [nx.MultiGraph, nx.MultiDiGraph, ig.Graph])
def test_parallel_and_opposite_edges_add_up(make):
    graph = make([(0, 1), (0, 2), (2, 0)])
    assert losp_community(graph, 0, size=2) == losp_community(prepare(graph), 0, size=2) == {0, 2}


def test_loops_and_zero_weights_are_no_edges():
    G = barbell()
    expected = losp_expansion(G, 0)
    G.add_weighted_edges_from([(0, 0, 50), (4, 4, -1), (0, 9, 0), (1, 8, 0.0)])
    g = ig.Graph.from_networkx(G)
    for graph in (G, g, prepare(G), prepare(g), nx.to_numpy_array(G)):
        found = losp_expansion(graph, 0)
        assert (found.nodes, found.scores) == (expected.nodes, expected.scores)


def test_weights_by_attribute_sequence_or_not_at_all():
    G = nx.Graph([(0, 1), (0, 2, {"weight": 2, "cost": 0.5}), (0, 3, {"cost": 3})])
    g = ig.Graph.from_networkx(G)
    for graph in (G, g):
        with pytest.warns(UserWarning, match="no edge attribute 'no'"):
            best = [
                losp_community(graph, 0, size=2, weight=w) for w in ("weight", "cost", None, "no")
            ]
        assert best == [{0, 2}, {0, 3}, {0, 1}, {0, 1}]
    for weights in ([1, 1, 4], np.array([1, 1, 4])):
        assert losp_community(g, 0, size=2, weight=weights) == {0, 3}
        assert losp_community(prepare(g, weight=weights), 0, size=2) == {0, 3}


@pytest.mark.parametrize("heavy", [np.float32(2), np.uint8(2), Fraction(3, 2), Decimal(2), 10**30])
def test_any_real_number_is_a_weight(heavy):
    G = nx.Graph([(0, 1, {"weight": True}), (0, 2, {"weight": heavy})])
    assert losp_community(G, 0, size=2) == {0, 2}


def test_views():
    G = nx.ring_of_cliques(4, 5)
    assert losp_community(G.subgraph(set(G) - {2}), 1) == LEFT - {2}
    assert losp_community(nx.restricted_view(G, [3], []), 1) == LEFT - {3}
    assert losp_community(G.to_directed().reverse(copy=False), 1) == LEFT
    assert losp_community(nx.MultiDiGraph(G).to_undirected(as_view=True), 1) == LEFT


def test_labels_of_any_type_and_a_node_as_one_seed():
    colour = enum.Enum("Colour", "RED GREEN")
    labels = ["ab", (1, 2), frozenset({1}), colour.RED, colour.GREEN, 1, 2, b"x", object(), 2.5]
    G = nx.relabel_nodes(barbell(), dict(enumerate(labels)))
    for graph in (G, prepare(G)):
        for seed in labels[:5]:
            assert losp_community(graph, seed) == set(labels[:5])
        assert losp_community(graph, [1, 2]) == set(labels[5:])


@pytest.mark.parametrize(
    "seeds", [np.int64(0), np.array([0, 1]), np.array(1), [np.uint8(2)], range(2)]
)
def test_numpy_integers_are_seeds_and_plain_ints_come_back(seeds):
    G = barbell()
    for graph in (G, prepare(G), ig.Graph(list(G.edges)), nx.to_numpy_array(G)):
        found = losp_community(graph, seeds)
        assert found == LEFT
        assert set(map(type, found)) == {int}


def test_results_hold_the_graphs_own_objects():
    class Person:
        def __init__(self, name):
            self.name = name

        def __hash__(self):
            return hash(self.name)

        def __eq__(self, other):
            return self.name == other.name

    G = nx.relabel_nodes(barbell(), Person)
    assert set(map(id, losp_community(G, [Person(0)]))) == set(map(id, list(G)[:5]))
    G = nx.empty_graph(10)
    G.add_edges_from(np.array(barbell().edges))
    assert set(map(type, losp_community(G, 0.0))) == {int}
    G = nx.relabel_nodes(barbell(), np.int64)
    assert set(map(type, losp_community(G, 0) | losp_community(prepare(G), 0))) == {np.int64}


def test_igraph_indices_vertices_and_names():
    g = ig.Graph(list(barbell().edges), vertex_attrs={"name": list("jihgfedcba")})
    for graph in (g, prepare(g)):
        assert losp_community(graph, "j") == set("jihgf")
        for seeds in (0, g.vs[0], g.vs[:2], [0, "i"]):
            assert losp_community(graph, seeds) == LEFT
    g.vs["name"] = range(9, -1, -1)
    assert losp_community(g, 0) == losp_community(prepare(g), 0) == LEFT


def test_an_expansion_pickles_and_its_options_repeat_it():
    expansion = losp_expansion(nx.karate_club_graph(), [0, 1], walk="pagerank")
    assert pickle.loads(pickle.dumps(expansion)).nodes == expansion.nodes
    assert expansion.options["alpha"] == 0.1
    assert losp_community(nx.karate_club_graph(), [0, 1], **expansion.options) == expansion.nodes
