"""The other containers that work as a graph, and what counts as a seed in each."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import zoo
from oracles import contents, graph_of

from losp_graphs import check_seeds, losp_communities, losp_community, losp_expansion, prepare
from losp_graphs.adapters import spelling

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def rustworkx(G, kind="PyGraph", held=lambda data: data):
    graph = getattr(pytest.importorskip("rustworkx"), kind)()
    graph.add_nodes_from(range(len(G)))
    graph.add_edges_from([(u, v, held(data)) for u, v, data in G.edges(data=True)])
    return graph


def networkit(G, directed=False):
    graph = pytest.importorskip("networkit").Graph(len(G), nx.is_weighted(G), directed)
    for u, v, weight in G.edges(data="weight", default=1):
        graph.addEdge(u, v, weight)
    return graph


def anndata(G, key="connectivities"):
    cells = pytest.importorskip("anndata").AnnData(
        obs=pd.DataFrame(index=[f"c{v:03}" for v in sorted(G)])
    )
    cells.obsp[key] = nx.to_scipy_sparse_array(G, nodelist=sorted(G))
    return cells


WITH_WEIGHTS = {
    "rustworkx": rustworkx,
    "rustworkx, directed": lambda G: rustworkx(G, "PyDiGraph"),
    "rustworkx, bare weights": lambda G: rustworkx(G, held=lambda data: data.get("weight")),
    "NetworKit": networkit,
    "NetworKit, directed": lambda G: networkit(G, directed=True),
    "triples": lambda G: list(G.edges(data="weight", default=1)),
    "edges with data": lambda G: G.edges(data=True),
    "dict of dicts": nx.to_dict_of_dicts,
    "dict of weights": lambda G: {u: {v: x.get("weight", 1) for v, x in G[u].items()} for u in G},
    "Series": lambda G: pd.Series({(u, v): w for u, v, w in G.edges(data="weight", default=1)}),
}
WITHOUT = {
    "pairs": lambda G: list(G.edges),
    "a set of pairs": lambda G: set(G.edges),
    "a view of edges": lambda G: G.edges,
    "array": lambda G: np.array(G.edges),
    "edge_index": lambda G: np.array(G.to_directed().edges).T,
    "edge_index as lists": lambda G: np.array(G.edges).T.tolist(),
    "dict of lists": nx.to_dict_of_lists,
    "dict of some lists": lambda G: {u: [v for v in G[u] if v > u or u % 2] for u in G},
}


@pytest.mark.parametrize(
    ("host", "make"),
    [pytest.param(host, zoo.blocks, id=name) for name, host in (WITH_WEIGHTS | WITHOUT).items()]
    + [pytest.param(h, zoo.weighted_blocks, id=f"{n}, weighted") for n, h in WITH_WEIGHTS.items()],
)
def test_every_container_gives_the_same_graph_and_answer(host, make):
    G = make()
    assert contents(prepare(host(G))) == contents(prepare(G))
    for how in ({}, {"weight": None}, {"exclude": 3}):
        ours, theirs = (losp_expansion(H, [0, 7], solver="direct", **how) for H in (host(G), G))
        assert (ours.nodes, ours.ranking) == (theirs.nodes, theirs.ranking)
        assert ours.conductance == pytest.approx(theirs.conductance)
    assert losp_communities(host(G), range(40)) == losp_communities(G, range(40))


@pytest.mark.parametrize("host", [rustworkx, networkit])
def test_removed_nodes_leave_gaps_and_a_query_stays_local(host):
    graph = host(nx.ring_of_cliques(3000, 5))
    (graph.remove_node if host is rustworkx else graph.removeNode)(3)
    expansion = losp_expansion(graph, 2)
    assert expansion.nodes == losp_community(prepare(graph), 2) == {0, 1, 2, 4}
    assert len(expansion.sample) < 1000
    for absent in (3, -1, 2**70, "a"):
        with pytest.raises(nx.NodeNotFound):
            losp_community(graph, absent)


def test_weights_by_a_function_or_in_a_sequence():
    G = zoo.weighted_blocks()
    graph = rustworkx(G, held=lambda data: ("tie", data["weight"]))
    assert contents(prepare(graph, weight=lambda held: held[1])) == contents(prepare(G))
    with pytest.raises(ValueError, match="is not a number"):
        prepare(graph)
    weights = [weight for *_, weight in G.edges(data="weight")]
    assert contents(prepare(np.array(G.edges).T, weight=weights)) == contents(prepare(G))


def test_anndata_by_its_connectivities_and_names():
    G = zoo.weighted_blocks()
    named = nx.relabel_nodes(G, "c{:03}".format)
    assert losp_community(anndata(G), "c001") == losp_community(named, "c001")
    assert check_seeds(anndata(G), ["c001", "c002"], n_draws=19).recovery == 1
    cells = anndata(G, "spatial")
    assert contents(prepare(cells, weight="spatial")) == contents(prepare(named))
    with pytest.raises(ValueError, match=r"scanpy.pp.neighbors.*\['spatial'\]"):
        prepare(cells)


def test_a_path_is_a_graph(tmp_path):
    nx.write_weighted_edgelist(G := zoo.weighted_blocks(), path := tmp_path / "g.txt")
    assert losp_community(path, 0) == losp_community(str(path), 0) == losp_community(G, 0)
    assert not prepare(path, weight=None).is_weighted
    with pytest.raises(FileNotFoundError):
        losp_community(tmp_path / "absent", 0)


@pytest.mark.parametrize(
    ("G", "kind", "message"),
    [
        ([[0, 1], [2, 3]], ValueError, "give each edge as a tuple"),
        ([[0, 1, 2], [1, 2, 3]], ValueError, "give each edge as a tuple"),
        ([[0, 1, 1], [1, 0, 0], [1, 0, 0]], ValueError, "give each edge as a tuple"),
        (np.ones((4, 4)).tolist(), ValueError, r"for a matrix pass numpy.array"),
        ([(0, 1), (1, 2, 3)], ValueError, "a pair of nodes for each"),
        ([], ValueError, "a pair of nodes for each"),
        (["ab", "bc"], TypeError, "each is a pair of nodes"),
        ([(0, 1), (1, None)], ValueError, "row 1 .* has no target"),
        ({"a": "bc"}, TypeError, "map each node to its neighbours"),
        ({0: {1: 2}, 1: {0: 3}}, ValueError, "different weights"),
        (np.eye(5, 2), ValueError, "biadjacency.*block_array"),
        (np.full((5, 2), 0.5), ValueError, "must be square"),
    ],
    ids=range(12),
)
def test_a_container_with_two_readings_or_none_is_refused(G, kind, message):
    with pytest.raises(kind, match=message):
        prepare(G)


def test_a_few_tuples_are_edges():
    assert contents(prepare([(0, 1), (2, 3)])) == graph_of([(0, 1), (2, 3)])
    assert contents(prepare([((0, 0), (0, 1), 2), ((0, 1), "a", 3)]))[0] == ["a", (0, 0), (0, 1)]


@pytest.mark.slow
def test_no_host_is_imported_unless_it_is_used():
    script = """
import sys, losp_graphs
losp_graphs.losp_community([(0, 1), (1, 2)], 0, solver="direct")
hosts = {"pandas", "polars", "pyarrow", "rustworkx", "networkit", "anndata", "openpyxl"}
print(hosts & {*sys.modules})
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def igraph(G):
    return pytest.importorskip("igraph").Graph.from_networkx(G)


HOSTS = pytest.mark.parametrize(
    "host", [nx.Graph, prepare, igraph, lambda G: prepare(igraph(G)), nx.to_numpy_array, rustworkx]
)


@HOSTS
def test_what_is_no_list_of_nodes_is_not_read_as_one(host):
    G, mask = host(nx.ring_of_cliques(4, 4)), np.arange(16) // 4 == 2
    for seeds in (mask * 1, mask * 1.0, pd.Series(mask * 1), dict(enumerate(mask.tolist()))):
        with pytest.raises(ValueError, match="convert a mask"):
            losp_community(G, seeds)
    for find in (losp_community, losp_communities):
        with pytest.raises(TypeError, match="are a table"):
            find(G, pd.DataFrame([9, 10]))
        with pytest.raises(TypeError, match="dict of collections"):
            find(G, {0: [9, 10], 1: [14]})
    assert losp_community(G, [0, 1, 1]) == {0, 1, 2, 3}


@HOSTS
def test_a_whole_float_is_the_integer(host):
    G = host(nx.ring_of_cliques(4, 4))
    for seeds in (11.0, [np.float32(11)], np.array([10.0, 11.0])):
        assert [type(node) for node in losp_community(G, seeds) & {8, 9, 10, 11}] == [int] * 4
    with pytest.raises(nx.NodeNotFound):
        losp_community(G, 11.5)


def test_columns_of_polars_and_arrow_are_seeds():
    columns = (
        pytest.importorskip("polars").Series([10, 11]),
        pytest.importorskip("pyarrow").array([10, 11]),
    )
    for seeds in columns:
        assert losp_community(nx.ring_of_cliques(4, 4), seeds) == {8, 9, 10, 11}


@pytest.mark.parametrize("form", [lambda g: g, prepare], ids=["live", "prepared"])
def test_a_vertex_must_be_the_graphs_own(form):
    g = igraph(nx.ring_of_cliques(4, 4))
    assert losp_community(form(g), g.vs[11]) == {8, 9, 10, 11}
    with pytest.raises(nx.NodeNotFound, match="a vertex of another graph"):
        losp_community(form(g), g.copy().vs[11])


def test_skipped_seeds_cost_no_search_of_all_labels(monkeypatch):
    G, folded = nx.relabel_nodes(nx.path_graph(20_000), "G{}".format), []
    monkeypatch.setattr(spelling, "_folded", lambda text: folded.append(text) or text)
    with pytest.warns(UserWarning, match="'g19000' .did you mean 'G19000'"):
        losp_community(G, ["G5", "g19000", "H1", "H2"], skip_missing=True)
    assert 0 < len(folded) < 20


def test_igraphs_names_are_scanned_once(monkeypatch):
    g, scans = igraph(nx.path_graph(500)), []
    g.vs["name"], kind = [f"v{at}" for at in range(500)], type(g.vs)
    read = kind.__getitem__
    monkeypatch.setattr(
        kind,
        "__getitem__",
        lambda vs, key: scans.append(key == "name" and len(vs) == 500) or read(vs, key),
    )
    losp_community(g, [f"v{at}" for at in range(20)])
    assert sum(scans) == 1
