"""The seeds that the other seeds' walks hardly reach, within the community."""

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints

STEPS = 8  # Enough to cross a community of thousands.
MOST_WALKS = 16  # More seeds than this share their walks.
MIN_VISIT_SHARE = 0.1  # Of what those walks bring to the median member.


def strays_of(links: sparse.csr_array, degrees: Floats, seed_count: int) -> Ints:
    """Return their positions, given the members' edges and whole degrees, seeds first.

    Each seed walks as in `closeness.py`, but among the members alone. It is a stray if the other
    seeds' walks bring it under `MIN_VISIT_SHARE` of what they bring the median member.
    """
    seeds = np.arange(seed_count)
    scale = 1 / (np.sqrt(degrees * links.sum(axis=1)) + 1)
    visits = np.zeros((len(degrees), min(seed_count, MOST_WALKS)))
    for _ in range(STEPS):
        visits[seeds, seeds % MOST_WALKS] += 1
        visits = (visits + links @ visits) * scale[:, np.newaxis]
    from_others = visits @ (1 - np.eye(visits.shape[1]))
    usual = np.median(from_others, axis=0)[seeds % MOST_WALKS]
    strays = np.flatnonzero(from_others[seeds, seeds % MOST_WALKS] < MIN_VISIT_SHARE * usual)
    # Without a majority there are no "others" to fit.
    return strays if 2 * len(strays) < seed_count else strays[:0]
