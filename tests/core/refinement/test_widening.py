"""Widening a region, against a naive search."""

import networkx as nx
import numpy as np
import pytest
import zoo

from losp_graphs import prepare
from losp_graphs.core.refinement.widening import start_widening
from losp_graphs.query.search import widen


@pytest.mark.parametrize("room", [0, 1, 7, 40, 500])
@pytest.mark.parametrize("make", [zoo.blocks, zoo.weighted_blocks, lambda: nx.cycle_graph(3000)])
def test_whole_rings_are_taken_and_of_the_last_the_best_linked(make, room):
    G, nodes, excluded = make(), [9, 3, 50, 4], [6, 7]
    expected, ring = set(nodes), {3, 50}
    while ring and (left := len(nodes) + room - len(expected)):
        links = {
            v: round(nx.cut_size(G, ring, [v], "weight"), 9) for v in nx.node_boundary(G, ring)
        }
        ring = set(
            sorted(links.keys() - expected - {*excluded}, key=lambda v: (-links[v], v))[:left]
        )
        expected |= ring
    reader = prepare(G).reader(excluded)
    found = widen(
        reader, start_widening(np.array(nodes), np.array([1, 2]), np.empty(0), room)
    ).tolist()
    assert (found[:4], sorted(found)) == (nodes, sorted(expected))


@pytest.mark.parametrize(("room", "last"), [(1, [1]), (3, [1, 9, 2]), (4, [1, 9, 2, 8])])
def test_of_nodes_with_equal_links_those_behind_the_closer_node_are_taken(room, last):
    reader, nodes = prepare(nx.Graph([(0, 1), (1, 2), (10, 9), (9, 8)])), np.array([0, 5])
    for closeness, expected in [([0.9, 0.1], last), ([0.1, 0.9], [10 - node for node in last])]:
        found = widen(reader, start_widening(nodes, np.arange(2), np.array(closeness), room))
        assert sorted(reader.labels(found[2:], False)) == sorted(expected)


def test_a_second_link_counts_for_more_than_a_far_closer_node():
    reader = prepare(nx.Graph({0: [3], 1: [4], 2: [4], 3: [], 4: []}))
    closeness = np.array([1, 1e-6, 1e-6])
    found = widen(reader, start_widening(np.arange(3), np.arange(3), closeness, 1))
    assert reader.labels(found, False) == [0, 1, 2, 4]
