"""What a caller's yes or no about some nodes says about the size, and which node to ask about.

If the community has k nodes, the node of rank r is a member with the probability::

    low + (high - low) / (1 + ((r - 1/2) / k) ** steepness)

or `low`, from ``FAR * k`` on. `KINDS` has three sets of those numbers. No probability
is 0 or 1, so a wrong answer can be outvoted. The answers never change how nodes are ranked,
which would cost a second query and gains next to nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import entr, logsumexp

from ..arrays import Floats, Ints
from .cut import SizePrior, best_cut, probabilities_of
from .rounds import RefinementState, final_ranking
from .stopping import ScoredPrefixes

# Rows of (high, steepness, low): a community with a sharp edge, a soft one, and a scattered one.
KINDS = np.array([(0.98, 30, 0.01), (0.92, 4, 0.02), (0.7, 2, 0.08)])
FAR = 3
# Where the scorer sees a plain boundary, the edge is sharp: the other two kinds count less, in
# proportion to the overlap that is not to be expected. So a few members past a clique refute it.
SOFTNESS_SLOPE, MIN_SOFTNESS = 3, 0.01
# The scorer is often sure of a boundary that the caller does not mean. So its logits are scaled
# down, and a share of the prior goes to any size at all: that of k or more falls as a power of k.
TEMPERING, ANY_SIZE_SHARE, ANY_SIZE_POWER = 0.8, 0.08, 0.3
QUESTIONS = 200  # Ranks that are weighed as questions, spread evenly on a logarithmic scale.
MIN_INFORMATION = 1e-3  # In nats: a question that tells less is not worth asking.


class Answers(NamedTuple):
    """The nodes that the caller has answered about. None is a seed or excluded."""

    yes: Ints
    no: Ints

    def are_given(self) -> bool:
        """Return whether there is any answer."""
        return len(self.yes) + len(self.no) > 0


def ranks_of(state: RefinementState, nodes: Ints) -> Floats:
    """Return the ranks of `nodes`, from 1. That of a node which is not ranked is infinite."""
    ranked = state.region.nodes[final_ranking(state)]
    order = ranked.argsort()
    at = order[np.minimum(ranked.searchsorted(nodes, sorter=order), len(ranked) - 1)]
    return np.where(ranked[at] == nodes, at + 1.0, np.inf)


def is_answered(state: RefinementState, answers: Answers) -> NDArray[np.bool_]:
    """Return whether each node of the ranking has an answer."""
    return np.isin(state.region.nodes[final_ranking(state)], np.concatenate(answers))


def kept_counts(is_kept: NDArray[np.bool_], sizes: Ints) -> Ints:
    """Return how many nodes are kept in the ranking's prefixes of these `sizes`."""
    counts: Ints = np.append(0, np.cumsum(is_kept))[sizes]
    return counts


def corrected_sizes(state: RefinementState, answers: Answers, sizes: Ints) -> Ints:
    """Return the sizes of these prefixes, once each has gained every yes and lost every no."""
    return kept_counts(~is_answered(state, answers), sizes) + len(answers.yes)


def _member_probabilities(ranks: Floats, sizes: Ints) -> Floats:
    """Return the probability of a yes, by kind, rank and size."""
    high, steepness, low = KINDS.T[:, :, np.newaxis, np.newaxis]
    ratios = np.minimum(FAR, (ranks[:, np.newaxis] - 0.5) / sizes)
    probabilities: Floats = low + (high - low) * (ratios < FAR) / (1 + ratios**steepness)
    return probabilities


def _weights_before_answers(prefixes: ScoredPrefixes) -> Floats:
    """Return the weight of each kind and candidate, before any answer."""
    # The range is fixed, so that reading further leaves each prior as it is.
    sizes, largest = prefixes.sizes, prefixes.levels_range or prefixes.length
    tempered = TEMPERING * prefixes.logits
    fitted = np.exp(tempered - logsumexp(tempered[sizes <= largest]))
    _, overlaps = best_cut(sizes, probabilities_of(sizes, prefixes.logits, largest, SizePrior()))
    softness = np.clip(SOFTNESS_SLOPE * (1 - overlaps), MIN_SOFTNESS, 1)
    kinds = np.array([np.ones(len(sizes)), softness, softness]) / (1 + 2 * softness)
    any_size = -np.diff(((sizes + 1) / sizes[0]) ** -ANY_SIZE_POWER, prepend=1) / len(KINDS)
    weights: Floats = (1 - ANY_SIZE_SHARE) * fitted * kinds + ANY_SIZE_SHARE * any_size
    return weights


def _log_posteriors(state: RefinementState, answers: Answers) -> Floats:
    """Return, by kind and candidate, the logarithm of the prior times the answers' likelihood."""
    prefixes = state.prefixes
    yes, no = (_member_probabilities(ranks_of(state, nodes), prefixes.sizes) for nodes in answers)
    before = np.log(_weights_before_answers(prefixes))
    total: Floats = before + np.log(yes).sum(axis=1) + np.log1p(-no).sum(axis=1)
    return total


def prefixes_given(state: RefinementState, answers: Answers) -> ScoredPrefixes:
    """Return the scored prefixes, with their logits after the answers, if there are any."""
    if not answers.are_given():
        return state.prefixes
    return state.prefixes._replace(logits=np.logaddexp.reduce(_log_posteriors(state, answers)))


def log_likelihoods(state: RefinementState, answers: Answers) -> Floats:
    """Return, for each candidate, the logarithm of the likelihood of all the answers."""
    before = np.log(_weights_before_answers(state.prefixes).sum(axis=0))
    total: Floats = prefixes_given(state, answers).logits - before
    return total


def _entropy(probabilities: Floats) -> Floats:
    entropy: Floats = entr(probabilities) + entr(1 - probabilities)
    return entropy


def questions(
    state: RefinementState, answers: Answers, prior: SizePrior, largest: int, most: int
) -> Ints:
    """Return the positions in the region of the nodes worth asking about, the best first.

    A question's worth is the mutual information of its answer and the size, among sizes up to
    `largest`. Only the first `most` nodes without an answer come into question.
    """
    ranks = 1 + np.flatnonzero(~is_answered(state, answers)[:largest])
    ranks = ranks[len(state.seed_weights) :][:most]
    if len(ranks) > QUESTIONS:
        ranks = ranks[np.unique(np.geomspace(1, len(ranks), QUESTIONS).astype(int)) - 1]
    sizes, by_kind = state.prefixes.sizes, _log_posteriors(state, answers)
    logits = np.logaddexp.reduce(by_kind)
    probabilities, kinds = probabilities_of(sizes, logits, largest, prior), np.exp(by_kind - logits)
    yes = np.einsum("krs,ks->rs", _member_probabilities(ranks.astype(float), sizes), kinds)
    information = (_entropy(yes @ probabilities) - _entropy(yes) @ probabilities).round(9)
    best = np.argsort(-information, kind="stable")[: np.sum(information >= MIN_INFORMATION)]
    positions: Ints = state.ranking[ranks[best] - 1]
    return positions
