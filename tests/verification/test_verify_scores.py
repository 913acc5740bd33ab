"""What `verify` says of the l1 solution."""

from dataclasses import replace

import networkx as nx
import numpy as np
import oracles
import pytest
import zoo

from losp_graphs import losp_expansion, verify
from losp_graphs.verification import scores, spectrum


@pytest.fixture(params=[True, False])
def expansion(request):
    return losp_expansion(zoo.weighted_blocks(), [0, 1, 2], refine=request.param)


def by_the_paper(G, seeds, **options):
    return losp_expansion(G, seeds, refine=False, sampling=False, **options)


def optimal(expansion):
    return verify(expansion).checks["optimal"]


def rescored(expansion, change):
    y = change(np.array([expansion.scores[node] for node in expansion.sample]))
    return replace(expansion, scores=dict(zip(expansion.sample, y, strict=True)))


def test_scores_too_low_or_negative_are_infeasible(expansion):
    assert "feasible" in verify(rescored(expansion, lambda y: 0.9 * y)).failed
    assert "feasible" in verify(rescored(expansion, lambda y: np.r_[y[:-1], -0.01])).failed
    assert "feasible" in verify(rescored(expansion, lambda y: y * np.nan)).failed
    assert not scores.feasible(rescored(expansion, lambda y: np.r_[y[:-1], np.inf]))[0]


def test_one_changed_score_leaves_the_subspace(expansion):
    assert "subspace" in verify(rescored(expansion, lambda y: np.r_[y[:-1], y[-1] + 0.01])).failed


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_the_distance_from_the_subspace_is_relative(scale):
    expansion = by_the_paper(nx.path_graph(12), [0, 1])
    # The walk does not reach the last node, so all of its score lies outside.
    moved = rescored(expansion, lambda y: scale * np.r_[y[:-1], 0.01 * np.linalg.norm(y)])
    assert verify(moved).checks["subspace"] == (False, "relative distance 1.0e-02")


def test_a_feasible_vector_of_larger_sum_is_not_optimal(expansion):
    assert verify(rescored(expansion, lambda y: 1.01 * y)).failed == ["optimal"]
    scored = expansion.sample[: expansion._scored]
    later = oracles.krylov(oracles.dense(zoo.weighted_blocks(), scored), 3)[:, 1]
    later = np.pad(later, (0, len(expansion.sample) - len(scored)))
    failed = verify(rescored(expansion, lambda y: later / later[:3].min() / 3)).failed
    assert set(failed) - {"boundary", "ranking"} == {"optimal"}


@pytest.mark.parametrize(
    "options",
    [
        {"walk": "light_lazy", "alpha": 3.0},
        {"walk": "lazy", "alpha": 0.5, "inverse": True},
        {"walk": "pagerank", "alpha": 0.2, "dimension": 3},
        {"walk": "standard", "steps": 0, "dimension": 4},
        {"dimension": 1},
        {"seed_weights": {0: 5}},
        {"subspace": "eigen"},
        {"subspace": "eigen", "dimension": 4, "seed_weights": {1: 3}},
    ],
    ids=str,
)
@pytest.mark.parametrize("has_loner", [False, True])
def test_a_right_solution_has_a_certificate_and_one_a_little_off_fails(options, has_loner):
    G = zoo.weighted_blocks().subgraph(range(40)).copy()
    if has_loner:
        G.remove_edges_from(list(G.edges(2)))
    expansion = by_the_paper(G, [0, 1, 2], **options)
    report, total = verify(expansion), f"{sum(expansion.scores.values()):.6g}"
    assert report.failed == []
    assert report.checks["optimal"].detail == f"sum {total}, dual bound {total}"
    assert verify(rescored(expansion, lambda y: 1.0001 * y)).failed == ["optimal"]
    assert "feasible" in verify(rescored(expansion, lambda y: 0.9999 * y)).failed
    moved = rescored(expansion, lambda y: np.r_[y[:-1], y[-1] + 1e-4 * y.max()])
    assert "subspace" in verify(moved).failed


def test_scores_from_a_later_eigenvector_leave_the_subspace():
    two, three = (by_the_paper(zoo.blocks(), [0, 1], subspace="eigen", dimension=d) for d in (2, 3))
    assert "subspace" in verify(replace(two, scores=three.scores)).failed
    assert "optimal" in verify(replace(three, scores=two.scores)).failed


def test_with_all_the_eigenvectors_a_constant_is_not_optimal():
    expansion = by_the_paper(nx.path_graph(4), [0, 1], subspace="eigen", dimension=4)
    assert "optimal" in verify(rescored(expansion, lambda y: np.full(4, 0.5))).failed


@pytest.mark.parametrize("dimension", [2, 4, 12, 20])
def test_any_of_tied_eigenvectors_will_do(dimension):
    expansion = by_the_paper(nx.cycle_graph(12), [0, 1], subspace="eigen", dimension=dimension)
    assert verify(expansion).failed == []


@pytest.fixture
def without_certificate(monkeypatch):
    monkeypatch.setattr(scores, "_by_certificate", lambda *_: (False, "none found"))


def with_sum(expansion, total):
    return rescored(expansion, lambda y: np.r_[y[:-1], total - y[:-1].sum()])


@pytest.mark.usefixtures("without_certificate")
def test_scipy_judges_where_no_certificate_is_found():
    expansion = by_the_paper(nx.path_graph(12), [0, 3])
    total = f"{sum(expansion.scores.values()):.6g}"
    assert optimal(expansion) == (True, f"sum {total}, within 1e-05 of SciPy's {total}")
    assert optimal(with_sum(expansion, 1.0001 * float(total))) == (False, "none found")


def test_the_tolerances_widen_for_a_settled_walk_but_only_so_far():
    expansion = by_the_paper(nx.gnp_random_graph(20, 0.3, seed=20), [0, 6], steps=40)
    assert verify(expansion).failed == []
    assert verify(rescored(expansion, lambda y: 1.001 * y)).failed == ["optimal"]
    assert "subspace" in verify(rescored(expansion, lambda y: np.r_[y[:-1], y[-1] + 1e-3])).failed


@pytest.mark.parametrize("inverse", [False, True])
def test_rounding_may_move_a_settled_walk_further_than_the_usual_tolerance(inverse):
    G = nx.gnp_random_graph(18, 0.4, seed=18)
    assert verify(by_the_paper(G, [0, 6], steps=50, inverse=inverse)).failed == []


@pytest.mark.usefixtures("without_certificate")
def test_a_settled_walk_is_held_to_the_optimum_of_its_clear_directions():
    G = nx.gnp_random_graph(20, 0.3, seed=20)
    expansion, clear = (by_the_paper(G, [0, 6], steps=40, dimension=d) for d in (2, 1))
    least = sum(clear.scores.values())
    assert "within 0.005" in optimal(with_sum(expansion, 1.004 * least))[1]
    assert not optimal(with_sum(expansion, 1.006 * least))[0]


@pytest.mark.parametrize("dense_limit", [0, 1000])
def test_the_eigenpairs_are_the_walks(dense_limit):
    G = nx.disjoint_union(zoo.weighted_blocks(), nx.empty_graph(1))
    N = oracles.transition(oracles.dense(G))
    values, vectors = spectrum.leading_eigenpairs(nx.to_scipy_sparse_array(G), 3, dense_limit)
    assert values[:4] == pytest.approx(np.sort(np.linalg.eigvals(N).real)[::-1][:4])
    assert N @ vectors == pytest.approx(vectors * values, abs=1e-9)
