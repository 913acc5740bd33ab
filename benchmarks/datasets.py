"""The benchmark graphs, from the folder that LOSP_DATA names."""

import gzip
import os
import sys
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

from losp_graphs import PreparedGraph, prepare

REAL = [
    "dblp",
    "amazon_reduced",
    "email_eu",
    "facebook_circles",
    "football",
    "ppi_mips",
    "ppi_krogan_core",
    "isobase_hs",
]
LFR = ["lfr_s_0.1", "lfr_s_0.5", "lfr_b_0.1", "lfr_b_0.5"]
HEADLINE = REAL + LFR
BROAD = ["polbooks", "cora"]


@dataclass
class Dataset:
    """A graph, its communities, and queries as (community's number, three seeds)."""

    name: str
    edges: np.ndarray
    communities: list[list[int]]
    queries: list[tuple[int, list[int]]]
    weights: np.ndarray | None = None

    @cached_property
    def graph(self) -> PreparedGraph:
        size = int(self.edges.max()) + 1
        weights = np.ones(len(self.edges)) if self.weights is None else self.weights
        return prepare(sparse.coo_array((weights, self.edges.T), shape=(size, size)))

    def to_networkx(self) -> nx.Graph:
        G = nx.empty_graph(len(self.graph))
        G.add_edges_from(self.edges.tolist())
        return G

    def seed_sets(self, count: int = 3) -> list[list[int]]:
        return [seeds[:count] for _, seeds in self.queries]

    def truths(self) -> list[list[int]]:
        return [self.communities[number] for number, _ in self.queries]


def folder() -> Path:
    if "LOSP_DATA" not in os.environ:
        sys.exit("set LOSP_DATA to the folder of benchmark graphs; see docs/accuracy.md")
    return Path(os.environ["LOSP_DATA"])


def integer_rows(path: Path) -> list[list[int]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
        return [list(map(int, line.split())) for line in lines if line.strip() and line[0] != "#"]


@cache
def load(name: str) -> Dataset:
    path = folder() / name
    return Dataset(
        name,
        np.loadtxt(path / "edges.txt.gz", dtype=np.int64),
        integer_rows(path / "communities.txt.gz"),
        [(row[0], row[1:]) for row in integer_rows(path / "queries.txt")],
    )


def row_datasets(row: str) -> list[Dataset]:
    """Return the graphs of a table's row: an LFR group has seven."""
    return [load(f"{row}_{om}") for om in range(2, 9)] if row in LFR else [load(row)]


def is_held_out(community_number: int) -> bool:
    """Return whether a community was kept from the fitting of the constants."""
    return community_number % 2 == 1


def with_queries(name: str, edges: np.ndarray, communities: list[list[int]], count: int) -> Dataset:
    """Draw `count` queries: a random community each, and three random members."""
    rng = np.random.default_rng(0)
    communities = [sorted(nodes) for nodes in communities if len(nodes) >= 3]
    numbers = rng.choice(len(communities), count, replace=count > len(communities)).tolist()
    queries = [(at, rng.choice(communities[at], 3, replace=False).tolist()) for at in numbers]
    return Dataset(name, edges, communities, queries)


def generated(name: str, G: nx.Graph, communities: list[set[int]], queries: int) -> Dataset:
    return with_queries(name, np.array(G.edges), list(map(list, communities)), queries)


def with_noisy_weights(data: Dataset) -> Dataset:
    """Give the edges log-normal weights, twice as heavy within a community."""
    belongs: list[set[int]] = [set() for _ in range(len(data.graph))]
    for number, community in enumerate(data.communities):
        for node in community:
            belongs[node].add(number)
    within = np.array([not belongs[u].isdisjoint(belongs[v]) for u, v in data.edges.tolist()])
    return replace(
        data, weights=np.random.default_rng(0).lognormal(size=len(within)) * (1 + within)
    )
