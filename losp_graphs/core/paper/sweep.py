"""The paper's boundary: rank by score, then cut where conductance dips."""

from collections.abc import Callable

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Ints, Subgraph, weight_at
from ..ordering import descending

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
            cut -= 2 * weight_at(sample.weights, edge) * inside[sample.indices[edge]]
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


def volume_beyond(sample: Subgraph, chosen: Ints, volume_up_to: Callable[[float], float]) -> float:
    """Return the volume outside `sample`, as far as it bears on the conductance of `chosen`.

    Conductance divides by the smaller side, so counting stops at twice their volume.
    """
    inside, enough = float(sample.degrees.sum()), 2 * float(sample.degrees[chosen].sum())
    if inside >= enough:
        return 0.0
    return max(0.0, volume_up_to(enough * sample.unit) / sample.unit - inside)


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


@jitable
def swept(sample: Subgraph, scores: Floats, seed_count: int, beta: float) -> tuple[Ints, int]:
    """Return the paper's ranking, and the size at which the paper cuts it."""
    ranking = rank_by_score(scores, sample.keys)
    sweep = conductance_sweep(sample, ranking, sample.inner_degrees, 0.0)
    return ranking, first_local_minimum(sweep, prefix_with_seeds(ranking, seed_count), beta)


@kernel
def _choose(nodes: Ints, ranking: Ints, seed_count: int, chosen: Ints) -> None:
    count = seed_count
    for position in range(len(ranking)):
        if count < len(chosen) and ranking[position] >= seed_count:
            chosen[count] = nodes[ranking[position]]
            count += 1


@jitable
def members(nodes: Ints, ranking: Ints, seed_count: int, size: int) -> Ints:
    """Return the seeds among `nodes`, then the best ranked others, up to `size` in all."""
    chosen = nodes[: max(seed_count, min(size, len(ranking)))].copy()
    _choose(nodes, ranking, seed_count, chosen)
    return chosen
