from functools import partial

import networkx as nx
import numpy as np
import oracles
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import approx_fprime
from scipy.sparse.linalg import expm_multiply

from losp_graphs import prepare
from losp_graphs.baselines import (
    diffusions,
    heat_kernel_community,
    lemon_community,
    pagerank_community,
    pgdc,
    pgdc_community,
)
from losp_graphs.baselines.region import Region
from losp_graphs.testing import graphs_with_seeds

METHODS = {
    "PR": pagerank_community,
    "PRL": partial(pagerank_community, cut="first_minimum"),
    "HK": heat_kernel_community,
    "HKL": partial(heat_kernel_community, cut="first_minimum"),
    "LEMON": lemon_community,
    "PGDc-d": pgdc_community,
}
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
cases = graphs_with_seeds(2, 30, connected=True)
tolerances = st.sampled_from([1e-2, 1e-3, 1e-7])


def check_error_bound(case, approximate, exact, tolerance):
    G, seeds = case
    region, A = Region(prepare(G), seeds), oracles.dense(G)
    found = np.zeros(len(G))
    vector = approximate(region)
    found[region.sample.nodes] = vector
    error = exact(oracles.transition(A).T, np.isin(sorted(G), seeds) / len(seeds)) - found
    degrees = A.sum(axis=1) / A[seeds][A[seeds] > 0].mean()
    assert (error >= -1e-12).all()
    assert (error <= tolerance * degrees + 1e-12).all()


@given(cases, st.sampled_from([0.5, 0.85, 0.99]), tolerances)
def test_push_is_within_its_bound_of_a_linear_solve(case, c, tolerance):
    check_error_bound(
        case,
        lambda region: diffusions.pagerank_vector(region, c, tolerance),
        lambda P, start: np.linalg.solve(np.eye(len(P)) - c * P, (1 - c) * start),
        tolerance,
    )


@given(cases, st.sampled_from([0.5, 5.0, 20.0]), tolerances)
def test_relaxation_is_within_its_bound_of_the_exponential(case, t, tolerance):
    check_error_bound(
        case,
        lambda region: diffusions.heat_kernel_vector(region, t, tolerance),
        lambda P, start: expm_multiply(t * (P - np.eye(len(P))), start),
        tolerance,
    )


@given(cases, st.floats(0, 2), st.integers(0, 99))
def test_pgdc_gradient_matches_finite_differences(case, sigma, seed):
    A = sparse.csr_array(oracles.dense(case[0]))
    degrees, c = A.sum(axis=1), np.random.default_rng(seed).uniform(0.1, 1, A.shape[0])
    value = pgdc.sigma_conductance(A, degrees, c, sigma)
    assert value == pytest.approx(1 - (c @ A @ c + sigma * degrees @ c**2) / (degrees @ c))
    numeric = approx_fprime(c, lambda x: pgdc.sigma_conductance(A, degrees, x, sigma))
    assert pgdc.gradient(A, degrees, c, sigma) == pytest.approx(numeric, abs=1e-5)


@each_method
def test_each_finds_a_clique(method):
    assert method(nx.barbell_graph(8, 0), [0, 1]) == set(range(8))


@pytest.mark.slow
@each_method
@pytest.mark.parametrize("name", zoo.ZOO)
def test_each_answers_alike_in_every_container_and_scale(name, method):
    G = zoo.ZOO[name]()
    seeds = {0, len(G) // 4}
    found = method(G, seeds)
    assert seeds <= found <= set(G)
    assert method(prepare(G), seeds) == method(8 * oracles.dense(G), seeds) == found
    named = pytest.importorskip("igraph").Graph.from_networkx(G)
    named.vs["name"] = [f"{v:03}" for v in G]
    assert set(map(int, method(named, [f"{v:03}" for v in seeds]))) == found


@pytest.mark.parametrize("method", [pagerank_community, heat_kernel_community])
def test_the_first_minimum_comes_before_the_lowest(method):
    G = nx.ring_of_cliques(12, 6)
    assert set(range(6)) == method(G, [2, 3], cut="first_minimum") < method(G, [2, 3])


@pytest.mark.parametrize(
    ("method", "option", "value"),
    [
        (pagerank_community, "continuation", 1),
        (pagerank_community, "tolerance", 0),
        (pagerank_community, "tolerance", []),
        (heat_kernel_community, "t", -1),
        (heat_kernel_community, "cut", "best"),
        (lemon_community, "rounds", 0),
        (lemon_community, "dimension", 0),
        (pgdc_community, "sigma", -1),
        (pgdc_community, "max_sample", 0),
    ],
)
def test_bad_option(method, option, value):
    with pytest.raises(ValueError, match=f"{option} must"):
        method(nx.path_graph(3), 0, **{option: value})
