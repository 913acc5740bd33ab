"""The prefixes of a ranking that may be the community, and what the scorer sees of each.

docs/refinement.md defines each feature. None depends on the scale of the weights, and
each is bounded or grows very slowly, so that an unusual graph cannot overwhelm the scorer.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Ints
from .profile import Profile, Tally

SPACING = 10  # Candidates lie about a tenth apart.
LARGEST_ADDED = 3000  # The scorer treats all larger sizes alike: it has seen few.
MOST_SEEDS = 20  # Likewise.


class Shape(NamedTuple):
    """Features of the prefix itself."""

    added: float
    chance: float
    cohesion: float
    conductance: float
    density: float
    pull: float
    sealed: float
    falls: float
    record: float


class Outlook(NamedTuple):
    """Features of the nodes that come next."""

    conductance_ahead: float
    attachment_ahead: float
    closeness_ahead: float
    degree_ahead: float


class Fit(NamedTuple):
    """Features of the seeds, beside the prefix."""

    seeds: float
    linked_seeds: float
    arrival: float


FEATURES = Shape._fields + Outlook._fields + Fit._fields
FEATURE_COUNT = len(FEATURES)


@jitable
def _clip(value: float, low: float, high: float) -> float:
    return max(low, min(high, value))


@jitable
def _mean(sums: Floats, start: int, end: int) -> float:
    return float(sums[end] - sums[start]) / (end - start)


@jitable
def _shape(ratios: Profile, seed_count: int, k: int) -> Shape:
    return Shape(
        added=np.log(min(k - seed_count, LARGEST_ADDED) + 1.0),
        chance=np.sqrt(ratios.chance[k]),
        cohesion=np.log(ratios.cohesion[k] + 0.02),
        conductance=ratios.conductance[k],
        density=ratios.density[k],
        pull=_clip(np.log(ratios.pull[k]), -5.0, 6.0),
        sealed=ratios.sealed[k],
        falls=np.sqrt(ratios.falls[k] + 0.01),
        record=np.log((ratios.cohesion[k] + 0.02) / (ratios.best_cohesion[k] + 0.02)),
    )


@jitable
def _outlook(sums: Tally, ratios: Profile, k: int) -> Outlook:
    length = len(sums.volume) - 1
    if k == length:  # Nothing comes next: as after a sharp boundary.
        return Outlook(0.0, 0.0, -2.0, 0.0)
    behind, near, far = 2 * k // 3, min(length, k + 1 + k // 10), min(length, k + 1 + k // 2)
    return Outlook(
        conductance_ahead=ratios.conductance[near] - ratios.conductance[k],
        attachment_ahead=_mean(sums.attachment, k, far),
        closeness_ahead=max(-4.0, _mean(sums.closeness, k, far) - _mean(sums.closeness, behind, k)),
        degree_ahead=_mean(sums.edge_counts, k, far) - sums.edge_counts[k] / k,
    )


@jitable
def _fit(ratios: Profile, seed_count: int, arrival: float, k: int) -> Fit:
    return Fit(
        seeds=np.log(min(seed_count, MOST_SEEDS)),
        linked_seeds=ratios.density[seed_count],
        arrival=_clip(np.log(k / arrival + 1e-9), -3.0, 3.0) if seed_count > 1 else 0.0,
    )


@jitable
def _put(values: tuple[float, ...], row: Floats, start: int) -> int:
    for at in range(len(values)):
        row[start + at] = values[at]
    return start + len(values)


@kernel
def _fill(
    sums: Tally, ratios: Profile, seed_count: int, arrival: float, sizes: Ints, table: Floats
) -> None:
    for row, k in enumerate(sizes):
        end = _put(_shape(ratios, seed_count, k), table[row], 0)
        end = _put(_outlook(sums, ratios, k), table[row], end)
        _put(_fit(ratios, seed_count, arrival, k), table[row], end)


@jitable
def features_of(
    sums: Tally, ratios: Profile, seed_count: int, arrival: float, sizes: Ints
) -> Floats:
    """Return a row for each of these prefixes, in the order of `FEATURES`."""
    table = np.empty((len(sizes), FEATURE_COUNT), np.float64)
    _fill(sums, ratios, seed_count, arrival, sizes, table)
    return table


@kernel
def _pick(ratios: Profile, seed_count: int, low: int, last: int, sizes: Ints) -> int:
    count, length = 0, len(ratios.chance) - 1
    while low <= last:
        high, best = min(last, low + (low - seed_count) // SPACING), low
        for k in range(low, high + 1):
            gain = ratios.cohesion[k] - ratios.cohesion[best]
            if gain + ratios.sealed[k] - ratios.sealed[best] > 1e-9:
                best = k
        if high == length and ratios.chance[high] > 0.999 and ratios.cohesion[best] < 0.1:
            best = high  # The whole graph has no cohesion above chance, yet it may be the answer.
        sizes[count], count, low = best, count + 1, high + 1
    return count


@jitable
def candidates(ratios: Profile, seed_count: int, first: int, last: int) -> Ints:
    """Return the size of the most cohesive prefix in each short stretch, `first` to `last`."""
    sizes = np.empty(max(0, last - first + 1), np.int64)
    return sizes[: _pick(ratios, seed_count, first, last, sizes)]
