"""What the releases defined, wrote and answered. Each made the fixtures in its own folder."""

import json
import pickle
import subprocess
import sys
import zlib
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import networkx as nx
import pytest
import zoo

import losp_graphs
from losp_graphs import Expansion, PreparedGraph, losp_communities, losp_community, prepare, verify

DATA = Path(__file__).parent / "data"
PAPER_GRAPHS = zoo.ZOO | {
    "blocks": lambda: zoo.stored("blocks"),
    "weighted blocks": lambda: zoo.with_weights(zoo.stored("blocks")),
    "large blocks": lambda: zoo.stored("large_blocks"),
    "scale free": lambda: zoo.stored("scale_free"),
}
PAPER_OPTIONS = [{}, {"size": 25}, {"size": 900}, {"walk": "pagerank", "inverse": True, "steps": 3}]


def unpickled(name, release="0.1.0"):
    return pickle.loads((DATA / release / f"{name}.pickle").read_bytes())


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


@pytest.mark.parametrize(("name", "size"), [("refined", 17), ("paper", 11), ("sized", 6)])
def test_a_pickled_expansion_loads_and_verifies(name, size):
    expansion = unpickled(f"expansion_{name}")
    assert (len(expansion.nodes), expansion.seeds) == (size, {0})
    assert (expansion.levels, expansion.confidence) == ([expansion.nodes], None)
    assert repr(expansion).startswith(f"<Expansion: {size} nodes from 1 seed, conductance")
    assert verify(expansion).failed == []


@pytest.mark.parametrize(
    ("name", "size", "levels", "confidence"),
    [
        ("refined", 17, [6, 17], 0.806),
        ("paper", 11, [11], None),
        ("sized", 6, [6, 17], 0.318),
        ("weighted_seeds", 18, [18], 0.886),
    ],
)
def test_an_expansion_that_0_2_0_pickled_loads_and_verifies(name, size, levels, confidence):
    expansion = unpickled(f"expansion_{name}", "0.2.0")
    assert type(expansion) is Expansion
    assert (len(expansion.nodes), list(map(len, expansion.levels))) == (size, levels)
    assert expansion.confidence == pytest.approx(confidence, abs=1e-3)
    assert verify(expansion).failed == []


@pytest.mark.parametrize(("name", "size"), [("refined", 17), ("answered", 17), ("divided", 25)])
def test_an_expansion_that_0_3_0_pickled_loads_and_verifies(name, size):
    expansion = unpickled(f"expansion_{name}", "0.3.0")
    assert repr(expansion).startswith(f"<Expansion: {size} nodes")
    assert verify(expansion).failed == []
    assert "not checked: the order of the ranking" in str(verify(expansion))


def test_the_other_pickles_of_0_3_0_load():
    assert str(unpickled("report", "0.3.0")).endswith("17 nodes: the highest expected overlap")
    assert "find 4 of the 4 again" in str(unpickled("seed_check", "0.3.0"))
    assert losp_community(unpickled("prepared_text", "0.3.0"), "b") == set("abcd")


def test_a_pickled_report_loads():
    report = unpickled("report", "0.2.0")
    assert report.ok
    assert report.checks["boundary"].detail.startswith("17 nodes")


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_pickled_expansion_plots(release):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure = unpickled("expansion_refined", release).plot()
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
@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_pickled_prepared_graph_loads(release, name, seed, community):
    graph = unpickled(f"prepared_{name}", release)
    assert graph.number_of_edges() == nx.barbell_graph(4, 0).number_of_edges()
    assert losp_community(graph, seed) == community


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
def test_a_graph_that_0_2_0_saved_or_pickled_opens_whole(name, version, seed, community):
    path = DATA / "0.2.0" / f"{name}.losp"
    assert path.read_bytes()[8] == version
    for graph in (PreparedGraph.load(path), unpickled(f"prepared_{name}", "0.2.0")):
        assert (len(graph), graph.number_of_edges(), graph.is_weighted) == (8, 13, name == "text")
        assert losp_community(graph, seed) == community


# A loaded graph is pickled as its path, which differs in each run. So these spell the pickles out.
BY_PATH = {
    "0.1.0": "closp_graphs.adapters.prepared\n_reopened\n"
    "(closp_graphs.adapters.storage\nIdentity\n(V{}\nI{}\ntRtR.",
    "0.2.0": "closp_graphs.prepared\nas_prepared\n(cbuiltins\ngetattr\n"
    "(closp_graphs.files.saved\nSavedFile\n(V{}\nI{}\ntRVreopen\ntR(tRtR.",
}


@pytest.mark.parametrize("release", BY_PATH)
def test_a_loaded_graph_that_was_pickled_as_its_path(release):
    path, checksum = PreparedGraph.load(DATA / "0.2.0" / "text.losp")._snapshot.origin
    pickled = BY_PATH[release].format(Path(path).as_posix(), checksum)
    assert list(pickle.loads(pickled.encode("raw_unicode_escape"))) == list("abcdefgh")


@pytest.mark.parametrize(
    "place",
    [
        "adapters.prepared.PreparedGraph",
        "api.losp_community",
        "api.losp_expansion",
        "api.prepare",
        "api.read_graph",
        "batch.losp_communities",
        "cover.losp_communities_of",
        "cover.losp_cover",
        "expansion.Expansion",
        "files.read_graph",
        "hosts.register",
        "hosts.to_vertex_cover",
        "interop.register",
        "interop.to_vertex_cover",
        "prepared.PreparedGraph",
        "tuning.tune",
        "verification.verify",
        "warming.warm_up",
    ],
)
def test_a_public_name_is_where_a_release_defined_it(place):
    module, _, name = place.rpartition(".")
    assert getattr(import_module(f"losp_graphs.{module}"), name) is getattr(losp_graphs, name)
    assert attrgetter(place)(losp_graphs) is getattr(losp_graphs, name)


@pytest.mark.slow
@pytest.mark.parametrize(
    "program",
    [
        "from losp_graphs.api import prepare",
        "from losp_graphs.adapters.prepared import PreparedGraph",
        "from losp_graphs.hosts import *; register",
        "import losp_graphs; losp_graphs.files.read_graph, losp_graphs.evaluation.f1_score",
        f"import pickle; pickle.load(open({str(DATA / '0.1.0/prepared_text.pickle')!r}, 'rb'))",
    ],
)
def test_an_old_path_needs_no_import_before_it(program):
    subprocess.run([sys.executable, "-c", program], check=True)


def test_an_old_module_can_be_a_programs_first_import():
    program = "import losp_graphs.batch as old; from losp_graphs.options import Options; "
    program += "print(old.losp_communities.__name__, Options.__name__)"
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["losp_communities", "Options"]


@pytest.mark.parametrize(
    ("G", "checksum"),
    [(nx.karate_club_graph(), 0x369F2DEF), (nx.les_miserables_graph(), 0x9CE7F7A5)],
)
def test_the_published_algorithm_gives_each_node_the_communities_of_0_2_0(G, checksum):
    found = [losp_graphs.losp_communities_of(G, node, refine=False) for node in G]
    assert zlib.crc32(str([list(map(sorted, sets)) for sets in found]).encode()) == checksum
