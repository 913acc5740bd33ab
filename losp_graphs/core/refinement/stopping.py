"""The scored prefixes of a ranking: when there are enough of them, and which one is the cut."""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable
from ..arrays import Floats, Ints
from .cut import NEARBY, SizePrior, best_cut, probabilities_of
from .features import COHESION, FEATURE_COUNT, JOINED_SEEDS
from .scorer import Scorer, evaluate

MAX_PAST_BEST = 5.0  # The input `past_best` is a logarithm, and is capped like the features.
# Log-odds that another round repays its cost. The cut reads on above 0, and levels above this.
LEVELS_LOG_ODDS = -2.0
MAX_RESOLUTION_SIZE = 20_000  # The most that a low resolution alone can ask for.
# Sizes count up to the first of these times an expected size, and up to the second at most.
LEAST_PAST_GUESS, MOST_PAST_GUESS = 2, 3
# A random graph looks like the inside of a block at any size, so the search must have an end.
# From this size on, it ends unless the likeliest candidate came within the last growth by this
# factor, and cohesion rose by this much over that growth, as it does when a block fills up.
MAX_BLIND_SEARCH, MAX_BLIND_RATIO, MIN_COHESION_RISE = 20_000, 10, 0.1
# The caller has said that the seeds belong together. So an answer that leaves them unconnected,
# with up to this many nodes for each, does not end the search before it has reached this size.
SMALL_PER_SEED, LEAST_SEARCH_TO_CONNECT = 10, 1000


class Round(NamedTuple):
    """What one round of the refinement came to, before the scorer has a say."""

    region_size: int
    ranked: int  # The ranking's length.
    scored: int  # The length of its part that no later round changes.
    sizes: Ints  # Of the candidates that this round adds.
    features: Floats  # A row for each of them.
    is_last: bool  # Whether no node is left to rank.
    is_in_clique: bool  # Whether the scored part is a clique that may go on.


class ScoredPrefixes(NamedTuple):
    """The candidates for the community: prefixes of the ranking. The first is the seeds."""

    sizes: Ints  # Ascending.
    features: Floats  # A row for each candidate.
    logits: Floats  # The log-weight of each candidate.
    length: int  # The candidates stand for every size up to this.
    cut_range: int  # That length when the search for the cut stopped; 0 until then.
    levels_range: int  # The same for the search for levels, which goes further.


@jitable
def no_prefixes(seed_count: int) -> ScoredPrefixes:
    """Return the prefixes before the first round."""
    features = np.empty((0, FEATURE_COUNT), np.float64)
    sizes, logits = np.empty(0, np.int64), np.empty(0, np.float64)
    return ScoredPrefixes(sizes, features, logits, seed_count - 1, 0, 0)


@jitable
def continuation_inputs(sizes: Ints, features: Floats, logits: Floats) -> Floats:
    """Return the one row from which the network `continuation` judges these candidates.

    It holds the last candidate's features, ``total_logit = log(sum(exp(logits)))``,
    ``past_best = log(last size / likeliest size)``, and the likeliest candidate's `joined_seeds`.
    """
    best = logits.argmax()
    total = logits[best] + np.log(np.exp(logits - logits[best]).sum())
    past_best = min(MAX_PAST_BEST, np.log(sizes[-1] / sizes[best]))
    summary = np.array([total, past_best, features[best, JOINED_SEEDS]])
    return np.concatenate((features[-1], summary)).reshape(1, -1)


@jitable
def _leaves_seeds_apart(sizes: Ints, features: Floats, logits: Floats) -> bool:
    """Return whether the cut among these candidates is small, and in several pieces."""
    if features[0, JOINED_SEEDS] == 1:
        return False
    cut = best_cut(sizes, probabilities_of(sizes, logits, sizes[-1], SizePrior(1.0, 0.0, 0)))[0]
    return bool(features[cut, JOINED_SEEDS] < 1 and sizes[cut] <= SMALL_PER_SEED * sizes[0])


@jitable
def _is_blind(sizes: Ints, features: Floats, logits: Floats, length: int) -> bool:
    """Return whether the search has gone far, with no sign of a boundary ahead."""
    if length < MAX_BLIND_SEARCH:
        return False
    earlier = int(np.sum(MAX_BLIND_RATIO * sizes < length))
    rise = np.exp(features[-1, COHESION]) - np.exp(features[max(0, earlier - 1), COHESION])
    return bool(logits.argmax() < earlier or rise < MIN_COHESION_RISE)


@jitable
def with_round(earlier: ScoredPrefixes, latest: Round, scorer: Scorer) -> ScoredPrefixes:
    """Score the candidates of the `latest` round, and decide whether the searches stop there."""
    sizes = np.concatenate((earlier.sizes, latest.sizes))
    features = np.concatenate((earlier.features, latest.features))
    logits = np.concatenate((earlier.logits, evaluate(scorer.boundary, latest.features)))
    length = latest.scored

    inputs = continuation_inputs(sizes, features, logits)
    continue_log_odds = evaluate(scorer.continuation, inputs)[0]
    if latest.is_last or _is_blind(sizes, features, logits, length):
        continue_log_odds = -np.inf
    elif latest.is_in_clique or NEARBY * sizes[logits.argmax()] > length:
        continue_log_odds = np.inf  # However large the community is, its end is worth finding.
    may_stop_early = continue_log_odds < 0 and not (earlier.cut_range or latest.is_last)
    if (
        may_stop_early
        and length < LEAST_SEARCH_TO_CONNECT
        and _leaves_seeds_apart(sizes, features, logits)
    ):
        continue_log_odds = 0.0
    cut_range = earlier.cut_range or length * int(continue_log_odds < 0)
    levels_range = earlier.levels_range or length * int(continue_log_odds < LEVELS_LOG_ODDS)
    return ScoredPrefixes(sizes, features, logits, length, cut_range, levels_range)


@jitable
def largest_size(prefixes: ScoredPrefixes, prior: SizePrior) -> int:
    """Return the largest size that counts under `prior`. It is final once `are_enough` holds."""
    size, guess = prefixes.cut_range, prior.expected_size
    if guess > 0:
        most = int(MOST_PAST_GUESS * guess)
        size = max(int(prefixes.sizes[0]), int(LEAST_PAST_GUESS * guess), min(size or most, most))
    elif prior.search_limit:
        size = min(size or prior.search_limit, prior.search_limit)
    extended = int(min(size / prior.resolution, MAX_RESOLUTION_SIZE))
    return max(size, extended)


@jitable
def are_enough(prefixes: ScoredPrefixes, prior: SizePrior, size: int) -> bool:
    """Return whether the prefixes settle the cut under `prior`, and reach to `size`."""
    is_bounded = prefixes.cut_range > 0 or prior.expected_size > 0 or prior.search_limit > 0
    if not is_bounded or len(prefixes.sizes) == 0:
        return False
    return prefixes.length >= max(size, largest_size(prefixes, prior))


@jitable
def probabilities_at(prefixes: ScoredPrefixes, prior: SizePrior) -> Floats:
    """Return the probabilities that the cut is chosen by."""
    return probabilities_of(prefixes.sizes, prefixes.logits, largest_size(prefixes, prior), prior)


@jitable
def cut_of(prefixes: ScoredPrefixes, prior: SizePrior) -> int:
    """Return the size at which to cut, once the prefixes `are_enough`."""
    return int(prefixes.sizes[best_cut(prefixes.sizes, probabilities_at(prefixes, prior))[0]])
