"""NetworKit's local community detectors, on one thread."""

from collections.abc import Callable

import networkit as nk
import numpy as np
from datasets import Dataset

nk.setNumberOfThreads(1)

DETECTORS = {
    "LTE": lambda G: nk.scd.LocalTightnessExpansion(G, 1.0),
    "GCE-M": lambda G: nk.scd.GCE(G, "M"),
    "GCE-L": lambda G: nk.scd.GCE(G, "L"),
    "LFM": lambda G: nk.scd.LFMLocal(G, 1.0),
    "TCE": nk.scd.TCE,
    "PageRankNibble": lambda G: nk.scd.PageRankNibble(G, 0.1, 1e-4),
}


def detector(name: str, data: Dataset) -> Callable[[list[int]], set[int]]:
    G = nk.Graph(len(data.graph))
    G.addEdges(tuple(np.ascontiguousarray(data.edges.T, dtype=np.uint64)))
    expand = DETECTORS[name](G).expandOneCommunity
    # The default argument keeps the graph alive: the detector does not.
    return lambda seeds, G=G: set(expand(seeds))
