"""What answers tell of the community: a Bayesian model of which ranked nodes are its members.

A *hypothesis* is a size k and a shape of boundary. By itself, it gives the node of rank r this
chance to be a member::

    tail = low / (1 + ratio) ** TAIL_POWER,  where ratio = (r - 1/2) / k
    chance = tail + (high - tail) / (1 + ratio ** steepness)

The ranking's mistakes come in clusters, so the log-odds also have the term ``spread * x @ w``.
There x is the node's row of signals from `likeness.py`, and w is unknown and standard normal.
An answer reweighs the hypotheses by Bayes' rule, which moves the cut. It also moves each one's
mean of w, and the covariance that they share, which reorders the nodes.

Nodes are given by their places in the ranking, from 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from .cut import NEARBY, SizePrior, best_cut, probabilities_of
from .estimates import Estimates, alternative_levels
from .features import CONDUCTANCE
from .stopping import ScoredPrefixes

PLAIN_BOUNDARY = 1 / 3  # The probability above which one size draws the cut to itself.


class Shapes(NamedTuple):
    """Shapes of boundary, as the formula above has them."""

    high: Floats
    steepness: Floats
    low: Floats
    spread: Floats
    unranked: Floats  # Members that the ranking misses, for each node that the size adds.


# Of a community with a sharp edge, one with a soft edge, and a scattered one.
SHAPES = Shapes(
    high=np.array([0.985, 0.9, 0.38]),
    steepness=np.array([24, 3.8, 2]),
    low=np.array([0.005, 0.027, 0.036]),
    spread=np.array([0.8, 4.6, 5.4]),
    unranked=np.array([0.02, 0.1, 0.43]),
)
TAIL_POWER = 0.7
# The logits of the three shapes are a bias, plus these factors times a candidate's expected overlap
# and its log conductance. Where the scorer sees a plain boundary, the edge is likely sharp.
SHAPE_BIASES = np.array([-3.9, 0, 2.8])
SHAPE_FACTORS = np.array([(4.8, -0.5), (0, 0), (-2.7, 0.3)])
# The scorer is often sure of a boundary that the caller does not mean. So its logits are scaled
# down, and a share of the prior goes to any size at all: that of k or more falls as a power of k.
TEMPERING, ANY_SIZE_SHARE, ANY_SIZE_POWER = 0.8, 0.1, 0.3

WRONG_SHARE = 0.035  # Of the replies. So no hypothesis is ever ruled out.
OUTLIER_SHARE = 0.25  # Of the members that a caller picks: they lie anywhere, and tell nothing.
LEAST_DOUBT = 1e-9  # Only the seeds and the answered nodes are certain.
MOST_NARROWING = 0.9  # The share of a node's variance that one answer may take away.

# Sums over the nodes are taken at about this many landmarks, which are also the questions.
# Only the likeliest hypotheses count: so many for a question, and so many for the result.
LANDMARKS, LANDMARK_OFFSET = 100, 8
FOR_QUESTIONS, FOR_RESULT = 48, 64
# A node's membership matters to F1 by 1 / (its rank + this share of the likely size).
SIZE_SHARE = 0.7
# More nodes are needed once this much weight is on sizes within this factor of their number.
CRAMPED_SHARE, CRAMPED_RATIO = 0.12, 1.8


class Chances(NamedTuple):
    """What the likeliest hypotheses say."""

    weights: Floats
    members: Floats  # For each hypothesis and node, the chance to be a member.
    unranked: Floats  # For each hypothesis, the number of further members.


def _normalised(logits: Floats) -> Floats:
    """Return the softmax of each column. SciPy's takes far longer on arrays this small."""
    weights = np.exp(logits - logits.max(axis=0))
    shares: Floats = weights / weights.sum(axis=0)
    return shares


def _blurs(variances: Floats) -> Floats:
    """Return, by shape, the divisors of log-odds that allow for these `variances` of x @ w."""
    divisors: Floats = np.sqrt(1 + np.pi / 8 * SHAPES.spread[:, np.newaxis] ** 2 * variances)
    return divisors


def _hypotheses(prefixes: ScoredPrefixes, length: int, is_whole: bool) -> tuple[Ints, Floats]:
    """Return the sizes, and the prior weight of each shape at each size."""
    count = prefixes.sizes.searchsorted(length, "right")
    sizes, logits = prefixes.sizes[:count], prefixes.logits[:count]
    _, overlaps = best_cut(sizes, _normalised(logits))
    signs = np.array([overlaps, prefixes.features[:count, CONDUCTANCE]])
    shapes = _normalised(SHAPE_BIASES[:, np.newaxis] + SHAPE_FACTORS @ signs)
    larger = ANY_SIZE_SHARE * np.append(1, ((sizes + 1) / sizes[0]) ** -ANY_SIZE_POWER) / 3
    weights = (1 - ANY_SIZE_SHARE) * _normalised(TEMPERING * logits) * shapes - np.diff(larger)
    # The weight of all larger sizes goes to one past the nodes, or else to all the nodes.
    if not is_whole:
        sizes, weights = np.append(sizes, 2 * length), np.pad(weights, [(0, 0), (0, 1)])
    weights[:, -1] += larger[-1]
    return sizes, weights


class Belief:
    """The model of the first nodes of a ranking, one for each row of `signals`.

    The ranking `is_whole` if no node comes after them.
    """

    def __init__(self, prefixes: ScoredPrefixes, signals: Floats, is_whole: bool) -> None:
        self.signals, self.is_whole = signals, is_whole
        self._seed_count = int(prefixes.sizes[0])
        sizes, weights = _hypotheses(prefixes, len(signals), is_whole)
        self.sizes, self.logits = np.tile(sizes, len(weights)), np.log(weights.ravel())
        self._shapes = np.repeat(np.arange(len(weights)), len(sizes))
        self._means = np.zeros((len(self.sizes), signals.shape[1]))
        self._covariance = np.eye(signals.shape[1])
        self._prior_blurs = _blurs(np.einsum("ns,ns->n", signals, signals))
        self._is_open = np.arange(len(signals)) >= self._seed_count
        self._is_member = ~self._is_open

    def __len__(self) -> int:
        return len(self.signals)

    def _predict(self, which: Ints, places: Ints) -> tuple[Floats, Floats]:
        """Return the chances by hypothesis and place, and the slopes of their log-odds in x @ w."""
        shapes, signals = self._shapes[which], self.signals[places]
        high, steepness, low, spread, _ = (values[shapes, np.newaxis] for values in SHAPES)
        ranks, sizes = places + 0.5, self.sizes[which, np.newaxis]
        tails = low * np.exp(-TAIL_POWER * np.log(1 + ranks / sizes))
        # Powers of the ranks and of the sizes are far fewer than those of their ratios.
        falls = (ranks ** SHAPES.steepness[:, np.newaxis])[shapes] / sizes**steepness
        priors = tails + (high - tails) / (1 + falls)
        # Stretched, so that the unknown term leaves the chances as they are until an answer comes.
        log_odds = np.log(priors / (1 - priors)) * self._prior_blurs[:, places][shapes]
        log_odds += (spread * self._means[which]) @ signals.T
        blurs = _blurs(np.einsum("ns,ns->n", signals @ self._covariance, signals))[shapes]
        return 1 / (1 + np.exp(-log_odds / blurs)), spread / blurs

    def _landmarks(self) -> tuple[Ints, Ints]:
        """Return open places, denser towards the top, and how many each stands for."""
        places = np.flatnonzero(self._is_open)
        if len(places) <= LANDMARKS:
            return places, np.ones(len(places), np.int64)
        growth = (1 + len(places) / LANDMARK_OFFSET) ** (np.arange(LANDMARKS) / LANDMARKS)
        firsts = np.unique((LANDMARK_OFFSET * (growth - 1)).astype(np.int64))
        return places[firsts], np.append(firsts[1:], len(places)) - firsts

    def _likeliest(self, count: int, prior: SizePrior) -> tuple[Ints, Floats]:
        """Return the likeliest hypotheses under `prior`, and their weights among themselves."""
        weights = probabilities_of(self.sizes, self.logits, 2 * len(self), prior)
        which = np.argsort(-weights.round(12), kind="stable")[:count]
        return which, weights[which] / weights[which].sum()

    def _settle(self, place: int, is_member: bool, pulls: Floats, curvatures: Floats) -> None:
        """Match the moments of w, given an answer's log-likelihood's derivatives in x @ w."""
        direction = self._covariance @ self.signals[place]
        variance = float(self.signals[place] @ direction)
        narrowing = max(0.0, float(_normalised(self.logits) @ curvatures))
        narrowing /= max(1, narrowing * variance / MOST_NARROWING)
        self._means += pulls[:, np.newaxis] * direction
        self._covariance -= narrowing * direction[:, np.newaxis] * direction
        self._is_open[place], self._is_member[place] = False, is_member

    def learn_reply(self, place: int, is_member: bool) -> None:
        """Learn from the answer about a node that was picked without knowing the answer."""
        chances, slopes = self._predict(np.arange(len(self.sizes)), np.array([place]))
        chances, slopes = chances[:, 0], slopes[:, 0]
        if not is_member:
            chances, slopes = 1 - chances, -slopes
        likelihoods = WRONG_SHARE + (1 - 2 * WRONG_SHARE) * chances
        pulls = (1 - 2 * WRONG_SHARE) * chances * (1 - chances) * slopes / likelihoods
        self.logits += np.log(likelihoods)
        self._settle(place, is_member, pulls, pulls * (pulls + slopes * (2 * chances - 1)))

    def learn_member(self, place: int, is_shown: NDArray[np.bool_]) -> None:
        """Learn from a node that the caller picked because it is a member.

        That it is one tells nothing of how many there are. What tells is where it lies, among the
        members that the caller might have picked: those that were shown, or those that were not.
        """
        places, counts = self._landmarks()
        is_rival = (is_shown[places] == is_shown[place]) & (places != place)
        places, counts = np.append(place, places[is_rival]), np.append(1, counts[is_rival])
        chances, slopes = self._predict(np.arange(len(self.sizes)), places)
        rivals = chances[:, 1:] * counts[1:]
        pools = 1 + rivals.sum(axis=1)
        typical = (1 - OUTLIER_SHARE) * chances[:, 0] / pools
        likelihoods = typical + OUTLIER_SHARE / (place + 1) / (counts @ (1 / (places + 1)))
        self.logits += np.log(likelihoods)
        # The nodes like it rise, and its rivals fall by as much.
        gradients = (typical / likelihoods)[:, np.newaxis] * (1 - chances) * slopes
        self._means -= (
            (gradients[:, 1:] * rivals / pools[:, np.newaxis])
            @ self.signals[places[1:]]
            @ self._covariance
        )
        self._settle(place, True, gradients[:, 0], gradients[:, 0] * chances[:, 0] * slopes[:, 0])

    def evidence(self) -> float:
        """Return the logarithm of the chance that the model gave the answers so far."""
        return round(float(np.logaddexp.reduce(self.logits)), 9)  # So that ties stay ties.

    def is_cramped(self) -> bool:
        """Return whether the community may well reach past these nodes."""
        is_large = CRAMPED_RATIO * self.sizes > len(self)
        return bool(_normalised(self.logits) @ is_large > CRAMPED_SHARE)

    def questions(self) -> Ints:
        """Return open places, from that whose answer explains most of the memberships' variance."""
        places, counts = self._landmarks()
        which, weights = self._likeliest(FOR_QUESTIONS, SizePrior())
        chances, slopes = self._predict(which, places)
        means, signals = weights @ chances, self.signals[places]
        between, within = chances - means, chances * (1 - chances) * slopes
        covariances = (within.T * weights) @ within * (signals @ self._covariance @ signals.T)
        covariances += (between.T * weights) @ between
        variances = means * (1 - means)
        stakes = 1 / (places + 1 + SIZE_SHARE * np.exp(weights @ np.log(self.sizes[which])))
        # An answer settles its own node altogether.
        own = stakes * (variances**2 - covariances.diagonal() ** 2)
        worth = (covariances**2 @ (stakes * counts) + own) / (variances + WRONG_SHARE)
        best: Ints = places[np.argsort(-worth.round(12), kind="stable")]
        return best

    def chances(self, prior: SizePrior) -> Chances:
        """Return the chances of all the nodes. Those of the seeds and the answered are 0 or 1."""
        which, weights = self._likeliest(FOR_RESULT, prior)
        members, _ = self._predict(which, np.arange(len(self)))
        members = members.clip(LEAST_DOUBT, 1 - LEAST_DOUBT)
        members[:, ~self._is_open] = self._is_member[~self._is_open]
        added = self.sizes[which] - self._seed_count
        return Chances(weights, members, SHAPES.unranked[self._shapes[which]] * added)


def _membership(chances: Chances) -> Floats:
    rounded: Floats = (chances.weights @ chances.members).round(12)  # So that ties stay ties.
    return rounded


def order_of(chances: Chances) -> Ints:
    """Return the places from the likeliest member down, without those known not to be members."""
    order = np.argsort(-_membership(chances), kind="stable")
    kept: Ints = order[chances.members[0, order] > 0]
    return kept


def _f1_of_prefixes(chances: Chances, order: Ints) -> tuple[Floats, Floats]:
    """Return each hypothesis's F1 for each prefix of `order`, and its number of members."""
    hits = np.cumsum(chances.members[:, order], axis=1)
    true_sizes = hits[:, -1] + chances.unranked
    return 2 * hits / np.add.outer(true_sizes, np.arange(1, len(order) + 1)), true_sizes


def cut_by_chances(chances: Chances, order: Ints, length: int) -> tuple[int, Estimates]:
    """Return the size at or near the highest F1 to expect, and the estimates for `length` nodes.

    The nodes after the end of `order` are not rated.
    """
    f1_by_hypothesis, true_sizes = _f1_of_prefixes(chances, order)
    f1, true_size = chances.weights @ f1_by_hypothesis, chances.weights @ true_sizes
    hedged = 1 + int(f1.argmax())
    unrated = np.arange(len(order), length) + 1
    f1 = np.append(f1, f1[-1] * (len(order) + true_size) / (unrated + true_size))
    # A guess at the size changes the chances but not the order, along which they must still fall.
    membership = np.zeros(length)
    membership[: len(order)] = np.sort(_membership(chances)[order])[::-1]

    best_sizes = 1 + f1_by_hypothesis.argmax(axis=1)
    sizes, at = np.unique(np.append(best_sizes, hedged), return_inverse=True)
    probabilities = np.bincount(at[:-1], chances.weights, len(sizes)).astype(float)
    # Hedging alone would often stop a few nodes short of a plain boundary.
    is_near = np.maximum(sizes, hedged) <= NEARBY * np.minimum(sizes, hedged)
    likeliest = int(np.argmax(probabilities * is_near))
    cut = likeliest if (probabilities * is_near).max() > PLAIN_BOUNDARY else int(at[-1])
    levels = alternative_levels(sizes, probabilities, f1[sizes - 1], cut)
    candidates = sizes, probabilities
    return int(sizes[cut]), Estimates(f1, membership, levels, candidates, is_reordered=True)
