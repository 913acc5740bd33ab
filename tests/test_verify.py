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
        "steps": st.integers(0, 6),
        "dimension": st.integers(2, 4),
        "subspace": st.just("eigen"),
        "size": st.integers(4, 20),
        "max_size": st.integers(4, 20),
        "size_bound": st.integers(1, 20),
        "sample_rounds": st.integers(1, 3),
    },
)


@given(graphs_with_seeds(), options)
def test_honest_results_pass(case, options):
    report = verify(losp_expansion(*case, **options))
    assert report.ok, report


@pytest.mark.parametrize("options", [{}, {"subspace": "eigen"}, {"dimension": 8}], ids=str)
def test_a_large_sample_passes(options):
    expansion = losp_expansion(zoo.blocks(600, 4, 30, 8), [0, 1, 2, 3], **options)
    assert expansion._scored > 1500
    assert verify(expansion).failed == []


def test_a_large_sample_with_a_repeated_eigenvalue_passes():
    assert verify(losp_expansion(nx.star_graph(1600), 1, subspace="eigen")).failed == []


@pytest.fixture(params=[True, False])
def expansion(request):
    return losp_expansion(zoo.weighted_blocks(), [0, 1, 2], refine=request.param)


def rescored(expansion, change):
    y = change(np.array([expansion.scores[node] for node in expansion.sample]))
    return replace(expansion, scores=dict(zip(expansion.sample, y, strict=True)))


def test_scores_too_low_or_negative_are_infeasible(expansion):
    assert "feasible" in verify(rescored(expansion, lambda y: 0.9 * y)).failed
    assert "feasible" in verify(rescored(expansion, lambda y: np.r_[y[:-1], -0.01])).failed
    assert "feasible" in verify(rescored(expansion, lambda y: y * np.nan)).failed


def test_one_changed_score_leaves_the_subspace(expansion):
    assert "subspace" in verify(rescored(expansion, lambda y: np.r_[y[:-1], y[-1] + 0.01])).failed


def test_a_feasible_vector_of_larger_sum_is_not_optimal(expansion):
    assert verify(rescored(expansion, lambda y: 1.01 * y)).failed == ["optimal"]
    scored = expansion.sample[: expansion._scored]
    later = oracles.krylov(oracles.dense(zoo.weighted_blocks(), scored), 3)[:, 1]
    later = np.pad(later, (0, len(expansion.sample) - len(scored)))
    failed = verify(rescored(expansion, lambda y: later / later[:3].min() / 3)).failed
    assert set(failed) - {"boundary"} == {"optimal"}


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
