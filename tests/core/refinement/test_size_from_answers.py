"""What answers say of the size, and the worth of a question, against Bayes' rule written out."""

import numpy as np
import pytest
import zoo
from scipy.stats import entropy

from losp_graphs import prepare
from losp_graphs.core.refinement import answers as model
from losp_graphs.core.refinement.cut import SizePrior
from losp_graphs.query.options import checked_options
from losp_graphs.query.plan import plan_for
from losp_graphs.query.single import Query, run

KINDS = [(0.98, 30, 0.01), (0.92, 4, 0.02), (0.7, 2, 0.08)]


def probability_of_yes(rank, sizes):
    ratio = np.minimum(3, (rank - 0.5) / sizes)
    return np.array([low + (high - low) * (ratio < 3) / (1 + ratio**p) for high, p, low in KINDS])


def prior_of(prefixes):
    sizes, is_counted = prefixes.sizes, prefixes.sizes <= (prefixes.levels_range or prefixes.length)
    tempered, plain = np.exp(0.8 * prefixes.logits), np.exp(prefixes.logits) * is_counted
    overlaps = 2 * np.minimum.outer(sizes, sizes) / np.add.outer(sizes, sizes) @ plain / plain.sum()
    soft = np.clip(3 * (1 - overlaps), 0.01, 1)
    fitted = tempered / tempered[is_counted].sum() * [soft**0, soft, soft] / (1 + 2 * soft)
    larger = ((sizes + 1) / sizes[0]) ** -0.3
    return 0.92 * fitted + 0.08 * (np.r_[1, larger[:-1]] - larger) / 3


@pytest.fixture(scope="module")
def case():
    plan = plan_for(checked_options({}), for_many=True)
    result = run(prepare(zoo.blocks(15, 12))._snapshot, Query([0, 1], size=60), plan)
    ranked = result.nodes[result.ranking]
    unranked = min(set(range(180)) - set(ranked))
    answers = model.Answers(ranked[[4, 25]], np.array([ranked[8], unranked]))
    sizes, prior = result.state.prefixes.sizes, prior_of(result.state.prefixes)
    yes = probability_of_yes(5, sizes) * probability_of_yes(26, sizes)
    no = (1 - probability_of_yes(9, sizes)) * (1 - probability_of_yes(np.inf, sizes))
    return result.state, answers, prior, prior * yes * no


def test_the_logits_follow_bayes_rule(case):
    state, answers, prior, posterior = case
    assert model.prefixes_given(state, answers).logits == pytest.approx(np.log(posterior.sum(0)))
    assert np.exp(model.log_likelihoods(state, answers)) == pytest.approx(
        posterior.sum(0) / prior.sum(0)
    )
    assert model.prefixes_given(state, model.Answers(*[np.empty(0, int)] * 2)) is state.prefixes


def test_a_prefix_gains_each_yes_and_loses_each_no(case):
    sizes = np.array([2, 4, 5, 8, 9, 25, 26])
    assert model.corrected_sizes(*case[:2], sizes).tolist() == [4, 6, 6, 9, 9, 25, 25]


@pytest.mark.parametrize(("largest", "most"), [(50, 99), (50, 10), (7, 99)])
def test_questions_come_in_the_order_of_their_information(case, largest, most):
    state, answers, _, posterior = case
    sizes, worth = state.prefixes.sizes, {}
    weights = posterior.sum(axis=0) * (sizes <= largest)
    for rank in [r for r in range(3, largest + 1) if r not in (5, 9, 26)][:most]:
        yes = (probability_of_yes(rank, sizes) * posterior).sum(axis=0) / posterior.sum(axis=0)
        joint = np.array([yes, 1 - yes]) * weights
        worth[rank] = (
            entropy(joint.sum(axis=0)) + entropy(joint.sum(axis=1)) - entropy(joint.ravel())
        )
    ranks = [
        rank for rank in sorted(worth, key=lambda r: -round(worth[r], 9)) if worth[rank] >= 1e-3
    ]
    asked = model.questions(state, answers, SizePrior(), largest, most)
    assert asked.tolist() == [state.ranking[rank - 1] for rank in ranks]


def test_of_many_questions_a_few_are_weighed_that_lie_evenly_on_a_log_scale(case, monkeypatch):
    state, answers, *_ = case
    every = model.questions(state, answers, SizePrior(), 50, 30).tolist()
    monkeypatch.setattr(model, "QUESTIONS", 4)
    # The 1st, 3rd, 9th and 30th of the ranks that have no answer.
    weighed = state.ranking[np.array([3, 6, 13, 35]) - 1]
    expected = [node for node in every if node in weighed]
    assert model.questions(state, answers, SizePrior(), 50, 30).tolist() == expected != []


def test_a_node_that_is_not_ranked_has_an_infinite_rank(case):
    assert model.ranks_of(case[0], np.array([-1, 1, 10**6])).tolist() == [np.inf, 2, np.inf]
