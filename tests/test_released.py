"""What the releases saved, and what the published algorithm answered.

Each release made the fixtures in its own folder.
"""

import json
import zlib
from pathlib import Path

import networkx as nx
import pytest
import zoo

import losp_graphs
from losp_graphs import (
    PreparedGraph,
    losp_communities,
    losp_community,
    losp_expansion,
    prepare,
)

DATA = Path(__file__).parent / "data"
PAPER_GRAPHS = zoo.ZOO | {
    "blocks": lambda: zoo.stored("blocks"),
    "weighted blocks": lambda: zoo.with_weights(zoo.stored("blocks")),
    "large blocks": lambda: zoo.stored("large_blocks"),
    "scale free": lambda: zoo.stored("scale_free"),
}
PAPER_OPTIONS = [{}, {"size": 25}, {"size": 900}, {"walk": "pagerank", "inverse": True, "steps": 3}]


def paper_answers(G, find):
    """Return the size and a checksum of each answer."""
    seed_sets = [[0], [len(G) // 2], sorted({0, len(G) // 20, len(G) // 10})]
    found = [nodes for options in PAPER_OPTIONS for nodes in find(G, seed_sets, **options)]
    return [f"{len(nodes)} {zlib.crc32(str(sorted(nodes)).encode()):08x}" for nodes in found]


def one_by_one(G, seed_sets, **options):
    return [losp_community(G, seeds, refine=False, **options) for seeds in seed_sets]


def in_a_batch(G, seed_sets, **options):
    return losp_communities(prepare(G), seed_sets * 11, refine=False, **options)[: len(seed_sets)]


@pytest.mark.parametrize("find", [one_by_one, in_a_batch])
@pytest.mark.parametrize("name", PAPER_GRAPHS)
def test_the_published_algorithm_gives_the_released_answers(name, find):
    released = json.loads((DATA / "0.1.0" / "paper_answers.json").read_text(encoding="ascii"))
    assert paper_answers(PAPER_GRAPHS[name](), find) == released[name]


@pytest.mark.parametrize(
    ("name", "version", "seed", "community"),
    [
        ("spaced", 1, 10, {0, 10, 20, 30}),
        ("text", 1, "b", set("abcd")),
        ("igraph", 1, "b", set("abcd")),
        ("names", 2, "b", set("abcd")),
        ("names", 2, 2, {1, 2, 3, 4}),
    ],
)
def test_a_graph_that_0_2_0_saved_opens_whole(name, version, seed, community):
    path = DATA / "0.2.0" / f"{name}.losp"
    assert path.read_bytes()[8] == version
    graph = PreparedGraph.load(path)
    assert (len(graph), graph.number_of_edges(), graph.is_weighted) == (8, 13, name == "text")
    assert losp_community(graph, seed) == community


def test_a_graph_with_layers_and_kinds_that_0_4_0_saved_opens_whole():
    path = DATA / "0.4.0" / "layers_and_kinds.losp"
    assert path.read_bytes()[8] == 3
    graph = PreparedGraph.load(path)
    assert graph.layers == ("home", "work")
    ann, bo, cy, phone = ("person", "Ann"), ("person", "Bo"), ("person", "Cy"), ("phone", 7)
    weights = {frozenset(ends): w for *ends, w in graph.to_networkx().edges(data="weight")}
    expected = {(ann, bo): 3, (ann, phone): 2, (bo, cy): 4, (cy, phone): 1}
    unit = weights[frozenset((cy, phone))]
    assert weights == pytest.approx({frozenset(ends): w * unit for ends, w in expected.items()})
    at_home = {"layer_weights": {"home": 1, "work": 0}, "among": "person"}
    assert losp_expansion(graph, [ann], **at_home).ranking == [ann, bo]


@pytest.mark.parametrize(
    ("G", "checksum"),
    [(nx.karate_club_graph(), 0x369F2DEF), (nx.les_miserables_graph(), 0x9CE7F7A5)],
)
def test_the_published_algorithm_gives_each_node_the_communities_of_0_2_0(G, checksum):
    found = [losp_graphs.losp_communities_of(G, node, refine=False) for node in G]
    assert zlib.crc32(str([list(map(sorted, sets)) for sets in found]).encode()) == checksum
