from dataclasses import replace

import networkx as nx
import numpy as np
import oracles
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st

from losp_graphs import losp_expansion, verify
from losp_graphs.testing import graphs_with_seeds

options = st.fixed_dictionaries(
    {"refine": st.booleans()},
    optional={
        "walk": st.sampled_from(["lazy", "standard", "pagerank"]),
        "inverse": st.booleans(),
        "steps": st.integers(0, 6) | st.just(40),
        "dimension": st.integers(2, 4),
        "subspace": st.just("eigen"),
        "size": st.integers(4, 20),
        "max_size": st.integers(4, 20),
        "beta": st.sampled_from([1.0, 1.5]),
        "size_bound": st.integers(1, 20),
        "sample_rounds": st.integers(1, 3),
    },
)


@pytest.mark.filterwarnings("ignore:.* has no effect with")
@given(graphs_with_seeds(), options)
def test_honest_results_pass(case, options):
    report = verify(losp_expansion(*case, **options))
    assert report.ok, report


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"subspace": "eigen"}, {"dimension": 8}], ids=str)
def test_a_large_sample_passes(options):
    expansion = losp_expansion(zoo.blocks(600, 4, 30, 8), [0, 1, 2, 3], **options)
    assert expansion._scored > 1500
    assert verify(expansion).failed == []


@pytest.mark.slow
def test_a_large_sample_with_a_repeated_eigenvalue_passes():
    assert verify(losp_expansion(nx.star_graph(1600), 1, subspace="eigen")).failed == []


@pytest.fixture(params=[True, False])
def expansion(request):
    return losp_expansion(zoo.weighted_blocks(), [0, 1, 2], refine=request.param)


def test_a_wrong_conductance_or_sweep(expansion):
    assert verify(replace(expansion, conductance=expansion.conductance + 0.001)).failed == [
        "conductance"
    ]
    assert "conductance" in verify(replace(expansion, sweep=expansion.sweep * 0.999)).failed


def test_a_sweep_below_cheegers_bound(expansion):
    assert "cheeger" in verify(replace(expansion, sweep=expansion.sweep / 100)).failed


def test_a_moved_boundary_or_a_swapped_member(expansion):
    size, ranking = len(expansion.nodes), expansion.ranking
    for nodes in (ranking[: size + 1], ranking[: size - 1], [*ranking[: size - 1], ranking[size]]):
        assert "boundary" in verify(replace(expansion, nodes=set(nodes))).failed
    assert "boundary" in verify(replace(expansion, ranking=ranking[::-1])).failed


def test_wrong_levels(expansion):
    nodes, ranking = expansion.nodes, expansion.ranking
    larger = set(ranking[: len(nodes) + 5])
    assert verify(replace(expansion, levels=[nodes, larger])).failed == []
    for levels in ([], [larger], [larger, nodes], [nodes, nodes], [nodes, {*nodes, ranking[-1]}]):
        assert verify(replace(expansion, levels=levels)).failed == ["boundary"]


def test_a_size_does_not_move_the_levels():
    expansion = losp_expansion(zoo.weighted_blocks(), [0, 1, 2], size=5)
    assert verify(expansion).failed == []
    assert verify(replace(expansion, levels=[expansion.nodes])).failed == ["boundary"]


def test_the_report_is_readable_even_of_nonsense(expansion):
    report = verify(replace(expansion, nodes={"stranger"}))
    assert not report
    assert "FAILED  conductance" in str(report)
    assert "ok      feasible" in str(report)
    with pytest.raises(TypeError, match="result of losp_expansion"):
        verify(set(nx.path_graph(2)))


def fault(expansion, **changes):
    report = verify(replace(expansion, **changes))
    assert "boundary" in report.failed
    return report.checks["boundary"].detail


@pytest.mark.parametrize("spare", [0, 1, 10])
def test_a_ranking_that_was_cut_off(expansion, spare):
    end = len(expansion.nodes) + spare
    assert "ranking" in fault(
        expansion, ranking=expansion.ranking[:end], sweep=expansion.sweep[:end]
    )


@pytest.mark.parametrize("change", [np.nan, -0.5, 0.0, 0.999, 2.0])
def test_wrong_memberships(expansion, change):
    membership = {node: change * value for node, value in expansion.membership.items()}
    assert "membership" in fault(expansion, membership=membership)


def test_one_wrong_membership(expansion):
    for node, value in [(expansion.ranking[-1], 0.9), (expansion.ranking[-1], -1e-3)]:
        assert "membership" in fault(expansion, membership=expansion.membership | {node: value})


def test_one_seed_that_is_not_quite_a_member(expansion):
    membership = expansion.membership | {2: 1 - 1e-6}
    assert "a seed's is not 1" in fault(expansion, membership=membership)


def test_the_papers_own_promises_hold_for_the_smallest_scores_too():
    G = nx.path_graph(8)
    G.edges[1, 2]["weight"] = G.edges[2, 3]["weight"] = 1e-10
    expansion = losp_expansion(G, 0, refine=False, sampling=False)
    assert 0 < expansion.scores[2] < 1e-9
    swapped = [{2: 3, 3: 2}.get(node, node) for node in expansion.ranking]
    assert "fall by score" in fault(expansion, ranking=swapped)
    halved = expansion.membership | {2: expansion.membership[2] / 2}
    assert "share of the lowest" in fault(expansion, membership=halved)


def test_at_a_beta_of_one_a_falling_sweep_confirms_nothing():
    expansion = losp_expansion(nx.barbell_graph(5, 0), 0, refine=False, sampling=False, beta=1.0)
    assert expansion.nodes == set(range(5))
    assert verify(expansion).failed == []


def test_a_ranking_may_not_stop_while_one_edge_leads_on():
    expansion = losp_expansion(nx.path_graph(30), 0, size=20)
    assert "stops after 19" in fault(
        replace(expansion, _candidates=None), ranking=expansion.ranking[:19]
    )


def test_the_refinements_own_promises():
    expansion = losp_expansion(zoo.blocks(20, 40), [0, 1, 2])
    ranking, (sizes, chances) = expansion.ranking, expansion._candidates
    assert verify(expansion).failed == []
    for confidence in (np.nan, -0.1, 1.1):
        assert "confidence" in fault(expansion, confidence=confidence)
    assert "distribution" in fault(expansion, _candidates=(sizes, chances / 2))
    assert "overlap is at" in fault(expansion, _candidates=(sizes, np.roll(chances, 8)))
    assert "twice" in fault(expansion, ranking=[*ranking, ranking[-1]])
    assert "begin with the seeds" in fault(
        expansion, ranking=[ranking[3], *ranking[:3], *ranking[4:]]
    )
    unranked = next(node for node in expansion.sample if node not in ranking)
    assert "membership" in fault(expansion, membership=expansion.membership | {unranked: 0.1})
    seeds = [expansion.sample.index(seed) for seed in expansion.seeds]
    far = next(
        x
        for at, x in enumerate(expansion.sample[3:], 3)
        if not expansion.adjacency[[at]][:, seeds].nnz
    )
    moved = [*ranking[:3], far, *(node for node in ranking[3:] if node != far)]
    assert "no link" in fault(expansion, ranking=moved)
    nested = [set(ranking[: len(expansion.nodes) + more]) for more in range(5)]
    assert verify(replace(expansion, levels=nested[:4])).failed == []
    assert "up to four" in fault(expansion, levels=nested)


def test_the_papers_level_is_checked_after_a_size_has_widened_its_sample():
    expansion = losp_expansion(zoo.blocks(), [0, 1, 2], refine=False, min_sample=5, size=80)
    assert len(expansion.sample) > expansion._scored
    assert verify(expansion).failed == []
    longer = set(expansion.ranking[: len(expansion.levels[0]) + 1])
    assert "not among the levels" in fault(expansion, levels=[longer])
    short = expansion.ranking[:79]
    assert "stops after 79" in fault(expansion, ranking=short, nodes=set(short))


@pytest.mark.parametrize(
    "options", [{}, {"refine": False}, {"refine": False, "dimension": 3}], ids=str
)
def test_weights_may_span_twelve_orders_of_magnitude(options):
    for seed in range(40):
        G, rng = (
            nx.connected_watts_strogatz_graph(20 + seed, 4, 0.2, seed=seed),
            np.random.default_rng(seed),
        )
        nx.set_edge_attributes(G, {edge: 10 ** rng.uniform(-6, 6) for edge in G.edges}, "weight")
        expansion = losp_expansion(G, [0, 7][: 1 + seed % 2], **options)
        assert verify(expansion).failed == []
        assert "conductance" in verify(replace(expansion, sweep=expansion.sweep + 1e-3)).failed


@pytest.mark.parametrize("G", [nx.path_graph(2), nx.barbell_graph(5, 0)], ids=["edge", "barbell"])
def test_cheegers_bounds_are_held_at_every_prefix_and_no_tighter(G):
    expansion = losp_expansion(G, 0, refine=False, sampling=False)
    bound = np.linalg.eigvalsh(oracles.normalised_laplacian(oracles.dense(G)))[1] / 2
    for value, passes in [(0.999 * bound, False), (bound, True), (1.001, False)]:
        check = verify(replace(expansion, sweep=np.r_[value, expansion.sweep[1:]])).checks[
            "cheeger"
        ]
        assert check.passed == passes
    assert check.detail.endswith(f"from {expansion.sweep[1:].min():.4g} to 1.001")


def test_a_refined_ranking_goes_as_far_as_its_last_candidate():
    expansion = losp_expansion(zoo.blocks(20, 40), [0, 1, 2])
    ranking, (sizes, chances) = expansion.ranking, expansion._candidates
    assert verify(replace(expansion, ranking=ranking[: sizes[-1]])).checks["boundary"].passed
    assert not verify(replace(expansion, ranking=ranking[: sizes[-1] - 1])).ok
    negative = np.r_[chances[:-2], chances[-2:] + np.array([0.1, -0.1])]
    assert "distribution" in fault(expansion, _candidates=(sizes, negative))


def test_no_candidate_lies_past_a_ranking_that_has_ended():
    expansion = losp_expansion(nx.barbell_graph(5, 0), 0)
    sizes, chances = expansion._candidates
    assert "ends before" in fault(expansion, _candidates=(np.r_[sizes, 11], np.r_[chances, 0]))
