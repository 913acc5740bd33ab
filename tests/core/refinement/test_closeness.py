"""How far apart the seeds lie, against naive formulas. `verify` has those of the walks."""

import networkx as nx
import numpy as np
import oracles
import pytest
import zoo

from losp_graphs.core.refinement.closeness import not_yet_walked, walk_on


def walked(G, seeds):
    region = oracles.whole_sample(G, seeds)
    return walk_on(not_yet_walked(), region, np.ones(len(seeds)))


@pytest.mark.parametrize("count", [2, 3, 4, 8, 15, 40])
def test_the_seed_rank_is_the_median_rank_in_the_other_groups_walks(count):
    walks = walked(zoo.weighted_blocks(), range(0, 2 * count, 2))
    visits = walks.visits[:, : min(3, count)]
    roots, ranks = (visits / visits.max(axis=0)) ** (1 / 8), []
    for at in range(min(15, count)):
        by_others = np.delete(roots, at % 3, axis=1).sum(axis=1)
        ranks.append(count + np.sum(by_others[count:] > by_others[at]))
    assert walks.seed_rank == sorted(ranks)[len(ranks) // 2]


def test_seeds_that_no_other_seed_reaches_have_no_rank():
    assert walked(nx.caveman_graph(3, 4), [0, 4, 8]).seed_rank == np.inf


def test_nodes_that_tie_with_a_seed_do_not_count_against_it():
    assert walked(nx.complete_graph(9), [0, 1, 2]).seed_rank == 3
