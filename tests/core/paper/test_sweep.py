from itertools import pairwise

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st

from losp_graphs import losp_community, losp_expansion
from losp_graphs.core.paper.sweep import conductance_sweep, first_local_minimum, volume_beyond
from losp_graphs.testing import graphs_with_seeds


def conductance(G, nodes):
    sides = (nx.volume(G, side, "weight") for side in (nodes, set(G) - set(nodes)))
    return nx.conductance(G, nodes, weight="weight") if min(sides) > 0 else 1


@given(graphs_with_seeds(), st.booleans())
def test_sweep_and_conductance_equal_networkx(case, refine):
    G, seeds = case
    expansion = losp_expansion(G, seeds, refine=refine)
    sample, ranking = G.subgraph(expansion.sample), expansion.ranking
    expected = [conductance(sample, ranking[:k]) for k in range(1, len(ranking) + 1)]
    assert expansion.sweep == pytest.approx(expected, abs=1e-9)
    assert expansion.conductance == pytest.approx(conductance(G, expansion.nodes), abs=1e-9)


def test_rounding_never_lifts_the_sweep_above_one():
    G, rng = nx.star_graph(30), np.random.default_rng(0)
    for _ in range(10):
        nx.set_edge_attributes(G, {edge: rng.random() for edge in G.edges}, "weight")
        sample = oracles.whole_sample(G, [0])
        sweep = conductance_sweep(sample, np.arange(31), sample.inner_degrees, 0.0)
        assert 1 - 1e-9 < sweep.min() <= sweep.max() <= 1


@given(graphs_with_seeds())
def test_scores_fall_along_the_ranking(case):
    expansion = losp_expansion(*case, refine=False)
    scores = [expansion.scores[node] for node in expansion.ranking]
    assert all(later <= earlier * (1 + 1e-8) for earlier, later in pairwise(scores))
    assert sorted(expansion.ranking) == sorted(expansion.sample)
    assert expansion.nodes == set(expansion.ranking[: len(expansion.nodes)])


@given(graphs_with_seeds(2, connected=True))
def test_the_volume_behind_the_sweep_grows_by_each_nodes_degree(case):
    G, expansion = case[0], losp_expansion(*case, refine=False, sampling=False)
    ranking, total = expansion.ranking, nx.volume(G, G, "weight")
    cuts = [nx.cut_size(G, ranking[:k], weight="weight") for k in range(1, len(G))]
    volumes = np.cumsum([G.degree(node, "weight") for node in ranking[:-1]])
    assert cuts / expansion.sweep[:-1] == pytest.approx(np.minimum(volumes, total - volumes))


@given(graphs_with_seeds(max_nodes=24), st.booleans())
def test_a_larger_size_gives_a_superset_of_that_size(case, refine):
    G, seeds = case
    reachable = set().union(*(nx.node_connected_component(G, seed) for seed in seeds))
    smaller = set(seeds)
    for size in range(len(seeds), len(G) + 2):
        found = losp_community(G, seeds, size=size, refine=refine, solver="direct")
        assert smaller <= found <= reachable
        assert len(found) == min(size, len(reachable))
        smaller = found


@given(graphs_with_seeds(), st.booleans(), st.integers(0, 6))
def test_max_size_cuts_the_same_ranking(case, refine, spare):
    cap = len(case[1]) + spare
    size = min(cap, len(losp_community(*case, refine=refine)))
    expected = losp_community(*case, refine=refine, size=size)
    assert losp_community(*case, refine=refine, max_size=cap) == expected
    assert losp_expansion(*case, refine=refine, max_size=cap).nodes == expected


@given(graphs_with_seeds(max_nodes=24))
def test_a_larger_beta_never_gives_a_smaller_set(case):
    found = [losp_community(*case, refine=False, beta=b) for b in (1, 1.02, 1.2, 2, 100)]
    assert all(smaller <= larger for smaller, larger in pairwise(found))


@pytest.mark.parametrize(
    ("sweep", "start", "size"),
    [
        ([1, 0.5, 0.6, 0.1, 1], 1, 2),
        ([1, 0.5, 0.505, 0.4, 1], 1, 4),  # The rise is too small,
        ([1, 0.5, 0.505, 0.515, 0.1, 1], 1, 2),  # or adds up,
        ([1, 0.5, 0.508, 0.506, 0.512, 0.1, 1], 1, 6),  # or is interrupted.
        ([1, 0.5, 0.6, 0.4, 0.7, 1], 3, 4),  # A seed comes late.
        ([1, 1, 1], 1, 1),
    ],
)
def test_first_confirmed_minimum(sweep, start, size):
    assert first_local_minimum(np.array(sweep, dtype=float), start, 1.02) == size


def test_a_change_by_rounding_neither_makes_nor_confirms_a_minimum():
    assert first_local_minimum(np.array([1, 0.5, 0.5 - 1e-13, 0.6]), 1, 1.02) == 2
    assert first_local_minimum(np.array([1, 0.5, 0.5 + 1e-13, 0.4]), 1, 1.0) == 4


@pytest.mark.parametrize("scale", [1e-20, 1.0, 1e20])
def test_a_cut_or_a_rest_that_is_rounding_counts_as_none(scale):
    G = nx.disjoint_union(nx.complete_graph(7), nx.complete_graph(9))
    rng = np.random.default_rng(0)
    nx.set_edge_attributes(G, {edge: rng.random() for edge in G.edges}, "weight")
    sample = oracles.whole_sample(G, [0])
    sample = sample._replace(weights=scale * sample.weights)
    sweep = conductance_sweep(sample, np.arange(16), scale * sample.degrees, 0.0)
    assert sweep == pytest.approx([conductance(G, range(k)) for k in range(1, 17)], rel=1e-9, abs=0)


@pytest.mark.parametrize("weight", [0.125, 8.0])
@pytest.mark.parametrize(("size", "beyond"), [(2, 0), (5, 3), (9, 17), (30, 19)])
def test_the_volume_beyond_the_sample_is_counted_as_far_as_it_matters(weight, size, beyond):
    sample = oracles.whole_sample(nx.path_graph(40), [0])
    sample = sample._replace(degrees=sample.degrees[: max(8, size)], unit=weight)
    counted = volume_beyond(sample, np.arange(size), lambda enough: min(enough, 78 * weight))
    assert counted == beyond
