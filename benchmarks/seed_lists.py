"""Long lists of seeds: how often `check_seeds` is right, and how much of a gene list is found."""

import argparse
import time
from collections.abc import Callable
from functools import partial

import datasets
import numpy as np
from datasets import Dataset
from numpy.random import Generator
from scipy import sparse, stats
from scoring import by_row
from tables import print_table

from losp_graphs import check_seeds, losp_expansion
from losp_graphs.core.cohesion import p_value

LIST_SIZE, TRIALS, DRAWS = 15, 100, 99
SEED_SHARE, SPLITS, NEXT = 0.7, 3, (50, 200)


def _significant_shares(row: str) -> list[float]:
    """Return how often p is at most 0.05: for true members, random nodes, and nodes by degree."""
    data, rng = datasets.row_datasets(row)[0], np.random.default_rng(0)
    graph = data.graph._snapshot.csr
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
    shares = np.array(list(rows.values()))
    is_other = ~np.isin(list(rows), datasets.DESIGN_ROWS)
    table = {
        "mean of all rows": np.nanmean(shares, axis=0),
        "mean of the other rows": np.nanmean(shares[is_other], axis=0),
        "lowest row": np.nanmin(shares, axis=0),
        "highest row": np.nanmax(shares, axis=0),
    }
    table |= {row: values for row, values in rows.items() if values[0] < 0.8}
    header = ["p at most 0.05", "true members", "random nodes", "nodes drawn by degree"]
    print_table(header, ([name, *(f"{x:.0%}" for x in values)] for name, values in table.items()))

    data = datasets.load("disease_modules")
    seeds = np.random.default_rng(0).choice(len(data.graph), 300, replace=False)
    check_seeds(data.graph, seeds)  # It may compile.
    start = time.process_time()
    check_seeds(data.graph, seeds)
    print(f"300 seeds on disease_modules: {time.process_time() - start:.1f} s")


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
    "personalised PageRank": partial(_pagerank, 0),
    "the same, over the root of the degree": partial(_pagerank, 0.5),
    "the same, over the degree": partial(_pagerank, 1),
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
    errors = stats.sem(shares - shares[:, :1]).max()
    print(f"{len(shares)} modules; a difference from the first row is good to {errors:.3f}\n")
    means = zip(RANKERS, shares.mean(axis=0), strict=True)
    print_table(["share found", *(f"in the next {n}" for n in NEXT)], ([k, *v] for k, v in means))


PARTS = {"check": significance, "genes": gene_lists}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    PARTS[parser.parse_args().part]()
