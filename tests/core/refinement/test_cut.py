"""The scorer's arithmetic, the rule that stops the search, and the choice of the cut."""

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from losp_graphs.core.refinement import stopping
from losp_graphs.core.refinement.cut import SizePrior, best_cut, probabilities_of
from losp_graphs.core.refinement.features import FEATURES
from losp_graphs.core.refinement.scorer import INPUTS, Network, Scorer, evaluate

SIZES = np.array([3, 4, 5, 8, 20, 21, 22, 24, 60, 200])


def test_a_network_follows_its_formula():
    rng = np.random.default_rng(0)
    hidden, output, inputs = rng.normal(size=(4, 5)), rng.normal(size=6), rng.normal(size=(7, 3))
    expected = np.tanh(inputs @ hidden[:-1] + hidden[-1]) @ output[:-1] + output[-1]
    assert evaluate(Network(hidden, output), inputs) == pytest.approx(expected)


@pytest.mark.parametrize(
    "prior", [SizePrior(), SizePrior(0.5), SizePrior(3.0, 1.0), SizePrior(1.0, 9.0)]
)
@pytest.mark.parametrize("offset", [-900, 0, 900])
def test_the_probabilities_follow_their_formula(prior, offset):
    logits, sizes = np.random.default_rng(0).normal(offset, size=len(SIZES)), SIZES[:-1]
    tilted = logits[:-1] - 2 * np.log(prior.resolution) * np.log(sizes)
    if prior.expected_size:
        tilted -= 2 * np.log(sizes / prior.expected_size) ** 2
    assert probabilities_of(SIZES, logits, 60, prior) == pytest.approx([*softmax(tilted), 0])


def test_the_cut_is_the_likeliest_size_near_the_best_expected_overlap():
    overlaps, moved = 2 * np.minimum.outer(SIZES, SIZES) / np.add.outer(SIZES, SIZES), 0
    for probabilities in np.random.default_rng(0).dirichlet(np.full(len(SIZES), 0.4), 60):
        at, expected = best_cut(SIZES, probabilities)
        assert expected == pytest.approx(overlaps @ probabilities)
        is_near = np.abs(np.log(SIZES / SIZES[expected.argmax()])) <= np.log(1.12)
        assert at == (probabilities * is_near).argmax()
        moved += at != expected.argmax()
    assert moved


@pytest.mark.parametrize("sizes", [[3, 30], [20, 21]])
def test_of_two_equal_cuts_the_smaller_is_taken(sizes):
    assert best_cut(np.array(sizes), np.array([0.5, 0.5]))[0] == 0


def scorer_with(continue_log_odds):
    """Its logit for a candidate is 9 times the tanh of the first feature."""
    networks = {
        name: Network(np.eye(len(inputs) + 1, 1), np.array([9.0, 0]))
        for name, inputs in INPUTS.items()
    }
    constant = networks["continuation"]._replace(output=np.array([0, continue_log_odds], float))
    return Scorer(**networks | {"continuation": constant})


def after(
    *log_odds, length=30, likeliest=3, is_last=False, is_in_clique=False, joined=1, rise=0.11
):
    """Return the prefixes after a round for each of the `log_odds`, each twice as long."""
    prefixes = stopping.no_prefixes(3)
    for number, value in enumerate(log_odds):
        scored = length * 2**number
        sizes = np.array([scored] if number else sorted({3, likeliest, scored}))
        features = np.outer(sizes == likeliest, np.ones(len(FEATURES)))
        features[:, FEATURES.index("joined_seeds")] = np.where(
            sizes == 3, min(joined, 0.5 + (likeliest == 3)), joined
        )
        features[:, FEATURES.index("cohesion")] = np.log(0.3 + rise * (sizes == scored))
        latest = stopping.Round(0, 0, scored, sizes, features, is_last, is_in_clique)
        prefixes = stopping.with_round(prefixes, latest, scorer_with(value))
    return prefixes


@pytest.mark.parametrize(
    ("log_odds", "given", "ranges"),
    [
        ([0.1, 0], {}, (0, 0)),
        ([0.1, -0.1, -1.9], {}, (60, 0)),
        ([-0.1, 5, -2.1, -9], {}, (30, 120)),
        ([5], {"is_last": True}, (30, 30)),
        ([-9], {"is_in_clique": True}, (0, 0)),
        ([-9], {"is_in_clique": True, "is_last": True}, (30, 30)),
        ([-9], {"joined": 0.5}, (0, 0)),
        ([-9], {"joined": 0.5, "is_last": True}, (30, 30)),
        ([-9], {"joined": 0.5, "length": 999, "likeliest": 30}, (0, 0)),
        ([-9], {"joined": 0.5, "length": 999, "likeliest": 31}, (999, 999)),
        ([-9], {"joined": 0.5, "length": 1000}, (1000, 1000)),
        ([-9], {"likeliest": 26}, (30, 30)),
        ([-9], {"likeliest": 27}, (0, 0)),
        ([5], {"length": 19_999}, (0, 0)),
        ([5], {"length": 20_000, "likeliest": 1999}, (20_000, 20_000)),
        ([5], {"length": 20_000, "likeliest": 2000}, (0, 0)),
        ([5], {"length": 20_000, "likeliest": 2000, "rise": 0.09}, (20_000, 20_000)),
        ([5], {"length": 19_999, "likeliest": 2000, "rise": 0.09}, (0, 0)),
    ],
)
def test_each_search_stops_at_the_first_round_under_its_threshold(log_odds, given, ranges):
    prefixes = after(*log_odds, **given)
    assert (prefixes.cut_range, prefixes.levels_range) == ranges


@pytest.mark.parametrize("last", [200, 9000])
def test_the_inputs_of_continuation(last):
    features = np.random.default_rng(0).normal(size=(3, len(FEATURES)))
    sizes, logits = np.array([3, 10, last]), np.array([1.0, 2, -1])
    summary = (
        logsumexp(logits),
        min(5, np.log(last / 10)),
        features[1, FEATURES.index("joined_seeds")],
    )
    [row] = stopping.continuation_inputs(sizes, features, logits)
    assert row == pytest.approx([*features[2], *summary])


@pytest.mark.parametrize(
    ("log_odds", "prior", "largest", "is_enough"),
    [
        (1, SizePrior(), 0, False),
        (-1, SizePrior(), 30, True),
        (-1, SizePrior(resolution=4), 30, True),
        (-1, SizePrior(resolution=0.25), 120, False),
        (-1, SizePrior(resolution=1e-6), 20_000, False),
        (-1, SizePrior(expected_size=20), 40, False),
        (-1, SizePrior(expected_size=12), 30, True),
        (-1, SizePrior(expected_size=5), 15, True),
        (1, SizePrior(expected_size=1), 3, True),
        (1, SizePrior(expected_size=12), 36, False),
        (1, SizePrior(search_limit=1), 1, True),
        (1, SizePrior(search_limit=50), 50, False),
        (-1, SizePrior(search_limit=50), 30, True),
    ],
)
def test_the_largest_size_that_counts(log_odds, prior, largest, is_enough):
    prefixes = after(log_odds)
    assert stopping.largest_size(prefixes, prior) == largest
    assert stopping.are_enough(prefixes, prior, 30) == is_enough
    assert not stopping.are_enough(prefixes, prior, 31)
    assert not stopping.are_enough(stopping.no_prefixes(3), prior, 0)


def test_the_cut_is_among_the_sizes_that_count():
    prefixes = after(-1, 5, likeliest=60)
    assert stopping.cut_of(prefixes, SizePrior(expected_size=60)) == 60
    assert stopping.cut_of(prefixes, SizePrior(search_limit=29)) == 3


def test_before_the_first_round_not_even_the_seeds_are_scored():
    assert stopping.no_prefixes(3).length == 2


def test_a_search_may_stop_at_one_node():
    prefixes = stopping.ScoredPrefixes(np.array([1]), None, np.zeros(1), 1, 1, 1)
    assert stopping.are_enough(prefixes, SizePrior(), 0)
