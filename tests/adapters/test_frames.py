"""DataFrames as graphs, `min_weight`, and the ranked table."""

import subprocess
import sys
from importlib.metadata import version

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from oracles import contents
from scipy.io import mmwrite
from zoo import weighted_blocks

import losp_graphs
from losp_graphs import losp_community, losp_expansion, prepare, read_graph

NAMED = nx.relabel_nodes(weighted_blocks(), "n{}".format)
EDGES = nx.to_pandas_edgelist(NAMED)
SQUARE = nx.to_pandas_adjacency(NAMED)


@pytest.mark.parametrize(
    ("table", "how"),
    [
        (EDGES, {}),
        (EDGES[["weight", "target", "source"]][::-1], {}),
        (EDGES.set_axis(["protein1", "protein2", "combined_score"], axis=1), {}),
        (EDGES.set_axis(range(3), axis=1), {}),
        (EDGES.astype({"source": "category", "target": "category"}), {}),
        (EDGES.convert_dtypes(), {}),
        (
            EDGES.set_axis(["who", "whom", "minutes"], axis=1).assign(a=1).sort_index(axis=1),
            {"source": "who", "target": "whom", "weight": "minutes"},
        ),
        (SQUARE, {}),
        (SQUARE[SQUARE.columns[::-1]], {}),
    ],
)
def test_a_table_is_the_graph_that_it_was_made_from(table, how):
    before = table.copy()
    assert contents(prepare(table, **how)) == contents(prepare(NAMED))
    pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize("table", [EDGES, SQUARE])
@pytest.mark.parametrize("weight", ["weight", None])
def test_a_query_takes_a_table(table, weight):
    ours, theirs = (losp_expansion(G, "n1", weight=weight).ranking for G in (table, NAMED))
    assert ours == theirs


def test_labels_keep_their_type():
    table = pd.DataFrame({"from": ["007", "7"], "to": ["007", "NA"]})
    assert list(prepare(table)) == ["007", "7", "NA"]
    large = 2**62 + 1
    nodes = list(prepare(pd.DataFrame({"from": [large], "to": [3.0], "weight": [0.5]})))
    assert (nodes, set(map(type, nodes))) == ([3, large], {int})


@pytest.mark.parametrize(
    ("table", "how", "cause"),
    [
        (pd.DataFrame({"from": ["a", None], "to": ["b", "c"]}), {}, "row 1 .* has no source"),
        (EDGES.assign(weight="heavy"), {}, "row 0 .* 'heavy' is not a finite number"),
        (EDGES, {"weight": "wieght"}, "wieght"),
        (EDGES, {"source": "form"}, "form"),
        (EDGES[["source"]], {}, "needs two columns"),
        (SQUARE.reset_index(), {}, "set_index"),
        (SQUARE.reset_index(drop=True) / 7, {}, "a table of numbers that is not square"),
        (EDGES, {"source": "weight", "target": "target"}, "holds fractions"),
        (SQUARE, {"weight": "score"}, "holds its own weights"),
        (pd.DataFrame([[0, 1], [2, 3]]), {}, "a few edges or a small matrix"),
    ],
)
def test_a_bad_table_names_its_fault(table, how, cause):
    with pytest.raises(ValueError, match=cause):
        prepare(table, **how)


def test_only_a_table_has_columns():
    with pytest.raises(TypeError, match="DataFrame"):
        prepare(NAMED, source="a")


SIGNED = nx.Graph()
SIGNED.add_weighted_edges_from([(0, 1, 0.9), (1, 2, 0.4), (2, 3, 0.3), (3, 4, -0.8), (0, 2, 0.5)])
KEPT = nx.empty_graph(5)
KEPT.add_weighted_edges_from([(0, 1, 0.9), (1, 2, 0.4), (0, 2, 0.5)])
SIGNED_HOSTS = [
    nx.Graph,
    nx.MultiGraph,
    ig.Graph.from_networkx,
    nx.to_numpy_array,
    nx.to_scipy_sparse_array,
    nx.to_pandas_edgelist,
    nx.to_pandas_adjacency,
]


@pytest.mark.parametrize("host", SIGNED_HOSTS)
def test_min_weight_drops_the_lighter_edges_and_keeps_their_nodes(host):
    assert contents(prepare(host(SIGNED), min_weight=0.4)) == contents(prepare(KEPT))
    with pytest.raises(ValueError, match=r"is negative.*min_weight=0") as error:
        prepare(host(SIGNED))
    assert "weight=None" not in str(error.value)


def write_matrix(G, path):
    with path.open("wb") as file:
        mmwrite(file, nx.to_scipy_sparse_array(G))


def write_quoted(G, path):
    nx.to_pandas_edgelist(G).to_csv(path, quoting=1, index=False)


@pytest.mark.parametrize(
    "write",
    [
        nx.write_weighted_edgelist,
        nx.write_edgelist,
        nx.write_graphml,
        nx.write_gml,
        write_matrix,
        write_quoted,
    ],
)
def test_min_weight_in_every_kind_of_file(write, tmp_path):
    write(SIGNED, tmp_path / "graph")
    assert contents(read_graph(tmp_path / "graph", min_weight=0.4)) == contents(prepare(KEPT))
    with pytest.raises(ValueError, match="min_weight"):
        read_graph(tmp_path / "graph")


@pytest.mark.parametrize(
    ("G", "how", "cause"),
    [
        (SIGNED, {"min_weight": -1}, "min_weight"),
        (SIGNED, {"min_weight": np.nan}, "min_weight"),
        (SIGNED, {"min_weight": 1, "weight": None}, "cannot be ignored"),
        (nx.path_graph(3), {"min_weight": 1}, "needs weights"),
        (ig.Graph.Ring(3), {"min_weight": 1}, "needs weights"),
        (EDGES[["source", "target"]], {"min_weight": 1}, "needs weights"),
        (prepare(KEPT), {"min_weight": 1}, "min_weight"),
    ],
)
def test_min_weight_is_refused_where_it_would_mislead(G, how, cause):
    with pytest.raises(ValueError, match=cause):
        prepare(G, **how)


@pytest.mark.parametrize("host", [nx.Graph, nx.MultiDiGraph, ig.Graph.from_networkx])
@pytest.mark.parametrize("call", [prepare, lambda G, **how: losp_community(G, 0, **how)])
def test_a_misspelt_weight_warns_once_with_the_names_that_exist(host, call):
    with pytest.warns(UserWarning, match=r"'wieght' was found.*\['weight'\]") as caught:
        call(host(weighted_blocks()), weight="wieght")
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_the_default_weight_and_one_that_few_edges_have_are_silent():
    G = nx.ring_of_cliques(40, 4)
    G.edges[80, 81]["calls"] = 3
    assert losp_community(G, 2) == losp_community(G, 2, weight="calls") == {0, 1, 2, 3}


@pytest.mark.parametrize("refine", [True, False])
def test_the_ranked_table_agrees_with_the_graph(refine):
    expansion = losp_expansion(NAMED, ["n0", "n1"], refine=refine)
    rows = [
        {
            "node": node,
            "rank": rank,
            "member": node in expansion.nodes,
            "seed": node in ("n0", "n1"),
            "membership": expansion.membership[node],
            "score": expansion.scores[node],
            "links": len(expansion.nodes & set(NAMED[node])),
            "seed_links": len({"n0", "n1"} & set(NAMED[node])),
        }
        for rank, node in enumerate(expansion.ranking, 1)
    ]
    table = expansion.to_pandas()
    pd.testing.assert_frame_equal(table, pd.DataFrame(rows))
    assert set(table.node[table.member]) == expansion.nodes
    assert (~table.member).sum() >= 5


@pytest.mark.parametrize("nodes", [[1, 2.5, 3], [(0, 1), (0, 2), (1, 1)], ["a", 1, (2, 3)]])
def test_the_ranked_table_keeps_the_labels(nodes):
    table = losp_expansion(nx.complete_graph(nodes), nodes[:1]).to_pandas()
    assert sorted(map(repr, table.node)) == sorted(map(repr, nodes))


@pytest.mark.slow
def test_pandas_is_optional():
    program = (
        "import sys; sys.modules.update(pandas=None, igraph=None)\n"
        "import networkx as nx, losp_graphs\n"
        "found = losp_graphs.losp_expansion(nx.barbell_graph(4, 0), {0, 1}, solver='direct')\n"
        "print(len(found.nodes)); found.to_pandas()"
    )
    run = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=False
    )
    assert run.stdout == "4\n"
    assert "[pandas]" in run.stderr.splitlines()[-1]


def test_the_version_is_the_installed_one():
    assert losp_graphs.__version__ == version("losp_graphs")
