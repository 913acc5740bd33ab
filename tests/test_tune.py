import json

import networkx as nx
import numpy as np
import pytest
import zoo

from losp_graphs import losp_community, tune
from losp_graphs.evaluation import f1_score


@pytest.mark.parametrize("size", [10, 40])
def test_it_learns_the_level_and_carries_it_to_other_communities(size):
    # Ten departments of 40, each of four teams of 10: no default can suit both.
    chances = [
        [0.9 if a == b else 0.08 if a // 4 == b // 4 else 0.002 for a in range(40)]
        for b in range(40)
    ]
    G = nx.stochastic_block_model([10] * 40, chances, seed=1)
    truths = [range(start, start + size) for start in range(0, 400, size)]
    options = json.loads(json.dumps(tune(G, truths[::2], n_seeds=1)))
    queries = [(node, truth) for truth in truths[1::2] for node in truth]
    default, tuned = (
        np.mean([f1_score(losp_community(G, node, **given), truth) for node, truth in queries])
        for given in ({}, options)
    )
    assert tuned > default + 0.1


def test_it_keeps_the_defaults_where_they_are_right():
    G = zoo.blocks()
    assert tune(G, G.graph["partition"]) == {}


def test_one_slightly_odd_example_is_weak_evidence():
    assert tune(nx.ring_of_cliques(10, 8), [range(7)]) == {}


def test_it_is_seeded_and_can_show_a_bar(capsys):
    G = nx.relabel_nodes(zoo.blocks(), str)
    examples = [set(map(str, range(start, start + 40))) for start in (0, 20, 40)]
    first = tune(G, examples, seed=4)
    assert capsys.readouterr().err == ""
    assert tune(G, examples, seed=4, progress=True) == first != {}
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("examples", "kind", "message"),
    [
        ([], ValueError, "at least one example of 3"),
        ([[0, 1]], ValueError, "at least one example of 3"),
        ([0, 1, 2], TypeError, "example 0 must be a collection"),
        ([[0, 1, 2], [0, 1, 99]], nx.NodeNotFound, "example 1: node 99"),
    ],
)
def test_bad_examples(examples, kind, message):
    with pytest.raises(kind, match=message):
        tune(nx.path_graph(5), examples)
