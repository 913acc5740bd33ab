"""PGDc: projected gradient descent on sigma-conductance."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from ..checks import number
from ..core.arrays import Floats
from ..core.subgraph import adjacency
from ..sources import as_source
from .region import Region

MAX_ITERATIONS = 100
MAX_DOUBLINGS = 30


def sigma_conductance(matrix: sparse.csr_array, degrees: Floats, c: Floats, sigma: float) -> Any:
    """Return ``1 - (c'Ac + sigma * sum(d c^2)) / d'c`` for `c`, or for each column."""
    kept = (c * (matrix @ c)).sum(axis=0) + sigma * (degrees @ c**2)
    return 1 - kept / (degrees @ c)


def gradient(matrix: sparse.csr_array, degrees: Floats, c: Floats, sigma: float) -> Floats:
    """Return the gradient of `sigma_conductance` at `c`."""
    inward, volume = matrix @ c + sigma * degrees * c, degrees @ c
    slope: Floats = degrees * (c @ inward) / volume**2 - 2 * inward / volume
    return slope


def _descend(matrix: sparse.csr_array, degrees: Floats, seeds: Floats, sigma: float) -> Floats:
    c = seeds
    for _ in range(MAX_ITERATIONS):
        slope = gradient(matrix, degrees, c, sigma)
        noise = 1e-12 * degrees / (degrees @ c)
        slope[~(((slope < -noise) & (c < 1)) | ((slope > noise) & (c > seeds)))] = 0
        if not slope.any():
            break
        # Double the step from one that moves the steepest node fully to one that moves all.
        steepness = np.abs(slope[slope != 0])
        doublings = min(MAX_DOUBLINGS, int(np.log2(steepness.max() / steepness.min()) + 1e-9) + 2)
        steps = 2.0 ** np.arange(doublings) / steepness.max()
        trials = np.clip(c[:, np.newaxis] - np.outer(slope, steps), seeds[:, np.newaxis], 1)
        values = sigma_conductance(matrix, degrees, trials, sigma).round(12)
        if values.min() >= sigma_conductance(matrix, degrees, c, sigma) - 1e-11:
            break
        c = trials[:, values.argmin()]
    return 1.0 * (c >= 0.5 - 1e-9)


def pgdc_community(
    G: Any,
    seeds: Any,
    *,
    sigma: float | Iterable[float] | None = None,
    max_sample: int = 1000,
    weight: Any = "weight",
) -> set[Any]:
    r"""Return a community by PGDc-d [1]_, on LOSP's sample.

    It descends :math:`1 - (c^T A c + \sigma \sum_i d_i c_i^2) / d^T c` over
    :math:`0 \le c \le 1`, with the seeds fixed at 1, and keeps the nodes with
    :math:`c_i \ge 1/2`.

    Parameters
    ----------
    G, seeds, weight
        As for `losp_community`.
    sigma : float or iterable of float, optional
        Larger gives smaller communities. Of several values, the one that gives the
        densest result wins. By default 0, 0.1 ... 0.9.
    max_sample : int, default 1000
        The most nodes in the sample.

    Returns
    -------
    set
        The community, seeds included.

    References
    ----------
    .. [1] T. van Laarhoven and E. Marchiori, "Local Network Community Detection with
       Continuous Optimization of Conductance and Weighted Kernel K-Means", JMLR, 2016.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs.baselines import pgdc_community
    >>> sorted(pgdc_community(nx.barbell_graph(5, 0), 0))
    [0, 1, 2, 3, 4]
    """
    if sigma is None:
        sigma = [tenth / 10 for tenth in range(10)]
    given = sigma if isinstance(sigma, Iterable) else [sigma]
    sigmas = [number(0, 1000)("sigma", value) for value in given]
    if not sigmas:
        raise ValueError("sigma must hold at least one value")
    with as_source(G, weight) as source:
        region = Region(source, seeds)
        region.sample_as_losp(max_sample)
        matrix, degrees = adjacency(region.sample), region.sample.degrees
        start = 1.0 * (np.arange(len(degrees)) < region.seed_count)
        if degrees @ start == 0:
            return region.community(np.flatnonzero(start))
        results = [_descend(matrix, degrees, start, value) for value in sigmas]
        densest = max(results, key=lambda c: round(c @ (matrix @ c) / c.sum() ** 2, 12))
        return region.community(np.flatnonzero(densest))
