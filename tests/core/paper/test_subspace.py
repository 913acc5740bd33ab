"""The anchor and the directions that stand for a subspace."""

from inspect import signature
from unittest.mock import Mock

import networkx as nx
import numpy as np
import oracles
import pytest
import zoo
from scipy.linalg import subspace_angles
from scipy.sparse import linalg

from losp_graphs.core.paper import subspace
from losp_graphs.core.paper.subspace import eigenspace, spanned_by

ROWS = np.random.default_rng(0).random((4, 9))


@pytest.mark.parametrize("dimension", [2, 3, 4])
def test_the_anchor_and_the_directions_span_the_rows(dimension):
    anchor, directions = spanned_by(ROWS[:dimension])
    assert directions.shape == (dimension - 1, 9)
    assert directions.sum(axis=1) == pytest.approx(0, abs=1e-12)
    assert subspace_angles(np.vstack([anchor, directions]).T, ROWS[:dimension].T).max() < 1e-12


@pytest.mark.parametrize(("change", "count"), [(0, 1), (1e-9, 1), (1e-5, 2)])
def test_a_row_that_all_but_repeats_another_adds_no_direction(change, count):
    anchor, directions = spanned_by(np.array([ROWS[0], ROWS[1], ROWS[1] + change * ROWS[2]]))
    assert np.linalg.norm(directions, axis=1) == pytest.approx([np.linalg.norm(anchor)] * count)


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_settled_walk_has_one_direction_of_zeros(dimension):
    _, directions = spanned_by(np.outer([1, 3, 7][:dimension], ROWS[0]))
    assert directions.tolist() == [[0] * 9]


def test_rounding_is_dropped_from_a_direction_but_tiny_entries_are_not():
    rows = ROWS[:3] / ROWS[:3].sum(axis=1, keepdims=True)
    extra = [[0.1, 1e-30, 0], [0.1 + 1e-14, 5e-30, 0], [0.1, 2e-30, 0]]
    _, directions = spanned_by(np.hstack([rows, extra]))
    assert (directions[:, 9:] != 0).tolist() == [[False, True, False]] * 2


@pytest.fixture(params=["dense", "lanczos"])
def either_way(request, monkeypatch):
    if request.param == "lanczos":
        monkeypatch.setattr(subspace, "DENSE_LIMIT", 0)


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("dimension", [2, 3, 5])
@pytest.mark.parametrize(
    "G",
    [
        zoo.weighted_blocks(),
        nx.disjoint_union(nx.empty_graph(1), zoo.blocks()),
        nx.cycle_graph(50),
        nx.complete_graph(50),
        nx.path_graph(150),
    ],
    ids=["weighted", "an isolated seed", "ties", "negative ties", "narrow gaps"],
)
def test_the_eigenspace_has_the_walks_leading_eigenvalues(G, dimension):
    anchor, directions = eigenspace(oracles.whole_sample(G, [0]), 1, dimension)
    V, N = np.vstack([anchor, directions]).T, oracles.transition(oracles.dense(G))
    assert pytest.approx(np.eye(dimension), abs=1e-9) == V.T @ V / len(G)
    within = V.T @ N @ V / len(G)
    assert pytest.approx(N @ V, abs=1e-7) == V @ within
    found, expected = (np.sort(np.linalg.eigvals(M).real)[-dimension:] for M in (within, N))
    assert found == pytest.approx(expected, abs=1e-7)


def test_of_tied_eigenvectors_the_one_that_favours_the_seeds_is_taken():
    G = nx.disjoint_union_all([nx.cycle_graph(21), nx.wheel_graph(20), nx.complete_graph(20)])
    (direction,) = eigenspace(oracles.whole_sample(G, [0, 21]), 2, 2)[1]
    shares = np.repeat([2 / 42, 19 / 76, 0], [21, 20, 20])  # The seeds', of each part's volume.
    assert abs(np.corrcoef(direction, shares[oracles.seeds_first(G, [0, 21])])[0, 1]) > 0.9999


@pytest.mark.skipif("rng" not in signature(linalg.eigsh).parameters, reason="needs SciPy 1.17")
def test_a_large_star_has_the_same_eigenspace_every_time():
    sample = oracles.whole_sample(nx.star_graph(500), [1])
    assert len({eigenspace(sample, 1, 2)[1].tobytes() for _ in range(4)}) == 1


@pytest.mark.parametrize(("size", "dimension"), [(1, 3), (5, 1)])
def test_one_eigenvector_leaves_no_direction(size, dimension):
    anchor, directions = eigenspace(oracles.whole_sample(nx.path_graph(size), [0]), 1, dimension)
    assert (anchor.tolist(), directions.tolist()) == ([1] * size, [[0] * size])


def test_eigenvectors_that_do_not_converge_are_an_error_with_a_way_out(monkeypatch):
    monkeypatch.setattr(linalg, "eigsh", Mock(side_effect=linalg.ArpackNoConvergence("", [], [])))
    with pytest.raises(ValueError, match="did not converge; use subspace='krylov'"):
        eigenspace(oracles.whole_sample(nx.path_graph(500), [0]), 1, 2)
