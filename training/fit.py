"""Fitting the scorer's four networks to the examples."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

import numpy as np
from numpy.random import Generator
from scipy.special import softmax

from losp_graphs.core.refinement.cut import SizePrior, best_cut, probabilities_of
from losp_graphs.core.refinement.estimates import estimate_inputs, estimated_range
from losp_graphs.core.refinement.features import FEATURES, JOINED_SEEDS
from losp_graphs.core.refinement.rounds import FIRST_LENGTH
from losp_graphs.core.refinement.scorer import INPUTS, Network, Scorer, evaluate
from losp_graphs.core.refinement.stopping import continuation_inputs, cut_of

from . import datasets
from .examples import BLANK, ENRICHED, MEANINGLESS, MIXED_LISTS, RANDOM_LISTS, Example
from .networks import Batch, fit_network, fit_odds, mean_of

# What each group of queries weighs. A benchmark row weighs about 1. Together the generated families
# weigh as much as the rows: with less, the scorer learns to tell the rows apart, and no more.
GROUP_WEIGHTS = {"lfr": 4, "blocks": 2, "large blocks": 1.5, "partitions": 3, "nested": 2.5}
GROUP_WEIGHTS |= {"complexes": 7, "teams": 2.5, "categories": 2.5, "circles": 2, "similarities": 4}
GROUP_WEIGHTS |= {"classes": 4, "citations": 3.5, "camps": 1.5, "affiliations": 1.5}
GROUP_WEIGHTS |= {"neighbours": 2, "regions": 1.5, "flows": 2.5}
GROUP_WEIGHTS |= {"with features": 6, "features alone": 1.5} | dict.fromkeys(ENRICHED, 0.8)
GROUP_WEIGHTS |= {"unstructured": 1.5, "regular": 3, "noise": 1.5}
GROUP_WEIGHTS |= {"clique": 2, "complete": 0.4, "household": 0.4, "scattered seeds": 0.4}
GROUP_WEIGHTS |= {"karate": 0.8, "close pair": 0.5, "dominant block": 0.7, "firm": 1}
GROUP_WEIGHTS |= {RANDOM_LISTS: 7, MIXED_LISTS: 1, "several cliques": 1}
GROUP_WEIGHTS |= {"faint_lfr": 6, "islands": 1.5, "venues": 6}
SEVERAL_MEANT = {MIXED_LISTS, "several cliques"}
# Nothing but the truth itself will do.
EXACT = {"clique", "complete", "household", "isolated seed", "separate cliques"}
# Every one of these must come out right. After each stage of the fit, those whose truth has
# less than this probability are drawn more often, by this factor.
REQUIRED = {"clique", "isolated seed", "separate cliques"}
STAGES, REQUIRED_PROBABILITY, MISSED_FACTOR = 10, 0.8, 1.7
OTHER_PLANTED = 0.15
# What the two kinds of row weigh in the fit of `boundary`. A wrong guess that the community is
# broad costs more than the reverse, in F1 and in time; and most generated families are broad.
TIGHT_WEIGHT, BROAD_WEIGHT = 1.5, 0.85
# In the estimates, these groups weigh so many times more. Their worst errors are to be sure of
# noise, and to doubt a plain block.
ESTIMATE_FACTORS = {"unstructured": 6, "blocks": 2.5, "partitions": 2.5}
ESTIMATE_FACTORS |= {"small block": 15, "large block": 15}
FEW_SEEDS = 3  # The most seeds that the cut is fitted to in a graph without communities.
# The share of the boundary's score that does not count the seeds. Connected seeds score well by
# themselves wherever communities are tiny, but whoever gives them is asking for the other members.
UNSEEN_SHARE, UNSEEN_SHARE_IF_CONNECTED = 0.2, 0.55
TEMPERATURE = 0.025  # A candidate that scores this much less is e times less the target.
REGRET_WEIGHT = 7  # Of the score that is to be expected, beside the cross-entropy with that target.
ROUND_COST = 0.005  # In F1, times the root of the work done, counted in first rounds.
ENDLESS_COST = 0.14  # The same on grids and chains, where reading on would never end.
# In what another round gains, the share of the scorer's own opinion, which is less noisy than
# the truth. The rest is the truth, which is less biased.
OPINION_SHARE = 0.5
UNITS = {"boundary": 32, "continuation": 16, "f1": 8, "membership": 8}
# Fits from different random starts are as good on average, but each has a few failures of its own.
# So `boundary` is the mean of several.
BOUNDARY_STARTS = 3
BOUNDARY_STEPS, BOUNDARY_DECAY, BATCH_QUERIES = 30_000, 8e-4, 32
CONTINUATION_STEPS, ESTIMATE_STEPS = 10_000, 30_000


def example_weights(examples: list[Example], tight: float = 1.0, broad: float = 1.0) -> np.ndarray:
    weights = {}
    for rows in datasets.DOMAINS.values():
        for row in rows:  # Rows of one domain say much the same.
            weights[row] = (3 / len(rows)) ** 0.4 * (broad if row in datasets.BROAD else tight)
    weights |= GROUP_WEIGHTS
    counts = Counter(example.group for example in examples)
    shares = np.array([weights.get(x.group, OTHER_PLANTED) / counts[x.group] for x in examples])
    return shares / shares.sum()


def _merit(example: Example) -> np.ndarray:
    if example.group in EXACT:
        return 1.0 * (example.f1() == 1)
    if example.group in MEANINGLESS:  # Any handful of nodes will do, and costs little.
        merit = 0.5 - 0.05 * np.log(np.maximum(1, (example.sizes - example.sizes[0]) / 10))
    else:
        unseen = example.f1(example.sizes[0] if example.true_size > example.hits[0] else 0)
        are_connected = example.features[0, JOINED_SEEDS] == 1
        share = UNSEEN_SHARE_IF_CONNECTED if are_connected else UNSEEN_SHARE
        merit = (1 - share) * example.f1() + share * unseen
    # One node or two are no community, however well they score against a tiny one.
    return merit * (example.sizes >= min(3, example.sizes[-1]))


def _is_missed(example: Example, network: Network) -> bool:
    """Return whether the truth is among the candidates, and `network` is not sure of it."""
    probabilities = softmax(evaluate(network, example.features.astype(float)))
    return bool(0 < probabilities @ _merit(example) < REQUIRED_PROBABILITY)


def fit_boundary(examples: list[Example], steps: int, rng: Generator, dropped: str = "") -> Network:
    """Fit the candidates' probabilities to the best of them, and for the F1 to expect."""
    merits = list(map(_merit, examples))
    targets = np.concatenate([m.max() * softmax(m / TEMPERATURE) for m in merits])
    counts, merits = np.array(list(map(len, merits))), np.concatenate(merits)
    starts = np.cumsum(counts) - counts
    weights = example_weights(examples, TIGHT_WEIGHT, BROAD_WEIGHT)
    required = [at for at, example in enumerate(examples) if example.group in REQUIRED]

    def stages(current: Callable[[], Network]) -> Iterator[Batch]:
        while True:
            shape = steps // STAGES, BATCH_QUERIES
            yield from map(batch, rng.choice(len(examples), shape, p=weights / weights.sum()))
            network = current()
            weights[[at for at in required if _is_missed(examples[at], network)]] *= MISSED_FACTOR

    def batch(drawn: np.ndarray) -> Batch:
        lengths = counts[drawn]
        firsts = np.cumsum(lengths) - lengths
        rows = np.arange(lengths.sum()) + np.repeat(starts[drawn] - firsts, lengths)

        def by_query(values: np.ndarray, reduction: np.ufunc = np.add) -> np.ndarray:
            return np.repeat(reduction.reduceat(values, firsts), lengths)

        def gradient(logits: np.ndarray) -> np.ndarray:
            probabilities = np.exp(logits - by_query(logits, np.maximum))
            probabilities /= by_query(probabilities)
            target, merit = targets[rows], merits[rows]
            regret = REGRET_WEIGHT * (by_query(probabilities * merit) - merit)
            return (probabilities * (by_query(target) + regret) - target) / len(drawn)

        return rows, gradient

    features = np.concatenate([example.features for example in examples])
    features[:, [name == dropped for name in FEATURES]] = 0
    return fit_network(features, stages, UNITS["boundary"], steps, BOUNDARY_DECAY, rng)


def _stops(example: Example, logits: np.ndarray) -> np.ndarray:
    """Return the inputs of `continuation` after each round."""
    rows = [
        continuation_inputs(example.sizes[:n], example.features[:n], logits[:n])
        for n in example.rounds[:-1, 0]
    ]
    return np.reshape(rows, (-1, len(INPUTS["continuation"])))


def _probabilities(example: Example, logits: np.ndarray, count: int = 0) -> np.ndarray:
    """Return the candidates' probabilities, if only `count` of them are known; by default all."""
    return probabilities_of(example.sizes, logits, example.sizes[count - 1], SizePrior())


def cut_among(example: Example, logits: np.ndarray, count: int) -> int:
    """Return the position of the cut, if only `count` candidates are known."""
    return best_cut(example.sizes[:count], _probabilities(example, logits, count)[:count])[0]


def _gains(example: Example, logits: np.ndarray) -> np.ndarray:
    """Return, after each round, what the best later stop would gain, less its cost."""
    cost = np.sqrt(np.cumsum(example.rounds[:, 1]) / FIRST_LENGTH)
    if example.group == "regular":
        values = -ENDLESS_COST * cost
    else:
        cuts = [cut_among(example, logits, count) for count in example.rounds[:, 0]]
        expected = best_cut(example.sizes, _probabilities(example, logits))[1]
        scores = OPINION_SHARE * expected + (1 - OPINION_SHARE) * _merit(example)
        values = scores[cuts] - ROUND_COST * cost
    return np.maximum.accumulate(values[::-1])[-2::-1] - values[:-1]


def answered_f1(example: Example, scorer: Scorer) -> float:
    """Return the F1 of the answer that the library gives with this `scorer`."""
    return example.f1()[example.sizes.searchsorted(cut_of(example.scored_by(scorer), SizePrior()))]


def _estimate_rows(example: Example, scorer: Scorer, weight: float) -> Iterator[np.ndarray]:
    """Yield the inputs, then the targets and weights of `f1`, then those of `membership`."""
    sizes, prefixes, prior = example.sizes, example.scored_by(scorer), SizePrior()
    cut = sizes.searchsorted(cut_of(prefixes, prior))
    largest = estimated_range(prefixes, sizes[cut], prior)
    probabilities = probabilities_of(sizes, prefixes.logits, largest, prior)
    inputs = estimate_inputs(prefixes, probabilities, cut).astype(np.float32)
    # The cut matters most, then the other likely sizes, then any that a user may ask for.
    attention = 0.5 * (sizes == sizes[cut]) + 0.3 * probabilities + 0.2 / len(sizes)
    joined = np.diff(sizes, prepend=sizes[0])
    shares = np.diff(example.hits, prepend=0) / np.maximum(1, joined)
    # Nodes count alike up to a few times the likely size, and little from there on.
    rated_size = 2 * np.exp(probabilities @ np.log(sizes)) + 6
    nodes = joined * np.minimum(1, rated_size / sizes) ** 2 * np.where(probabilities > 0, 1, 0.2)
    yield from (inputs, example.f1(), weight * attention, shares, weight * nodes / rated_size)


def for_the_cut(examples: list[Example]) -> list[Example]:
    """Leave out the lists of seeds that mean nothing, or several things.

    They look like seeds from a broad class, and would teach the cut to return little but the
    seeds. So it takes a list at its word, and only the estimates learn to doubt it.
    """
    return [
        example
        for example in examples
        if example.group not in {*SEVERAL_MEANT, RANDOM_LISTS}
        and (example.group not in MEANINGLESS or example.sizes[0] <= FEW_SEEDS)
    ]


def _fit_continuation(
    examples: list[Example], boundary: Network, steps: int, rng: Generator
) -> Network:
    logits = [evaluate(boundary, example.features.astype(float)) for example in examples]
    stops = list(map(_stops, examples, logits))
    gains = np.concatenate(list(map(_gains, examples, logits)))
    # A wrong decision costs the gain that it forgoes, and few queries come to a late one.
    lengths = np.concatenate([example.rounds[:-1, 1] for example in examples])
    weights = np.repeat(example_weights(examples), list(map(len, stops)))
    stakes, units = weights * np.abs(gains) / np.sqrt(lengths), UNITS["continuation"]
    return fit_odds(np.concatenate(stops), 1.0 * (gains > 0), stakes, units, steps, rng)


def fit_cut(examples: list[Example], effort: float = 1.0) -> Scorer:
    """Fit the two networks that decide the answer, with this share of the optimiser's steps."""
    examples, rng = for_the_cut(examples), np.random.default_rng(0)
    steps = int(effort * BOUNDARY_STEPS)
    boundary = mean_of([fit_boundary(examples, steps, rng) for _ in range(BOUNDARY_STARTS)])
    # It is a small network, whose examples are slow to prepare.
    continuation = _fit_continuation(examples[::3], boundary, int(effort * CONTINUATION_STEPS), rng)
    return BLANK._replace(boundary=boundary, continuation=continuation)


def fit_estimates(
    examples: list[Example], cut: Scorer, unseen_by: Mapping[str, Scorer], effort: float = 1.0
) -> Scorer:
    """Add the networks `f1` and `membership` to a `cut`.

    A cut is right more often on a graph that it was fitted to, and estimates from there would
    be too sure. So a row's examples are cut by the scorer that `unseen_by` has for that row.
    """
    # These networks are small too, and a third of the examples is enough. Random lists are few.
    examples = [x for at, x in enumerate(examples) if at % 3 == 0 or x.group == RANDOM_LISTS]
    weights, rng = example_weights(examples), np.random.default_rng(0)
    steps = int(effort * ESTIMATE_STEPS)
    weights *= [ESTIMATE_FACTORS.get(example.group, 1) for example in examples]
    cuts = (unseen_by.get(example.source, cut) for example in examples)
    rows = map(_estimate_rows, examples, cuts, weights)
    inputs, f1, f1_weights, shares, share_weights = map(np.concatenate, zip(*rows, strict=True))
    return cut._replace(
        f1=fit_odds(inputs, f1, f1_weights, UNITS["f1"], steps, rng),
        membership=fit_odds(inputs, shares, share_weights, UNITS["membership"], steps, rng),
    )
