"""Files that have names beside their ids."""

import json
import pickle
from pathlib import Path

import networkx as nx
import pytest

from losp_graphs import (
    PreparedGraph,
    losp_communities,
    losp_communities_of,
    losp_community,
    losp_expansion,
    read_graph,
    verify,
)
from losp_graphs.cli import main

IDS = list(range(70, 78))
NAMES = list("hgfedcba")
BARBELL = nx.barbell_graph(4, 0)


def named(names=NAMES, ids=IDS, attribute="label"):
    G = nx.relabel_nodes(BARBELL, ids.__getitem__)
    nx.set_node_attributes(
        G, {x: name for x, name in zip(ids, names, strict=True) if name}, attribute
    )
    return G


def graphml(*args, **options):
    return "\n".join(nx.generate_graphml(named(*args, **options)))


TEXTS = {
    "Gephi's GraphML": graphml(),
    "Cytoscape's GraphML": graphml(attribute="shared name"),
    "GEXF": "\n".join(nx.generate_gexf(named())),
    "node-link": json.dumps(nx.node_link_data(named(attribute="name"), edges="links")),
    "Cytoscape's JSON": json.dumps(nx.cytoscape_data(named(attribute="name"))),
}


@pytest.fixture
def losp(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, *args, quiet=True):
        Path("g").write_text(text)
        return main(["g", *args, *["-q"] * quiet]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_the_answer_is_in_the_kind_of_the_seeds(read, tmp_path, text):
    read(text).save(tmp_path / "saved")
    loaded = PreparedGraph.load(tmp_path / "saved")
    loaded.save(tmp_path / "again")
    for graph in (
        read(text),
        pickle.loads(pickle.dumps(read(text))),
        read_graph(tmp_path / "again"),
    ):
        assert list(graph) == IDS
        assert losp_community(graph, "h") == set("hgfe")
        assert losp_community(graph, 70) == losp_community(graph, [70, "g"]) == {70, 71, 72, 73}


def test_every_front_door_takes_names(read):
    graph = read(graphml())
    assert losp_communities(graph, ["a", 70]) == [set("abcd"), {70, 71, 72, 73}]
    assert losp_communities_of(graph, "a") == [set("abcd")]
    expansion = losp_expansion(graph, ["a", "b"], exclude="c", seed_weights={"a": 2})
    assert {"a", "b", "d"} <= expansion.nodes <= set(NAMES) - {"c"}
    assert verify(expansion).failed == []
    with pytest.raises(nx.NodeNotFound, match="did you mean 'a'"):
        losp_community(graph, "A")


def test_pajeks_names_are_the_labels_and_its_numbers_work_too(read, tmp_path):
    read("\n".join(nx.generate_pajek(nx.relabel_nodes(BARBELL, NAMES.__getitem__)))).save(
        tmp_path / "s"
    )
    graph = read_graph(tmp_path / "s")
    assert list(graph) == sorted(NAMES)
    assert (losp_community(graph, "h"), losp_community(graph, 1)) == (set("hgfe"), {1, 2, 3, 4})
    assert 8 not in read("\n".join(nx.generate_pajek(BARBELL)))  # Its names are 0 to 7.


def test_shared_and_missing_names_lose_no_node(read):
    graph = read(graphml(["a", "x", "x", "", "x (71)", "f", "g", "h"]))
    assert losp_community(graph, "a") == {"a", "x (71) (71)", "x (72)", 73}
    graph = read(graphml(["a", "x", "x", "d", "e", "f", "g", "h"]))
    assert losp_community(graph, "x (72)") == {"a", "x (71)", "x (72)", "d"}
    with pytest.raises(ValueError, match=r"'x' is ambiguous.*'x \(71\)' or 'x \(72\)'"):
        losp_community(graph, "x")


def test_an_id_comes_first_unless_other_seeds_are_only_names(read):
    graph = read(graphml([f"n{8 - at}" for at in range(8)], [f"n{at}" for at in range(8)]))
    with pytest.warns(UserWarning, match="'n1' is the id of one node and the name of another"):
        assert losp_community(graph, "n1") == {"n0", "n1", "n2", "n3"}
    assert losp_community(graph, ["n8", "n7"]) == {"n8", "n7", "n6", "n5"}


def test_whole_floats_stay_text_and_answer_to_ints(read):
    graph = read("".join(f"{u}.0,{v}.0\n" for u, v in BARBELL.edges))
    assert losp_community(graph, "0.0") == {"0.0", "1.0", "2.0", "3.0"}
    assert losp_community(graph, 0) == {0, 1, 2, 3}


def test_a_file_of_format_two_still_opens():
    """This fixture stands for users' files: never write it again."""
    graph = PreparedGraph.load(Path(__file__).parents[1] / "data" / "v2_names.losp")
    assert (list(graph), graph.number_of_edges()) == (IDS, 13)
    assert losp_community(graph, "h") == set("hgfe")


def test_the_command_takes_names_and_ids(losp):
    assert losp(graphml(), "--seed", "a") == (0, "a\nb\nc\nd\n", "")
    assert losp(graphml(), "--seed", "70") == (0, "70\n71\n72\n73\n", "")
    assert sorted(losp(graphml(), "--cover")[1].splitlines()) == ["a\tb\tc\td", "e\tf\tg\th"]


def test_the_command_tells_numeric_names_from_ids(losp):
    text = graphml(["77", "1", "2", "3", "4", "5", "6", "7"])
    assert losp(text, "-s", "77", "-s", "1") == (0, "1\n2\n3\n77\n", "")
    status, out, err = losp(text, "-s", "77")
    assert (status, out) == (0, "74\n75\n76\n77\n")
    assert "77 is the id of one node and the name of another" in err
    # Beside one that can only be a name and one that can only be an id, it is still in doubt.
    assert "77 is the id of one" in losp(text, "-s", "77", "-s", "1", "-s", "70")[2]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (graphml(), "GraphML: 8 nodes, 13 edges, unweighted, names from label"),
        (
            "#node1\tnode2\tcombined_score\na\tb\t0.5\nb\tc\t0.9\n",
            "STRING table: 3 nodes, 2 edges, ends from node1 and node2, "
            "weights from combined_score",
        ),
        (",x,y\n0,a,b\n", "edge list: 2 nodes, 1 edge, unweighted, ends from x and y"),
    ],
)
def test_the_command_says_what_it_read_unless_it_is_to_be_quiet(losp, text, line):
    assert losp(text, "--save", "saved") == (0, "", "")
    assert losp(text, "--save", "saved", quiet=False) == (0, "", line + "\n")


def test_the_command_names_its_own_flag(losp):
    text = "4 4\n2 4\n1 3\n2 4\n1 3\n"
    assert "--format metis" in losp(text, "-s", "1")[2]
    assert losp(text, "-s", "1", "--size", "4", "--format", "metis")[1] == "1\n2\n3\n4\n"
