"""`verify` against a default ranking that is honest, and one whose code has been changed."""

from dataclasses import replace

import networkx as nx
import pytest
import zoo

from losp_graphs import losp_expansion, verify
from losp_graphs.core.refinement import rounds
from losp_graphs.query import plan

QUERIES = {
    "several regions": (lambda: zoo.blocks(40, 12, 5, 1.5), [0, 1, 2], {}),
    "many seeds": (
        lambda: zoo.with_weights(zoo.blocks(60, 6, 4, 1)),
        range(0, 60, 7),
        {"seed_weights": {7: 5}},
    ),
    "excluded": (zoo.weighted_blocks, [0, 50], {"exclude": [1, 2, 3]}),
    "answered": (zoo.blocks, [0], {"answers": {1: False, 70: True}}),
    "corrected": (zoo.blocks, [0], {"answers": {1: False, 70: False}}),
    "ties": (zoo.ZOO["grid"], [24], {}),
    "in pieces": (lambda: nx.disjoint_union(nx.path_graph(70), nx.empty_graph(1)), [0, 70], {}),
}


def expansion_of(name):
    make, seeds, options = QUERIES[name]
    return losp_expansion(make(), seeds, solver="direct", **options)


@pytest.mark.parametrize("name", QUERIES)
def test_an_honest_ranking_follows_the_formulas(name):
    expansion = expansion_of(name)
    check = verify(expansion).checks["ranking"]
    count = len(expansion.ranking) - len(expansion._members)
    assert check == (True, f"{count} nodes are in the order of the formulas")


@pytest.mark.parametrize("name", rounds.RankingConstants._fields)
def test_a_changed_exponent_is_noticed(name, monkeypatch):
    usual = rounds.RankingConstants()
    changed = usual._replace(**{name: 1.2 * getattr(usual, name)})
    monkeypatch.setattr(plan, "RankingConstants", lambda: changed)
    assert verify(expansion_of("many seeds")).failed == ["ranking"]


@pytest.mark.parametrize("name", ["several regions", "excluded", "corrected"])
def test_two_swapped_nodes_are_named(name):
    expansion = expansion_of(name)
    *rest, first, second = expansion.ranking[:30]
    report = verify(replace(expansion, ranking=[*rest, second, first, *expansion.ranking[30:]]))
    assert report.checks["ranking"] == (False, f"{second} is ranked where the formulas put {first}")


def test_nodes_that_tie_may_come_in_either_order():
    expansion = losp_expansion(nx.star_graph(5), 0)
    assert verify(replace(expansion, ranking=[0, 5, 4, 3, 2, 1])).checks["ranking"].passed


def test_a_ranking_that_is_longer_than_its_rounds_allow():
    expansion = losp_expansion(nx.star_graph(99), 0, size=100)
    one_round = expansion._regions._replace(sizes=expansion._regions.sizes[:1])
    check = verify(replace(expansion, _regions=one_round)).checks["ranking"]
    assert check == (False, "the formulas rank 42 nodes, not 100")


def test_the_report_says_what_it_has_not_checked():
    G = zoo.blocks()
    default, paper = (str(verify(losp_expansion(G, 0, refine=x))) for x in (True, False))
    assert "not checked: the fitted scorer's output" in default
    assert "not checked: the order" not in default + paper
    assert "scorer" not in paper
    for report in (default, paper):
        assert "not checked: which nodes were read" in report
        assert "not checked: the stray seeds" in report
        assert "cheeger      cannot fail" in report
    widened = losp_expansion(G, 0, refine=False, min_sample=5, size=80)
    assert f"not checked: the order past the first {widened._scored} " in str(verify(widened))
