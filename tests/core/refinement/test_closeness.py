"""How far apart the seeds lie, against naive formulas. `verify` has those of the walks."""

from itertools import permutations

import networkx as nx
import numpy as np
import oracles
import pytest
import zoo

from losp_graphs.core.refinement.closeness import not_yet_walked, walk_on


def walked(G, seeds):
    region = oracles.whole_sample(G, seeds)
    return walk_on(not_yet_walked(), region, np.ones(len(seeds)))


@pytest.mark.parametrize("count", [2, 3, 4, 8, 25, 40])
def test_the_seed_rank_is_the_median_rank_in_the_other_groups_walks(count):
    walks = walked(zoo.weighted_blocks(), range(0, 2 * count, 2))
    visits = walks.visits[:, : min(3, count)]
    roots, ranks = (visits / visits.max(axis=0)) ** (1 / 8), []
    for at in ((np.arange(min(25, count)) + 0.5) * count / min(25, count)).astype(int):
        by_others = np.delete(roots, at % 3, axis=1).sum(axis=1)
        ranks.append(count + np.sum(by_others[count:] > by_others[walks.seeds[at]]))
    assert walks.seed_rank == sorted(ranks)[len(ranks) // 2]


def test_seeds_that_no_other_seed_reaches_have_no_rank():
    assert walked(nx.caveman_graph(3, 4), [0, 4, 8]).seed_rank == np.inf


def test_nodes_that_tie_with_a_seed_do_not_count_against_it():
    assert walked(nx.complete_graph(9), [0, 1, 2]).seed_rank == 3


@pytest.mark.parametrize("count", [1, 2, 9])
def test_the_seed_pool_follows_its_formula(count):
    A = oracles.dense(G := zoo.weighted_blocks())
    A /= A[A > 0].mean()
    inner, volume = A[:count, :count].sum(), A[:count].sum()
    returns = sum(
        (A[s] * A[t] / A.sum(axis=1))[count:].sum() for s, t in permutations(range(count), 2)
    )
    expected = max(1, count - 1) * (2 * volume - inner + 1) / (inner + returns + 0.02)
    assert walked(G, range(count)).seed_pool == pytest.approx(expected)


def test_the_seed_pool_is_about_the_size_of_a_random_community():
    assert walked(nx.gnm_random_graph(3000, 30_000, seed=1), range(100)).seed_pool == pytest.approx(
        3000, rel=0.3
    )
