"""The paths along which a random walk from the seeds brings a node most."""

from collections.abc import Iterable
from itertools import islice

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ..core.arrays import Floats, Ints

DAMPING = 0.85  # The chance that a walk takes another step, as is usual in PageRank.
MAX_PATHS = 5
WEAKEST = 0.05  # Of the strongest path to a node.


def strongest_steps(
    links: sparse.csr_array, degrees: Floats, seed_weights: Floats, nodes: Iterable[int]
) -> tuple[Ints, list[list[int]]]:
    """Return the node before each on its strongest path, and the best last steps to `nodes`.

    A path's strength is its seed's weight, times the chance that a walk takes each of its steps.
    The seeds are the first rows of `links`, and no path passes through one. A last step is given
    as the neighbour from which it comes.
    """
    size, seed_count = len(degrees), len(seed_weights)
    edges = links.tocoo()
    tails, heads, weights = (part[edges.col >= seed_count] for part in (*edges.coords, edges.data))
    # The costs add up where the chances multiply. One more node leads to every seed.
    costs = np.log(degrees[tails] / DAMPING) - np.log(weights)
    costs = np.append(costs, 1 - np.log(seed_weights / seed_weights.max()))
    ends = np.append(tails, [size] * seed_count), np.append(heads, range(seed_count))
    steps = sparse.csc_array((costs, tuple(end.astype(np.int32) for end in ends)), (size + 1,) * 2)
    distances, previous = dijkstra(steps, indices=size, return_predecessors=True)

    def avoids(node: int, last: int) -> bool:
        while distances[last] > distances[node] and last >= seed_count:
            last = previous[last]
        return bool(last != node)

    def last_steps(node: int) -> list[int]:
        if node < seed_count or distances[node] == np.inf:
            return []
        column = slice(*steps.indptr[node : node + 2])
        lasts = steps.indices[column]
        excess = distances[lasts] + steps.data[column] - distances[node]
        # Rounding must not decide between equal paths.
        order = np.argsort(excess.round(9), kind="stable")[: np.sum(excess <= -np.log(WEAKEST))]
        return list(islice((x for x in lasts[order].tolist() if avoids(node, x)), MAX_PATHS))

    return previous, list(map(last_steps, nodes))
