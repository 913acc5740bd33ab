"""Where to cut the ranking: at the candidate that best overlaps the likely communities."""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Ints

# At a resolution of 2, a candidate twice as large is 2.6 times less likely.
RESOLUTION_STRENGTH = 2.0
GUESS_SPREAD = 0.5  # The standard deviation of log(size / expected_size).
NEGLIGIBLE = 1e-12  # A probability, or a gain in F1.
NEARBY = 1.12  # The cut may move by this factor, to a likelier size.


class SizePrior(NamedTuple):
    """What the caller has said about the community's size."""

    resolution: float = 1.0
    expected_size: float = 0.0  # 0 if there is no guess.
    search_limit: int = 0  # Unless it is 0, the search for a larger community ends at this size.


@jitable
def probabilities_of(sizes: Ints, logits: Floats, largest: int, prior: SizePrior) -> Floats:
    """Return each candidate's probability of being the community, among those up to `largest`.

    Its logarithm is, but for a constant, and without the last term if there is no guess::

        logit - RESOLUTION_STRENGTH * log(resolution) * log(size)
              - (log(size / expected_size) / GUESS_SPREAD) ** 2 / 2
    """
    probabilities, tilt = (
        np.zeros(len(sizes), np.float64),
        RESOLUTION_STRENGTH * np.log(prior.resolution),
    )
    _normalise(sizes, logits, largest, tilt, prior.expected_size, probabilities)
    return probabilities


@kernel
def _normalise(
    sizes: Ints, logits: Floats, largest: int, tilt: float, guess: float, probabilities: Floats
) -> None:
    count, top, total = 0, -np.inf, 0.0
    while count < len(sizes) and sizes[count] <= largest:
        probabilities[count] = logits[count] - tilt * np.log(sizes[count])
        if guess > 0:
            probabilities[count] -= (np.log(sizes[count] / guess) / GUESS_SPREAD) ** 2 / 2
        count, top = count + 1, max(top, probabilities[count])
    for at in range(count):
        probabilities[at] = np.exp(probabilities[at] - top)
        total += probabilities[at]
    for at in range(count):
        probabilities[at] /= total


@kernel
def _expect(sizes: Ints, probabilities: Floats, expected: Floats) -> int:
    for truth, true_size in enumerate(sizes):
        for at in range(len(sizes) if probabilities[truth] > NEGLIGIBLE else 0):
            expected[at] += (
                2 * probabilities[truth] * min(sizes[at], true_size) / (sizes[at] + true_size)
            )
    best = 0
    for at in range(len(sizes)):
        if expected[at] > expected[best] + NEGLIGIBLE:
            best = at
    # Hedging alone would often stop a node short of a plain boundary.
    likeliest = -1
    for at in range(len(sizes)):
        is_near = max(sizes[at], sizes[best]) <= NEARBY * min(sizes[at], sizes[best])
        if is_near and (likeliest < 0 or probabilities[at] > probabilities[likeliest] + NEGLIGIBLE):
            likeliest = at
    return likeliest


@jitable
def best_cut(sizes: Ints, probabilities: Floats) -> tuple[int, Floats]:
    """Return the likeliest candidate near the best expected overlap, and every overlap.

    The overlap of two prefixes is their F1, so that to expect of k nodes is
    ``sum(probabilities * 2 * minimum(k, sizes) / (k + sizes))``. Each term is log-concave in
    ``log(k)``, so a tilt towards small prefixes can never enlarge the result.
    """
    expected = np.zeros(len(sizes), np.float64)
    return _expect(sizes, probabilities, expected), expected
