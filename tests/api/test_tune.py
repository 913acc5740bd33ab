import json

import networkx as nx
import numpy as np
import pytest
import zoo

from losp_graphs import losp_communities, losp_community, prepare, tune
from losp_graphs.api import tuning
from losp_graphs.evaluation import f1_score
from losp_graphs.query import many
from losp_graphs.query.options import checked_options
from losp_graphs.query.plan import plan_for
from losp_graphs.query.single import Query
from losp_graphs.sources import as_source


@pytest.mark.slow
@pytest.mark.parametrize(("size", "between_teams"), [(10, 0.18), (40, 0.08)])
def test_it_learns_the_level_and_carries_it_to_other_communities(size, between_teams):
    # Ten departments of 40, each of four teams of 10. The truth is the fainter level.
    G = zoo.nested_blocks(chances=(0.9, between_teams, 0.002))
    truths = [range(start, start + size) for start in range(0, 400, size)]
    options = json.loads(json.dumps(tune(G, truths[::2], n_seeds=1)))
    queries = [(node, truth) for truth in truths[1::2] for node in truth]
    default, tuned = (
        np.mean([f1_score(losp_community(G, node, **given), truth) for node, truth in queries])
        for given in ({}, options)
    )
    assert tuned > default + 0.1


def test_it_keeps_the_defaults_where_they_are_right():
    G, truths = zoo.stored("blocks"), [range(start, start + 20) for start in range(0, 100, 20)]
    assert mean_f1(G, truths) == 1
    assert tune(G, truths) == {}


def test_one_slightly_odd_example_is_weak_evidence():
    assert tune(nx.ring_of_cliques(10, 8), [range(7)]) == {}


def mean_f1(G, truths, **options):
    rng = np.random.default_rng(3)
    queries = [(rng.choice(truth, 3, replace=False), truth) for truth in truths for _ in range(5)]
    return np.mean([f1_score(losp_community(G, s, **options), truth) for s, truth in queries])


def circles():
    """Return dense blocks, and a small circle within each that the edges hardly mark."""
    G, rng = zoo.blocks(80, 12, 24, 2), np.random.default_rng(0)
    truths = [list(range(start, start + 12)) for start in range(0, 960, 80)]
    for truth in truths:
        G.add_edges_from(rng.choice(truth, (25, 2)).tolist())
    return G, truths


@pytest.mark.slow
def test_it_learns_a_bound_on_the_size():
    G, truths = circles()
    options = tune(G, truths[::2])
    assert options["size_bound"] == 12
    assert mean_f1(G, truths[1::2], **options) > mean_f1(G, truths[1::2]) + 0.1


@pytest.mark.slow
def test_it_does_no_harm_under_the_max_size_that_it_was_given():
    G, truths = circles()
    options = tune(G, truths[::2], max_size=12)
    default = mean_f1(G, truths[1::2], max_size=12)
    assert mean_f1(G, truths[1::2], max_size=12, **options) >= default - 0.01
    with pytest.raises(ValueError, match="max_size=2 is less than the number of seeds"):
        tune(G, truths, max_size=2)


def test_a_bound_gives_way_to_size_and_to_the_seeds():
    G = nx.complete_graph(12)
    assert len(losp_community(G, 0, size_bound=5)) == 5
    assert len(losp_community(G, 0, size_bound=5, max_size=4)) == 4
    assert len(losp_community(G, 0, size_bound=5, size=8)) == 8
    assert losp_community(G, range(7), size_bound=5) == set(range(7))
    found = losp_communities(G, [[0], range(7)] * 20, size_bound=5)
    assert list(map(len, found)) == [5, 7] * 20


@pytest.mark.slow
def test_it_is_seeded_and_can_show_a_bar(capsys):
    G = nx.relabel_nodes(zoo.blocks(), str)
    examples = [set(map(str, range(start, start + 40))) for start in (0, 20, 40)]
    first = tune(G, examples, seed=4)
    assert capsys.readouterr().err == ""
    assert tune(G, examples, seed=4, progress=True) == first != {}
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("examples", "kind", "message"),
    [
        ([], ValueError, "at least one example of 3"),
        ([[0, 1]], ValueError, "at least one example of 3"),
        ([0, 1, 2], TypeError, "example 0 must be a collection"),
        ([[0, 1, 2], [0, 1, 99]], nx.NodeNotFound, "example 1: node 99"),
    ],
)
def test_bad_examples(examples, kind, message):
    with pytest.raises(kind, match=message):
        tune(nx.path_graph(5), examples)


@pytest.mark.parametrize("convert", [prepare, nx.Graph], ids=["by the kernel", "one by one"])
def test_one_ranking_is_cut_as_separate_queries_would_be(convert):
    G, seed_sets = convert(zoo.firm()), [[0], [3, 5, 8], [50, 61]]
    source = as_source(G, "weight")
    scales = tuning._in_reading_order([10, 12, 20])
    queries = [Query(seeds, prior=scales[0]) for seeds in seed_sets]
    plan, further = (
        plan_for(checked_options({}), for_many=True),
        tuning._further_cuts(scales[1:], 10_000, 20),
    )
    with many.run_many(source, queries, plan, further=further) as answers:
        for seeds, (ranked, cuts, _) in zip(seed_sets, answers, strict=True):
            made = cuts[cuts != many.NOT_CUT]
            assert made[-2] < 3 * 20 <= made[-1]
            assert len(set(made)) >= 3
            assert any(scale.expected_size for scale in scales[: len(made)])
            for (resolution, guess, *_), cut in zip(scales, made, strict=False):
                options = {"resolution": resolution, "expected_size": guess or None}
                assert set(ranked[:cut]) == losp_community(G, seeds, **options)


def test_a_size_is_learnt_where_no_resolution_gives_it():
    G = nx.ring_of_cliques(300, 5)
    stretches = [range(100 * at, 100 * at + size) for at, size in enumerate([30, 45, 60] * 5)]
    options = tune(G, stretches)
    f1 = {size: mean_f1(G, stretches * 4, expected_size=size) for size in (None, 30, 45, 60)}
    assert f1[options["expected_size"]] >= max(max(f1.values()) - 0.02, f1[None] + 0.1)
    assert json.loads(json.dumps(options)) == options
    assert len(losp_community(G, [3, 9, 14], size=12, **options)) == 12


def test_absent_and_excluded_nodes_leave_the_examples():
    G = nx.connected_caveman_graph(12, 5)
    pairs = [[*range(start, start + 10)] for start in (0, 20, 40)]
    expected = tune(G, pairs, n_seeds=2)
    assert expected
    with pytest.warns(UserWarning, match="2 nodes are not in the graph: 'y', 'x'") as caught:
        found = tune(G, [[*p, "x"] for p in pairs], n_seeds=2, exclude="y", skip_missing=True)
    assert (found, len(caught)) == (expected, 1)
    # Without their second halves, the examples are what the default finds.
    assert tune(G, pairs, n_seeds=2, exclude=[node for p in pairs for node in p[5:]]) == {}
    with pytest.raises(ValueError, match="at least one example of 2"):
        tune(G, pairs[:1], n_seeds=2, exclude=range(9))
