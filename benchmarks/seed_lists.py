"""Long lists of seeds: how often `check_seeds` is right, and how much of a gene list is found."""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator
from plots import save_dot_plot
from scipy import sparse, stats
from scoring import by_row, by_size
from tables import save_table

from losp_graphs import losp_expansion
from losp_graphs.core.cohesion import p_value
from losp_graphs.core.subgraph import allowed_links
from training import datasets
from training.datasets import Dataset

LIST_SIZE, TRIALS, DRAWS = 15, 100, 99
SEED_SHARE, SPLITS, NEXT = 0.7, 3, (50, 200)


def _significant_shares(row: str) -> list[float]:
    """Return how often p is at most 0.05: for true members, random nodes, and nodes by degree."""
    data, rng = datasets.row_datasets(row)[0], np.random.default_rng(0)
    graph = allowed_links(data.graph._snapshot.csr, ())
    degrees = np.diff(graph.indptr)
    large = [members for members in data.communities if len(members) >= LIST_SIZE]

    def share(draw: Callable[..., np.ndarray]) -> float:
        lists = (draw(size=LIST_SIZE, replace=False) for _ in range(TRIALS))
        return np.mean([p_value(graph, nodes, range(DRAWS), rng) <= 0.05 for nodes in lists])

    def members(**how: object) -> np.ndarray:
        return rng.choice(large[rng.integers(len(large))], **how)

    anywhere = partial(rng.choice, len(degrees))
    by_degree = partial(anywhere, p=degrees / degrees.sum())
    return [share(members) if large else np.nan, share(anywhere), share(by_degree)]


def significance() -> None:
    """Test lists that belong together, and lists that do not."""
    rows = by_row(_significant_shares)
    shares = 100 * np.array(list(rows.values()))
    table = {
        "Mean": np.nanmean(shares, axis=0),
        "Lowest": np.nanmin(shares, axis=0),
        "Highest": np.nanmax(shares, axis=0),
    }
    kinds = ["True members", "Random nodes", "Nodes drawn by degree"]
    header = ["Benchmarks", *(f"{kind}, %" for kind in kinds)]
    save_table("check", header, ([name, *values] for name, values in table.items()), 0)
    save_dot_plot("check", by_size(rows), kinds, "share of the lists with p at most 0.05")


def _ours(data: Dataset, links: sparse.csr_array, seeds: np.ndarray) -> np.ndarray:
    found = losp_expansion(data.graph, seeds, size=len(seeds) + max(NEXT), solver="direct")
    return np.array(found.ranking[len(seeds) :])


def _pagerank(
    power: float, data: Dataset, links: sparse.csr_array, seeds: np.ndarray
) -> np.ndarray:
    """Rank by personalised PageRank, with the usual 0.85, over the degree to this `power`."""
    degrees, start = np.maximum(1, links.sum(axis=1)), np.bincount(seeds, minlength=len(data.graph))
    scores = start
    for _ in range(50):
        scores = 0.85 * (links @ (scores / degrees)) + 0.15 * start
    return np.argsort(np.where(start > 0, np.inf, -scores / degrees**power), kind="stable")


def _diamond(data: Dataset, links: sparse.csr_array, seeds: np.ndarray) -> np.ndarray:
    """Add, one at a time, the node whose number of links to the set is least likely by chance."""
    degrees, members = np.diff(links.indptr), seeds.tolist()
    counts, by_degree = links[seeds].sum(axis=0), np.argsort(degrees, kind="stable")
    for _ in range(max(NEXT)):
        counts[members] = 0
        # Of the nodes with one number of links, only that of the lowest degree can win.
        rivals = by_degree[np.unique(counts[by_degree], return_index=True)[1]][1:]
        if len(rivals) == 0:
            break
        chances = stats.hypergeom.sf(
            counts[rivals] - 1, len(degrees), len(members), degrees[rivals]
        )
        members.append(best := rivals[chances.argmin()])
        counts[links.indices[links.indptr[best] : links.indptr[best + 1]]] += 1
    return np.array(members[len(seeds) :])


RANKERS = {
    "`losp_expansion`": _ours,
    "Personalised PageRank": partial(_pagerank, 0),
    "PageRank divided by the square root of the degree": partial(_pagerank, 0.5),
    "PageRank divided by the degree": partial(_pagerank, 1),
    "DIAMOnD's rule": _diamond,
}


def _recovered(data: Dataset, links: sparse.csr_array, module: list[int], rng: Generator) -> list:
    seeds, rest = np.split(rng.permutation(module), [round(SEED_SHARE * len(module))])
    rankings = (rank(data, links, seeds) for rank in RANKERS.values())
    return [[np.isin(rest, ranking[:count]).mean() for count in NEXT] for ranking in rankings]


def gene_lists() -> None:
    """Give most of a disease module as seeds, and look for the rest among the next nodes."""
    data, rng = datasets.load("disease_modules"), np.random.default_rng(0)
    indptr, indices, _ = data.graph._snapshot.csr
    links = sparse.csr_array((np.ones(len(indices)), indices, indptr))
    shares = np.array(
        [[_recovered(data, links, m, rng) for _ in range(SPLITS)] for m in data.communities]
    ).mean(axis=1)
    errors = stats.sem(shares - shares[:, :1]).max(axis=1)
    lines = zip(RANKERS, shares.mean(axis=0), [np.nan, *errors[1:]], strict=True)
    header = ["Ranking", *(f"Found in the next {n}" for n in NEXT)]
    header += ["Standard error of the gap to ours"]
    save_table("genes", header, ([name, *means, error] for name, means, error in lines))


PARTS = {"check": significance, "genes": gene_lists}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    PARTS[parser.parse_args().part]()
