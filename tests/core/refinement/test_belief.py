"""The model of answers, against its formulas written out and against sampling."""

import networkx as nx
import numpy as np
import pytest
import zoo
from scipy.special import expit, logit, softmax

from losp_graphs import prepare
from losp_graphs.core.refinement.belief import Belief, Chances, cut_by_chances, order_of
from losp_graphs.core.refinement.cut import SizePrior
from losp_graphs.core.refinement.likeness import leanings, signals_of
from losp_graphs.core.subgraph import induce
from losp_graphs.query.options import checked_options
from losp_graphs.query.plan import plan_for
from losp_graphs.query.single import Query, run

SHAPES = [(0.985, 24, 0.005, 0.8), (0.9, 3.8, 0.027, 4.6), (0.38, 2, 0.036, 5.4)]
LENGTH = 60


def signals_in(G, nodes, seed_count=1):
    return signals_of(induce(prepare(G).rows, np.array(nodes)), seed_count)


@pytest.fixture
def belief():
    G, plan = zoo.blocks(15, 12), plan_for(checked_options({}), for_many=True)
    result = run(prepare(G), Query([0, 1], size=LENGTH), plan)
    signals = signals_in(G, result.nodes[result.ranking[:LENGTH]], 2)
    return Belief(result.state.prefixes, signals, False)


def prior_chances(belief):
    high, steepness, low, _ = np.repeat(SHAPES, len(belief.sizes) // 3, axis=0).T[..., None]
    ratios = (np.arange(LENGTH) + 0.5) / belief.sizes[:, None]
    tails = low / (1 + ratios) ** 0.7
    return tails + (high - tails) / (1 + ratios**steepness)


def chances_now(belief):
    return belief._predict(np.arange(len(belief.sizes)), np.arange(LENGTH))[0]


def test_the_prior_is_a_distribution_whose_last_size_lies_past_the_nodes(belief):
    assert np.exp(belief.logits).sum() == pytest.approx(1)
    assert (belief.sizes[0], belief.sizes[-1]) == (2, 2 * LENGTH)
    assert chances_now(belief) == pytest.approx(prior_chances(belief))


@pytest.mark.parametrize("is_member", [True, False])
def test_a_reply_reweighs_the_hypotheses_by_bayes_rule(belief, is_member):
    yes = 0.035 + 0.93 * prior_chances(belief)[:, 20]
    expected = softmax(belief.logits) * (yes if is_member else 1 - yes)
    belief.learn_reply(20, is_member)
    assert softmax(belief.logits) == pytest.approx(expected / expected.sum())


@pytest.mark.parametrize("is_member", [True, False])
def test_a_reply_moves_the_other_nodes_as_sampling_does(belief, is_member):
    at = len(belief.sizes) // 3 + int(np.searchsorted(np.unique(belief.sizes), 20))
    belief.logits[at] += 50
    before, spread = prior_chances(belief)[at], SHAPES[1][3]
    terms = spread * np.random.default_rng(0).normal(size=(40_000, 64)) @ belief.signals.T
    drawn = expit(logit(before) * np.sqrt(1 + np.pi / 8 * terms.var(axis=0)) + terms)
    yes = 0.035 + 0.93 * drawn[:, 20]
    after = np.average(drawn, axis=0, weights=yes if is_member else 1 - yes)
    belief.learn_reply(20, is_member)
    assert np.abs(after - before).max() > 0.2
    assert chances_now(belief)[at] == pytest.approx(after, abs=0.05)


def test_a_picked_member_counts_by_its_share_among_its_rivals(belief):
    chances, rivals = prior_chances(belief), np.setdiff1d(np.arange(15, LENGTH), 20)
    anywhere = 1 / 21 / np.sum(1 / np.arange(16, LENGTH + 1))
    typical = chances[:, 20] / (1 + chances[:, rivals].sum(axis=1))
    expected = softmax(belief.logits) * (0.75 * typical + 0.25 * anywhere)
    belief.learn_member(20, np.arange(LENGTH) < 15)
    assert softmax(belief.logits) == pytest.approx(expected / expected.sum())


def test_known_nodes_are_certain_and_are_not_asked_about(belief):
    belief.learn_reply(20, True)
    belief.learn_reply(5, False)
    chances = belief.chances(SizePrior())
    assert (chances.members[:, [0, 1, 20, 5]] == [1, 1, 1, 0]).all()
    assert order_of(chances)[:3].tolist() == [0, 1, 20]
    assert sorted(order_of(chances)[3:]) == sorted(belief.questions())
    assert 5 not in order_of(chances)


def test_the_cut_has_the_highest_f1_to_expect():
    members = np.array([[1, 0.1, 0.9, 0.1], [1, 0.8, 0.9, 0.2]])
    chances = Chances(np.array([0.75, 0.25]), members, np.array([0, 1.1]))
    order = order_of(chances)
    cut, estimates = cut_by_chances(chances, order, 6)
    first = 2 * np.array([1, 1.9, 2, 2.1]) / (np.arange(1, 5) + 2.1)
    second = 2 * np.array([1, 1.9, 2.7, 2.9]) / (np.arange(1, 5) + 4)
    assert (order.tolist(), cut, estimates.levels) == ([0, 2, 1, 3], 2, [2, 3])
    assert estimates.f1[:4] == pytest.approx(0.75 * first + 0.25 * second)
    assert estimates.f1[3] > estimates.f1[4] > estimates.f1[5]
    assert estimates.membership == pytest.approx([1, 0.9, 0.275, 0.125, 0, 0])


@pytest.mark.parametrize("make", [zoo.blocks, zoo.weighted_blocks])
def test_nodes_of_one_block_are_alike(make):
    signals = signals_in(make(), range(100))
    likeness, block = signals @ signals.T, np.arange(100) // 20
    assert likeness.diagonal() == pytest.approx(1, abs=1e-4)
    assert likeness[block[:, None] == block].mean() > 0.9
    assert likeness[block[:, None] != block].mean() < 0
    leaning = leanings(signals, np.array([1, 2, 21, 22]), np.array([True, True, False, False]))
    assert leaning[:20].min() > leaning[40:].mean() > leaning[20:40].mean()


def test_the_order_of_the_seeds_does_not_change_the_signals():
    first, second = (
        signals_in(zoo.blocks(), [*seeds, *range(3, 100)], 3) for seeds in ([0, 1, 2], [2, 0, 1])
    )
    assert first[3:] == pytest.approx(second[3:])


@pytest.mark.parametrize("G", [nx.empty_graph(3), nx.path_graph(2), nx.complete_graph(9)])
def test_signals_stay_finite_where_there_is_nothing_to_tell_apart(G):
    assert (np.linalg.norm(signals_in(G, list(G)), axis=1) <= 1).all()
