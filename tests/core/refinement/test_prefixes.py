"""The measures of a ranking's prefixes, against NetworkX."""

import networkx as nx
import numpy as np
import pytest

from losp_graphs import prepare
from losp_graphs.core.refinement.prefixes import measure
from losp_graphs.core.subgraph import induce


@pytest.mark.parametrize("seed_count", [1, 2, 7, 20])
def test_joined_seeds_counts_the_components(seed_count):
    G, order = nx.gnm_random_graph(120, 150, seed=seed_count), list(range(seed_count))
    while boundary := nx.node_boundary(G, order):
        order.append(max(boundary))
    region = induce(prepare(G).rows, np.array(order))
    _, ratios = measure(region, np.arange(len(order)), np.ones(len(order)), seed_count, 120.0)
    sizes = range(seed_count, len(order) + 1)
    counts = np.array([nx.number_connected_components(G.subgraph(order[:k])) for k in sizes])
    expected = 1 - (counts - 1) / max(1, seed_count - 1)
    assert ratios.joined_seeds[seed_count:] == pytest.approx(expected)
