"""How far each round reads and ranks, and when the rounds end."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import zoo

from losp_graphs import prepare
from losp_graphs.core.refinement.features import FEATURES
from losp_graphs.core.refinement.rounds import counted_up_to
from losp_graphs.query.options import checked_options
from losp_graphs.query.plan import plan_for
from losp_graphs.query.single import Query, run


def result_of(G, seeds, size):
    plan = plan_for(checked_options({}), for_many=True)
    return run(prepare(G), Query(seeds, size=size), plan)


@pytest.mark.parametrize(
    "make", [lambda: nx.random_regular_graph(3, 3000, seed=1), lambda: zoo.blocks(200, 9, 11, 2)]
)
def test_the_ranking_doubles_in_a_region_three_times_as_large(make):
    result = result_of(make(), [0, 1], 200)
    rounds = result.state.rounds[:4]
    assert [(own.ranked, own.scored) for own in rounds] == [
        (44, 29),
        (88, 58),
        (176, 117),
        (352, 234),
    ]
    sizes = [len(result.scores), *(own.region_size for own in rounds)]
    for own, (before, after) in zip(rounds, pairwise(sizes), strict=True):
        assert after == (
            before if before >= 3 * own.ranked else max(3 * own.ranked, before * 3 // 2)
        )


def test_the_rounds_end_with_the_seeds_component():
    state = result_of(nx.disjoint_union(nx.path_graph(50), nx.path_graph(9)), [0], 99).state
    assert [(own.scored, own.is_last) for own in state.rounds] == [(28, False), (50, True)]
    assert state.next_length == 0


def test_a_round_knows_that_it_is_inside_a_clique():
    state = result_of(nx.barbell_graph(56, 0), [0], 60).state
    assert [own.is_in_clique for own in state.rounds] == [True, False, False]


def test_a_large_graph_is_not_counted():
    state = result_of(nx.path_graph(20_000), [0], 1).state
    assert not state.rounds[0].features[:, FEATURES.index("volume_share")].any()
    lengths = np.array([100, 1000])
    assert [counted_up_to(state._replace(next_length=n)) for n in lengths] == [20_000, 32_000]
