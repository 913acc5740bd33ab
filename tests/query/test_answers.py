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


def dialogue(G, seeds, truth, count=5, wrong_at=None, answers=()):
    answers = dict(answers)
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


def blocks_with_a_wide_answer():
    G = prepare(zoo.blocks(100, 4, 8, 1.2, seed=0))
    expansion = losp_expansion(G, [0, 1, 2], solver="direct")
    assert len(expansion.nodes) > 80
    return G, expansion


@pytest.mark.parametrize("ranks", [[13, 14], [3, 4, 5, 6, 7], range(10, 60, 10), range(3, 50)])
def test_corrections_only_take_their_nodes_out(ranks):
    G, before = blocks_with_a_wide_answer()
    wrong = {before.ranking[rank] for rank in ranks} - {before.next_question}
    after = losp_expansion(G, [0, 1, 2], answers=dict.fromkeys(wrong, False))
    assert after.nodes == before.nodes - wrong
    assert after.ranking == [node for node in before.ranking if node not in wrong]
    assert verify(after).ok


@pytest.mark.parametrize("step", [1, 2, 3])
def test_many_corrections_are_no_dialogue_though_some_are_about_our_questions(step):
    G, before = blocks_with_a_wide_answer()
    wrong = {*before.ranking[10:100:step], before.next_question} - {before._questions[1]}
    answers = dict.fromkeys(wrong, False)
    assert losp_community(G, [0, 1, 2], answers=answers) == before.nodes - wrong


def test_a_no_about_a_runner_up_among_the_questions_is_a_correction():
    G, before = blocks_with_a_wide_answer()
    node = before._questions[1]
    assert losp_community(G, [0, 1, 2], answers={node: False}) == before.nodes - {node}


def test_a_no_about_a_runner_up_after_a_dialogue_is_a_correction():
    G, _ = blocks_with_a_wide_answer()
    answers = dialogue(G, [0, 1, 2], truth=range(100), count=3)
    before = losp_expansion(G, [0, 1, 2], answers=answers)
    node = before._questions[1]
    after = losp_expansion(G, [0, 1, 2], answers=answers | {node: False})
    assert after.ranking == [other for other in before.ranking if other != node]


def test_a_correction_about_a_runner_up_does_not_displace_the_next_question():
    G, before = blocks_with_a_wide_answer()
    after = losp_expansion(G, [0, 1, 2], answers={before._questions[1]: False})
    assert after.next_question == before.next_question


def test_corrections_move_no_ties_among_labels_that_have_no_order():
    G = nx.relabel_nodes(zoo.ZOO["grid"](), {node: object() for node in range(49)})
    before = losp_expansion(G, seed := next(iter(G)))
    wrong = dict.fromkeys(before.ranking[20::2], False)
    assert losp_expansion(G, seed, answers=wrong).ranking == [
        node for node in before.ranking if node not in wrong
    ]


def test_noes_to_our_questions_do_shrink_the_community():
    G, _ = blocks_with_a_wide_answer()
    answers = dialogue(G, [0, 1, 2], truth=(), count=8)
    assert len(losp_community(G, [0, 1, 2], answers=answers)) < 20


def test_noes_to_our_questions_count_after_as_many_corrections():
    G, before = blocks_with_a_wide_answer()
    wrong = dict.fromkeys(before.ranking[71:76], False)
    answers = dialogue(G, [0, 1, 2], truth=(), count=5, answers=wrong)
    replies = {node: False for node in answers if node not in wrong}
    found = losp_community(G, [0, 1, 2], answers=answers)
    assert found == losp_community(G, [0, 1, 2], answers=replies) - set(wrong)
    assert len(found) < len(before.nodes) / 2


def test_corrections_before_or_after_the_questions_only_take_their_nodes_out():
    G, truth, wrong = prepare(zoo.firm()), set(range(40)) - {3, 7}, {3: False, 7: False}
    first = dialogue(G, [0], truth, count=6, answers=wrong)
    for answers in (first, dialogue(G, [0], truth, count=6) | wrong, dict(sorted(first.items()))):
        assert losp_community(G, 0, answers=answers) == truth


def test_questions_may_be_skipped():
    G, answers, skipped = blocks_with_a_wide_answer()[0], {}, set()
    for _ in range(8):
        questions = losp_expansion(G, [0, 1, 2], answers=answers)._questions
        first, second, *_ = (node for node in questions if node not in skipped)
        if len(answers) % 3:
            answers[first] = False
        else:
            skipped.add(first)
            answers[second] = False
    assert len(losp_community(G, [0, 1, 2], answers=answers)) < 20


def two_wings():
    """A core that is linked equally to two large blocks, so the edges cannot say which is meant."""
    chances = [[0.9, 0.1, 0.1, 0], [0.1, 0.3, 0, 0.004], [0.1, 0, 0.3, 0.004]]
    return nx.stochastic_block_model([10, 60, 60, 300], [*chances, [0, 0.004, 0.004, 0.03]], seed=1)


@pytest.mark.parametrize("wing", [range(10, 70), range(70, 130)])
def test_answers_reorder_the_ranking(wing):
    G, truth = prepare(two_wings()), {*range(10), *wing}
    answers = dialogue(G, [0, 1], truth, count=20)
    expansion = losp_expansion(G, [0, 1], answers=answers)
    assert f1_score(expansion.nodes, truth) > 0.95
    assert f1_score(expansion.ranking[:70], truth) > 0.95
    assert verify(expansion).ok


@pytest.mark.parametrize("wing", [range(10, 70), range(70, 130)])
def test_members_that_the_caller_picks_lift_the_nodes_like_them(wing):
    answers = dict.fromkeys(wing[::15], True)
    ranking = losp_expansion(two_wings(), [0, 1], answers=answers, size=70).ranking
    assert len(set(ranking[:70]).intersection(wing)) > 50


def test_with_the_same_answers_every_way_to_say_the_size_cuts_one_ranking():
    G = prepare(two_wings())
    answers = dialogue(G, [0, 1], range(70)) | {300: False, 65: True}
    ranking = losp_expansion(G, [0, 1], answers=answers, size=400).ranking
    ways = [{"expected_size": n} for n in (8, 60, 300)] + [{"resolution": r} for r in (0.01, 50)]
    found = [losp_expansion(G, [0, 1], answers=answers, **way) for way in [*ways, {"max_size": 20}]]
    assert all(x.nodes == set(ranking[: len(x.nodes)]) and verify(x).ok for x in found)
    assert len(found[0].nodes) < len(found[2].nodes)


@given(st.integers(0, 2**32), st.integers(1, 6), st.sampled_from([1e-6, 1e6]))
def test_the_dialogue_depends_neither_on_labels_nor_on_the_unit(seed, seed_count, unit):
    rng, G = np.random.default_rng(seed), zoo.blocks(30, 6, 6, 2, seed)
    nx.set_edge_attributes(G, {edge: rng.uniform(0.5, 2) for edge in G.edges}, "weight")
    name, seeds = rng.permutation(len(G)).tolist(), list(range(seed_count))
    H = nx.empty_graph(len(G))
    H.add_weighted_edges_from((name[u], name[v], unit * w) for u, v, w in G.edges(data="weight"))
    first = dialogue(G, seeds, range(60), count=3) | {59: True}
    second = dialogue(H, name[:seed_count], name[:60], count=3) | {name[59]: True}
    assert [name[node] for node in first if node is not None] == [
        x for x in second if x is not None
    ]
    found = losp_community(G, seeds, answers=first)
    assert {name[node] for node in found} == losp_community(H, name[:seed_count], answers=second)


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
    large, small = (losp_expansion(G, 0, answers=dialogue(G, [0], range(n), 8)) for n in (40, 10))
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


def test_there_is_no_question_if_nothing_is_left_to_ask():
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
    answers = pytest.importorskip("pandas").Series(
        dialogue(zoo.firm(), [0], range(40)) | {3: False}
    )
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


def test_verify_notices_a_wrong_cut_or_a_lost_node_in_a_reordered_ranking():
    expansion = losp_expansion(zoo.firm(), 0, answers=dialogue(zoo.firm(), [0], range(40)))
    before = expansion._uncorrected
    assert "not checked: which answers are replies" in str(verify(expansion))
    for changed, fault in [
        ({"f1": np.roll(before.f1, 5)}, "the highest F1 to expect is at"),
        ({"grown": before.grown[:-1]}, "added a node to the ranking"),
        ({"ranking": before.ranking[::-1]}, "not the one that was cut"),
    ]:
        report = verify(replace(expansion, _uncorrected=before._replace(**changed)))
        assert fault in report.checks["boundary"].detail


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
