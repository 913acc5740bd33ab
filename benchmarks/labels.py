"""The accuracy of `losp_labels` beside other classifiers, and how its time grows."""

import random
import time
from collections.abc import Callable
from functools import partial

import igraph
import networkx as nx
import numpy as np
from networkx.algorithms import node_classification
from parts import run_part_with_cache
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import cg
from scoring import by_row, plan_with
from tables import save_table

from losp_graphs import losp_labels, prepare
from losp_graphs.core.refinement.scorer import Scorer
from losp_graphs.core.subgraph import allowed_links
from losp_graphs.query.single import Query
from losp_graphs.query.voting import label_nodes
from training import datasets
from training.folds import left_out_scorers

TRIALS, MOST_CLASSES, LEAST_MEMBERS, KEPT = 5, 30, 8, (1, 0.75, 0.5, 0.25)
IN_VIEW = """abcd blogcatalog citeseer cora cortex_cells_15nn cortex_tissue digits_10nn email_eu
football lastfm_asia polblogs power_grid pubmed""".split()  # noqa: SIM905
NEW = """astral_w cora_ml fb_colgate88 human_brain_w letters_10nn london_tube polbooks product_space
sfld wikispeedia word_association_w workplace13_w""".split()  # noqa: SIM905


def _by_poisson(links: sparse.csr_array, given: np.ndarray) -> np.ndarray:
    """Solve Poisson's equation in each component, with the seeds as sources and sinks."""
    seeds = (given[:, np.newaxis] == np.arange(given.max() + 1)).astype(float)
    component, degrees = connected_components(links)[1], links.sum(axis=1)
    potentials = np.zeros(seeds.shape)
    for nodes in (np.flatnonzero(component == at) for at in set(component[given >= 0])):
        own, is_seed = seeds[nodes], given[nodes] >= 0
        own[is_seed] -= (shares := own[is_seed].mean(axis=0))
        laplacian = sparse.diags_array(degrees[nodes]) - links[nodes][:, nodes]
        solve = partial(cg, laplacian, M=sparse.diags_array(1 / np.maximum(1e-12, degrees[nodes])))
        potentials[nodes] = np.where(shares, np.transpose([solve(x)[0] for x in own.T]), -np.inf)
    return potentials.argmax(axis=1)


def _by_networkx(classify: Callable, G: nx.Graph, given: np.ndarray) -> np.ndarray:
    for node, data in G.nodes(data=True):
        data.clear()
        data.update({"label": given[node]} if given[node] >= 0 else {})
    return np.array(classify(G))


def _by_propagation(g: igraph.Graph, given: np.ndarray) -> np.ndarray:
    random.seed(0)
    how = {"weights": "weight", "initial": given.tolist(), "fixed": (given >= 0).tolist()}
    parts = np.array(g.community_label_propagation(**how).membership)
    labels = np.full(parts.max() + 1, -1)  # igraph numbers the parts anew.
    labels[parts[given >= 0]] = given[given >= 0]
    return labels[parts]


def _scores(name: str, scorers: dict[str, Scorer]) -> np.ndarray:
    """Return, for one seed a class and three: our accuracy for each of `KEPT`, and the peers'."""
    data, rng = datasets.load(name), np.random.default_rng(1)
    graph, G = data.graph, data.to_networkx()
    links, truth = allowed_links(graph.csr, ()), np.full(len(graph), -1)
    counts = np.bincount(np.concatenate(data.communities))
    classes = [[x for x in members if counts[x] == 1] for members in data.communities]
    classes = sorted((x for x in classes if len(x) >= LEAST_MEMBERS), key=len)[-MOST_CLASSES:]
    for label, members in enumerate(classes):
        truth[members] = label
    peers = [
        partial(_by_poisson, links),
        partial(_by_networkx, node_classification.local_and_global_consistency, G),
        partial(_by_networkx, node_classification.harmonic_function, G),
        partial(_by_propagation, igraph.Graph.from_networkx(nx.from_scipy_sparse_array(links))),
    ]

    def trial(count: int) -> list[float]:
        seeds, given = [rng.choice(x, count, replace=False) for x in classes], truth * 0 - 1
        given[seeds] = truth[seeds]
        queries = [Query(own.tolist()) for own in seeds]
        found, confidence = label_nodes(graph, queries, plan_with(scorers[name]))
        tested = np.flatnonzero((truth >= 0) & (given < 0) & (found >= 0))
        is_right = (found == truth)[tested[np.argsort(-confidence[tested], kind="stable")]]
        ours = [is_right[: round(share * len(tested))].mean() for share in KEPT]
        return ours + [np.mean((peer(given) == truth)[tested]) for peer in peers]

    return np.array([np.mean([trial(count) for _ in range(TRIALS)], axis=0) for count in (1, 3)])


def accuracy(cache: str) -> None:
    """Compare on graphs with classes, by scorers whose fit left out each graph's domain."""
    rows = by_row(_scores, left_out_scorers(cache), rows=IN_VIEW + NEW)
    groups = {"new": NEW, "in view": IN_VIEW}
    means = {x: np.mean([rows[name] for name in names], axis=0) for x, names in groups.items()}
    lines = [(x, count, means[x][at]) for x in groups for at, count in enumerate((1, 3))]
    peers = ["Poisson learning", "Local and global consistency", "Harmonic function"]
    header = ["Graphs", "Seeds a class", "`losp_labels`", *peers, "Label propagation"]
    save_table("labels", header, [[x, y, z[0], *z[len(KEPT) :]] for x, y, z in lines])
    header = [*header[:2], *(f"{share:.0%} kept" for share in KEPT)]
    save_table("labels-kept", header, [[x, y, *z[: len(KEPT)]] for x, y, z in lines])
    header = [f"{x}, {y}" for x in ("One seed", "Three seeds") for y in ("ours", "Poisson")]
    table = [[name, *rows[name][:, [0, len(KEPT)]].ravel()] for name in NEW + IN_VIEW]
    save_table("labels-graphs", ["Graph", *header], table)


def growth(cache: str) -> None:
    """Time generated graphs with a mean degree of 10, and three seeds in each class."""
    table, rng = [], np.random.default_rng(0)
    for edges, count in [(1000, 2), (10**5, 10), (10**6, 10), (10**6, 40)]:
        tails, size = np.arange(edges) // 5, edges // 5 // count
        heads = tails // size * size + rng.integers(size, size=edges)
        heads = np.where(rng.random(edges) < 0.2, rng.permutation(heads), heads)
        graph = prepare(sparse.csr_array((np.ones(edges), (tails, heads)), (edges // 5,) * 2))
        seeds, given = {x: x * size + np.arange(3) for x in range(count)}, np.full(len(graph), -1)
        given[list(seeds.values())] = np.arange(count)[:, np.newaxis]
        links, start = allowed_links(graph.csr, ()), time.perf_counter()
        losp_labels(graph, seeds)
        ours, start = time.perf_counter() - start, time.perf_counter()
        _by_poisson(links, given)
        table.append([edges, count, ours, ours / (time.perf_counter() - start)])
    header = ["Edges", "Labels", "Time, s", "Time ÷ that of Poisson learning"]
    save_table("labels-growth", header, table[1:], 1)  # The first has loaded the compiled code.


PARTS = {"accuracy": accuracy, "growth": growth}

if __name__ == "__main__":
    run_part_with_cache(__doc__, PARTS)
