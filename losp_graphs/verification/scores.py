"""Checks of the l1 solution."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..core.arrays import Floats
from ..results.expansion import Expansion
from .spectrum import leading_eigenpairs

TOLERANCE = 1e-6
ACTIVE = 1e-7  # The slack of a constraint that counts as none.
GAP, UNSURE_GAP = 1e-5, 5e-3  # Between the scores' sum and the least, as a share.
ROUNDING = 1e-15  # Of one step of a walk.
DEPENDENT = 1e-12  # A direction of less strength than this is all rounding.
INDEPENDENT = 1e-5  # One of more strength is surely real.
CheckResult = tuple[Any, str]  # Whether it passed, and the detail.


class Subspace(NamedTuple):
    """Two bases, which differ where eigenvalues tie, or a walk's vectors are all but dependent."""

    possible: Floats  # Of what may be in the subspace.
    sure: Floats  # Of what surely is.
    rounding: float  # The share by which it can move the scores: much, for a walk that has settled.


def scores_of(expansion: Expansion) -> Floats:
    """Return the scores in the order of the sample."""
    return np.array([expansion.scores[node] for node in expansion.sample])


def scored_edges(expansion: Expansion) -> sparse.csr_array:
    """Return the edges of the sample on which the l1 problem was posed."""
    return expansion.adjacency[: expansion._scored, : expansion._scored]


def floors_of(expansion: Expansion) -> Floats:
    """Return each node's share of the seeds' weight, which is ``1/|S|`` if they weigh the same."""
    floors = np.zeros(len(expansion.sample))
    floors[: len(expansion.seeds)] = expansion._seed_weights / len(expansion.seeds)
    return floors


def _krylov_vectors(expansion: Expansion, adjacency: sparse.csr_array) -> Floats:
    options, degrees = expansion.options, adjacency.sum(axis=1)
    alpha, mean_weight = options["alpha"] or 0.0, adjacency.data.mean() if adjacency.nnz else 1
    loops = {"light_lazy": alpha * mean_weight, "lazy": alpha * degrees}.get(options["walk"], 0)
    looped = adjacency + sparse.diags_array(np.where(degrees > 0, loops, 1.0))
    transition = sparse.diags_array(1 / looped.sum(axis=1)) @ looped
    step = transition if options["inverse"] else transition.T
    restart = alpha if options["walk"] == "pagerank" else 0.0
    walk = [floors_of(expansion)[: len(degrees)]]
    for _ in range(options["steps"] + options["dimension"] - 1):
        walk.append((1 - restart) * (step @ walk[-1]) + restart * walk[0])
    return np.column_stack(walk[options["steps"] :])


def _orthonormal(vectors: Floats, cutoff: float) -> Floats:
    lengths = np.linalg.norm(vectors, axis=0)
    unit = vectors[:, lengths > 0] / lengths[lengths > 0]
    _, strengths, mixes = np.linalg.svd(unit, full_matrices=False)
    real = strengths > cutoff * strengths[0]
    basis: Floats = unit @ (mixes[real].T / strengths[real])
    return basis


def _rounding(vectors: Floats) -> float:
    strengths = np.linalg.svd(vectors / np.linalg.norm(vectors, axis=0), compute_uv=False)
    return float(ROUNDING / strengths[strengths > DEPENDENT * strengths[0]].min())


def subspace_of(expansion: Expansion) -> Subspace:
    """Derive the subspace again."""
    adjacency = scored_edges(expansion)
    if expansion.options["subspace"] == "krylov":
        vectors = _krylov_vectors(expansion, adjacency)
        possible, sure = _orthonormal(vectors, DEPENDENT), _orthonormal(vectors, INDEPENDENT)
        return Subspace(possible, sure, _rounding(vectors))
    count = min(expansion.options["dimension"], expansion._scored)
    # Only a full decomposition finds all the vectors of a repeated eigenvalue.
    values, vectors = leading_eigenpairs(adjacency, count, dense_limit=6000)
    constant = np.ones(len(vectors))
    possible = vectors[:, values >= values[count - 1] - 1e-7]
    sure = vectors[:, values > np.append(values, -2)[count] + 1e-7]
    return Subspace(
        _orthonormal(np.column_stack([constant, possible]), 1e-9),
        _orthonormal(np.column_stack([constant, sure]), INDEPENDENT),
        0.0,
    )


def feasible(expansion: Expansion) -> CheckResult:
    """Check that no score is negative, and that each seed has its floor or more."""
    y, floors = scores_of(expansion), floors_of(expansion)
    seeds = np.flatnonzero(floors)
    lowest = seeds[np.argmin(y[seeds] / floors[seeds])]
    passed = np.isfinite(y).all() and y.min() >= 0 and y[lowest] >= floors[lowest] * (1 - TOLERANCE)
    return (
        passed,
        f"lowest score {y.min():.3g}; lowest seed {y[lowest]:.3g} of {floors[lowest]:.3g}",
    )


def in_subspace(expansion: Expansion, subspace: Subspace) -> CheckResult:
    """Check that the scores are a combination of the basis vectors."""
    y, basis = scores_of(expansion), subspace.possible
    rest, scored = y.copy(), slice(len(basis))
    rest[scored] -= basis @ np.linalg.lstsq(basis, y[scored], rcond=None)[0]
    distance = np.linalg.norm(rest) / max(float(np.linalg.norm(y)), 1e-300)
    return distance <= TOLERANCE + subspace.rounding, f"relative distance {distance:.1e}"


def _by_certificate(sure: Floats, y: Floats, floors: Floats) -> CheckResult:
    """Find multipliers that prove that no feasible vector has a smaller sum.

    If ``m >= 0`` and ``V'm = V'1``, any feasible ``y = Vu`` has
    ``sum(y) = m'y >= m'floors``.
    """
    from scipy.optimize import nnls

    basis = _orthonormal(np.column_stack([sure, y]), TOLERANCE)
    lengths = np.linalg.norm(basis, axis=1)
    active = (y - floors <= ACTIVE * lengths * np.linalg.norm(y)) & (lengths > 0)
    if not active.any():
        return False, "no constraint is active, so the scores could be smaller"
    totals = basis.sum(axis=0)
    multipliers, residual = nnls(basis[active].T / lengths[active], totals, maxiter=30 * len(y))
    if residual > GAP * np.linalg.norm(totals):
        return False, f"no dual certificate fits the active constraints (residual {residual:.1e})"
    bound = multipliers / lengths[active] @ floors[active]
    return abs(y.sum() - bound) <= GAP * y.sum(), f"sum {y.sum():.6g}, dual bound {bound:.6g}"


def _least_sum(basis: Floats, floors: Floats) -> float:
    """Solve the l1 problem anew, with SciPy."""
    from scipy.optimize import linprog

    lengths = np.linalg.norm(basis, axis=1)
    rows, bounds = basis[lengths > 0], floors[lengths > 0]
    lengths = lengths[lengths > 0]
    result = linprog(
        basis.sum(axis=0), -rows / lengths[:, None], -bounds / lengths, bounds=(None, None)
    )
    return float(result.fun) if result.success else math.nan


def optimal(expansion: Expansion, subspace: Subspace) -> CheckResult:
    """Check that no feasible vector has a smaller sum."""
    possible, sure, _ = subspace
    y, floors = scores_of(expansion)[: len(sure)], floors_of(expansion)[: len(sure)]
    passed, detail = _by_certificate(sure, y, floors)
    if passed or expansion.options["subspace"] != "krylov":
        return passed, detail
    # Scores of very different sizes can hide which constraints are active. And where the walk's
    # vectors are all but dependent, rounding alone moves the optimum.
    gap = GAP if possible.shape == sure.shape else UNSURE_GAP
    least = _least_sum(sure, floors)
    could_shrink = (y > floors * (1 + GAP))[floors > 0].all()
    is_near = y.sum() <= least * (1 + gap) and not could_shrink
    return (
        is_near,
        f"sum {y.sum():.6g}, within {gap:g} of SciPy's {least:.6g}" if is_near else detail,
    )
