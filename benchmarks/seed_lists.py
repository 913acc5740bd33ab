"""How often `check_seeds` is right about long lists of seeds."""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
from plots import save_dot_plot
from scoring import by_row, by_size
from tables import save_table

from losp_graphs.core.cohesion import p_value
from losp_graphs.core.subgraph import allowed_links
from training import datasets

LIST_SIZE, TRIALS, DRAWS = 15, 100, 99


def _significant_shares(row: str) -> list[float]:
    """Return how often p is at most 0.05: for true members, random nodes, and nodes by degree."""
    data, rng = datasets.row_datasets(row)[0], np.random.default_rng(0)
    graph = allowed_links(data.graph.csr, ())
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


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    significance()
