"""How sure the refinement is: memberships, the F1 to expect, and the other levels."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ..arrays import Floats, Ints
from .cut import SizePrior, best_cut, probabilities_of
from .features import CONDUCTANCE
from .scorer import Scorer, evaluate
from .stopping import ScoredPrefixes, largest_size, probabilities_at

MOST_LEVELS = 4
MOST_OVERLAP = 8 / 9  # Between two levels: one is at least a quarter larger.
CLEAR_F1 = 0.85  # A cut that promises more than this is at a clear boundary.
MIN_LEVEL_SIZE = 3

# Beside a clear boundary:
MIN_PROMINENCE = 2.0  # Of a candidate's logit, over the median of those around it.
NEIGHBOUR_OVERLAP = 0.7  # The overlap of those candidates with it.
MIN_CONDUCTANCE_DROP = np.log(1.5)  # It falls by this factor from one level to the next.

# Beside an unsure one:
LEAST_GAIN = 0.012  # In the overlap to expect of the best level.
LEAST_F1 = 0.1  # A further level must promise this much.
LEAST_BEST_F1 = 0.25  # And some candidate this much, or every boundary is noise.

# Levels are looked for up to this many times the cut, or up to the size below.
OUTER_RATIO, LARGEST_OUTER = 10, 2000
# Bounds on two inputs, which would otherwise be infinite or far beyond those of the fit.
MIN_TAIL, MAX_PAST_CUT = 1e-3, 5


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


class Estimates(NamedTuple):
    """Estimates for each prefix, that of k nodes at index k - 1, and the levels' sizes."""

    f1: Floats
    membership: Floats  # Of its last node.
    levels: list[int]
    candidates: tuple[Ints, Floats]  # Their sizes, and the probabilities that chose the cut.
    is_reordered: bool = False  # If so, answers gave all this, and the cut goes by `f1`.


def estimated_range(prefixes: ScoredPrefixes, cut: int, prior: SizePrior) -> int:
    """Return the largest size that gets estimates. A guess stands in for `levels_range`."""
    levels_range = 0 if prior.expected_size else prefixes.levels_range
    return max(largest_size(prefixes, prior), levels_range, min(OUTER_RATIO * cut, LARGEST_OUTER))


def estimate_inputs(prefixes: ScoredPrefixes, probabilities: Floats, cut: int) -> Floats:
    """Return a row for each candidate, as the networks `f1` and `membership` take it.

    It holds the candidate's features, those of the cut, the log-odds that the community is
    at least this large (``tail``), the expected F1 (``overlap``), and
    ``past_cut = log(size / the cut's size)``.
    """
    sizes, features = prefixes.sizes, prefixes.features
    _, overlaps = best_cut(sizes, probabilities)
    tails = np.clip(np.cumsum(probabilities[::-1])[::-1], MIN_TAIL, 1 - MIN_TAIL)
    return np.column_stack(
        [
            features,
            np.broadcast_to(features[cut], features.shape),
            np.log(tails / (1 - tails)),
            overlaps,
            np.clip(np.log(sizes / sizes[cut]), -MAX_PAST_CUT, MAX_PAST_CUT),
        ]
    )


def _log_odds(prefixes: ScoredPrefixes, scorer: Scorer, probabilities: Floats, cut: int) -> Floats:
    """Return a row for the F1 of each candidate, and one for the share of members that it adds."""
    inputs = estimate_inputs(prefixes, probabilities, cut)
    return np.array([evaluate(net, inputs) for net in (scorer.f1, scorer.membership)])


def _falling_smoothly(ends: Ints, log_odds: Floats) -> Floats:
    """Return log-odds for each rank after ``ends[0]``, from those of the stretches between `ends`.

    They fall along a line through each stretch's middle. Its slope is the gentler of those to the
    two neighbouring middles, so a gradual fall has no steps, and a sharp boundary stays sharp.
    """
    is_last = np.append(np.diff(log_odds) < 0, True)  # Of the stretches that share a value.
    ends, log_odds = np.append(ends[0], ends[1:][is_last]), log_odds[is_last]
    middles = (ends[:-1] + 1 + ends[1:]) / 2
    # At either end, the odds fall in proportion to the rank.
    slopes = np.r_[-1 / middles[0], np.diff(log_odds) / np.diff(middles), -1 / middles[-1]]
    ranks = np.arange(ends[0], ends[-1]) + 1
    at = ends[1:].searchsorted(ranks)
    smooth: Floats = log_odds[at] + np.maximum(slopes[at], slopes[at + 1]) * (ranks - middles[at])
    return smooth


def _memberships(sizes: Ints, log_odds: Floats, largest: int, length: int) -> Floats:
    """Return those of the first `length` nodes: 1 for the seeds, and 0 past the last candidate."""
    from scipy.optimize import isotonic_regression

    membership = np.zeros(length)
    membership[: sizes[0]] = 1
    if len(sizes) > 1:
        # No node is likelier than one ranked before it. What lies past `largest` depends on how
        # far the query has read, so it has no say in the earlier values.
        falling, seen = log_odds[1:].copy(), slice(max(1, np.sum(sizes[1:] <= largest)))
        falling[seen] = isotonic_regression(falling[seen], increasing=False).x
        smooth = _falling_smoothly(sizes, np.minimum.accumulate(falling))
        membership[sizes[0] : sizes[-1]] = expit(smooth)
    return membership


def estimate(
    prefixes: ScoredPrefixes, scorer: Scorer, cut_size: int, prior: SizePrior
) -> Estimates:
    """Return the estimates for `prefixes` that reach to their `estimated_range`."""
    sizes, every_size = prefixes.sizes, np.arange(1, prefixes.length + 1)
    largest = estimated_range(prefixes, cut_size, prior)
    probabilities = probabilities_of(sizes, prefixes.logits, largest, prior)
    cut = int(sizes.searchsorted(cut_size))
    log_odds = _log_odds(prefixes, scorer, probabilities, cut)
    if prior.expected_size:
        # Alone, what a guess has narrowed passes for a plain boundary, even in noise.
        unguessed = probabilities_of(
            sizes, prefixes.logits, largest, prior._replace(expected_size=0.0)
        )
        log_odds = (
            log_odds + _log_odds(prefixes, scorer, unguessed, best_cut(sizes, unguessed)[0])
        ) / 2
    f1, membership = expit(log_odds[0]), _memberships(sizes, log_odds[1], largest, prefixes.length)
    seen = sizes <= largest
    features, logits = prefixes.features[seen], prefixes.logits[seen]
    levels = levels_of(sizes[seen], features, logits, probabilities[seen], f1[seen], cut)
    candidates = sizes, probabilities_at(prefixes, prior)
    return Estimates(np.interp(every_size, sizes, f1), membership, levels, candidates)
