"""The top of a sample's spectrum."""

import numpy as np
from scipy import sparse

from ..core.arrays import Floats


def leading_eigenpairs(
    adjacency: sparse.csr_array, count: int, dense_limit: int
) -> tuple[Floats, Floats]:
    """Return at least `count` eigenvalues of the walk, falling, and right eigenvectors."""
    from scipy.sparse.linalg import eigsh

    size = adjacency.shape[0]
    looped = adjacency + sparse.diags_array(1.0 * (adjacency.sum(axis=1) == 0))
    scale = sparse.diags_array(looped.sum(axis=1) ** -0.5)
    symmetric = scale @ looped @ scale
    if size <= dense_limit:
        values, vectors = np.linalg.eigh(symmetric.toarray())
    else:
        start = np.random.default_rng(0).standard_normal(size)
        values, vectors = eigsh(symmetric, count + 4, which="LA", v0=start, ncv=4 * count + 40)
    return values[::-1], scale @ vectors[:, ::-1]
