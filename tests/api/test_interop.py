"""Real pipelines in NetworkX, igraph and cdlib."""

import networkx as nx
import pytest
from networkx.algorithms.community import local

from losp_graphs import losp_communities, losp_community, register, to_vertex_cover

ig = pytest.importorskip("igraph")
BARBELL = nx.relabel_nodes(nx.barbell_graph(4, 0), dict(enumerate("hgfedcba")))
LEFT = set("hgfe")


def test_register_adds_a_method_to_networkx(monkeypatch):
    monkeypatch.setattr(local, "ALGORITHMS", {"clauset": local.ALGORITHMS["clauset"]})
    expand = nx.community.greedy_source_expansion
    with pytest.raises(ValueError, match="not a valid choice"):
        expand(BARBELL, source="h", method="losp")
    register()
    register()
    assert list(local.ALGORITHMS) == ["clauset", "losp"]
    assert expand(BARBELL, source="h", method="losp") == LEFT
    assert expand(BARBELL, source="h", cutoff=2, method="losp") == {"h", "f"}
    for cutoff in (-1, 0, 0.5, 1, 2.5, 3.0):
        ours, theirs = (
            expand(BARBELL, source="h", cutoff=cutoff, method=m) for m in ("losp", "clauset")
        )
        assert len(ours) == len(theirs)
    assert expand(BARBELL, source="h", cutoff=float("inf"), method="losp") == LEFT


def test_register_explains_a_missing_table(monkeypatch):
    monkeypatch.delattr(local, "ALGORITHMS")
    with pytest.raises(RuntimeError, match="no ALGORITHMS table"):
        register()


def test_from_a_tuple_list_to_an_induced_subgraph():
    g = ig.Graph.TupleList([(u, v, 2.5) for u, v in BARBELL.edges], weights=True)
    inside = g.induced_subgraph(losp_community(g, "h"))
    assert (set(inside.vs["name"]), inside.ecount()) == (LEFT, 6)


def test_from_a_data_frame():
    frame = pytest.importorskip("pandas").DataFrame(list(BARBELL.edges), columns=["from", "to"])
    frame["weight"] = 2
    g = ig.Graph.DataFrame(frame, use_vids=False)
    assert losp_community(g, frame["from"][:2]) == LEFT
    assert losp_community(g, "h", weight=frame["weight"].set_axis(range(50, 63))) == LEFT


def test_from_graphml(tmp_path):
    nx.write_graphml(BARBELL, tmp_path / "g.graphml")
    g = ig.Graph.Read_GraphML(str(tmp_path / "g.graphml"))
    assert losp_community(g, g.vs.find(id="h")) == {0, 1, 2, 3}
    with pytest.raises(ValueError, match=r'set g.vs\["name"\] = g.vs\["id"\]'):
        losp_community(g, "h")
    g.vs["name"] = g.vs["id"]
    assert losp_community(g, "h") == LEFT


def test_from_networkx_gives_the_same_answer_ties_included():
    g = ig.Graph.from_networkx(BARBELL)
    assert set(g.vs[list(losp_community(g, 0, size=2))]["_nx_name"]) == {"h", "f"}


def test_a_cover_from_indices_or_names_plots_with_marked_groups():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    g = ig.Graph.from_networkx(BARBELL, vertex_attr_hashable="name")
    cover = to_vertex_cover(g, losp_communities(g, ["h", 7]))
    assert isinstance(cover, ig.VertexCover)
    assert list(cover) == [[0, 1, 2, 3], [4, 5, 6, 7]]
    figure, ax = pyplot.subplots()
    artist = ig.plot(cover, target=ax, mark_groups=True)
    figure.canvas.draw()
    assert len(artist.get_groups().get_paths()) == 2
    pyplot.close(figure)


def test_bad_covers():
    g = ig.Graph.Ring(3)
    with pytest.raises(ValueError, match="community 1: vertex 3 is not"):
        to_vertex_cover(g, [[], [3]])
    with pytest.raises(TypeError, match="community 0 must be a collection"):
        to_vertex_cover(g, {0, 1})
    with pytest.raises(TypeError, match=r"must be an igraph\.Graph"):
        to_vertex_cover(BARBELL, [])


def test_our_sets_go_into_cdlib():
    cdlib = pytest.importorskip("cdlib")
    G = nx.barbell_graph(4, 0)
    # cdlib subscripts a community whose labels are strings, so those go in as lists.
    by_name = list(map(list, losp_communities(BARBELL, ["h", "a"])))
    for communities, graph in [(losp_communities(G, [0, 7]), G), (by_name, BARBELL)]:
        clustering = cdlib.NodeClustering(communities, graph, overlap=True)
        assert clustering.node_coverage == 1
        assert clustering.conductance().score == pytest.approx(1 / 13)
