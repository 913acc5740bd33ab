"""The paper's theorems, on generated graphs."""

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from losp_graphs.core.paper.subspace import eigenspace
from losp_graphs.core.paper.sweep import conductance_sweep, rank_by_score
from losp_graphs.core.paper.walks import Walk, krylov_basis
from losp_graphs.evaluation import conductance
from losp_graphs.query.options import checked_options
from losp_graphs.query.plan import walk_of
from losp_graphs.testing import graphs, graphs_with_seeds

connected = graphs(2, connected=True)
aperiodic = graphs_with_seeds(3, 10, connected=True, bipartite=False, weighted=False)
walks = st.sampled_from(
    [("standard", 0.0), ("light_lazy", 1.0), ("light_lazy", 3.0), ("lazy", 0.5), ("pagerank", 0.1)]
)


def small_set(G, data):
    """Draw a proper subset, or its complement if that has less volume."""
    nodes = data.draw(st.sets(st.sampled_from(list(G)), min_size=1, max_size=len(G) - 1))
    return min(nodes, set(G) - nodes, key=lambda side: nx.volume(G, side, "weight"))


def spectral_weights(G, nodes):
    A = oracles.dense(G)
    values, vectors = np.linalg.eigh(oracles.normalised_laplacian(A))
    x = vectors.T @ (np.sqrt(A.sum(axis=1)) * np.isin(sorted(G), list(nodes)))
    return values, x**2 / (x @ x)


def our_walk(G, seeds, walk, alpha, inverse, steps, dimension=1):
    options = checked_options({"walk": walk, "alpha": alpha, "inverse": inverse})
    sample = oracles.whole_sample(G, seeds)
    return krylov_basis(sample, np.ones(len(seeds)), walk_of(options), steps, dimension)


@given(connected, st.data())
def test_cheeger_bounds_every_proper_subset(G, data):
    nodes = small_set(G, data)
    values, _ = spectral_weights(G, nodes)
    assert values[1] / 2 - 1e-9 <= conductance(G, nodes) <= 1
    assert conductance(G, set(G) - nodes) == pytest.approx(conductance(G, nodes))


@given(connected)
def test_fiedler_sweep_reaches_cheegers_upper_bound(G):
    sample = oracles.whole_sample(G, [0])
    fiedler = eigenspace(sample, 1, 2)[1][0]
    sweep = conductance_sweep(sample, rank_by_score(fiedler, sample.nodes), sample.degrees, 0.0)
    A, second = oracles.dense(G), spectral_weights(G, {0})[0][1]
    assert second / 2 - 1e-9 <= sweep.min() <= np.sqrt(2 * second) + 1e-9
    # The bound is often above 1, so see also that the vector is the theorem's.
    degrees = A.sum(axis=1)
    centred = fiedler - degrees @ fiedler / degrees.sum()
    assert A @ centred / degrees == pytest.approx((1 - second) * centred, abs=1e-6)


@given(connected, st.data())
def test_conductance_is_the_rayleigh_quotient_and_a_mean_of_eigenvalues(G, data):
    nodes, A = small_set(G, data), oracles.dense(G)
    y, D = 1.0 * np.isin(sorted(G), list(nodes)), np.diag(A.sum(axis=1))
    values, weights = spectral_weights(G, nodes)
    assert conductance(G, nodes) == pytest.approx(y @ (D - A) @ y / (y @ D @ y))
    assert conductance(G, nodes) == pytest.approx(weights @ values)


@given(connected, st.floats(1.01, 20), st.floats(1.001, 2), st.data())
def test_low_conductance_puts_the_weight_on_small_eigenvalues(G, t, margin, data):
    nodes = small_set(G, data)
    values, weights = spectral_weights(G, nodes)
    epsilon = margin * conductance(G, nodes)
    assert weights[values < t * epsilon].sum() > 1 - 1 / t
    # Any larger number would pass that too, but the eigenvalues' mean leaves no such room.
    assert epsilon == pytest.approx(margin * (weights @ values))


@given(graphs(connected=True, bipartite=False))
def test_spectrum_of_the_transition_matrix(G):
    # Our own matrix: one step from each node gives its row.
    N = np.zeros((len(G), len(G)))
    for node in G:
        N[node, oracles.seeds_first(G, [node])] = our_walk(G, [node], "standard", 0, False, 1)[0]
    values = np.linalg.eigvals(N)
    assert np.abs(values.imag).max() < 1e-7
    values = np.sort(values.real)
    assert values[-1] == pytest.approx(1)
    assert -1 + 1e-12 < values[0] <= values[-2] < 1 - 1e-12
    assert N @ np.ones(len(G)) == pytest.approx(1)
    assert values == pytest.approx(np.sort(1 - spectral_weights(G, {0})[0]), abs=1e-7)


@given(graphs_with_seeds(), walks, st.booleans(), st.integers(0, 5), st.integers(1, 4))
def test_walks_match_their_definitions(case, walk, inverse, steps, dimension):
    G, seeds = case
    A = oracles.dense(G, oracles.seeds_first(G, seeds))
    expected = oracles.krylov(A, len(seeds), *walk, inverse, steps, dimension)
    assert pytest.approx(expected) == our_walk(G, seeds, *walk, inverse, steps, dimension).T


@given(graphs_with_seeds(), walks)
def test_regular_walk_keeps_its_mass(case, walk):
    basis = our_walk(*case, *walk, False, 0, 8)
    assert basis.min() >= 0
    assert basis.sum(axis=1) == pytest.approx(1)


@given(aperiodic | graphs_with_seeds(3, 8, connected=True, bipartite=False), walks)
def test_limits_of_the_regular_and_inverse_walks(case, walk):
    (G, seeds), (name, alpha) = case, walk
    assume(name != "pagerank")
    A = oracles.dense(G, oracles.seeds_first(G, seeds))
    rates = np.sort(np.abs(np.linalg.eigvals(oracles.transition(A, name, alpha))))
    assume(rates[-2] < 0.99)
    degrees = A.sum(axis=1) + (alpha * A[A > 0].mean() if name == "light_lazy" else 0)
    stationary = degrees / degrees.sum()
    assert our_walk(G, seeds, *walk, False, 3000)[0] == pytest.approx(stationary, abs=1e-9)
    constant = stationary[: len(seeds)].mean()
    assert our_walk(G, seeds, *walk, True, 3000)[0] == pytest.approx(constant, abs=1e-9)


@given(graphs_with_seeds(2, connected=True))
def test_lovasz_simonovits_curve_is_concave_and_never_rises(case):
    sample = oracles.whole_sample(*case)
    degrees, grid = sample.degrees, np.linspace(0, sample.degrees.sum(), 200)
    previous = np.inf
    for p in krylov_basis(sample, np.ones(len(case[1])), Walk(0.0, 1.0, 0.0, False), 0, 6):
        order = rank_by_score(p / degrees, sample.nodes)
        curve = np.interp(grid, np.r_[0, degrees[order].cumsum()], np.r_[0, p[order].cumsum()])
        assert np.diff(curve, 2).max() < 1e-8
        assert (curve <= previous + 1e-8).all()
        assert curve[-1] == pytest.approx(1)
        previous = curve
    if degrees[: len(case[1])].sum() < degrees.sum():  # Then it must fall somewhere.
        start = np.minimum(1, grid / degrees[: len(case[1])].sum())
        assert (curve < start - 1e-9).any()
