"""One graph gives one answer, however it is held."""

import copy
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from losp_graphs import losp_community, losp_expansion, prepare
from losp_graphs.testing import graphs_with_seeds

ig = pytest.importorskip("igraph")
variants = [
    {},
    {"refine": False},
    {"resolution": 0.3},
    {"size": 9},
    {"expected_size": 30},
    {"sample_budget": 7, "max_sample": 9},
    {"refine": False, "dimension": 3},
    {"refine": False, "subspace": "eigen"},
]


def reordered(G):
    H = nx.Graph()
    H.add_nodes_from(reversed(list(G)))
    H.add_edges_from((v, u, data) for u, v, data in reversed(list(G.edges(data=True))))
    return H


def containers(G):
    matrix = nx.to_scipy_sparse_array(G, nodelist=sorted(G))
    weights = [w for *_, w in G.edges(data="weight", default=1)]
    g = ig.Graph(len(G), list(G.edges), edge_attrs={"weight": weights})
    return [
        reordered(G),
        prepare(reordered(G)),
        nx.DiGraph(G),
        nx.MultiGraph(G),
        nx.subgraph_view(G, filter_node=lambda node: True),
        g,
        prepare(g),
        g.as_directed("arbitrary"),
        matrix,
        sparse.csc_matrix(sparse.triu(matrix)),
        matrix.toarray(),
    ]


def check_containers(G, seeds, options):
    expected = losp_expansion(G, seeds, **options)
    for other in containers(G):
        found = losp_expansion(other, seeds, **options)
        assert (found.nodes, found.ranking) == (expected.nodes, expected.ranking)
        assert found.conductance == pytest.approx(expected.conductance, abs=1e-9)


@given(graphs_with_seeds(), st.sampled_from(variants))
def test_container_does_not_matter(case, options):
    check_containers(*case, options)


@pytest.mark.slow
@pytest.mark.parametrize("options", variants, ids=str)
@pytest.mark.parametrize("name", zoo.ZOO)
def test_container_does_not_matter_in_the_zoo(name, options):
    G = zoo.ZOO[name]()
    check_containers(G, [0, len(G) // 7], options)


@given(graphs_with_seeds(), st.sampled_from(variants), st.sampled_from([1e-300, 0.1, 3, 1e305]))
def test_weight_scale_does_not_matter(case, options, factor):
    G, seeds = case
    H = G.copy()
    for *_, data in H.edges(data=True):
        data["weight"] = data.get("weight", 1) * factor
    expected = losp_expansion(G, seeds, **options)
    for scaled in (H, prepare(H)):
        found = losp_expansion(scaled, seeds, **options)
        assert found.nodes == expected.nodes
        assert found.conductance == pytest.approx(expected.conductance, abs=1e-9)


@given(graphs_with_seeds(), st.sampled_from(variants))
def test_seed_order_and_repeats_do_not_matter(case, options):
    G, seeds = case
    assert losp_community(G, iter(seeds[::-1] * 2), **options) == losp_community(
        G, seeds, **options
    )


RELABELLINGS = [
    lambda v: 10**20 * v - 5,
    lambda v: f"node {v:03}",
    lambda v: (v // 3, str(v % 3)),
    lambda v: frozenset({v, 100}),
    lambda v: v + 0.5 if v < 3 else f"{v:03}" if v < 6 else (v,),
]


@given(graphs_with_seeds(), st.sampled_from(variants), st.sampled_from(RELABELLINGS))
def test_order_preserving_relabelling_does_not_matter(case, options, label):
    G, seeds = case
    H = reordered(nx.relabel_nodes(G, label))
    expected = set(map(label, losp_community(G, seeds, **options)))
    for other in (H, prepare(H)):
        assert losp_community(other, list(map(label, seeds)), **options) == expected


@given(graphs_with_seeds(), st.sampled_from(variants))
def test_igraph_names_order_ties_as_labels_do(case, options):
    G, seeds = nx.relabel_nodes(reordered(case[0]), str), list(map(str, case[1]))
    g, expected = ig.Graph.from_networkx(G, "name"), losp_community(G, seeds, **options)
    indices = [g.vs.find(seed).index for seed in seeds]
    for other in (g, prepare(g)):
        assert losp_community(other, seeds, **options) == expected
        assert {g.vs[at]["name"] for at in losp_community(other, indices, **options)} == expected


@pytest.mark.slow
def test_hash_seed_does_not_matter():
    script = """
import networkx as nx, losp_graphs
class Opaque:
    def __init__(self, name): self.name = name
    def __hash__(self): return hash(self.name)
    def __repr__(self): return self.name
grid = nx.grid_2d_graph(6, 6)
for wrap in (str, lambda v: Opaque(str(v)), lambda v: frozenset(map(str, enumerate(v)))):
    label = {v: wrap(v) for v in grid}
    back = {new: old for old, new in label.items()}
    G, seeds = nx.relabel_nodes(grid, label), {label[2, 2], label[3, 3], label[2, 3]}
    print([back[v] for v in losp_graphs.losp_expansion(G, seeds, solver="direct").ranking])
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": s}
        )
        for s in "123"
    }
    assert len(outputs) == 1


def test_the_graph_is_not_changed_and_nothing_is_cached_on_it():
    G = zoo.weighted_blocks()
    before = copy.deepcopy((G._adj, G._node, G.graph))
    losp_expansion(G, [0, 1])
    prepare(G)
    assert (G._adj, G._node, G.graph) == before
    assert G.__networkx_cache__ == {}

    G = nx.path_graph(3)
    assert losp_community(G, 1, size=2) == {0, 1}
    snapshot = prepare(G)
    G[1][2]["weight"] = 5
    assert losp_community(G, 1, size=2) == {1, 2}
    assert losp_community(snapshot, 1, size=2) == {0, 1}


@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("form", [sparse.coo_array, sparse.csr_array])
def test_unsorted_and_repeated_entries_add_up_and_stay_as_they_are(form, weight):
    data, columns = np.array([1.0, 1.5, 1.0, 0.0]), np.array([2, 1, 2, 3])
    matrix = form(sparse.csr_array((data, columns, [0, 4, 4, 4, 4]), shape=(4, 4)))
    assert losp_community(matrix, 0, size=2, weight=weight) == ({0, 2} if weight else {0, 1})
    assert losp_community(matrix, 0, size=4, weight=weight) == {0, 1, 2}
    assert matrix.data.tolist() == [1.0, 1.5, 1.0, 0.0]


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_an_undirected_view_has_the_mean_of_opposite_weights(kind):
    D, mean = kind(), nx.Graph()
    for u, v in nx.karate_club_graph().edges:
        weights = [1 + u % 3, 1 + v % 5][: 1 + (u + v) % 2]
        D.add_weighted_edges_from(zip((u, v), (v, u), weights, strict=False))
        mean.add_edge(u, v, weight=sum(weights) / len(weights))
    view, expected = D.to_undirected(as_view=True), losp_expansion(mean, [0, 1])
    for G in (view, view.subgraph(D), prepare(view)):
        found = losp_expansion(G, [0, 1])
        assert found.sample == expected.sample
        assert found.adjacency.toarray() == pytest.approx(expected.adjacency.toarray())
