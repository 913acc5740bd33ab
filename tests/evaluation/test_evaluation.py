import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st

from losp_graphs import losp_communities, losp_community, prepare
from losp_graphs.evaluation import (
    conductance,
    evaluate,
    f1_score,
    overlapping_lfr,
    precision,
    recall,
    roundness,
)
from losp_graphs.testing import graphs, graphs_with_seeds

sets = st.sets(st.integers(0, 9), min_size=1)


@given(sets, sets)
def test_f1_is_the_harmonic_mean(found, truth):
    p, r = precision(found, truth), recall(found, truth)
    assert f1_score(found, truth) == pytest.approx(2 * p * r / (p + r) if p else 0)
    assert math.isnan(f1_score(found, truth, exclude=truth))


@given(graphs_with_seeds(2, max_seeds=15, connected=True))
def test_conductance_equals_networkx(case):
    G, nodes = case
    expected = nx.conductance(G, nodes, weight="weight") if len(nodes) < len(G) else 1
    assert conductance(G, nodes) == pytest.approx(expected)
    assert conductance(prepare(G), nodes) == pytest.approx(expected)


@given(graphs(2, connected=True))
def test_roundness_equals_its_definition(G):
    assert roundness(G, G) == pytest.approx(nx.average_shortest_path_length(G) / nx.diameter(G))


def test_roundness_of_odd_sets():
    G = nx.path_graph(9)
    assert roundness(G, [4]) == roundness(G, [0, 1, 5, 6]) == 1


def test_evaluate_is_seeded_fair_and_fits_pandas(capsys):
    G, seen = zoo.blocks(count=8), []
    methods = {
        "losp": losp_community,
        "first": lambda graph, seeds: seen.append(graph) or seeds[:1],
    }
    truths = [*G.graph["partition"], {1, 2}]
    records = evaluate(G, truths, methods, n_queries=6, seed=1, progress=True)
    assert "6/6" in capsys.readouterr().err
    assert all(graph is G for graph in seen)
    frame = pytest.importorskip("pandas").DataFrame(records)
    assert len(frame) == 12
    assert (frame.groupby("community")["seeds"].nunique() == 1).all()
    assert frame[frame.method == "first"].f1.tolist() == [2 / 21] * 6
    for row in records.summary():
        own = frame[frame.method == row["method"]].conductance
        assert (row["conductance"], row["conductance_se"]) == pytest.approx((own.mean(), own.sem()))

    def seeds(seed):
        return [record["seeds"] for record in evaluate(G, truths, n_queries=6, seed=seed)]

    assert frame.seeds[::2].tolist() == seeds(1) != seeds(2)


def test_evaluate_refuses_methods_that_it_could_not_tell_apart():
    with pytest.raises(ValueError, match="same name"):
        evaluate(nx.path_graph(3), [range(3)], [lambda G, s: s, lambda G, s: s])


def test_lfr_has_the_structure_that_was_asked_for():
    G, communities = overlapping_lfr(overlapping_nodes=700, memberships=3, seed=1)
    belongs = [{at for at, nodes in enumerate(communities) if v in nodes} for v in G]
    assert Counter(map(len, belongs)) == {1: 4300, 3: 700}
    assert all(10 <= len(nodes) <= 50 for nodes in communities)
    degrees = [degree for _, degree in G.degree]
    assert np.mean(degrees) == pytest.approx(10, abs=0.4)
    assert 40 < max(degrees) <= 50
    assert nx.number_of_selfloops(G) == 0
    assert np.mean([not belongs[u] & belongs[v] for u, v in G.edges]) == pytest.approx(
        0.3, abs=0.015
    )


def test_lfr_is_seeded():
    first, again, other = (overlapping_lfr(300, seed=seed) for seed in (1, 1, 2))
    assert (list(first[0].edges), first[1]) == (list(again[0].edges), again[1])
    assert first[1] != other[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("low", "overlapping", "published", "f1_on_the_original"),
    [
        (10, 500, 0.522, 0.628),
        (10, 2500, 0.746, 0.364),
        (20, 500, 0.497, 0.425),
        (20, 2500, 0.733, 0.22),
    ],
)
def test_lfr_matches_the_papers_groups(low, overlapping, published, f1_on_the_original):
    setting = {"min_community": low, "max_community": 5 * low, "overlapping_nodes": overlapping}
    conductances, f1, rng = [], [], np.random.default_rng(0)
    for memberships in range(2, 9):
        G, truths = overlapping_lfr(memberships=memberships, seed=memberships, **setting)
        graph = prepare(G)
        conductances.append(np.mean([conductance(graph, truth) for truth in truths]))
        seed_sets = [rng.choice(sorted(truth), 3, replace=False) for truth in truths]
        found = losp_communities(graph, seed_sets, refine=False)
        f1.append(np.mean(list(map(f1_score, found, truths))))
    assert np.mean(conductances) == pytest.approx(published, abs=0.02)
    assert np.mean(f1) == pytest.approx(f1_on_the_original, abs=0.03)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mu": 1.5}, "mu must"),
        ({"average_degree": 60}, "average_degree must"),
        ({"average_degree": 1.5}, "average_degree must be at least"),
        ({"min_community": 60}, "min_community must"),
        ({"overlapping_nodes": 501}, "overlapping_nodes must"),
        ({"min_community": 49, "max_community": 49}, "no number of communities"),
        ({"overlapping_nodes": 1, "memberships": 100}, "too few communities"),
        ({"min_community": 3, "max_community": 5}, "too small for these degrees"),
        (
            {"min_community": 500, "max_community": 500, "overlapping_nodes": 0},
            "too few nodes lie outside",
        ),
    ],
)
def test_impossible_lfr_parameters(options, message):
    with pytest.raises(ValueError, match=message):
        overlapping_lfr(500, seed=1, **options)


@given(st.data(), *[st.sampled_from([True, False])] * 3)
def test_the_strategies_draw_what_was_asked_for(data, weighted, connected, bipartite):
    G = data.draw(graphs(2, 9, weighted=weighted, connected=connected, bipartite=bipartite))
    assert 2 <= len(G) <= 9
    assert (nx.is_connected(G), nx.is_bipartite(G)) == (connected, bipartite)
    assert all(("weight" in attributes) == weighted for *_, attributes in G.edges(data=True))
