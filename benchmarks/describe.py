"""The tables that describe the benchmark graphs, and credit those who published them."""

import numpy as np
from tables import save_table

from training import datasets


def line(row: str) -> list[object]:
    graphs = datasets.row_datasets(row)
    listed = next(line for line in datasets.GRAPHS if line["benchmark"] == row)
    nodes, edges = np.mean([(len(data.graph), len(data.edges)) for data in graphs], axis=0)
    size = np.median([len(truth) for data in graphs for truth in data.truths()])
    return [
        row,
        listed["domain"],
        listed["communities"],
        *map(round, (nodes, edges, size)),
        listed["source"],
    ]


if __name__ == "__main__":
    header = ["Benchmark", "Domain", "Communities", "Nodes", "Edges", "Median size", "Credit"]
    for size, rows in datasets.BY_SIZE.items():
        save_table(f"data-{size}", header, map(line, rows))
