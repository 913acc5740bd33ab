"""A rough guess at the size."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st

from losp_graphs import (
    losp_communities,
    losp_communities_of,
    losp_community,
    losp_cover,
    losp_expansion,
    prepare,
    verify,
)
from losp_graphs.testing import graphs_with_seeds


@pytest.mark.parametrize("guess", [7, 12, 20])
def test_a_clear_clique_outweighs_a_rough_guess(guess):
    assert losp_community(nx.ring_of_cliques(30, 12), 14, expected_size=guess) == set(range(12, 24))


@pytest.mark.parametrize(("guess", "size"), [(7, 10), (14, 10), (33, 40), (60, 40)])
def test_the_answer_ends_at_the_boundary_near_the_guess(guess, size):
    assert losp_community(zoo.firm(), [0, 1], expected_size=guess) == set(range(size))


@pytest.mark.parametrize("name", zoo.ZOO)
def test_a_larger_guess_never_gives_a_smaller_answer(name):
    G = prepare(zoo.ZOO[name]())
    guesses = np.geomspace(1, 2000, 40)
    found = [losp_community(G, 0, expected_size=guess, solver="direct") for guess in guesses]
    assert all(smaller <= larger for smaller, larger in pairwise(found))
    assert all(len(nodes) <= 3 * guess for nodes, guess in zip(found, guesses, strict=True))


@given(graphs_with_seeds(), st.floats(1, 60), st.sampled_from([0.2, 1, 5]))
def test_a_guess_only_moves_the_cut(case, guess, resolution):
    expansion = losp_expansion(*case, expected_size=guess, resolution=resolution)
    assert verify(expansion).failed == []
    assert expansion.nodes == losp_community(*case, expected_size=guess, resolution=resolution)
    assert expansion.nodes == losp_community(*case, size=len(expansion.nodes))


def test_a_guess_says_how_far_to_read():
    G = prepare(zoo.blocks(1500, 4, 12, 2))
    small, default = (len(losp_expansion(G, [0, 1, 2], expected_size=n).sample) for n in (8, None))
    assert small < default / 2
    # The default would stop long before, at the end of a clique.
    assert len(losp_community(nx.ring_of_cliques(2000, 5), 2, expected_size=3000)) > 1500


@pytest.mark.parametrize("guess", [10, 100, 500])
def test_a_guess_does_not_make_a_random_list_look_sure(guess):
    assert (
        losp_expansion(zoo.blocks(50, 40), range(0, 2000, 67), expected_size=guess).confidence < 0.3
    )


def test_batches_and_covers_take_a_guess():
    G, departments = zoo.firm(), [set(range(at, at + 40)) for at in range(0, 400, 40)]
    assert losp_communities(prepare(G), [[0, 1], [50]], expected_size=45) == departments[:2]
    assert sorted(losp_cover(G, expected_size=45), key=min) == departments
    assert losp_communities_of(G, 0, expected_size=45) == departments[:1]


@pytest.mark.parametrize(
    ("given", "kind", "message"),
    [
        ({"size": 5}, ValueError, "size for an exact size or expected_size .* not both"),
        ({"refine": False}, ValueError, "expected_size needs refine=True"),
        ({"expected_size": 0}, ValueError, "expected_size must be from 1"),
        ({"expected_size": float("nan")}, ValueError, "expected_size must be from 1"),
        ({"expected_size": "20"}, TypeError, "expected_size must be a number"),
    ],
)
@pytest.mark.parametrize("find", [losp_community, losp_communities])
def test_bad_guesses(find, given, kind, message):
    with pytest.raises(kind, match=message):
        find(nx.path_graph(9), [0], **{"expected_size": 5, **given})
