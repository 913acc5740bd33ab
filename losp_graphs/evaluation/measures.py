"""How well a set of nodes matches the truth, and what shape it has."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..baselines.region import Region
from ..core.subgraph import adjacency
from ..results.expansion import Expansion
from ..sources import as_source


def f1_score(found: Iterable[Any], truth: Iterable[Any], *, exclude: Iterable[Any] = ()) -> float:
    """Return ``2 |found & truth| / (|found| + |truth|)``.

    Parameters
    ----------
    found, truth : iterable of nodes
    exclude : iterable of nodes, optional
        Nodes to leave out of both: give the seeds, to score only what was found.

    Returns
    -------
    float
        NaN if the truth has nothing left to find.

    Examples
    --------
    >>> from losp_graphs.evaluation import f1_score
    >>> f1_score({1, 2, 3, 9}, {1, 2, 3, 4})
    0.75
    >>> f1_score({1, 2, 3, 9}, {1, 2, 3, 4}, exclude={1, 2})
    0.5
    """
    known = set(exclude)
    found, truth = set(found) - known, set(truth) - known
    return 2 * len(found & truth) / (len(found) + len(truth)) if truth else math.nan


def precision(found: Iterable[Any], truth: Iterable[Any]) -> float:
    """Return the share of `found` that is in `truth`.

    Parameters
    ----------
    found, truth : iterable of nodes

    Returns
    -------
    float
        0 if `found` is empty.

    Examples
    --------
    >>> from losp_graphs.evaluation import precision
    >>> precision({1, 2, 8, 9}, {1, 2})
    0.5
    """
    found = set(found)
    return len(found.intersection(truth)) / max(1, len(found))


def recall(found: Iterable[Any], truth: Iterable[Any]) -> float:
    """Return the share of `truth` that is in `found`.

    Parameters
    ----------
    found, truth : iterable of nodes

    Returns
    -------
    float
        0 if `truth` is empty.

    Examples
    --------
    >>> from losp_graphs.evaluation import recall
    >>> recall({1, 2, 8, 9}, {1, 2})
    1.0
    """
    return precision(truth, found)


def coverage(sample: Expansion | Iterable[Any], truth: Iterable[Any]) -> float:
    """Return the share of `truth` that the sample holds.

    Parameters
    ----------
    sample : Expansion or iterable of nodes
    truth : iterable of nodes

    Returns
    -------
    float

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_expansion
    >>> from losp_graphs.evaluation import coverage
    >>> coverage(losp_expansion(nx.path_graph(20), 0, refine=False), range(6))
    0.5
    """
    return recall(sample.sample if isinstance(sample, Expansion) else sample, truth)


def conductance(G: Any, nodes: Any, *, weight: Any = "weight") -> float:
    """Return the weight that leaves `nodes`, over the smaller side's volume.

    Only the nodes' own edges are read, and as many again elsewhere.

    Parameters
    ----------
    G, weight
        As for `losp_community`.
    nodes : iterable of nodes

    Returns
    -------
    float
        1 if either side has no edges.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs.evaluation import conductance
    >>> conductance(nx.cycle_graph(10), {0, 1, 2, 3})
    0.25
    """
    with as_source(G, weight) as source:
        region = Region(source, nodes, "node")
        return float(region.conductances(np.arange(region.seed_count))[-1])


def roundness(G: Any, nodes: Any, *, weight: Any = "weight") -> float:
    """Return the mean distance in the subgraph of `nodes`, over the longest.

    It is 1 for a clique and about 1/3 for a path. Distances count edges.

    Parameters
    ----------
    G, weight
        As for `losp_community`.
    nodes : iterable of nodes

    Returns
    -------
    float
        Pairs that no path joins are left out; 1 if there is no other pair.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs.evaluation import roundness
    >>> roundness(nx.path_graph(9), range(5))
    0.5
    """
    from scipy.sparse.csgraph import dijkstra

    with as_source(G, weight) as source:
        matrix = adjacency(Region(source, nodes, "node").sample)
    size = matrix.shape[0]
    total, pairs, longest = 0.0, 0, 0.0
    for sources in np.array_split(np.arange(size), 1 + size // 256):  # To bound memory.
        distances = dijkstra(matrix, indices=sources, unweighted=True)
        joined = distances[(distances > 0) & np.isfinite(distances)]
        total, pairs = total + joined.sum(), pairs + len(joined)
        longest = max(longest, joined.max(initial=0))
    return float(total / pairs / longest) if pairs else 1.0
