from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest


class Planted(NamedTuple):
    """Four groups of 60, which the edges show faintly and the features clearly."""

    G: nx.Graph
    X: np.ndarray
    groups: np.ndarray


@pytest.fixture(scope="session")
def planted():
    rng, groups = np.random.default_rng(0), np.arange(240) // 60
    pairs = np.transpose(np.triu_indices(240, 1))
    chances = np.where(groups[pairs[:, 0]] == groups[pairs[:, 1]], 0.05, 0.012)
    G = nx.empty_graph(240)
    G.add_edges_from(pairs[rng.random(len(pairs)) < chances].tolist())
    return Planted(G, 1.5 * rng.normal(size=(4, 12))[groups] + rng.normal(size=(240, 12)), groups)


@pytest.fixture(scope="session")
def links():
    def links_of(graph, name=lambda node: node):
        """Return the pairs of nodes in the last layer."""
        tails, heads, _, numbers = graph.edge_arrays()
        labels, last = list(map(name, graph)), numbers == len(graph.layers) - 1
        pairs = zip(tails[last], heads[last], strict=True)
        return {frozenset((labels[u], labels[v])) for u, v in pairs}

    return links_of
