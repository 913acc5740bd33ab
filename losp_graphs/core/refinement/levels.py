"""The other sizes at which the ranking might be cut."""

import numpy as np

from ..arrays import Floats, Ints
from .features import CONDUCTANCE

MOST_LEVELS = 4
MOST_OVERLAP = 8 / 9  # Between two levels: one is at least a quarter larger.
CLEAR_F1 = 0.85  # A cut that promises more than this is at a clear boundary.
MIN_LEVEL_SIZE = 3

# Beside a clear boundary:
MIN_PROMINENCE = 2.0  # Of a candidate's logit, over the median of those around it.
NEIGHBOUR_OVERLAP = 0.7  # The overlap of those candidates with it.
MIN_CONDUCTANCE_DROP = np.log(
    1.5
)  # The conductance falls by this factor from one level to the next.

# Beside an unsure one:
LEAST_GAIN = 0.012  # In the overlap to expect of the best level.
LEAST_F1 = 0.1  # A further level must promise this much.
LEAST_BEST_F1 = 0.25  # And some candidate this much, or every boundary is noise.


def _other_boundaries(overlaps: Floats, conductance: Floats, logits: Floats, cut: int) -> list[int]:
    """Return the cut and the candidates that stand out as it does, the likeliest first."""
    chosen = [cut]
    for at in np.argsort(-logits, kind="stable").tolist():
        around = logits[overlaps[at] > NEIGHBOUR_OVERLAP]
        if logits[at] < around.max() or logits[at] < np.median(around) + MIN_PROMINENCE:
            continue
        # Two neighbouring communities make a boundary too, but no better a one than either.
        drops = np.sign(at - np.array(chosen)) * (conductance[chosen] - conductance[at])
        if drops.min() > MIN_CONDUCTANCE_DROP and overlaps[at, chosen].max() <= MOST_OVERLAP:
            chosen.append(at)
    return chosen[:MOST_LEVELS]


def _overlaps(sizes: Ints) -> Floats:
    overlaps: Floats = 2 * np.minimum.outer(sizes, sizes) / np.add.outer(sizes, sizes)
    return overlaps


def alternative_levels(sizes: Ints, probabilities: Floats, f1: Floats, cut: int) -> list[int]:
    """Return the cut's size, and those that most raise the overlap to expect of the best level."""
    chosen, overlaps, f1 = [cut], _overlaps(sizes), f1 * (sizes >= MIN_LEVEL_SIZE)
    while len(chosen) < MOST_LEVELS and f1.max() >= LEAST_BEST_F1:
        covered = overlaps[chosen].max(axis=0)
        gains = np.maximum(0, overlaps - covered) @ probabilities
        gains[(f1 < LEAST_F1) | (covered > MOST_OVERLAP)] = 0
        if gains.max() < LEAST_GAIN:
            break
        chosen.append(int(gains.argmax()))
    return sorted(sizes[chosen].tolist())


def levels_of(
    sizes: Ints, features: Floats, logits: Floats, probabilities: Floats, f1: Floats, cut: int
) -> list[int]:
    """Return the levels' sizes, ascending, given the candidates and the cut's position."""
    if f1[cut] <= CLEAR_F1:
        return alternative_levels(sizes, probabilities, f1, cut)
    chosen = _other_boundaries(_overlaps(sizes), features[:, CONDUCTANCE], logits, cut)
    return sorted(sizes[chosen].tolist())
