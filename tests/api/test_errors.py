"""Bad input gets an error that names the cause, from every function alike."""

import re

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from losp_graphs import baselines, losp_communities, losp_community, losp_expansion, prepare

ig = pytest.importorskip("igraph")


def in_a_batch(G, seeds, **options):
    return losp_communities(G, [seeds], **options)


@pytest.fixture(
    params=[
        losp_community,
        losp_expansion,
        in_a_batch,
        *(getattr(baselines, n) for n in baselines.__all__),
    ]
)
def find(request):
    return request.param


def test_absent_seed(find):
    G = nx.path_graph(3)
    for graph in (G, prepare(G)):
        with pytest.raises(nx.NodeNotFound, match="seed 7 is not in the graph"):
            find(graph, [0, 7])
        with pytest.raises(nx.NodeNotFound, match=r"'1' is not.*did you mean the int 1\?"):
            find(graph, "1")
        with pytest.raises(nx.NodeNotFound, match=r"seed \[0, 1\] is not"):
            find(graph, [[0, 1]])
    with pytest.raises(nx.NodeNotFound, match="did you mean the str '1'"):
        find(nx.path_graph("12"), 1)
    with pytest.raises(nx.NodeNotFound, match="seed 'ab' is not"):
        find(nx.path_graph("ab"), "ab")
    with pytest.raises(nx.NodeNotFound, match=r"\(9, 9\)"):
        find(nx.grid_2d_graph(2, 2), (9, 9))


@pytest.mark.parametrize("seeds", [[], set(), np.array([], dtype=int)])
def test_no_seeds(find, seeds):
    with pytest.raises(ValueError, match="no seeds"):
        find(nx.path_graph(3), seeds)


@pytest.mark.parametrize("index", [-1, 3, 10**30])
def test_index_out_of_range(find, index):
    g = ig.Graph.Ring(3)
    for graph in (g, prepare(g), np.ones((3, 3))):
        for kind in (ValueError, IndexError):
            with pytest.raises(kind, match=f"seed {index} is not.*from 0 to 2"):
                find(graph, index)


def test_igraph_names_absent_or_ambiguous(find):
    g = ig.Graph.Full(4)
    with pytest.raises(ValueError, match='no "name" attribute'):
        find(g, "a")
    with pytest.raises(ValueError, match="another graph"):
        find(g, ig.Graph.Full(4).vs[0])
    g.vs["name"] = ["a", "b", "a", "c"]
    for graph in (g, prepare(g)):
        with pytest.raises(ValueError, match="'z' is not in the graph"):
            find(graph, "z")
        with pytest.raises(ValueError, match="'a' is ambiguous: vertices 0 and 2"):
            find(graph, "a")


def test_a_result_in_names_never_merges_two_vertices():
    g = ig.Graph.Full(4)
    g.vs["name"] = ["a", "b", "a", "c"]
    for graph in (g, prepare(g)):
        with pytest.raises(ValueError, match="'a' is ambiguous"):
            losp_community(graph, "b")
        assert losp_community(graph, 1) == {0, 1, 2, 3}


BAD_WEIGHTS = [
    (-1, "is negative"),
    (float("nan"), "is not a number"),
    (float("inf"), "is not finite"),
    (10**400, "is not finite"),
    ("3", "is not a number"),
    (1j, "is not a number"),
    ([1], "is not a number"),
]


@pytest.mark.parametrize(("weight", "fault"), BAD_WEIGHTS, ids=range(len(BAD_WEIGHTS)))
def test_bad_weight_names_its_edge(find, weight, fault):
    G = nx.complete_graph(4)
    G[1][2]["weight"] = weight
    # In igraph, NaN is how a missing weight is held.
    for graph in (G, ig.Graph.from_networkx(G))[: 1 + (weight == weight)]:
        with pytest.raises(ValueError, match=re.escape(f"edge (1, 2) {fault}")):
            find(graph, 0)
        with pytest.raises(ValueError, match=re.escape(f"edge (1, 2) {fault}")):
            prepare(graph)
        assert prepare(graph, weight=None).number_of_edges() == 6


def test_bad_weight_in_a_matrix_or_a_named_igraph(find):
    matrix = np.array([[0, 1], [-2, 0]])
    for graph in (matrix, sparse.csr_array(matrix)):
        with pytest.raises(ValueError, match=r"edge \(1, 0\) is negative: -2"):
            find(graph, 0)
    with pytest.raises(ValueError, match="is not a number"):
        find(np.array([["", "x"], ["x", ""]]), 0)
    with pytest.raises(ValueError, match=r"edge \('a', 'b'\) is negative"):
        find(ig.Graph.TupleList([("a", "b", -1)], weights=True), "a")


@pytest.mark.parametrize("matrix", [np.ones((2, 3)), np.ones(4), sparse.eye_array(2, 3)])
def test_matrix_must_be_square(find, matrix):
    with pytest.raises(ValueError, match="must be square"):
        find(matrix, 0)


def test_wrong_kind_of_graph_or_weight(find):
    with pytest.raises(TypeError, match="not int"):
        find(7, 0)
    with pytest.raises(TypeError, match="must name an edge attribute"):
        find(nx.path_graph(2), 0, weight=[1])
    with pytest.raises(ValueError, match="1 values, but G has 3 edges"):
        find(ig.Graph.Ring(3), 0, weight=[1])
    with pytest.raises(ValueError, match=r"pass weight to prepare"):
        find(prepare(nx.karate_club_graph()), 0, weight=None)


@pytest.mark.parametrize("find", [losp_community, losp_expansion, in_a_batch])
@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"resoluton": 2}, TypeError, "did you mean 'resolution'"),
        ({"resolution": 0}, ValueError, "resolution must be from"),
        ({"resolution": float("nan")}, ValueError, "resolution must be from"),
        ({"resolution": 2, "refine": False}, ValueError, "needs refine=True"),
        ({"walk": "lasy"}, ValueError, "did you mean 'lazy'"),
        ({"walk": "pagerank", "alpha": 2}, ValueError, "alpha.*from 0 to 1"),
        ({"walk": "standard", "alpha": 1}, ValueError, "takes no alpha"),
        ({"alpha": -1}, ValueError, "alpha must be"),
        ({"steps": 1001}, ValueError, "steps must be from 0 to 1000"),
        ({"steps": 2.0}, TypeError, "steps must be an integer"),
        ({"dimension": 0}, ValueError, "dimension must be from 1 to 20"),
        ({"beta": 0.9}, ValueError, "beta must be"),
        ({"refine": "no"}, TypeError, "refine must be True or False"),
        ({"solver": "nonesuch"}, ValueError, "solver must be.*CLARABEL"),
        ({"solver": "direct", "dimension": 3}, ValueError, "needs dimension 1 or 2"),
        ({"size": 1}, ValueError, "size=1 is less than the number of seeds, 2"),
        ({"max_size": 1}, ValueError, "max_size=1 is less than"),
        ({"size": True}, TypeError, "size must be an integer"),
        ({"walk": "standard", "dimension": 1, "steps": 1}, ValueError, "infeasible.*dimension=2"),
    ],
)
def test_bad_option(find, options, kind, message):
    with pytest.raises(kind, match=message):
        find(nx.path_graph(5), [0, 2], **options)
