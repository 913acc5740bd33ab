import networkx as nx
import pytest
import zoo

from losp_graphs import losp_expansion

pyplot = pytest.importorskip("matplotlib.pyplot")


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
    expansion = losp_expansion(zoo.nested_blocks(), 0)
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


def test_a_large_sample_is_thinned_and_says_so():
    expansion = losp_expansion(nx.star_graph(6000), 0, size=4000)
    graph = expansion.plot().axes[0]
    assert sum(len(dots(graph)[name].get_array()) for name in ("seed", "member", "outside")) <= 400
    assert len(graph.texts) == 1
    assert "4000 (first 250 shown)" in graph.get_title()
