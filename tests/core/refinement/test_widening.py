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
    reader = prepare(G)._snapshot.reader(excluded)
    found = widen(reader, start_widening(np.array(nodes), np.array([1, 2]), room)).tolist()
    assert (found[:4], sorted(found)) == (nodes, sorted(expected))
