"""The paper's boundary: rank by score, then cut where conductance dips."""

import numpy as np

from ..runtime.compiling import jitable, kernel
from .arrays import Floats, Ints, Subgraph
from .containers import descending

NOISE = 1e-10  # A change of a smaller share than this is rounding.


@jitable
def rank_by_score(scores: Floats, ties: Ints) -> Ints:
    """Return all positions, highest score first."""
    return descending(scores, ties, len(scores))


@kernel
def _sweep(
    sample: Subgraph, ranking: Ints, degrees: Floats, total: float, inside: Floats, sweep: Floats
) -> None:
    volume = cut = 0.0
    for position in range(len(ranking)):
        node = ranking[position]
        volume += degrees[node]
        cut += degrees[node]
        for edge in range(sample.indptr[node], sample.indptr[node + 1]):
            cut -= 2 * sample.weights[edge] * inside[sample.indices[edge]]
        inside[node] = 1.0
        noise, smaller = 1e-12 * volume, min(volume, total - volume)
        sweep[position] = 1.0
        if smaller > noise:
            sweep[position] = min(1.0, cut / smaller) if cut > noise else 0.0


@jitable
def conductance_sweep(sample: Subgraph, ranking: Ints, degrees: Floats, beyond: float) -> Floats:
    """Return the conductance of each prefix of `ranking`.

    `beyond` is the volume that counts besides `degrees`. A prefix scores 1 if it,
    or the rest, has no volume.
    """
    inside, sweep = np.zeros(len(degrees), np.float64), np.empty(len(ranking), np.float64)
    _sweep(sample, ranking, degrees, degrees.sum() + beyond, inside, sweep)
    return sweep


@kernel
def first_local_minimum(sweep: Floats, start: int, beta: float) -> int:
    """Return the size, `start` or more, of the first confirmed minimum of `sweep`.

    A minimum is confirmed once the sweep rises above `beta` times its value
    without falling. If none is, the last minimum stands in, so that a larger
    `beta` never gives a smaller set.
    """
    candidate = start - 1
    for position in range(start, len(sweep)):
        if sweep[position] < sweep[position - 1] * (1 - NOISE):
            candidate = position
        elif sweep[position] > beta * sweep[candidate] * (1 + NOISE):
            return candidate + 1
    return candidate + 1


@kernel
def prefix_with_seeds(ranking: Ints, seed_count: int) -> int:
    """Return the size of the first prefix that holds every seed."""
    size = 0
    for position in range(len(ranking)):
        if ranking[position] < seed_count:
            size = position + 1
    return size
