"""The l1 problem in one or two dimensions, solved exactly.

Up to scale, the candidates lie on a line, ``y = anchor + shift * direction``,
along which ``sum(y)`` is constant. The least sum that lifts each seed to ``1/|S|``
belongs to the shift that makes the lowest seed highest. Where several shifts
do, the one nearest zero is canonical.
"""

from typing import Any

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats

NOISE, ROUNDING, TINY = 1e-10, 1e-15, 1e-300


class InfeasibleError(ValueError):
    """No vector of the subspace is nonnegative and positive on every seed."""

    def __init__(self, *message: str) -> None:
        super().__init__(
            *message
            or [
                "the l1 problem is infeasible: after this many steps the walk has left "
                "a seed, as the standard walk does on a bipartite graph. Use "
                "walk='light_lazy' with alpha above 0, an even number of steps, or "
                "dimension=2 or more"
            ]
        )


@jitable
def line_through(basis: Floats) -> tuple[Floats, Floats]:
    """Return the anchor and the direction for one or two nonnegative rows."""
    early, late = basis[0] / basis[0].sum(), basis[-1] / basis[-1].sum()
    changes = np.abs(early - late) / (early + late + TINY)
    largest = changes.max()
    # A walk that has nearly settled changes little anywhere, and to drop what is merely small
    # would bend the line. One that has settled leaves a point.
    noise = min(NOISE, max(ROUNDING, 1e-7 * largest)) if largest > NOISE else NOISE
    return early + late, (early - late) * (changes > noise)


@kernel
def shift_range(anchor: Floats, direction: Floats) -> tuple[float, float]:
    """Reduce ``y >= 0`` to its two rows of extreme angle: bounds on the shift."""
    rising = falling = 0.0
    for node in range(len(anchor)):
        if anchor[node] > 0:
            rising = max(rising, direction[node] / anchor[node])
            falling = min(falling, direction[node] / anchor[node])
    if rising == 0 or falling == 0:  # The basis has rank one.
        return 0.0, 0.0
    return -1 / rising, -1 / falling


@jitable
def _lowest(heights: Floats, slopes: Floats, shift: float, sign: float) -> int:
    """Return the lowest line at `shift` whose slope has this sign, or -1."""
    best, best_height = -1, np.inf
    for line in range(len(heights)):
        height = heights[line] + shift * slopes[line]
        if sign * slopes[line] > 0 and height < best_height:
            best, best_height = line, height
    return best


@kernel
def best_shift(heights: Floats, slopes: Floats, low: float, high: float) -> float:
    """Maximise ``min(heights + shift * slopes)`` over ``low <= shift <= high``."""
    sign, level, ceiling = 0.0, np.inf, np.inf
    for line in range(len(heights)):
        if slopes[line] == 0:
            ceiling = min(ceiling, heights[line])
        elif heights[line] < level:
            level, sign = heights[line], 1.0 if slopes[line] > 0 else -1.0
    if level >= ceiling:
        return 0.0
    # Go uphill until every rising line has cleared the lowest flat one, at most.
    furthest = 0.0
    for line in range(len(heights)):
        if sign * slopes[line] > 0:
            furthest = max(furthest, (ceiling - heights[line]) / (sign * slopes[line]))
    shift = max(low, min(high, sign * furthest))
    # Then back to where the lowest rising and falling lines cross, if that is past.
    for _ in range(4 * len(heights)):
        up, down = _lowest(heights, slopes, shift, sign), _lowest(heights, slopes, shift, -sign)
        if down < 0:
            break
        crossing = (heights[down] - heights[up]) / (slopes[up] - slopes[down])
        crossing = max(low, min(high, sign * min(furthest, sign * crossing)))
        if crossing == shift:
            break
        shift = crossing
    return shift


@jitable
def scaled_scores(anchor: Floats, offset: Floats, seed_count: int) -> Floats:
    """Return ``anchor + offset`` with the lowest seed at ``1/|S|``."""
    scores: Floats = np.abs(anchor + offset) * (anchor + offset > NOISE * anchor)
    scores /= scores[:seed_count].min() * seed_count
    return scores


@jitable
def seeds_times(values: Floats, factors: Floats) -> Floats:
    """Return `values` with the seeds' entries, first in each row, multiplied by `factors`.

    Dividing a subspace's by the seeds' weights, and multiplying the solution's, turns the
    floor of ``1/|S|`` into each seed's share of the weight.
    """
    values = values.copy()
    for row in values.reshape(-1, values.shape[-1]):
        for seed in range(len(factors)):
            row[seed] *= factors[seed]
    return values


@jitable
def is_feasible(anchor: Floats, seed_count: int) -> Any:
    """Return whether the l1 problem has a solution: the anchor is one if any is."""
    return anchor[:seed_count].min() > 0


@jitable
def solve_directly(anchor: Floats, direction: Floats, seed_count: int) -> Floats:
    """Return the l1 solution on this line."""
    low, high = shift_range(anchor, direction)
    shift = best_shift(anchor[:seed_count], direction[:seed_count], low, high)
    return scaled_scores(anchor, shift * direction, seed_count)
