"""PageRank push and heat-kernel relaxation, each followed by a sweep."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc

from ..checks import number, one_of
from ..core.arrays import Floats, Ints, Subgraph, weight_at
from ..core.paper.sweep import first_local_minimum, prefix_with_seeds, rank_by_score
from ..core.subgraph import adjacency
from ..runtime.compiling import edge_kernel
from ..sources import as_source
from .region import Region

Cut = Literal["lowest", "first_minimum"]
_check_tolerance = number(1e-12, 1)


def _degrees(region: Region) -> Floats:
    """Return the degrees in units of the seeds' mean edge weight; inf if isolated."""
    sample, seeds = region.sample, slice(region.seed_count)
    edges = sample.edge_counts[seeds].sum()
    unit = sample.degrees[seeds].sum() / edges if edges else 1.0
    return np.where(sample.degrees > 0, sample.degrees / unit, np.inf)


def _padded(values: Floats, region: Region) -> Floats:
    return np.pad(values, (0, len(region.sample.nodes) - len(values)))


def _start(region: Region) -> Floats:
    return _padded(np.full(region.seed_count, 1 / region.seed_count), region)


@edge_kernel
def _push(
    sample: Subgraph,
    mass: Floats,
    residual: Floats,
    limits: Floats,
    continuation: float,
    queue: Ints,
) -> None:
    """Push from each node whose residual reaches its limit, until none does."""
    size = len(mass)
    head = tail = 0
    for node in range(size):
        if residual[node] >= limits[node]:
            queue[tail] = node
            tail += 1
    while head < tail:
        node = queue[head % size]
        head += 1
        mass[node] += (1 - continuation) * residual[node]
        share, residual[node] = continuation * residual[node] / sample.degrees[node], 0.0
        for edge in range(sample.indptr[node], sample.indptr[node + 1]):
            other = sample.indices[edge]
            before = residual[other]
            residual[other] += share * weight_at(sample.weights, edge)
            if before < limits[other] <= residual[other]:
                queue[tail % size] = other
                tail += 1


def pagerank_vector(region: Region, continuation: float, tolerance: float) -> Floats:
    """Return personalised PageRank, too low by less than `tolerance` times the degree."""
    mass: Floats = np.zeros(0)
    residual = _start(region)
    while True:
        mass, residual = _padded(mass, region), _padded(residual, region)
        limits = tolerance * _degrees(region)
        # A node must wait until the region holds all of its neighbours.
        held_back = np.where(region.is_open(), np.inf, limits)
        queue = np.empty(len(mass), np.int64)  # Circular: a node waits in it at most once.
        _push(region.sample, mass, residual, held_back, continuation, queue)
        waiting = np.flatnonzero(residual >= limits)
        if len(waiting) == 0:
            return mass
        region.add_neighbours(waiting)


def heat_kernel_vector(region: Region, t: float, tolerance: float) -> Floats:
    """Return the heat kernel, too low by less than `tolerance` times the degree."""
    last = 1  # The Taylor series after this term is a Poisson tail under tolerance / 2.
    while gammainc(last + 1, t) >= tolerance / 2:
        last += 1
    # What one unit in term j adds to the whole series.
    tail_factors = np.ones(last + 1)
    for order in reversed(range(last)):
        tail_factors[order] = 1 + tail_factors[order + 1] * t / (order + 1)

    heat, term, matrix = np.zeros(0), np.exp(-t) * _start(region), adjacency(region.sample)
    for order in range(last + 1):
        active: NDArray[np.bool_] = term >= tolerance / (
            2 * (last + 1) * tail_factors[order]
        ) * _degrees(region)
        if (active & region.is_open()).any():
            region.add_neighbours(np.flatnonzero(active))
            matrix = adjacency(region.sample)
        term = _padded(term * active, region)
        heat = _padded(heat, region) + term
        degrees = region.sample.degrees
        term = t / (order + 1) * (matrix @ (term / np.where(degrees > 0, degrees, 1)))
    return heat


def _sweep(region: Region, vector: Floats, cut: Cut, beta: float) -> tuple[float, Ints]:
    """Return the conductance and the positions of the best prefix by score per degree."""
    keys = vector / _degrees(region)
    seeds = keys[: region.seed_count]
    seeds[seeds == 0] = 1 + keys.max()  # Never pushed, but a member all the same.
    ranking = rank_by_score(keys, region.sample.keys)[: np.count_nonzero(keys)]
    sweep = region.conductances(ranking)
    if cut == "lowest":
        size = int(sweep.argmin()) + 1
    else:
        size = first_local_minimum(sweep, prefix_with_seeds(ranking, region.seed_count), beta)
    return sweep[size - 1], ranking[:size]


def _checked_cut(cut: Any, beta: Any) -> tuple[Cut, float]:
    return one_of("lowest", "first_minimum")("cut", cut), number(1, 1e6)("beta", beta)


def pagerank_community(
    G: Any,
    seeds: Any,
    *,
    cut: Cut = "lowest",
    continuation: float = 0.99,
    tolerance: float | Iterable[float] | None = None,
    beta: float = 1.02,
    weight: Any = "weight",
) -> set[Any]:
    """Return a community by PageRank push [1]_: the LOSP paper's PR and PRL.

    Parameters
    ----------
    G, seeds, weight
        As for `losp_community`.
    cut : {"lowest", "first_minimum"}, default "lowest"
        Cut the sweep at its lowest conductance (PR), or its first minimum (PRL).
    continuation : float, default 0.99
        The chance that the walk goes on, up to 0.9999.
    tolerance : float or iterable of float, optional
        The error allowed for each unit of degree. Of several, the one that gives the
        lowest conductance wins. By default 1e-2 to 1e-5 for PR, and 1e-4 for PRL.
    beta : float, default 1.02
        The rise that confirms a first minimum.

    Returns
    -------
    set
        The community, seeds included.

    References
    ----------
    .. [1] R. Andersen, F. Chung and K. Lang, "Local Graph Partitioning using PageRank
       Vectors", FOCS, 2006.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs.baselines import pagerank_community
    >>> sorted(pagerank_community(nx.barbell_graph(5, 0), 0))
    [0, 1, 2, 3, 4]
    """
    cut, beta = _checked_cut(cut, beta)
    continuation = number(0, 0.9999)("continuation", continuation)
    if tolerance is None:
        tolerance = (1e-2, 1e-3, 1e-4, 1e-5) if cut == "lowest" else 1e-4
    given = tolerance if isinstance(tolerance, Iterable) else [tolerance]
    tolerances = [_check_tolerance("tolerance", value) for value in given]
    if not tolerances:
        raise ValueError("tolerance must hold at least one value")
    with as_source(G, weight) as source:
        region = Region(source, seeds)
        cuts = [
            _sweep(region, pagerank_vector(region, continuation, value), cut, beta)
            for value in tolerances
        ]
        return region.community(min(cuts, key=lambda found: found[0])[1])


def heat_kernel_community(
    G: Any,
    seeds: Any,
    *,
    cut: Cut = "lowest",
    t: float = 20.0,
    tolerance: float = 1e-4,
    beta: float = 1.02,
    weight: Any = "weight",
) -> set[Any]:
    """Return a community by heat-kernel relaxation [1]_: the LOSP paper's HK and HKL.

    Parameters
    ----------
    G, seeds, weight
        As for `losp_community`.
    cut : {"lowest", "first_minimum"}, default "lowest"
        Cut the sweep at its lowest conductance (HK), or its first minimum (HKL).
    t : float, default 20.0
        The diffusion time, up to 500.
    tolerance : float, default 1e-4
        The error allowed for each unit of degree.
    beta : float, default 1.02
        The rise that confirms a first minimum.

    Returns
    -------
    set
        The community, seeds included.

    References
    ----------
    .. [1] K. Kloster and D. F. Gleich, "Heat Kernel Based Community Detection", KDD,
       2014.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs.baselines import heat_kernel_community
    >>> sorted(heat_kernel_community(nx.barbell_graph(5, 0), 0))
    [0, 1, 2, 3, 4]
    """
    cut, beta = _checked_cut(cut, beta)
    t, tolerance = number(0, 500)("t", t), _check_tolerance("tolerance", tolerance)
    with as_source(G, weight) as source:
        region = Region(source, seeds)
        return region.community(
            _sweep(region, heat_kernel_vector(region, t, tolerance), cut, beta)[1]
        )
