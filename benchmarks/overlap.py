"""Overlapping communities: of the whole graph, and of one node."""

import contextlib
import io
import random
import time
from collections import defaultdict
from functools import partial

import igraph as ig
import networkx as nx
import numpy as np
import peers
from parts import run_part
from plots import save_dot_plot
from scipy.stats import gmean
from scoring import Cover, by_row, by_size, two_way_f1
from speed import peak_bytes
from tables import save_table

from losp_graphs import losp_communities_of, losp_community, losp_cover, warm_up
from training import datasets
from training.datasets import BROAD, LFR, TIGHT, Dataset

SLPA_EDGES = 50_000  # It takes minutes on more.
NODES = 200  # Of each kind, in a graph.


def _slpa(G: nx.Graph) -> Cover:
    with contextlib.redirect_stdout(io.StringIO()):  # It lists the extras that it lacks.
        from cdlib.algorithms import slpa
    return slpa(G).communities


def _covers(data: Dataset) -> np.ndarray:
    """Return the F1 and the seconds of each method, given the graph in its own container."""
    g, weights = ig.Graph(data.edges.tolist()), data.weights
    methods = [
        partial(losp_cover, data.graph),
        partial(g.community_infomap, weights),
        partial(peers.PARTITIONS["Infomap"], g, weights),
        partial(peers.PARTITIONS["Leiden"], g, weights),
    ]
    if len(data.edges) <= SLPA_EDGES:
        methods.append(partial(_slpa, nx.Graph(data.edges.tolist())))
    results = np.full((2, 5), np.nan)
    for at, method in enumerate(methods):
        random.seed(0)
        np.random.seed(0)  # noqa: NPY002, as SLPA draws from the global generator.
        start = time.process_time()
        found = list(method())
        results[1, at] = time.process_time() - start
        results[0, at] = two_way_f1(found, data.communities)
    return results


def _row_covers(row: str) -> np.ndarray:
    warm_up()
    f1, seconds = np.mean(list(map(_covers, datasets.row_datasets(row))), axis=0)
    return np.array([*f1[[0, 1, 3, 4]], *(seconds[0] / seconds[1:3])])


def whole_graphs() -> None:
    """Compare `losp_cover` with Infomap, Leiden and SLPA."""
    rows = by_row(_row_covers)
    groups = {
        ("LFR", "small"): LFR,
        ("real graphs", "small"): [row for row in TIGHT if row not in LFR],
        ("all", "large"): BROAD,
    }
    values = {name: np.array([rows[row] for row in group]) for name, group in groups.items()}
    header, methods = ["Graphs", "Communities"], ["Infomap", "Leiden", "SLPA"]
    f1 = ([*name, *x[:, :4].mean(axis=0)] for name, x in values.items())
    save_table("cover", [*header, "`losp_cover`", *methods], f1)
    times = ([*name, *gmean(x[:, 4:])] for name, x in values.items())
    header += ["Our time ÷ Infomap's, ten trials", "Our time ÷ Infomap's, one trial"]
    save_table("cover-time", header, times, 1)
    panels = by_size({row: x[:4] for row, x in rows.items()})
    save_dot_plot("cover", panels, ["losp_cover", *methods], "two-way F1")


def _weakly_planted(nodes: int) -> np.ndarray:
    """Return a mean degree of 10, in blocks of 50 nodes that keep 40% of their edges."""
    rng, tails = np.random.default_rng(0), np.repeat(np.arange(nodes), 5)
    inside = tails // 50 * 50 + rng.integers(50, size=len(tails))
    heads = np.where(rng.random(len(tails)) < 0.4, inside, rng.integers(nodes, size=len(tails)))
    return np.unique(np.sort(np.column_stack([tails, heads])), axis=0)


def _cover_seconds(graph: object) -> float:
    start = time.process_time()
    losp_cover(graph)
    return time.process_time() - start


def growth() -> None:
    """Measure `losp_cover` on graphs of one kind whose numbers of edges are ten times apart."""
    warm_up()
    dblp, sizes = datasets.load("dblp").edges, (3000, 30_000)
    kinds = {
        "random": [np.array(nx.gnm_random_graph(n, 3 * n, seed=1).edges) for n in sizes],
        "regular": [np.array(nx.random_regular_graph(6, n, seed=1).edges) for n in sizes],
        "weakly planted": list(map(_weakly_planted, sizes)),
        "dblp": [dblp[dblp.max(axis=1) <= np.quantile(dblp.max(axis=1), 0.1)], dblp],
    }
    table = []
    for name, pair in kinds.items():
        graphs = [Dataset(name, edges, [], []).graph for edges in pair]
        small, large = np.min([list(map(_cover_seconds, graphs)) for _ in range(3)], axis=0)
        memory = round(peak_bytes(losp_cover, graphs[1]) / len(pair[1]))
        table.append([name, len(pair[1]), large, large / small, memory])
    header = ["Graph", "Edges", "Time, s", "Growth in time", "Peak memory, bytes per edge"]
    save_table("cover-growth", header, table, 1)


def _node_scores(name: str) -> list[float]:
    data, homes, scores = datasets.load(name), defaultdict(list), []
    for members in data.communities:
        for node in members:
            homes[node].append(members)
    for count in (2, 1):
        nodes = [node for node in sorted(homes) if len(homes[node]) == count]
        drawn = np.random.default_rng(1).permutation(nodes)[:NODES].tolist()
        for method in (losp_communities_of, lambda G, v: [losp_community(G, v, solver="direct")]):
            scores.append(np.mean([two_way_f1(method(data.graph, v), homes[v]) for v in drawn]))
    return scores


def single_nodes() -> None:
    """Compare `losp_communities_of` with one call of `losp_community`."""
    generated = [f"{row}_2" for row in LFR]
    rows = by_row(_node_scores, rows=[*generated, "dblp", "facebook_circles", "ppi_mips"])
    table = [
        [name, count, *scores[at : at + 2]]
        for count, at in [(2, 0), (1, 2)]
        for name, scores in rows.items()
    ]
    header = ["Graph", "Communities of the node", "`losp_communities_of`", "`losp_community`"]
    save_table("node", header, table)


PARTS = {"cover": whole_graphs, "growth": growth, "node": single_nodes}

if __name__ == "__main__":
    run_part(__doc__, PARTS)
