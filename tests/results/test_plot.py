from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import zoo
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from losp_graphs import losp_expansion

pyplot = pytest.importorskip("matplotlib.pyplot")
Text = pytest.importorskip("matplotlib.text").Text


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def dots(ax):
    return {collection.get_label(): collection for collection in ax.collections}


@pytest.mark.slow
@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize("name", zoo.ZOO)
def test_both_panels_show_the_result(name, refine):
    expansion = losp_expansion(zoo.ZOO[name](), 0, refine=refine, max_size=200)
    figure = expansion.plot()
    figure.canvas.draw()
    graph, sweep = figure.axes[:2]
    assert dots(graph)["seed"].get_array().tolist() == [1]
    assert sorted(dots(graph)["member"].get_array()) == sorted(
        expansion.membership[node] for node in expansion.nodes - {0}
    )
    assert sweep.lines[1].get_xdata()[0] == len(expansion.nodes)


def test_the_right_panel_peaks_at_the_cut_and_marks_the_levels():
    expansion = losp_expansion(zoo.firm(), 0)
    curve, *marks = expansion.plot("sweep").axes[0].lines
    assert curve.get_xdata()[curve.get_ydata().argmax()] == len(expansion.nodes)
    assert len(expansion.levels) > 1
    assert sorted(mark.get_xdata()[0] for mark in marks) == list(map(len, expansion.levels))


def test_the_published_algorithm_shows_its_sweep():
    expansion = losp_expansion(nx.karate_club_graph(), 0, refine=False)
    assert expansion.plot("sweep").axes[0].lines[0].get_ydata().tolist() == list(expansion.sweep)


def test_each_panel_goes_on_a_given_ax():
    expansion = losp_expansion(nx.karate_club_graph(), 0)
    figure, (left, right) = pyplot.subplots(1, 2)
    assert expansion.plot(ax=left) is expansion.plot("sweep", ax=right) is figure
    assert (bool(left.collections), bool(left.lines)) == (True, False)
    assert (bool(right.collections), bool(right.lines)) == (False, True)
    assert len(pyplot.get_fignums()) == 1
    with pytest.raises(ValueError, match="one panel"):
        expansion.plot("both", ax=left)


def test_labels_stay_text():
    labels = ["$x^2$", r"$\nonesuch{$", "5$ or 6$"]
    figure = losp_expansion(nx.complete_graph(labels), labels[0]).plot("graph")
    figure.canvas.draw()
    texts = figure.axes[0].texts
    assert {text.get_text() for text in texts} == set(labels)
    assert not any(text.get_parse_math() for text in texts)


def boxes_of(texts):
    return [Text.get_window_extent(text) for text in texts if text.get_text()]


def overlapping(boxes):
    return sum(first.overlaps(second) for first, second in combinations(boxes, 2))


@pytest.mark.parametrize("size", [8, 27, 45, 50])
def test_every_member_is_named_and_no_names_collide(size):
    expansion = losp_expansion(nx.les_miserables_graph(), "Valjean", size=size)
    figure = expansion.plot()
    figure.canvas.draw()
    assert {text.get_text() for text in figure.axes[0].texts} >= expansion.nodes
    assert overlapping(boxes_of(figure.axes[0].texts)) == 0


def test_a_large_community_is_drawn_whole_and_names_its_least_sure_members():
    G = nx.planted_partition_graph(8, 245, 0.05, 0.001, seed=1)
    expansion = losp_expansion(G, [0, 1, 2], size=490)
    figure = expansion.plot()
    figure.canvas.draw()
    graph, curve = figure.axes[:2]
    points = np.vstack([dots(graph)[name].get_offsets() for name in ("seed", "member")])
    assert len(points) == 490
    assert pdist(points).min() > 0.5
    # The first block lies apart from the rest.
    is_first = np.array(expansion.ranking[:490]) < 245
    nearest = KDTree(points).query(points, 2)[1][:, 1]
    assert np.mean(is_first == is_first[nearest]) > 0.9
    assert {text.get_text() for text in graph.texts} >= set(map(str, expansion.ranking[485:490]))
    assert overlapping(boxes_of(curve.get_xticklabels())) == 0


def test_the_levels_differ_in_colour_and_style_and_the_confidence_is_on_its_curve():
    expansion = losp_expansion(zoo.firm(), 0, size=12)
    ax = expansion.plot("sweep").axes[0]
    marks = ax.lines[1:]
    assert len({mark.get_color() for mark in marks}) == len(marks) >= 3
    assert len({mark.get_linestyle() for mark in marks}) >= 3
    assert ax.texts[0].get_text() == f"confidence {expansion.confidence:.2f}"
    assert ax.patches[0].get_data().values[12 - 1] == expansion.confidence


def test_a_layout_of_ones_own():
    G = nx.ring_of_cliques(8, 5)
    expansion, pos = losp_expansion(G, 12), {node: (node, node % 5) for node in range(9, 16)}
    drawn = dots(expansion.plot("graph", pos=pos).axes[0])
    assert drawn["seed"].get_offsets().tolist() == [[12, 2]]
    assert sorted(drawn["outside"].get_offsets().tolist()) == [[9, 4], [15, 0]]
    as_array = dots(expansion.plot(pos=np.arange(80).reshape(40, 2)).axes[0])
    assert as_array["seed"].get_offsets().tolist() == [[24, 25]]
    with pytest.raises(ValueError, match="no place for the member 10"):
        expansion.plot(pos={node: pos[node] for node in range(11, 15)})
    with pytest.raises(ValueError, match="two finite numbers, but does not for 12"):
        expansion.plot(pos=nx.spring_layout(G, dim=3, seed=1))
    with pytest.raises(ValueError, match="draws none"):
        expansion.plot("sweep", pos=pos)
