"""Checks of the conductances."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..core.arrays import Floats
from ..results.expansion import Expansion
from .scores import CheckResult
from .spectrum import leading_eigenpairs

TOLERANCE = 1e-6
NOISE = 1e-12  # Of a set's volume: a cut or a rest this light counts as none.


class Sweep(NamedTuple):
    """The conductance of each prefix of an order, and how far rounding can move it."""

    values: Floats
    rounding: Floats


def prefix_conductances(
    edges: sparse.csr_array, order: list[int], degrees: Floats, beyond: float = 0.0
) -> Sweep:
    """Return the conductance of each prefix of `order`.

    The cut is a difference of volumes, so it is unsure where the rest is far lighter.
    """
    volume = np.cumsum(degrees[order])
    earlier = sparse.csr_array(sparse.tril(edges[order][:, order]))
    cut = volume - 2 * np.cumsum(earlier.sum(axis=1))
    smaller = np.minimum(volume, degrees.sum() + beyond - volume)
    values, rounding = np.ones(len(order)), np.zeros(len(order))
    np.divide(cut, smaller, out=values, where=smaller > NOISE * volume)
    np.divide(2 * NOISE * volume, smaller, out=rounding, where=smaller > NOISE * volume / 2)
    return Sweep(values, TOLERANCE + rounding)


def positions(expansion: Expansion, nodes: Iterable[Any]) -> list[int]:
    """Return where these `nodes` are in the sample."""
    position = {node: at for at, node in enumerate(expansion.sample)}
    return [position[node] for node in nodes]


def sweep_of(expansion: Expansion) -> Sweep:
    """Derive the conductances of the ranking's prefixes again, within the sample."""
    edges = expansion.adjacency
    return prefix_conductances(edges, positions(expansion, expansion.ranking), edges.sum(axis=1))


def conductance(expansion: Expansion, sweep: Sweep) -> CheckResult:
    """Check the community's conductance in the graph, and the sweep in the sample."""
    members, beyond = positions(expansion, expansion.nodes), expansion._volume_beyond
    values, rounding = prefix_conductances(expansion.adjacency, members, expansion.degrees, beyond)
    if not abs(values[-1] - expansion.conductance) <= rounding[-1]:
        return False, f"it is {values[-1]:.6g}, not {expansion.conductance:.6g}"
    wrong = np.flatnonzero(~(np.abs(sweep.values - expansion.sweep) <= sweep.rounding))
    if len(wrong):
        return False, f"the sweep is wrong at a prefix of {wrong[0] + 1}"
    count = len(sweep.values)
    return True, f"{abs(values[-1]):.6g} in the graph; the sweep is right at {count} prefixes"


def cheeger(expansion: Expansion, sweep: Sweep) -> CheckResult:
    """Check that ``lambda_2 / 2 <= sweep <= 1`` on the sample."""
    values, _ = leading_eigenpairs(expansion.adjacency, 2, dense_limit=1500)
    bound = max(0.0, 1 - values[1]) / 2 if len(values) > 1 else 0.0
    low, high = np.min(expansion.sweep), np.max(expansion.sweep)
    passed = (expansion.sweep + sweep.rounding).min() >= bound and high <= 1
    # The bound is a theorem, so it tests nothing but the sweep's arithmetic.
    note = "cannot fail if the sweep is right"
    return (
        passed,
        f"{note}: lambda_2 / 2 = {bound:.4g}; the sweep runs from {low:.4g} to {high:.4g}",
    )
