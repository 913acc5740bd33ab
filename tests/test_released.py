"""What 0.1.0 wrote, and what it answered with ``refine=False``. It made these fixtures."""

import json
import pickle
import zlib
from pathlib import Path

import networkx as nx
import pytest
import zoo

from losp_graphs import losp_communities, losp_community, prepare, verify

FOLDER = Path(__file__).parent / "data" / "0.1.0"
PAPER_GRAPHS = zoo.ZOO | {
    "blocks": lambda: zoo.stored("blocks"),
    "weighted blocks": lambda: zoo.with_weights(zoo.stored("blocks")),
    "large blocks": lambda: zoo.stored("large_blocks"),
    "scale free": lambda: zoo.stored("scale_free"),
}
PAPER_OPTIONS = [{}, {"size": 25}, {"size": 900}, {"walk": "pagerank", "inverse": True, "steps": 3}]


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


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
    released = json.loads((FOLDER / "paper_answers.json").read_text(encoding="ascii"))
    assert paper_answers(PAPER_GRAPHS[name](), find) == released[name]


@pytest.mark.parametrize(("name", "size"), [("refined", 17), ("paper", 11), ("sized", 6)])
def test_a_pickled_expansion_loads_and_verifies(name, size):
    expansion = unpickled(f"expansion_{name}")
    assert (len(expansion.nodes), expansion.seeds) == (size, {0})
    assert (expansion.levels, expansion.confidence) == ([expansion.nodes], None)
    assert repr(expansion).startswith(f"<Expansion: {size} nodes from 1 seed, conductance")
    assert verify(expansion).failed == []


def test_a_pickled_expansion_plots():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure = unpickled("expansion_refined").plot()
    assert figure.axes[1].lines[1].get_xdata()[0] == 17
    pyplot.close(figure)


@pytest.mark.parametrize(
    ("name", "seed", "community"),
    [
        ("integers", 1, {0, 1, 2, 3}),
        ("matrix", 1, {0, 1, 2, 3}),
        ("text", "b", set("abcd")),
        ("igraph", "b", set("abcd")),
        ("tuples", (1, "x"), {(node, "x") for node in range(4)}),
    ],
)
def test_a_pickled_prepared_graph_loads(name, seed, community):
    graph = unpickled(f"prepared_{name}")
    assert graph.number_of_edges() == nx.barbell_graph(4, 0).number_of_edges()
    assert losp_community(graph, seed) == community
