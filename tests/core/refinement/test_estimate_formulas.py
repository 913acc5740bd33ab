"""From the networks' output to memberships and F1, against naive formulas."""

import numpy as np
import pytest
import zoo
from scipy.special import expit, logit, softmax

from losp_graphs import prepare
from losp_graphs.core.refinement import estimates
from losp_graphs.core.refinement.cut import SizePrior, best_cut, probabilities_of
from losp_graphs.core.refinement.scorer import evaluate
from losp_graphs.core.refinement.stopping import ScoredPrefixes
from losp_graphs.query.answers import corrected
from losp_graphs.query.options import checked_options
from losp_graphs.query.plan import plan_for
from losp_graphs.query.single import Query, run


@pytest.fixture(scope="module")
def result():
    plan = plan_for(checked_options({}), for_many=True)
    return run(prepare(zoo.blocks(15, 8, 5, 3)), Query([0, 1], size=120), plan)


def test_the_inputs():
    sizes, features = np.array([1, 200, 400, 90_000]), np.arange(8.0).reshape(4, 2)
    probabilities = np.array([0.2, 0.5, 0.3, 0])
    inputs = estimates.estimate_inputs(
        ScoredPrefixes(sizes, features, None, 0, 0, 0), probabilities, 1
    )
    tails, past_cut = logit([0.999, 0.8, 0.3, 0.001]), [-5, 0, np.log(2), 5]
    expected = [*features.T, [2] * 4, [3] * 4, tails, best_cut(sizes, probabilities)[1], past_cut]
    assert np.allclose(inputs.T, expected)


@pytest.mark.parametrize(
    ("cut", "levels_range", "guess", "expected"),
    [(2, 0, 0, 50), (9, 60, 0, 90), (9, 600, 0, 600), (9, 600, 5, 90), (900, 60, 0, 2000)],
)
def test_the_range_of_the_estimates(cut, levels_range, guess, expected):
    prefixes = ScoredPrefixes(np.array([1]), None, None, 50, 50, levels_range)
    assert estimates.estimated_range(prefixes, cut, SizePrior(expected_size=guess)) == expected


def test_a_steady_fall_becomes_a_straight_line():
    ends = np.array([2, 5, 8, 13, 20])
    smooth = estimates._falling_smoothly(ends, -0.01 * np.array([4, 7, 11, 17]))
    assert smooth == pytest.approx(-0.01 * np.arange(3, 21))


def test_a_sharp_boundary_stays_sharp_and_equal_stretches_share_a_line():
    smooth = estimates._falling_smoothly(np.array([1, 4, 6, 9, 11]), np.array([5.0, 5, -5, -5]))
    steps = np.arange(-2, 3)
    assert smooth == pytest.approx([*(5 - steps / 4), *(-5 - steps / 9)])


def test_a_rise_is_averaged_within_the_range_and_capped_beyond_it():
    sizes, log_odds = np.array([2, 3, 4, 5, 6]), np.array([-9.0, 3, 0, 2, 7])
    found = estimates._memberships(sizes, log_odds, 5, 7)
    assert found == pytest.approx([1, 1, *expit([3, 1.2, 1, 0.8]), 0])
    assert estimates._memberships(sizes[:1], log_odds[:1], 2, 2).tolist() == [1, 1]
    assert estimates._memberships(sizes[:2], log_odds[:2], 2, 3) == pytest.approx([1, 1, expit(3)])


@pytest.mark.parametrize("guess", [0.0, 70.0])
def test_the_estimates_are_the_networks_output(result, guess):
    prefixes, scorer = result.state.prefixes._replace(levels_range=120), result.state.scorer
    sizes, prior, plain = prefixes.sizes, SizePrior(expected_size=guess), softmax(prefixes.logits)
    found = estimates.estimate(prefixes, scorer, sizes[9], prior)
    views = [(probabilities_of(sizes, prefixes.logits, 120, prior), 9)]
    views += [(plain, best_cut(sizes, plain)[0])] * bool(guess)
    inputs = [estimates.estimate_inputs(prefixes, *view) for view in views]
    f1, shares = (np.mean([evaluate(net, x) for x in inputs], 0) for net in scorer[2:])
    assert found.f1[sizes - 1] == pytest.approx(expit(f1))
    assert found.membership == pytest.approx(estimates._memberships(sizes, shares, 120, 120))
    assert sizes[9] in found.levels


def test_answers_replace_the_memberships_of_their_nodes(result):
    state, ranked, prior = result.state, result.nodes[result.ranking], SizePrior()
    answers, cut = (ranked[[3, 30]], ranked[[6, 50]]), state.prefixes.sizes[12]
    before = estimates.estimate(state.prefixes, state.scorer, cut, prior)
    after = corrected(result._replace(cut=cut, estimates=before), *answers).estimates
    others = np.delete(np.arange(120), [3, 30, 6, 50])
    assert after.membership == pytest.approx([1, 1, *before.membership[others]])
    for k in (2, 10, cut, 40, 80):
        hits = before.membership[:k].sum()
        missed = 2 * hits / before.f1[k - 1] - k - hits
        missed -= sum(before.membership[at] for at in (3, 30, 6, 50) if at >= k)
        hits, size = before.membership[others[others < k]].sum() + 2, np.sum(others < k) + 2
        assert after.f1[size - 1] == pytest.approx(
            min(1, 2 * hits / (size + hits + max(0, missed)))
        )
    assert after.levels == sorted({np.sum(others < level) + 2 for level in before.levels})
