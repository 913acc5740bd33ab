"""What features do to a graph, and to its queries."""

import json
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial import KDTree

from losp_graphs import (
    PreparedGraph,
    check_seeds,
    losp_communities,
    losp_community,
    losp_cover,
    losp_expansion,
    prepare,
    tune,
    verify,
)
from losp_graphs.evaluation import f1_score
from losp_graphs.features import nearest
from losp_graphs.query import answers

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GROUPS = [range(start, start + 60) for start in range(0, 240, 60)]


def mean_f1(graph, **how):
    queries = [(group[at::20], group) for group in GROUPS for at in range(3)]
    return np.mean([f1_score(losp_community(graph, s, **how), truth) for s, truth in queries])


def test_features_find_what_the_edges_hardly_show(planted):
    G, X, _ = planted
    graph = prepare(G, features=X)
    assert graph.layers == ("edges", "features")
    assert mean_f1(graph) > 0.85 > 0.6 > mean_f1(G)
    assert losp_community(graph, [0, 1], layer_weights={"features": 0}) == losp_community(G, [0, 1])


def words(rng, groups):
    topics = rng.dirichlet(np.full(3000, 0.02), 4)[groups] + 1 / 3000
    return sparse.csr_array(rng.poisson(topics * rng.lognormal(3.5, 0.7, (240, 1))))


def genes(rng, groups):
    levels = rng.lognormal(0, 2, 200) * rng.lognormal(0, 0.7, (4, 200))[groups]
    return rng.poisson(levels * rng.lognormal(0, 0.7, (240, 1)))


def measurements(rng, groups):
    return (8 * np.eye(4)[groups] + rng.normal(size=(240, 4)) + 9) * [1e-200, 1, 1e5, 1e200]


def components(rng, groups):
    """Only the first few of them matter, so equal scales would let the noise win."""
    X = np.hstack([5 * np.eye(4)[groups], np.zeros((240, 96))]) + 0.6 * rng.normal(size=(240, 100))
    left, sizes, _ = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    return left * sizes


def mixed(rng, groups):
    pay = np.where(groups % 2, 90_000, 30_000) + 3000 * rng.normal(size=240)
    return pd.DataFrame({"pay": pay, "site": pd.Categorical(groups // 2)})


def one_category(rng, groups):
    return {node: "wxyz"[group] for node, group in enumerate(groups)}


def one_number(rng, groups):
    return 30 * groups + rng.normal(size=240)


@pytest.mark.parametrize(
    "kind", [words, genes, measurements, components, mixed, one_category, one_number]
)
def test_each_kind_works_without_preparation(planted, links, kind):
    X = kind(np.random.default_rng(0), planted.groups)
    for G in (None, planted.G):
        pairs = np.array([[*pair] for pair in links(prepare(G, features=X))]) // 60
        assert np.mean(pairs[:, 0] == pairs[:, 1]) > 0.97


def test_counts_are_the_same_dense_or_sparse(planted, links):
    X = words(np.random.default_rng(0), planted.groups)
    assert links(prepare(features=X)) == links(prepare(features=X.toarray()))


@pytest.mark.parametrize("G", [None, nx.Graph(), nx.empty_graph(240)])
def test_features_stand_alone(planted, G):
    graph = prepare(G, features=planted.X)
    assert (graph.layers, list(graph)) == (("features",), list(range(240)))
    assert mean_f1(graph) > 0.95


def test_a_node_without_features_keeps_its_edges_and_gets_no_links(planted, links):
    G, X, _ = planted
    lacking = np.arange(240) % 5 == 0
    graph = prepare(G, features={node: X[node] for node in G if not lacking[node]})
    assert set().union(*links(graph)) == set(np.flatnonzero(~lacking))
    assert mean_f1(graph, size=60) > mean_f1(G, size=60) + 0.2
    gaps = np.where(lacking[:, None], np.nan, X)
    for host in (np.asarray, sparse.csr_array):
        assert links(prepare(G, features=host(gaps))) == links(graph)


def test_features_on_one_side_of_a_bipartite_graph(planted):
    G = nx.Graph((node, f"author {at}") for at, edge in enumerate(planted.G.edges) for node in edge)
    graph = prepare(G, features={node: planted.X[node] for node in range(240) if node in G})
    assert losp_expansion(graph, 1).layer_weights == {"edges": 1, "features": 1}


def test_unrelated_features_count_only_on_request(planted, tmp_path):
    G, X, _ = planted
    with pytest.warns(UserWarning, match="no more alike than those of any two nodes"):
        made = prepare(G, features=np.random.default_rng(0).permutation(X))
    made.save(tmp_path / "g.losp")
    for graph in (made, pickle.loads(pickle.dumps(made)), PreparedGraph.load(tmp_path / "g.losp")):
        for seeds in ([0], range(9)):
            found = losp_expansion(graph, seeds)
            assert found.layer_weights == {"edges": 1, "features": 0}
            assert found.ranking == losp_expansion(G, seeds).ranking
        assert losp_expansion(graph, seeds, layer_weights={"features": 1}).ranking != found.ranking


def test_features_join_other_layers(planted):
    G, X, _ = planted
    graph = prepare({"cites": G, "none": nx.Graph([(0, 1)])}, features=X)
    assert graph.layers == ("cites", "none", "features")
    assert mean_f1(graph) > 0.85


def test_neither_names_nor_the_scale_of_weights_matter(planted, links):
    G, X, _ = planted
    name = np.random.default_rng(0).permutation(240).tolist()
    other = nx.relabel_nodes(G, name.__getitem__)
    nx.set_edge_attributes(other, 1e-9, "weight")
    first, second = prepare(G, features=X), prepare(other, features=pd.DataFrame(X, name))
    assert links(first, name.__getitem__) == links(second)
    assert first.layer_rows.volumes / second.layer_rows.volumes == pytest.approx([1, 1])


def test_everything_else_works(planted):
    graph, truth = prepare(planted.G, features=planted.X), GROUPS[0]
    seed_sets = [[0, 1, 2], range(10)]
    assert losp_communities(graph, seed_sets) == [losp_community(graph, x) for x in seed_sets]
    for how in ({}, {"refine": False}, {"expected_size": 50}, {"answers": {70: False}}):
        assert verify(losp_expansion(graph, range(8), **how)).ok
    assert losp_expansion(graph, 0).next_question in graph
    assert check_seeds(graph, range(8), n_draws=39).p_value < 0.05
    assert max(f1_score(found, truth) for found in losp_cover(graph)) > 0.8


def test_the_exact_search_agrees_with_a_tree():
    points = np.random.default_rng(0).normal(size=(3000, 3))
    assert np.array_equal(nearest.nearest_rows(points, 9), KDTree(points).query(points, 9)[1])


def test_equal_rows_make_no_hubs_and_leave_room_for_others():
    points = np.array([[0.0]] * 500 + [[9.0]] * 2 + [[10.0]] * 3)
    chosen = nearest.nearest_rows(points, 5)
    assert chosen[:500].max() < 500
    assert np.bincount(chosen.ravel()).max() < 20
    assert np.array_equal(np.sort(chosen[500:]), [range(500, 505)] * 5)


def test_faiss_finds_most_of_the_nearest_and_the_same_each_time(monkeypatch):
    pytest.importorskip("faiss")
    points = np.random.default_rng(0).normal(size=(9000, 10))
    exact = nearest.nearest_rows(points, 16)
    monkeypatch.setattr(nearest, "MOST_EXACT", 100)
    found = nearest.nearest_rows(points, 16)
    assert 0.99 < (found[:, :, None] == exact[:, None]).any(axis=2).mean() < 1
    assert np.array_equal(found, nearest.nearest_rows(points, 16))


def test_without_faiss(planted, links, monkeypatch):
    expected = links(prepare(features=planted.X))
    monkeypatch.setitem(sys.modules, "faiss", None)
    monkeypatch.setattr(nearest, "MOST_EXACT", 100)
    with pytest.warns(UserWarning, match="slow without Faiss"):
        assert links(prepare(features=planted.X)) == expected
    monkeypatch.setattr(nearest, "MOST_WITHOUT_FAISS", 200)
    with pytest.raises(ImportError, match="pip install faiss-cpu"):
        prepare(features=planted.X)


@pytest.mark.slow
def test_faiss_keeps_groups_apart_that_come_one_after_another(links):
    pytest.importorskip("faiss")
    rng, groups = np.random.default_rng(1), np.arange(20_050) // 50
    X = rng.normal(size=(401, 64))[groups] + 0.2 * rng.normal(size=(len(groups), 64))
    pairs = np.array([[*pair] for pair in links(prepare(features=X))]) // 50
    assert np.mean(pairs[:, 0] == pairs[:, 1]) > 0.995


FORKING = """
import multiprocessing, numpy as np
from losp_graphs import prepare
from losp_graphs.features import nearest

def link(_):
    return len(prepare(features=np.random.default_rng(0).normal(size=(900, 20))))

for nearest.MOST_EXACT in (100, 1000):
    link(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(pool.map_async(link, [0]).get(timeout=30))
"""


@pytest.mark.slow
def test_a_forked_worker_can_link_after_its_parent_has(monkeypatch):
    pytest.importorskip("faiss")
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    run = subprocess.run(
        [sys.executable, "-c", FORKING], capture_output=True, text=True, check=True
    )
    assert run.stdout == "[900]\n[900]\n"


def crossed(planted):
    """Return a graph whose edges mostly follow another grouping than its features do."""
    other = nx.relabel_nodes(
        nx.planted_partition_graph(12, 20, 0.6, 0, 0), lambda n: n % 20 * 12 + n // 20
    )
    return prepare(nx.compose(planted.G, other), features=planted.X)


def test_tune_weighs_the_features_up_or_down(planted):
    graph = crossed(planted)
    options = json.loads(json.dumps(tune(graph, GROUPS[:3])))
    assert options["layer_weights"]["features"] > 1
    assert mean_f1(graph, layer_weights=options["layer_weights"]) > mean_f1(graph) + 0.2
    by_edges = tune(graph, [range(start, 240, 12) for start in range(6)])
    assert by_edges.get("layer_weights", {"features": 1})["features"] <= 1


def test_answers_that_follow_the_features_lean_on_them(planted, monkeypatch):
    graph = crossed(planted)

    def f1():
        scores = []
        for group in GROUPS:
            seeds, given = group[:3], {}
            for _ in range(10):
                node = losp_expansion(graph, seeds, answers=given, solver="direct").next_question
                given[node] = node in group
            scores.append(f1_score(losp_community(graph, seeds, answers=given), group))
        return np.mean(scores)

    leaning = f1()
    monkeypatch.setattr(answers, "readers_of_parts", lambda reader: [])
    assert leaning > f1() + 0.03
