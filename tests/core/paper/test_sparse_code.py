import cvxpy
import networkx as nx
import numpy as np
import oracles
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st

from losp_graphs import losp_community, losp_expansion, verify
from losp_graphs.core.paper import sparse_code
from losp_graphs.core.paper.closed_form import line_through, solve_directly
from losp_graphs.core.paper.walks import krylov_basis
from losp_graphs.query.options import checked_options
from losp_graphs.query.plan import walk_of
from losp_graphs.testing import graphs_with_seeds

settings = st.fixed_dictionaries(
    {
        "walk": st.sampled_from(["light_lazy", "lazy", "standard", "pagerank"]),
        "inverse": st.booleans(),
        "steps": st.integers(0, 4),
    }
)


def scores(expansion):
    return np.array([expansion.scores[node] for node in expansion.sample])


def basis_of(G, expansion):
    names = "walk", "alpha", "inverse", "steps", "dimension"
    options = {name: expansion.options[name] for name in names}
    return oracles.krylov(oracles.dense(G, expansion.sample), len(expansion.seeds), **options)


@given(graphs_with_seeds(), settings, st.integers(2, 3))
def test_solution_is_feasible_in_the_subspace_and_has_no_duality_gap(case, options, dimension):
    G, seeds = case
    expansion = losp_expansion(G, seeds, refine=False, dimension=dimension, **options)
    y, V = scores(expansion), basis_of(G, expansion)
    assert y.min() >= 0
    assert y[: len(seeds)].min() == pytest.approx(1 / len(seeds))
    assert V @ np.linalg.lstsq(V, y, rcond=None)[0] == pytest.approx(y, abs=1e-6 * y.max())
    literal = oracles.literal_problem(V, len(seeds))
    dual_bound = literal.lower.marginals[: len(seeds)].sum() / len(seeds)
    assert y.sum() == pytest.approx(literal.fun, rel=1e-5)
    assert y.sum() == pytest.approx(dual_bound, rel=1e-5)


@given(graphs_with_seeds(max_seeds=8), settings, st.booleans())
def test_cvxpy_and_the_closed_form_agree(case, options, refine):
    solved, direct = (
        losp_expansion(*case, refine=refine, solver=solver, **options)
        for solver in (None, "direct")
    )
    assert scores(solved) == pytest.approx(scores(direct), rel=1e-9)
    assert (solved.ranking, solved.nodes) == (direct.ranking, direct.nodes)


@given(graphs_with_seeds(max_seeds=8), settings | st.just({"steps": 30}))
def test_cvxpys_own_optimum_is_the_closed_forms(case, given_options):
    """Before any polishing, which would reach the answer from anywhere."""
    options, count = checked_options(given_options), len(case[1])
    sample, walk = oracles.whole_sample(*case), walk_of(options)
    anchor, direction = line_through(
        krylov_basis(sample, np.ones(count), walk, options["steps"], 2)
    )
    (unit,) = directions = sparse_code._lengthened(direction[np.newaxis], anchor)
    table = sparse_code._constraints(anchor, directions, count)
    (shift, level), _, status = sparse_code._optimum(table, count, "CLARABEL")
    y, exact = anchor + shift * unit, solve_directly(anchor, direction, count)
    assert status == "optimal"
    assert (y >= -1e-6 * anchor).all()
    assert level * anchor[:count].min() == pytest.approx(y[:count].min(), rel=1e-5)
    assert y.sum() / (count * y[:count].min()) == pytest.approx(exact.sum(), rel=1e-5)


@pytest.fixture
def hasty(monkeypatch):
    """Let OSQP take too few steps to reach an optimum."""
    solve = cvxpy.Problem.solve
    monkeypatch.setattr(cvxpy.Problem, "solve", lambda *a, **k: solve(*a, **k, max_iter=2))


@pytest.mark.usefixtures("hasty")
def test_a_solver_that_stops_early_is_noticed():
    G, seeds = nx.karate_club_graph(), [0, 5, 13]
    with pytest.warns(UserWarning, match=r"OSQP found no .*user_limit.*exact answer") as caught:
        found = losp_expansion(G, seeds, solver="OSQP")
    assert len(caught) == 1
    assert scores(found) == pytest.approx(scores(losp_expansion(G, seeds, solver="direct")))
    with pytest.raises(ValueError, match=r"OSQP found no optimum .*user_limit"):
        losp_expansion(G, seeds, solver="OSQP", dimension=4)


@pytest.mark.parametrize("steps", [30, 40, 50])
@pytest.mark.parametrize("walk", ["light_lazy", "pagerank"])
def test_the_scores_of_a_settling_walk_stay_in_its_subspace(walk, steps):
    for size in (14, 20, 23):
        G = nx.gnp_random_graph(size, 0.3, seed=size)
        expansion = losp_expansion(G, [0, size // 3], refine=False, steps=steps, walk=walk)
        V, y = basis_of(G, expansion), scores(expansion)
        V = np.column_stack([V[:, 0], (V[:, 1] - V[:, 0]) / np.abs(V[:, 1] - V[:, 0]).max()])
        assert V @ np.linalg.lstsq(V, y, rcond=None)[0] == pytest.approx(y, abs=1e-5 * y.max())
        assert verify(expansion).failed == []


@given(graphs_with_seeds(), st.integers(0, 5))
def test_one_dimension_is_infeasible_exactly_when_the_literal_problem_is(case, steps):
    G, seeds = case
    options = {"walk": "standard", "steps": steps, "dimension": 1}
    A = oracles.dense(G, oracles.seeds_first(G, seeds))
    literal = oracles.literal_problem(oracles.krylov(A, len(seeds), **options), len(seeds))
    if literal.success:
        expansion = losp_expansion(G, seeds, sampling=False, **options)
        assert scores(expansion).sum() == pytest.approx(literal.fun, rel=1e-5)
    else:
        with pytest.raises(ValueError, match=r"infeasible.*even number of steps"):
            losp_expansion(G, seeds, sampling=False, **options)


@pytest.mark.parametrize("dimension", [2, 3, 4])
@pytest.mark.parametrize("name", zoo.ZOO)
def test_the_solver_does_not_change_the_ranking(name, dimension):
    G = zoo.ZOO[name]()
    seeds, solvers = {0, len(G) // 3, len(G) // 5}, ["CLARABEL", "scipy"]
    first, second = (
        losp_expansion(G, seeds, refine=False, dimension=dimension, solver=s) for s in solvers
    )
    assert first.ranking == second.ranking


def test_cvxpy_is_the_default_and_gets_a_reduced_reused_problem(monkeypatch, capfd):
    problems, solve = [], cvxpy.Problem.solve

    def recording(problem, **options):
        problems.append(problem)
        return solve(problem, **options)

    monkeypatch.setattr(cvxpy.Problem, "solve", recording)
    losp_community(zoo.blocks(), [0, 1, 2], solver="direct")
    assert problems == []
    losp_community(zoo.blocks(), [0, 1, 2])
    losp_community(zoo.ZOO["scale free"](), [5, 6])
    assert len(problems) == 2
    assert problems[0] is problems[1]
    assert problems[0].constraints[0].shape == (8,)
    assert capfd.readouterr() == ("", "")


def test_a_failing_solver_is_an_error_and_not_a_switch(monkeypatch):
    def failing(problem, **options):
        raise cvxpy.SolverError("out of luck")

    monkeypatch.setattr(cvxpy.Problem, "solve", failing)
    with pytest.raises(ValueError, match=r"CLARABEL failed.*out of luck"):
        losp_community(nx.karate_club_graph(), 0)


@pytest.mark.parametrize(("size", "dimension"), [(20, 2), (20, 3), (150, 2), (150, 3)])
def test_glosp_solves_the_problem_in_the_leading_eigenvectors(size, dimension):
    G = zoo.blocks(size, 3)
    expansion = losp_expansion(
        G, [0, 1, 2], refine=False, subspace="eigen", dimension=dimension, sampling=False
    )
    values, vectors = np.linalg.eig(oracles.transition(oracles.dense(G, expansion.sample)))
    V, y = vectors[:, np.argsort(-values.real)[:dimension]].real, scores(expansion)
    assert V @ np.linalg.lstsq(V, y, rcond=None)[0] == pytest.approx(y, abs=1e-7)
    assert y.sum() == pytest.approx(oracles.literal_problem(V, 3).fun, rel=1e-6)


@pytest.mark.parametrize(
    "options", [{"steps": 1000}, {"dimension": 20}, {"steps": 200, "dimension": 20}]
)
def test_the_upper_limits_work(options):
    expansion = losp_expansion(zoo.blocks(), [0, 1, 2], **options)
    assert np.isfinite(scores(expansion)).all()
    assert expansion.nodes == set(range(20))
