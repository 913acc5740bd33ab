"""A caller's yes or no about some nodes, and the questions that lead to them."""

import pickle
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st

from losp_graphs import LazyGraph, losp_communities, losp_community, losp_expansion, prepare, verify
from losp_graphs.evaluation import f1_score
from losp_graphs.testing import graphs_with_seeds


def dialogue(G, seeds, truth, count=5, wrong_at=None):
    answers = {}
    for at in range(count):
        node = losp_expansion(G, seeds, answers=answers, solver="direct").next_question
        assert node not in {*answers, *seeds} - {None}
        answers[node] = (node in truth) != (at == wrong_at)
    return answers


@pytest.mark.parametrize(
    ("make", "size"),
    [
        (zoo.firm, 10),
        (zoo.firm, 40),
        (lambda: nx.barbell_graph(20, 0), 20),
        (lambda: nx.barbell_graph(20, 0), 40),
    ],
)
def test_five_questions_find_the_scale_that_is_meant(make, size):
    G, truth = prepare(make()), set(range(size))
    assert f1_score(losp_community(G, [0], answers=dialogue(G, [0], truth)), truth) > 0.9


def test_one_wrong_answer_in_five_is_better_than_no_questions():
    G, truth = prepare(zoo.firm()), set(range(40))
    found = [losp_community(G, [0], answers=dialogue(G, [0], truth, wrong_at=n)) for n in range(5)]
    unasked = f1_score(losp_community(G, [0]), truth)
    assert np.mean([f1_score(nodes, truth) for nodes in found]) > unasked + 0.2


@given(graphs_with_seeds(), st.data())
def test_any_answers_are_obeyed_and_results_still_nest(case, data):
    G, seeds = case
    others = [node for node in G if node not in seeds]
    answers = {node: data.draw(st.booleans()) for node in data.draw(st.permutations(others))[:4]}
    yes = {node for node, is_member in answers.items() if is_member}
    expansion = losp_expansion(G, seeds, answers=answers)
    assert verify(expansion).failed == []
    assert expansion.next_question in {None, *others} - set(answers)
    assert expansion.nodes == losp_community(G, seeds, answers=dict(reversed(answers.items())))
    assert expansion.nodes == losp_community(prepare(G), seeds, answers=answers)
    assert {node: expansion.membership[node] for node in answers} == answers
    for level in expansion.levels:
        assert level & set(answers) == yes
        assert level == losp_community(G, seeds, answers=answers, size=len(level))


def test_a_yes_and_a_no_both_move_the_boundary():
    G = zoo.firm()
    assert losp_community(G, 0) == set(range(10))
    assert losp_community(G, 0, answers={15: True, 35: True}) == set(range(40))
    assert losp_community(G, [0, 15]) >= set(range(20))
    assert losp_community(G, [0, 1], expected_size=28) == set(range(40))
    noes = dict.fromkeys([15, 25, 35], False)
    assert losp_community(G, [0, 1], expected_size=28, answers=noes) == set(range(10))


def test_answers_make_the_query_read_on():
    G = nx.path_graph(20_000)
    assert len(losp_expansion(G, 0).sample) < 1500
    found = losp_community(G, 0, answers={1500: True, 2000: True, 2500: True, 6000: False})
    assert set(range(2000)) < found < set(range(6000))


def test_one_distant_yes_joins_alone_and_the_search_for_it_ends():
    G = nx.ring_of_cliques(8000, 5)
    G.add_node("island")
    for node in (20_002, "island"):
        expansion = losp_expansion(G, 2, answers={node: True})
        assert expansion.nodes == {*range(5), node}
        assert len(expansion.sample) < len(G) / 2


def test_the_estimates_follow_the_answers():
    G = zoo.firm()
    before = losp_expansion(G, 0)
    large, small = (
        losp_expansion(G, 0, answers={5: True, 12: is_in, 25: is_in, 35: is_in, 60: False})
        for is_in in (True, False)
    )
    assert small.membership[18] < before.membership[18] < 0.5 < large.membership[18]
    assert min(small.confidence, large.confidence) > before.confidence
    assert {10, 40} <= set(map(len, before.levels))
    assert min(map(len, large.levels)) > 20 > max(map(len, small.levels))


def test_no_answers_change_nothing():
    G = nx.karate_club_graph()
    plain = losp_expansion(G, 0, exclude=5)
    for answers in ({}, {None: False}, {0: True, 5: False}):
        expansion = losp_expansion(G, 0, exclude=5, answers=answers)
        assert (expansion.nodes, expansion.membership) == (plain.nodes, plain.membership)


def test_there_is_no_question_if_none_would_tell_anything():
    assert losp_expansion(nx.empty_graph(3), 0).next_question is None
    assert losp_expansion(nx.path_graph(3), 0, answers={1: True, 2: False}).next_question is None
    assert losp_expansion(nx.path_graph(9), 0, refine=False).next_question is None
    assert losp_expansion(nx.path_graph(9), 0, max_size=2, answers={1: True}).next_question is None


def test_questions_and_answers_use_the_seeds_kind_of_label():
    g = pytest.importorskip("igraph").Graph.from_networkx(zoo.firm())
    g.vs["name"] = names = [f"v{at}" for at in range(400)]
    for G in (g, prepare(g)):
        answers = dialogue(G, ["v0"], names[:40])
        assert set(answers) < set(names)
        assert losp_community(G, "v0", answers=answers) == set(names[:40])


def test_a_series_of_answers_and_a_result_that_travels():
    answers = pytest.importorskip("pandas").Series({15: True, 35: True, 3: False})
    expansion = pickle.loads(pickle.dumps(losp_expansion(zoo.firm(), 0, answers=answers)))
    assert set(expansion.to_pandas().query("member").node) == set(range(40)) - {3}
    assert verify(expansion).ok


def test_verify_notices_an_answer_that_was_not_obeyed():
    expansion = losp_expansion(zoo.firm(), 0, answers={15: True, 3: False})
    for changed in [
        {"_non_members": frozenset({3, 4})},
        {"_members": frozenset({15, expansion.ranking[-1]})},
        {"membership": expansion.membership | {15: 0.999}},
        {"nodes": expansion.nodes | {3}},
        {"nodes": expansion.nodes - {15}},
    ]:
        assert "boundary" in verify(replace(expansion, **changed)).failed


@pytest.mark.parametrize(
    ("given", "kind", "message"),
    [
        ({"answers": [1, 2]}, TypeError, "answers must map nodes to True or False"),
        ({"answers": {1: "no"}}, TypeError, "the answer for 1 must be True or False"),
        ({"answers": {1: None}}, TypeError, "the answer for 1 must be True or False"),
        ({"answers": {99: True}}, nx.NodeNotFound, "answered node 99 is not in the graph"),
        ({"answers": {0: False}}, ValueError, "False, but that node is a seed"),
        ({"answers": {1: True}, "exclude": 1}, ValueError, "True, but that node is excluded"),
        ({"answers": {1: True, 2: True}, "size": 2}, ValueError, "size=2 has no room for the 3"),
        ({"answers": {1: True}, "refine": False}, ValueError, "answers needs refine=True"),
    ],
)
def test_bad_answers(given, kind, message):
    with pytest.raises(kind, match=message):
        losp_community(nx.path_graph(9), 0, **given)


def test_absent_nodes_can_be_skipped():
    G = nx.barbell_graph(4, 0)
    with pytest.warns(UserWarning, match="99 is not in the graph"):
        assert losp_community(G, 0, answers={99: True, 1: False}, skip_missing=True) == {0, 2, 3}


@pytest.mark.parametrize("repeats", [1, 20])
@pytest.mark.parametrize("options", [{}, {"size_bound": 2}, {"size": 12}], ids=str)
def test_a_batch_takes_the_answers_of_each_seed_set(options, repeats):
    G = nx.relabel_nodes(zoo.firm(), str)
    seed_sets, answers = ["0", "0", ["50", "51"]], [{"15": True, "35": True}, None, {"52": False}]
    pairs = zip(seed_sets, answers, strict=True)
    expected = [losp_community(G, seeds, answers=own, **options) for seeds, own in pairs]
    assert expected[0] != expected[1]
    for H in (G, prepare(G), LazyGraph(lambda nodes: {v: G[v] for v in nodes}, node_count=len(G))):
        found = losp_communities(H, seed_sets * repeats, answers=answers * repeats, **options)
        assert found == expected * repeats


def test_bad_answers_in_a_batch():
    G = nx.barbell_graph(4, 0)
    with pytest.raises(ValueError, match="answers has 1 items, but there are 2 seed sets"):
        losp_communities(G, [0, 7], answers=[{1: True}])
    with pytest.raises(ValueError, match="seed set 1: the answer for 7 is False"):
        losp_communities(G, [0, 7], answers=[None, {7: False}])
    with pytest.raises(TypeError, match="answers are about one community"):
        losp_communities(G, [0, 7], answers={1: True})
