"""Subspaces for the l1 problem, in the form that its solvers take.

A subspace is an `anchor` that is nonnegative, and `directions` that sum to zero.
Up to scale, its vectors of positive sum are ``anchor + shifts @ directions``.
"""

from inspect import signature

import numpy as np
from scipy import sparse

from ..arrays import Floats, Subgraph
from ..subgraph import adjacency
from .closed_form import NOISE, line_through

DENSE_LIMIT = 400  # Below this many nodes, a full decomposition beats Lanczos.


def spanned_by(basis: Floats) -> tuple[Floats, Floats]:
    """Return the anchor and directions of nonnegative rows, which may be dependent."""
    if len(basis) <= 2:
        anchor, direction = line_through(basis)
        return anchor, direction[np.newaxis]
    rows = basis / basis.sum(axis=1, keepdims=True)
    anchor = rows.mean(axis=0)
    mixes, strengths, _ = np.linalg.svd(rows - anchor, full_matrices=False)
    # A walk that has nearly settled leaves directions that are mostly rounding.
    strengths /= np.linalg.norm(anchor)
    real = strengths > 1e-7
    # Mixing the rows again, unlike the SVD's own axes, keeps tiny entries accurate.
    return anchor, _denoised((mixes[:, real] / strengths[real]).T @ (rows - anchor), anchor)


def _denoised(directions: Floats, anchor: Floats) -> Floats:
    """Zero the entries that are rounding noise; always leave one direction."""
    if len(directions) == 0:
        return np.zeros((1, len(anchor)))
    real = (np.abs(directions) > NOISE * anchor) & (anchor > 0)
    return np.where(real, directions, 0.0)


def eigenspace(sample: Subgraph, seed_count: int, dimension: int) -> tuple[Floats, Floats]:
    """Return the span of the standard walk's leading right eigenvectors (GLOSP)."""
    size = len(sample.nodes)
    anchor = np.ones(size)  # The first eigenvector.
    wanted = min(dimension, size) - 1
    if wanted == 0:
        return anchor, np.zeros((1, size))
    isolated = sample.inner_degrees == 0
    root = np.sqrt(sample.inner_degrees + isolated)
    scale = sparse.diags_array(1 / root)
    symmetric = scale @ (adjacency(sample) + sparse.diags_array(1.0 * isolated)) @ scale
    # Where eigenvalues tie, these choose the eigenvectors: the seeds have first say.
    # Lanczos only starts from them, and can drift to another of the tied vectors.
    probes = np.random.default_rng(0).standard_normal((wanted, size))
    probes[0] = root * (np.arange(size) < seed_count) + 1e-3 * probes[0]
    vectors = _leading(symmetric, root / np.linalg.norm(root), probes) / root
    vectors -= vectors.mean(axis=1, keepdims=True)
    return anchor, _denoised(np.linalg.qr(vectors.T)[0].T * np.sqrt(size), anchor)


def _leading(matrix: sparse.csr_array, first: Floats, probes: Floats) -> Floats:
    """Return, as rows, one eigenvector after `first` for each probe."""
    if len(first) <= DENSE_LIMIT:
        values, vectors = np.linalg.eigh(matrix.toarray() - 3 * np.outer(first, first))
        last = values[-len(probes)]
        clear = vectors[:, values > last + 1e-9].T
        tied = vectors[:, np.abs(values - last) <= 1e-9]
        return np.vstack([clear, probes[: len(probes) - len(clear)] @ tied @ tied.T])

    from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

    # ARPACK restarts at random where few eigenvalues differ. SciPy 1.17 lets us seed that.
    seeded = {"rng": 0} if "rng" in signature(eigsh).parameters else {}
    # Lanczos sees one vector of a repeated eigenvalue, so take them one by one.
    found = first[np.newaxis]
    for probe in probes:

        def deflated(vector: Floats, known: Floats = found) -> Floats:
            moved: Floats = matrix @ vector - 3 * ((known * vector).sum(axis=1) @ known)
            return moved

        operator = LinearOperator(matrix.shape, matvec=deflated, dtype=np.float64)
        try:
            vector = eigsh(operator, k=1, which="LA", v0=probe, ncv=40, tol=1e-12, **seeded)[1]
        except ArpackNoConvergence as error:
            raise ValueError(
                "the sample's eigenvectors did not converge; use subspace='krylov'"
            ) from error
        found = np.vstack([found, vector.T])
    return found[1:]
