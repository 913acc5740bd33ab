"""The parts of the exact solution in two dimensions, on plain arrays."""

import pickle
from itertools import combinations

import numpy as np
import pytest

from losp_graphs.core.paper.closed_form import (
    InfeasibleError,
    best_shift,
    is_feasible,
    line_through,
    scaled_scores,
    shift_range,
)


@pytest.mark.parametrize("steepness", [1 / 16, 1, 4])
def test_best_shift_is_the_optimum_nearest_zero(steepness):
    rng = np.random.default_rng(0)
    for count in rng.integers(1, 8, 400):
        heights, slopes = rng.integers(1, 10, count) / 4, steepness * rng.integers(-4, 5, count)
        low, high = -rng.choice([0.25, 2, 50]), rng.choice([0.25, 3, 50])
        crossings = [
            (heights[a] - heights[b]) / (slopes[b] - slopes[a])
            for a, b in combinations(range(count), 2)
            if slopes[a] != slopes[b]
        ]
        shifts = np.clip([0, low, high, *crossings], low, high)
        levels = (heights + np.outer(shifts, slopes)).min(axis=1)
        expected = min(shifts[levels >= levels.max() - 1e-12], key=abs)
        assert best_shift(heights, 1.0 * slopes, low, high) == pytest.approx(expected)


def test_the_shift_ends_where_a_score_reaches_zero():
    anchor, direction = np.array([0.5, 0.25, 0.0, 0.1]), np.array([0.125, -0.05, 0.0, 0.01])
    assert shift_range(anchor, direction) == pytest.approx((-4, 5))


@pytest.mark.parametrize("direction", [[0.0, 0.0], [1e-9, 0.0], [0.0, -1e-9]])
def test_a_direction_without_both_signs_is_rounding(direction):
    assert shift_range(np.ones(2), np.array(direction)) == (0, 0)


def test_a_change_is_measured_against_the_nodes_own_score():
    anchor, direction = line_through(np.array([[2, 2, 4e-30, 0], [0.5, 0.5, 3e-30, 0]]))
    assert anchor == pytest.approx([1, 1, 4e-30, 0], rel=1e-9, abs=0)
    assert direction == pytest.approx([0, 0, -2e-30, 0], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("changes", "kept"),
    [
        ([0.5, 1e-9, 1e-11], [True, True, False]),
        ([1e-6, 1e-12, 1e-14], [True, True, False]),
        ([1e-9, 1e-14, 4e-16], [True, True, False]),
        ([1e-11, 1e-12, 0], [False, False, False]),
    ],
    ids=["moving", "settling", "all but settled", "settled"],
)
def test_what_counts_as_rounding_falls_as_the_walk_settles(changes, kept):
    changes = np.r_[changes, np.negative(changes)]
    _, direction = line_through(np.array([1 + changes, 1 - changes]))
    assert (direction != 0).tolist() == kept * 2


def test_a_score_that_cancels_is_zero_but_a_tiny_one_stays():
    anchor, offset = np.array([1, 1, 1e-20, 1, 1]), np.array([1, 3, 0, 1e-12 - 1, -1e-12 - 1])
    assert scaled_scores(anchor, offset, 2) == pytest.approx(
        [0.5, 1, 2.5e-21, 0, 0], rel=1e-9, abs=0
    )


def test_the_walk_must_be_able_to_stand_on_every_seed():
    anchor = np.array([0.5, 0.0, 0.5])
    assert is_feasible(anchor, 1)
    assert not is_feasible(anchor, 2)


def test_an_infeasible_problem_keeps_its_message_between_processes():
    assert "bipartite" in str(InfeasibleError())
    assert str(pickle.loads(pickle.dumps(InfeasibleError("seed set 3")))) == "seed set 3"
