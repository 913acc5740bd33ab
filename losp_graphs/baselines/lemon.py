"""LEMON: an l1 problem in a local spectral subspace, with reseeding."""

from typing import Any

import numpy as np
from scipy import sparse

from ..checks import integer
from ..core.arrays import Floats, Ints
from ..core.paper.sparse_code import DEFAULT_SOLVER, sparse_code
from ..core.paper.subspace import spanned_by
from ..core.paper.sweep import first_local_minimum, prefix_with_seeds, rank_by_score
from ..core.subgraph import adjacency
from ..query.options import checked_options
from ..sources import as_source
from .region import Region


def _scores(matrix: sparse.csr_array, seeds: Ints, steps: int, dimension: int) -> Floats:
    size = matrix.shape[0]
    vectors = [np.bincount(seeds, minlength=size) / len(seeds)]
    for _ in range(steps + dimension - 1):
        vectors.append(matrix @ vectors[-1])
    seeds_first = np.concatenate([seeds, np.setdiff1d(np.arange(size), seeds)])
    basis = np.ascontiguousarray(np.array(vectors[steps:])[:, seeds_first])
    scores = np.empty(size)
    scores[seeds_first] = sparse_code(*spanned_by(basis), len(seeds), DEFAULT_SOLVER)
    return scores


def lemon_community(
    G: Any,
    seeds: Any,
    *,
    steps: int = 3,
    dimension: int = 3,
    seeds_per_round: int = 6,
    rounds: int = 10,
    max_sample: int = 3000,
    beta: float = 1.02,
    weight: Any = "weight",
) -> set[Any]:
    """Return a community by LEMON [1]_, on LOSP's sample.

    Each round solves the l1 problem in a Krylov subspace of the normalised adjacency
    matrix with loops, sweeps the scores, and makes the best nodes seeds. It stops
    when the conductance of the cut turns up.

    Parameters
    ----------
    G, seeds, weight
        As for `losp_community`.
    steps, dimension : int, default 3
        The first power of the matrix, and the number of powers.
    seeds_per_round : int, default 6
        How many more of the best nodes each round takes as seeds.
    rounds : int, default 10
        The most rounds.
    max_sample : int, default 3000
        The most nodes in the sample.
    beta : float, default 1.02
        The rise that confirms a minimum of the sweep.

    Returns
    -------
    set
        The community, seeds included.

    References
    ----------
    .. [1] Y. Li, K. He, K. Kloster, D. Bindel and J. Hopcroft, "Local Spectral
       Clustering for Overlapping Community Detection", ACM TKDD, 2018.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs.baselines import lemon_community
    >>> sorted(lemon_community(nx.barbell_graph(5, 0), 0))
    [0, 1, 2, 3, 4]
    """
    checked_options({"steps": steps, "dimension": dimension, "beta": beta})
    seeds_per_round = integer(1)("seeds_per_round", seeds_per_round)
    rounds = integer(1, 1000)("rounds", rounds)
    with as_source(G, weight) as source:
        region = Region(source, seeds)
        region.sample_as_losp(max_sample)
        sample, given = region.sample, np.arange(region.seed_count)
        scale = sparse.diags_array(1 / np.sqrt(sample.inner_degrees + 1))
        matrix = scale @ (adjacency(sample) + sparse.eye_array(len(sample.nodes))) @ scale

        current, best, lowest = given, given, np.inf
        for finished in range(1, rounds + 1):
            ranking = rank_by_score(_scores(matrix, current, steps, dimension), sample.keys)
            sweep = region.conductances(ranking)
            size = first_local_minimum(sweep, prefix_with_seeds(ranking, len(given)), float(beta))
            if sweep[size - 1] >= lowest:
                break
            best, lowest = ranking[:size], sweep[size - 1]
            current = np.union1d(given, ranking[: finished * seeds_per_round])
        return region.community(best)
