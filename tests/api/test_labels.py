"""`losp_labels`, and the files that give the command its labels."""

import json
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import zoo

from losp_graphs import LazyGraph, losp_labels, prepare
from losp_graphs.cli import main

BLOCKS = zoo.blocks(size=50, count=4, inside=7, outside=2.5)
SEEDS = {label: [50 * label, 50 * label + 1] for label in range(4)}


def accuracy(labels):
    return np.mean([label == node // 50 for node, label in labels.items()])


def test_rivals_divide_the_graph_and_the_doubtful_are_the_wrong():
    halves = []
    for seed in range(8):
        labels = losp_labels(zoo.blocks(size=50, count=4, inside=6, outside=3, seed=seed), SEEDS)
        ranked = sorted(labels, key=labels.confidence.get)
        halves.append(
            [accuracy({x: labels[x] for x in half}) for half in np.array_split(ranked, 2)]
        )
        assert all(0 < value <= 1 for value in labels.confidence.values())
    doubtful, sure = np.mean(halves, axis=0)
    assert sure > max(0.9, doubtful + 0.1)
    assert accuracy(losp_labels(BLOCKS, SEEDS)) > 0.9


def test_a_seed_keeps_its_label_among_the_seeds_of_another():
    labels = losp_labels(nx.complete_graph(9), {"many": range(6), "one": 8})
    assert (labels[8], labels.confidence[8]) == ("one", 1)


def test_exactly_the_nodes_that_a_seed_reaches_get_a_label():
    G = nx.disjoint_union_all([nx.path_graph(3000), nx.path_graph(900), nx.path_graph(3)])
    G.add_node("alone")
    labels = losp_labels(G, {"a": [0, "alone"], "b": 2999, "c": 3000}, exclude=3800)
    assert set(labels) == {*range(3800), "alone"}
    assert [labels[x] for x in (1200, 1800, 3799, "alone")] == ["a", "b", "c", "a"]


@pytest.mark.parametrize("name", zoo.ZOO)
def test_odd_graphs(name):
    G = zoo.ZOO[name]()
    seeds = {node: node for node in {0, len(G) - 1}}
    labels = losp_labels(G, seeds)
    assert set(labels) == set().union(*(nx.node_connected_component(G, x) for x in seeds))
    assert all(nx.has_path(G, *pair) for pair in labels.items())


def test_container_names_order_and_scale_change_nothing():
    G, rng = nx.Graph(BLOCKS.edges), np.random.default_rng(0)
    nx.set_edge_attributes(G, {edge: rng.uniform(1, 2) for edge in G.edges}, "weight")
    labels, names = losp_labels(G, SEEDS), [f"n{x}" for x in rng.permutation(200)]
    matrix = nx.to_scipy_sparse_array(G, range(200))
    assert losp_labels(matrix * 1e-40, dict(reversed(SEEDS.items()))) == labels
    g = igraph.Graph.Weighted_Adjacency(matrix.toarray(), "undirected")
    g.vs["name"] = names
    named = {label: [names[x] for x in seeds] for label, seeds in SEEDS.items()}
    for other in (g, nx.relabel_nodes(G, names.__getitem__)):
        found = losp_labels(other, named)
        assert found == {names[node]: label for node, label in labels.items()}
        assert [found.confidence[names[x]] for x in labels] == pytest.approx(
            list(labels.confidence.values())
        )


def test_the_result_drops_into_networkx_igraph_and_pandas():
    G, g = nx.Graph(BLOCKS), igraph.Graph(list(BLOCKS.edges))
    labels = pickle.loads(pickle.dumps(losp_labels(g, SEEDS)))
    nx.set_node_attributes(G, labels, "type")
    g.vs["type"], frame = labels, pd.DataFrame(index=range(199, -1, -1))
    frame["type"] = labels
    assert dict(G.nodes("type")) == dict(enumerate(g.vs["type"])) == frame.type.to_dict() == labels
    assert labels.to_pandas().query("seed").node.tolist() == [x for y in SEEDS.values() for x in y]
    assert repr(labels).startswith("<Labels of 200 nodes: ")


def test_the_result_drops_into_anndata():
    cells = pytest.importorskip("anndata").AnnData(obs=pd.DataFrame(index=list("fedcba")))
    cells.obsp["connectivities"] = nx.to_scipy_sparse_array(nx.barbell_graph(3, 0))
    cells.obs["type"] = losp_labels(cells, {"T": "f", "B": "a"})
    assert "".join(cells.obs["type"]) == "TTTBBB"


def test_among_narrows_the_result_and_not_the_spread():
    odd, every = losp_labels(BLOCKS, SEEDS, among=lambda x: x % 2), losp_labels(BLOCKS, SEEDS)
    assert odd == {x: label for x, label in every.items() if x % 2 or x % 50 == 0}


def test_layers_are_weighed_by_the_caller_or_by_many_seeds():
    graph = prepare({"noise": nx.gnm_random_graph(200, 2000, seed=2), "real": BLOCKS})
    assert losp_labels(graph, SEEDS, layer_weights={"noise": 0}) == losp_labels(BLOCKS, SEEDS)
    assert losp_labels(graph, SEEDS).layer_weights == {"noise": 1, "real": 1}
    many = {label: range(50 * label, 50 * label + 8) for label in range(4)}
    weighed, summed = (losp_labels(graph, many, layer_weights=x) for x in (None, {}))
    assert weighed.layer_weights["noise"] < 0.5
    assert accuracy(weighed) > accuracy(summed) + 0.1


def test_features_alone_are_labelled():
    points = np.random.default_rng(0).normal(size=(200, 4)) + 5 * np.eye(4)[np.arange(200) // 50]
    assert accuracy(losp_labels(prepare(features=points), SEEDS)) > 0.95


@pytest.mark.parametrize(
    ("seeds", "error", "message"),
    [
        ({"a": [0, 1], "b": [2, 1]}, ValueError, "1 is a seed of both 'a' and 'b'"),
        ({"a": [0], "b": []}, ValueError, "label 'b': no seeds"),
        ({"a": [0], "b": [999]}, nx.NodeNotFound, "label 'b': seed 999 is not"),
        ({0: "a", 1: "b"}, ValueError, "seeds maps nodes to labels"),
        (pd.Series([0, 1], ["a", "a"]), ValueError, "a label twice"),
        ({}, ValueError, "no labels"),
        ([[0], [1]], TypeError, "must map each label to its seeds"),
    ],
)
def test_bad_seeds_are_named(seeds, error, message):
    with pytest.raises(error, match=message):
        losp_labels(BLOCKS, seeds)


def test_a_lazy_graph_is_refused():
    with pytest.raises(TypeError, match="losp_labels"):
        losp_labels(LazyGraph(dict.fromkeys), SEEDS)


@pytest.fixture
def command(tmp_path, capsys):
    nx.write_edgelist(nx.barbell_graph(3, 0), tmp_path / "edges.txt", data=False)

    def run(text, *flags, name="seeds.csv", status=0):
        (tmp_path / name).write_text(text)
        files = [str(tmp_path / "edges.txt"), "--labels", str(tmp_path / name)]
        assert main([*files, "-q", *flags]) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "0,T cell\n5,B\n"),
        ("a.csv", "cell,cell_type\n0,T cell\n1,\n5,B\n"),
        ("a.tsv", "T cell\t0\nT cell\t1\nB\t5\n"),
        ("a.txt", '"type"\n"0" "T cell"\n"5" "B"\n'),
        ("a.csv", "batch;node;label\nx;0;T cell\nx;5;B\n"),
        ("a.gmt", "T cell\tsome text\t0\t1\nB\t\t5\n"),
    ],
)
def test_the_command_reads_labels(command, name, text):
    expected = "".join(f"{node}\t{'T cell' if node < 3 else 'B'}\n" for node in range(6))
    assert command(text, name=name) == (expected, "")


def test_labels_that_are_nodes_too_are_told_by_a_header_or_repeats_or_else_asked_about(command):
    for text in ("class,id\n1,0\n2,5\n", "1,0\n1,1\n2,5\n"):
        assert command(text) == ("0\t1\n1\t1\n2\t1\n3\t2\n4\t2\n5\t2\n", "")
    assert "--seed-column 0 or --seed-column 1" in command("0,1\n5,2\n", status=1).err
    assert command("0,1\n5,2\n", "--seed-column", "0").out.startswith("0\t1\n1\t1\n")


def labels_of(done):
    return [line.split("\t")[1] for line in done.out.splitlines()]


def test_a_word_that_may_be_no_label_is_asked_about_unless_it_is_one_of_two(command):
    text = "0,a\n1,NA\n5,b\n"
    assert "--missing 'NA' for the first, or --missing '' for" in command(text, status=1).err
    assert labels_of(command(text, "--missing", "NA"))[1] == "a"
    assert labels_of(command(text, "--missing", ""))[1] == "NA"
    assert labels_of(command(text.replace("NA", "nan")))[1] == "a"
    assert labels_of(command("node,label\n0,NA\n5,EU\n")) == ["NA"] * 3 + ["EU"] * 3
    assert len(set(labels_of(command("node,label\n0,+\n5,-\n")))) == 2


@pytest.mark.parametrize(
    "text",
    [
        ",node,label\n0,4,1\n1,5,1\n2,0,0\n3,1,0\n",
        "node,label,dataset\n0,0,train\n1,0,test\n5,1,train\n",
        "barcode,dataset,leiden\n0,run,0\n1,run,0\n5,run,1\n",
        "Id,Label,timeset,modularity_class\n0,Ana,,0\n1,Ben,,0\n5,Cas,,1\n",
        "Barcode,Graph-based\n0.0,0\n1.0,0\n5.0,1\n",
        ",cluster\n0,0.0\n1,\n2,\n3,\n4,\n5,1.0\n",
    ],
)
def test_the_columns_of_nodes_and_labels_are_found_among_others(command, text):
    assert labels_of(command(text)) == list("000111")


def test_a_column_headed_label_has_the_labels_even_if_there_is_one_class(command):
    assert set(labels_of(command("node,label,split\n0,fraud,train\n5,fraud,test\n"))) == {"fraud"}


def test_the_labels_column_can_be_named(command):
    text = "node,x,y\n0,a,p\n5,b,q\n"
    assert labels_of(command(text, "--label-column", "y")) == list("pppqqq")


def test_a_label_keeps_its_line_break(command):
    assert json.loads(command('0,"a\nb"\n5,c\n', "--json").out)["nodes"][0]["label"] == "a\nb"


def test_the_command_prints_confidence_in_a_table_and_json(command):
    assert command("0,=a\n5,b\n", "--table").out.startswith(
        "node\tlabel\tconfidence\tseed\n0\t'=a\t1.0\tTrue\n"
    )
    rows = json.loads(command("0,=a\n5,b\n", "--json").out)["nodes"]
    assert rows[0] == {"node": 0, "label": "=a", "confidence": 1, "seed": True}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0\n5\n", "has no row with a node and its label"),
        ("0,a\n5,b,c\n", "line 2 has 3 fields"),
        ("node,x,y\n0,a,b\n", "any of ['x', 'y']; give, for example, --label-column 'x'"),
        ("77,a\n0,a\n5,b\n", "label 'a': seed '77' is not in the graph"),
        ("0,a\n0,b\n", "0 is a seed of both"),
    ],
)
def test_the_command_names_what_is_wrong_with_the_labels(command, text, message):
    assert message in command(text, status=1).err
