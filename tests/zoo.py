"""Named graphs. Each call builds a new one."""

from pathlib import Path

import networkx as nx
import numpy as np


def blocks(size=20, count=5, inside=10, outside=1.5, seed=1):
    """Planted blocks, with these mean degrees; the first is range(size)."""
    chances = inside / size, outside / (size * (count - 1))
    return nx.planted_partition_graph(count, size, *chances, seed=seed)


def nested_blocks(size=10, parts=4, count=10, chances=(0.9, 0.08, 0.002)):
    """Departments of `parts` teams, with a chance of an edge at each of the three levels."""
    team = np.arange(parts * count)
    apart = 2 - (team[:, None] // parts == team // parts) - (team[:, None] == team)
    return nx.stochastic_block_model([size] * len(team), np.take(chances, apart).tolist(), seed=1)


def stored(name):
    """A random graph from a file, since what a seed draws changes between versions of NetworkX."""
    return nx.read_sparse6(Path(__file__).parent / "data" / "drawn" / f"{name}.s6")


def firm():
    """One draw of `nested_blocks()`, in which node 0 alone stands for its team of ten."""
    return stored("firm")


def with_weights(G):
    for u, v, data in G.edges(data=True):
        data["weight"] = 0.1 + (7 * u + 3 * v) % 11 / 3
    return G


def weighted_blocks():
    return with_weights(blocks())


ZOO = {
    "one node": lambda: nx.empty_graph(1),
    "no edges": lambda: nx.empty_graph(4),
    "one edge": lambda: nx.path_graph(2),
    "clique": lambda: nx.complete_graph(7),
    "star": lambda: nx.star_graph(9),
    "path": lambda: nx.path_graph(30),
    "cycle": lambda: nx.cycle_graph(12),
    "bipartite": lambda: nx.complete_bipartite_graph(3, 5),
    "grid": lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 7)),
    "tree": lambda: nx.balanced_tree(3, 4),
    "caves": lambda: nx.caveman_graph(4, 5),
    "karate": nx.karate_club_graph,
    "blocks": blocks,
    "weighted blocks": weighted_blocks,
    "scale free": lambda: nx.barabasi_albert_graph(600, 3, seed=1),
}
