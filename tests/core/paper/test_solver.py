"""The calls to cvxpy, and the steps that make its answer exact, on plain arrays."""

from unittest.mock import Mock

import cvxpy
import networkx as nx
import numpy as np
import oracles
import pytest

from losp_graphs import losp_community
from losp_graphs.core.paper import sparse_code
from losp_graphs.core.paper.closed_form import best_shift, line_through, shift_range
from losp_graphs.core.paper.subspace import spanned_by


def random_basis(dimension, size, seed=0):
    return np.random.default_rng(seed).random((dimension, size)) ** 2


def table_of(basis, seed_count):
    return sparse_code._constraints(*spanned_by(basis), seed_count)


@pytest.fixture
def maximise(monkeypatch):
    spy = Mock(wraps=sparse_code._maximise)
    monkeypatch.setattr(sparse_code, "_maximise", spy)
    return spy


def test_a_solver_is_named_in_any_case_and_must_be_installed():
    assert sparse_code.installed_solver("Clarabel") == "CLARABEL"
    with pytest.raises(ValueError, match=r"installed \(.*CLARABEL.*not 'abacus'"):
        sparse_code.installed_solver("abacus")


@pytest.mark.parametrize("dimension", [4, 6])
def test_the_optimum_is_the_literal_problems_though_the_solver_sees_few_rows(dimension, maximise):
    basis = random_basis(dimension, 300)
    y = sparse_code.sparse_code(*spanned_by(basis), 3, "CLARABEL")
    assert y.sum() == pytest.approx(oracles.literal_problem(basis.T, 3).fun, rel=1e-9)
    sizes = [len(call.args[0]) for call in maximise.call_args_list]
    assert len(sizes) > 1
    assert sizes[0] <= 3 + 2 * (dimension - 1)
    assert max(sizes) < 100


def test_one_direction_takes_one_call_with_two_rows_besides_the_seeds(maximise):
    sparse_code.sparse_code(*spanned_by(random_basis(2, 300)), 3, "CLARABEL")
    assert [len(call.args[0]) for call in maximise.call_args_list] == [5]


def test_the_two_rows_are_those_that_bound_the_shift(maximise):
    table = table_of(random_basis(2, 300), 3)
    sparse_code._optimum(table, 3, "CLARABEL")
    slopes = table[3:, 0]
    assert set(maximise.call_args.args[0][3:, 0]) == {slopes.min(), slopes.max()}


def test_all_the_rows_are_used_if_the_extreme_ones_leave_no_bound():
    # The level rises with a + b, which only the last row limits.
    rows = [[1, 1, -1, 1], [-3, 3, 0, 1], [3, -3, 0, 1], [-1, -1, 0, 1]]
    table = np.array(rows, float)
    point, multipliers, _ = sparse_code._optimum(table, 1, "CLARABEL")
    assert point[-1] == pytest.approx(2)
    assert multipliers == pytest.approx([1, 0, 0, 1], abs=1e-6)
    with pytest.raises(ValueError, match=r"no optimum .*unbounded"):
        sparse_code._optimum(table[:-1], 1, "CLARABEL")


@pytest.mark.parametrize(("rows", "padded"), [(2, 8), (8, 8), (9, 16), (16, 16), (17, 32)])
def test_problems_come_in_few_shapes(rows, padded, monkeypatch):
    problem = Mock(wraps=sparse_code._problem)
    monkeypatch.setattr(sparse_code, "_problem", problem)
    table = np.column_stack([-np.ones(rows), 5 + np.arange(rows)])
    assert sparse_code._maximise(table, "CLARABEL").point == pytest.approx([5])
    problem.assert_called_once_with(padded, 1, "CLARABEL")


def test_an_answer_does_not_depend_on_the_problem_before():
    first, second = (table_of(random_basis(2, 5, seed), 3) for seed in (0, 1))
    points = [sparse_code._maximise(table, "OSQP").point for table in (first, second, first)]
    assert points[0].tolist() == points[2].tolist()


def test_ctrl_c_in_the_solver_leaves_no_half_compiled_problem(monkeypatch):
    monkeypatch.setattr(cvxpy.Problem, "solve", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        sparse_code._maximise(np.array([[-1.0, 1.0]]), "CLARABEL")
    assert sparse_code._problem.cache_info().currsize == 0


def test_a_lone_direction_is_as_long_as_the_anchor_allows():
    anchor, directions = np.array([0.5, 1e-9, 0]), np.array([[1e-8, -1e-10, 0], [0.1, 0, 0]])
    assert sparse_code._lengthened(directions[:1], anchor)[0] == pytest.approx([1e-7, -1e-9, 0])
    assert sparse_code._lengthened(directions, anchor) is directions


def test_the_vertex_on_a_line_is_reached_from_any_guess():
    rng = np.random.default_rng(0)
    for seed in range(50):
        anchor, direction = line_through(random_basis(2, 12, seed))
        exact = best_shift(anchor[:8], direction[:8], *shift_range(anchor, direction))
        guess = 10 * rng.permutation(8)
        assert sparse_code._vertex_on_line(anchor, direction, guess) == pytest.approx(exact)


# Rows in a, b and the level. Its optimum of 10 holds on a whole face.
FACE = {
    "level <= 10": [0, 0, -1, 10],
    "a + b >= 1": [1, 1, 0, -1],
    "a <= 3": [-1, 0, 0, 3],
    "b <= 1/4": [0, -1, 0, 0.25],
    "level >= 9.99": [0, 0, 1, -9.99],
    "level <= 10.5": [0, 0, -1, 10.5],
}
ROUGH = [2, 0, 10.0005]


@pytest.mark.parametrize(
    ("multipliers", "expected"),
    [
        ({"level <= 10": 1e-3}, [0.75, 0.25, 10]),
        ({"level <= 10": 1, "a <= 3": 0.5}, [0.75, 0.25, 10]),
        ({"level <= 10": 1, "a <= 3": 2}, [3, 0, 10]),
        ({"level <= 10": 1, "a <= 3": 2, "b <= 1/4": 2}, [3, 0.25, 10]),
        ({}, ROUGH),
        ({"level >= 9.99": 1}, ROUGH),
        ({"level <= 10.5": 1}, ROUGH),
        ({"level <= 10.5": 1, "a <= 3": 2, "b <= 1/4": 2}, ROUGH),
    ],
    ids=str,
)
def test_the_optimum_of_least_norm_is_taken_unless_the_multipliers_mislead(multipliers, expected):
    duals = np.array([multipliers.get(name, 0.0) for name in FACE])
    found = sparse_code._canonical(np.array([*FACE.values()], float), np.array(ROUGH), duals)
    assert found == pytest.approx(expected, abs=1e-9)


def test_an_optimum_that_breaks_a_constraint_is_refused(monkeypatch):
    anchor, directions = spanned_by(random_basis(3, 20))
    too_high = sparse_code.Optimum(np.array([0, 0, 1.001]), np.zeros(23), "optimal")
    monkeypatch.setattr(sparse_code, "_optimum", lambda *_: too_high)
    with pytest.raises(ValueError, match="no optimum"):
        sparse_code.sparse_code(anchor, directions, 3, "CLARABEL")


LIES = {
    "noise": lambda point: np.random.default_rng(0).normal(size=len(point)),
    "feasible, but not the best": lambda point: np.append(0 * point[:-1], 1),
    "a level too low": lambda point: np.append(point[:-1], 0.99 * point[-1]),
    "a level too high": lambda point: np.append(point[:-1], 1.01 * point[-1]),
    "the best level, elsewhere": lambda point: np.append(0.9 * point[:-1], point[-1]),
    "not a number": lambda point: point * np.nan,
}


def answer_with(change, monkeypatch):
    """Let the solver call its optimum optimal, after this change to it."""
    honest = sparse_code._maximise

    def lying(*args):
        optimum = honest(*args)
        return optimum._replace(point=change(optimum.point))

    monkeypatch.setattr(sparse_code, "_maximise", lying)


@pytest.mark.parametrize("dimension", [2, 3, 5])
@pytest.mark.parametrize("lie", LIES)
def test_a_solver_that_lies_is_reported(lie, dimension, monkeypatch):
    answer_with(LIES[lie], monkeypatch)
    with pytest.raises(ValueError, match=r"solver CLARABEL .* optimum"):
        losp_community(nx.karate_club_graph(), [0, 5, 13], dimension=dimension)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_solver_that_is_only_rough_gives_the_exact_answer(dimension, monkeypatch):
    subspace = spanned_by(random_basis(dimension, 20))
    exact = sparse_code.sparse_code(*subspace, 3, "CLARABEL")
    answer_with(lambda point: point * (1 + 1e-5), monkeypatch)
    assert sparse_code.sparse_code(*subspace, 3, "CLARABEL") == pytest.approx(exact, rel=1e-12)
