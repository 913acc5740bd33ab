"""The benchmark graphs, from the folder that LOSP_DATA names.

manifest.tsv has a line for each: its benchmark and domain, whose data it is, and its checksum.
manifest_features.tsv has those with features, which lie in the folder `evidence` beside it.
"""

import argparse
import csv
import gzip
import hashlib
import os
import sys
import tempfile
from collections.abc import Collection
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

from losp_graphs import PreparedGraph, prepare

MANIFEST = Path(__file__).with_name("manifest.tsv")
MANIFESTS = MANIFEST, MANIFEST.with_name("manifest_features.tsv")
GRAPHS, GRAPHS_WITH_FEATURES = (
    list(csv.DictReader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t"))
    for path in MANIFESTS
)
# From each to the row that has the same edges, and so is left out of a fit together with it.
WITH_FEATURES = {line["graph"]: line["benchmark"] for line in GRAPHS_WITH_FEATURES}


def _rows(column: str, value: str) -> list[str]:
    return list(dict.fromkeys(line["benchmark"] for line in GRAPHS if line[column] == value))


LFR = ["lfr_s_0.1", "lfr_s_0.5", "lfr_b_0.1", "lfr_b_0.5"]
# Rows with small communities, and rows whose classes are large, or a large share of the graph.
TIGHT, BROAD = _rows("size", "small"), _rows("size", "large")
ROWS = TIGHT + BROAD
# The docs call a row a benchmark, and the two kinds by the size of their communities.
BY_SIZE = {"small": TIGHT, "large": BROAD}
# Rows of one domain are alike, so a fit is judged with all of them left out.
DOMAINS = {line["domain"]: _rows("domain", line["domain"]) for line in GRAPHS}
# The domains that are left out together. Each fold has tight rows and broad ones.
FOLDS = [
    ["snap", "similarity", "politics", "words"],
    ["complexes", "web", "bipartite"],
    ["contact", "citation", "trade", "other"],
    ["go", "campus", "neighbours", "brain"],
    ["lfr", "circles", "wikipedia", "cells", "places"],
]
FOLD_ROWS = [[row for domain in fold for row in DOMAINS[domain]] for fold in FOLDS]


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

    def with_features(self, features: object, keep_edges: bool = True) -> "Dataset":
        """Return the graph that `prepare` makes of this one and `features`, as a plain one."""
        count = features.shape[0]
        ends, shape = self.edges.T[:, : None if keep_edges else 0], (count, count)
        weights = np.ones(len(self.edges)) if self.weights is None else self.weights
        graph = prepare(sparse.coo_array((weights[: len(ends[0])], ends), shape), features=features)
        *ends, weights, _ = graph.edge_arrays(by_layer=False)
        return replace(self, edges=np.column_stack(ends).astype(np.int64), weights=weights)

    def to_networkx(self) -> nx.Graph:
        G = nx.empty_graph(len(self.graph))
        G.add_edges_from(self.edges.tolist())
        if self.weights is not None:
            G.add_weighted_edges_from(zip(*self.edges.T.tolist(), self.weights, strict=True))
        return G

    def seed_sets(self, count: int = 3) -> list[list[int]]:
        return [seeds[:count] for _, seeds in self.queries]

    def with_neighbours(
        self, node: int, community: list[int], count: int, rng: np.random.Generator
    ) -> list[int]:
        """Return `node` and random neighbours of it in `community`: up to `count` in all."""
        indptr, indices, _ = self.graph.csr
        friends = np.intersect1d(indices[indptr[node] : indptr[node + 1]], community)
        return [int(node), *rng.permutation(friends)[: count - 1].tolist()]

    def without(self, numbers: Collection[int]) -> "Dataset":
        """Return the same graph, without the queries on these communities."""
        return replace(self, queries=[query for query in self.queries if query[0] not in numbers])

    def every(self, step: int) -> "Dataset":
        """Return the same graph, with one query in each `step`."""
        return replace(self, queries=self.queries[::step])

    def truths(self) -> list[list[int]]:
        return [self.communities[number] for number, _ in self.queries]


def folder() -> Path:
    if "LOSP_DATA" not in os.environ:
        sys.exit("set LOSP_DATA to the folder of benchmark graphs; see docs/contributing.md")
    return Path(os.environ["LOSP_DATA"])


def evidence_folder() -> Path:
    return folder().parent / "evidence"


def manifest_checksum() -> str:
    text = "".join(path.read_text(encoding="utf-8") for path in MANIFESTS)
    return hashlib.sha256(text.encode()).hexdigest()


def check_against_manifest() -> None:
    """Exit unless each graph's edges and communities, unpacked, have the manifest's checksum."""
    for line in GRAPHS + GRAPHS_WITH_FEATURES:
        parent = evidence_folder() if "features" in line else folder()
        paths = [parent / line["graph"] / f"{part}.txt.gz" for part in ("edges", "communities")]
        if missing := [path for path in paths if not path.is_file()]:
            sys.exit(f"{missing[0]} is missing; it is the data of {line['source']}")
        content = b"".join(gzip.decompress(path.read_bytes()) for path in paths)
        if "features" in line:
            content += paths[0].with_name("features.npz").read_bytes()
        if (checksum := hashlib.sha256(content).hexdigest()) != line["sha256"]:
            sys.exit(
                f"{paths[0].parent} is not the graph that the manifest lists; to fit on it "
                f"all the same, enter its source there, and its checksum {checksum}"
            )


def add_cache_argument(parser: argparse.ArgumentParser) -> None:
    explained = "keep slow results here between runs; empty it when the code behind them changes"
    parser.add_argument("--cache", metavar="FOLDER", help=explained)


def cache_folder(given: str | None) -> AbstractContextManager[str]:
    return nullcontext(given) if given else tempfile.TemporaryDirectory()


def integer_rows(path: Path) -> list[list[int]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
        return [list(map(int, line.split())) for line in lines if line.strip() and line[0] != "#"]


@cache
def load(name: str, parent: Path | None = None) -> Dataset:
    path = (parent or folder()) / name
    table = np.loadtxt(path / "edges.txt.gz")
    return Dataset(
        name,
        table[:, :2].astype(np.int64),
        integer_rows(path / "communities.txt.gz"),
        [(row[0], row[1:]) for row in integer_rows(path / "queries.txt")],
        table[:, 2] if table.shape[1] > 2 else None,
    )


def load_with_features(name: str) -> tuple[Dataset, sparse.csr_array]:
    features = sparse.load_npz(evidence_folder() / name / "features.npz")
    return load(name, evidence_folder()), sparse.csr_array(features)


def row_datasets(row: str) -> list[Dataset]:
    """Return the graphs of a table's row: an LFR group has seven."""
    return [load(line["graph"]) for line in GRAPHS if line["benchmark"] == row]


def with_queries(name: str, edges: np.ndarray, communities: list[list[int]], count: int) -> Dataset:
    """Draw `count` queries: a random community each, and three random members."""
    rng = np.random.default_rng(0)
    communities = [sorted(nodes) for nodes in communities if len(nodes) >= 3]
    numbers = rng.choice(len(communities), count, replace=count > len(communities)).tolist()
    queries = [(at, rng.choice(communities[at], 3, replace=False).tolist()) for at in numbers]
    return Dataset(name, edges, communities, queries)


def generated(name: str, G: nx.Graph, communities: list[set[int]], queries: int) -> Dataset:
    return with_queries(name, np.array(G.edges), list(map(list, communities)), queries)
