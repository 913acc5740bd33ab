import mmap
import os
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import zoo

from losp_graphs import PreparedGraph, losp_communities, losp_community, losp_expansion, prepare
from losp_graphs.adapters.labels import Positions
from losp_graphs.core.arrays import Csr

DATA = Path(__file__).parents[1] / "data"
LABELS = {
    "positions": int,
    "ints": lambda v: 7 * v - 100,
    "numpy ints": np.int32,
    "huge ints": lambda v: v * 10**30,
    "strings": lambda v: ["", "007", "é\0", "\ud800", "a\nb"][v] if v < 5 else str(v),
    "mixed": lambda v: v // 2 if v % 2 else str(v // 2),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "graph.losp"


@pytest.mark.parametrize("label", LABELS.values(), ids=LABELS)
def test_a_graph_comes_back_whole(path, label):
    G = nx.relabel_nodes(nx.karate_club_graph(), label)
    G.add_node(label(34))
    prepare(G).save(path)
    PreparedGraph.load(path).save(path)
    loaded = PreparedGraph.load(path)
    assert set(loaded) == set(G)
    assert label(35) not in loaded
    assert losp_communities(loaded, G) == losp_communities(G, G)
    assert losp_expansion(loaded, label(3)).scores == losp_expansion(G, label(3)).scores


def test_an_empty_graph_comes_back(path):
    prepare(nx.Graph()).save(path)
    assert list(PreparedGraph.load(path)) == []


def test_it_is_mapped_read_only_and_small(path):
    prepare(zoo.blocks(200, 5, 20, 2)).save(path)
    loaded = PreparedGraph.load(path)
    owner = loaded.csr.indices
    assert not owner.flags.writeable
    while isinstance(owner, np.ndarray):
        owner = owner.base
    assert isinstance(owner.obj, mmap.mmap)
    assert path.stat().st_size <= 10 * loaded.number_of_edges()


def test_files_of_format_one_still_open():
    """These fixtures stand for users' files: never write them again."""
    integers = PreparedGraph.load(DATA / "v1_integers.losp")
    assert (list(integers), integers.number_of_edges()) == ([-10, 0, 10, 20, 30, 40, 50, 60], 13)
    assert losp_community(integers, -10) == {-10, 0, 10, 20}
    text = PreparedGraph.load(DATA / "v1_text_weighted.losp")
    assert list(text) == [7, 10**20, "007", "Zoë"]
    assert text.csr.indptr.tolist() == [0, 3, 4, 5, 6]
    assert text.csr.indices.tolist() == [1, 2, 3, 0, 0, 0]
    assert text.csr.weights.tolist() == [0.5, 1, 2.5, 0.5, 1, 2.5]
    named = PreparedGraph.load(DATA / "v1_igraph.losp")
    assert losp_community(named, "h") == set("hgfe")
    assert losp_community(named, 0) == {0, 1, 2, 3}


@pytest.mark.parametrize("label", [(1, 2), 2.5, True, b"x"])
def test_other_labels_are_refused(path, label):
    with pytest.raises(TypeError, match="only int and str labels"):
        prepare(nx.Graph([(label, "a")])).save(path)
    assert not list(path.parent.iterdir())


@pytest.mark.parametrize("content", ["my thesis", ""])
def test_a_save_never_overwrites_a_strangers_file(path, content):
    path.write_text(content)
    (path.parent / "link").symlink_to(path)
    for target in (path, path.parent, path.parent / "link"):
        with pytest.raises(FileExistsError, match="not a saved graph"):
            prepare(nx.path_graph(3)).save(target)
    assert path.read_text() == content


@pytest.mark.skipif(os.name != "posix", reason="modes are POSIX's")
@pytest.mark.parametrize("mode", [0o600, 0o666])
def test_not_even_the_draft_is_more_open_than_the_file(path, monkeypatch, mode):
    prepare(nx.path_graph(3)).save(path)
    path.chmod(mode)
    drafts = []
    monkeypatch.setattr(os, "fsync", lambda file: drafts.append(os.fstat(file).st_mode & 0o777))
    prepare(nx.path_graph(4)).save(path)
    assert [draft & ~mode for draft in drafts] == [0]
    assert path.stat().st_mode & 0o777 == mode


def test_a_failed_save_leaves_the_old_file(path, monkeypatch):
    prepare(nx.path_graph(3)).save(path)
    before = path.read_bytes()

    def full(descriptor):
        raise OSError("no space left")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="no space"):
        prepare(nx.path_graph(9)).save(path)
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == before


def test_every_truncation_and_every_changed_byte_is_noticed(path):
    sound = (DATA / "v1_text_weighted.losp").read_bytes()
    cut = [sound[:at] for at in range(len(sound))]
    changed = [sound[:at] + bytes([sound[at] ^ 4]) + sound[at + 1 :] for at in range(len(sound))]
    for content in [*cut, *changed, sound + b"\0"]:
        path.write_bytes(content)
        with pytest.raises(ValueError, match=r"damaged|newer"):
            PreparedGraph.load(path)


def test_a_newer_format_says_to_upgrade(path):
    prepare(nx.path_graph(3)).save(path)
    content = path.read_bytes()
    assert content[8] == 1  # Earlier releases can open it.
    path.write_bytes(content[:8] + b"\x04" + content[9:])
    with pytest.raises(ValueError, match=r"version 4.*upgrade"):
        PreparedGraph.load(path)


@pytest.mark.parametrize(
    ("indptr", "indices", "weights"),
    [
        ([0, 1, 2], [1, 2], []),
        ([0, 3, 2], [1, 0], []),
        ([0, 1, 3], [1, 0], []),
        ([-1, 1, 2], [1, 0], []),
        ([], [], []),
        ([0, 1, 2], [1, 0], [1.0]),
        ([0, 1, 2], [1, 0], [1.0, np.nan]),
        ([0, 1, 2], [1, 0], [1.0, -1.0]),
    ],
)
def test_bounds_are_checked_even_when_the_sums_are_right(path, indptr, indices, weights):
    PreparedGraph(Csr(*map(np.array, (indptr, indices, weights))), Positions(2)).save(path)
    with pytest.raises(ValueError, match="damaged"):
        PreparedGraph.load(path)


def test_a_loaded_graph_pickles_as_its_path_while_that_holds(path):
    prepare(zoo.blocks()).save(path)
    loaded = PreparedGraph.load(path)
    by_path = pickle.dumps(loaded)
    assert len(by_path) < 500
    prepare(nx.path_graph(3)).save(path)
    with pytest.raises(FileNotFoundError, match="missing or different"):
        pickle.loads(by_path)
    assert losp_community(pickle.loads(pickle.dumps(loaded)), [0, 1, 2]) == set(range(20))
