"""The weights that seeds give to layers, beside the plain sum of the layers."""

from functools import partial

import numpy as np
import pandas as pd
from parts import run_part
from scoring import by_row
from speed import median_ms
from tables import save_table

from losp_graphs import PreparedGraph, losp_community, prepare
from losp_graphs.evaluation import f1_score
from training import datasets

GRAPHS = ["aucs", "congress", "films_layers", "rare_diseases"]
QUERIES, SEEDS = 40, 8


def layered_edges(name: str, noise: int) -> pd.DataFrame:
    """Return the layers, and copies of the `noise` largest ones with their nodes shuffled."""
    path = datasets.evidence_folder() / name / "layers.txt.gz"
    edges = pd.read_csv(path, sep=" ", names=["source", "target", "layer"])
    rng, nodes = np.random.default_rng(0), np.unique(edges[["source", "target"]])
    copies = []
    for layer in edges["layer"].value_counts().index[:noise]:
        other = pd.Series(rng.permutation(nodes), nodes)
        copy = edges.loc[edges["layer"] == layer, ["source", "target"]].map(other.get)
        copies.append(copy.assign(layer=f"shuffled {layer}"))
    return pd.concat([edges, *copies])


def _queries(name: str, graph: PreparedGraph) -> list[tuple[list[int], list[int]]]:
    """Return random members of communities that have others besides, with those communities."""
    path = datasets.evidence_folder() / name / "communities.txt.gz"
    truths = [[node for node in row if node in graph] for row in datasets.integer_rows(path)]
    truths, rng = [truth for truth in truths if len(truth) > SEEDS], np.random.default_rng(1)
    drawn = (truths[at] for at in rng.integers(len(truths), size=QUERIES))
    return [(rng.choice(truth, SEEDS, replace=False).tolist(), truth) for truth in drawn]


def _scores(name: str, noise: int) -> list[float]:
    """Return the F1 of the plain sum and of the seeds' weights; then both at the true size."""
    graph = prepare(layered_edges(name, noise), layer="layer")
    query = partial(losp_community, graph, solver="direct")
    scores = [
        [
            f1_score(query(seeds, size=size, layer_weights=weights), truth)
            for size in (None, len(truth))
            for weights in ({}, None)
        ]
        for seeds, truth in _queries(name, graph)
    ]
    return np.mean(scores, axis=0).tolist()


def accuracy() -> None:
    """Compare on the real layers, and with two layers of noise beside them."""
    table = []
    for noise in (0, 2):
        rows = by_row(_scores, noise, rows=GRAPHS)
        rows["Mean"] = np.mean(list(rows.values()), axis=0)
        table += [[name, noise, *scores] for name, scores in rows.items()]
    header = ["Graph", "Shuffled layers", "Plain sum", "Seeds decide"]
    save_table("layers", [*header, *(f"{x}, true size" for x in header[2:])], table)


def speed() -> None:
    """Time a query whose seeds weigh the layers, beside one on their plain sum."""
    table = []
    for name in GRAPHS:
        graph = prepare(layered_edges(name, 0), layer="layer")
        calls = [partial(losp_community, graph, layer_weights=x) for x in ({}, None)]
        plain, weighed = median_ms(calls, [seeds for seeds, _ in _queries(name, graph)])
        table.append([name, plain, weighed, weighed / plain])
    header = ["Graph", "Plain sum, ms", "Seeds decide, ms", "Time ÷ that of the plain sum"]
    save_table("layers-speed", header, table, 1)


PARTS = {"accuracy": accuracy, "speed": speed}

if __name__ == "__main__":
    run_part(__doc__, PARTS)
