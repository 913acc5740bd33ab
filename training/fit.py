"""Fitting the scorer's four networks to the examples."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator

import joblib
import numpy as np
from numpy.random import Generator
from scipy.special import softmax

from losp_graphs.core.refinement.cut import SizePrior, best_cut, probabilities_of
from losp_graphs.core.refinement.estimates import estimate_inputs, estimated_range
from losp_graphs.core.refinement.features import FEATURES
from losp_graphs.core.refinement.rounds import FIRST_LENGTH
from losp_graphs.core.refinement.scorer import INPUTS, Network, Scorer, evaluate, from_text
from losp_graphs.core.refinement.stopping import continuation_inputs, cut_of

from . import datasets
from .examples import BLANK, MEANINGLESS, MIXED_LISTS, RANDOM_LISTS, Example, all_examples
from .networks import fit_network, fit_odds
from .weights import to_text

# What each group of queries weighs. A benchmark row weighs about 1.
GROUP_WEIGHTS = {"lfr": 2, "blocks": 2, "partitions": 1.5, "nested": 1.5, "similarities": 1.5}
GROUP_WEIGHTS |= {"classes": 4, "camps": 1.5, "teams": 2.5, "neighbours": 2, "regions": 1.5}
GROUP_WEIGHTS |= {"unstructured": 1.5, "regular": 2, "noise": 0.6}
GROUP_WEIGHTS |= {"clique": 2, "complete": 0.4, "household": 0.3, "scattered seeds": 0.4}
GROUP_WEIGHTS |= {"karate": 0.5}
GROUP_WEIGHTS |= {RANDOM_LISTS: 1.5, MIXED_LISTS: 1, "several cliques": 0.3}
SEVERAL_MEANT = {MIXED_LISTS, "several cliques"}
# Nothing but the truth itself will do.
EXACT = {"clique", "complete", "household", "isolated seed"}
OTHER_PLANTED = 0.15
# A wrong guess that the community is broad costs more than the reverse: in F1, and in time.
BROAD_WEIGHT = 0.6
NOISE_WEIGHT = 3  # On random graphs, in the estimates: to be sure of noise is their worst error.
UNSEEN_SHARE = 0.3  # Of the score that the boundary is fitted to; the rest counts the seeds.
TEMPERATURE = 0.025  # A candidate that scores this much less is e times less the target.
ROUND_COST = 0.014  # In F1, times the root of the work done, counted in first rounds.
# In what another round gains, the share of the scorer's own opinion, which is less noisy than
# the truth. The rest is the truth, which is less biased.
OPINION_SHARE = 0.25
UNITS = {"boundary": 30, "continuation": 24, "f1": 9, "membership": 9}
BOUNDARY_STEPS, BOUNDARY_DECAY = 40_000, 1e-3
ODDS_STEPS = 15_000


def example_weights(examples: list[Example], broad_weight: float) -> np.ndarray:
    weights = dict(GROUP_WEIGHTS)
    for rows in datasets.DOMAINS.values():
        for row in rows:  # Rows of one domain say much the same.
            weights[row] = (3 / len(rows)) ** 0.4 * (broad_weight if row in datasets.BROAD else 1)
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
        merit = (1 - UNSEEN_SHARE) * example.f1() + UNSEEN_SHARE * unseen
    # One node or two are no community, however well they score against a tiny one.
    return merit * (example.sizes >= min(3, example.sizes[-1]))


def fit_boundary(examples: list[Example], steps: int, rng: Generator, dropped: str = "") -> Network:
    """Fit the candidates' probabilities to the best of them, and for the F1 to expect."""
    merits = list(map(_merit, examples))
    targets = np.concatenate([m.max() * softmax(m / TEMPERATURE) for m in merits])
    counts, merits = np.array(list(map(len, merits))), np.concatenate(merits)
    starts = np.cumsum(counts) - counts
    draws = iter(rng.choice(len(examples), (steps, 32), p=example_weights(examples, BROAD_WEIGHT)))

    def batch() -> tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]:
        drawn = next(draws)
        lengths = counts[drawn]
        firsts = np.cumsum(lengths) - lengths
        rows = np.arange(lengths.sum()) + np.repeat(starts[drawn] - firsts, lengths)

        def by_query(values: np.ndarray, reduction: np.ufunc = np.add) -> np.ndarray:
            return np.repeat(reduction.reduceat(values, firsts), lengths)

        def gradient(logits: np.ndarray) -> np.ndarray:
            probabilities = np.exp(logits - by_query(logits, np.maximum))
            probabilities /= by_query(probabilities)
            target, merit = targets[rows], merits[rows]
            regret = by_query(probabilities * merit) - merit
            return (probabilities * (by_query(target) + regret) - target) / len(drawn)

        return rows, gradient

    features = np.concatenate([example.features for example in examples])
    features[:, [name == dropped for name in FEATURES]] = 0
    return fit_network(features, batch, UNITS["boundary"], steps, BOUNDARY_DECAY, rng)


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
    cuts = [cut_among(example, logits, count) for count in example.rounds[:, 0]]
    lengths = example.rounds[:, 1]
    values = -ROUND_COST * np.sqrt(np.cumsum(lengths) / FIRST_LENGTH)
    if example.group == "regular":  # Here reading on would never end.
        values *= 10
    else:
        opinion = best_cut(example.sizes, _probabilities(example, logits))[1]
        values += (OPINION_SHARE * opinion + (1 - OPINION_SHARE) * example.f1())[cuts]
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


def with_one_meaning(examples: list[Example]) -> list[Example]:
    """Leave out mixed lists: they look like seeds from a broad class, and teach to stop short."""
    return [example for example in examples if example.group not in SEVERAL_MEANT]


def _fit_continuation(
    examples: list[Example], boundary: Network, steps: int, rng: Generator
) -> Network:
    logits = [evaluate(boundary, example.features.astype(float)) for example in examples]
    stops = list(map(_stops, examples, logits))
    gains = np.concatenate(list(map(_gains, examples, logits)))
    # A wrong decision costs the gain that it forgoes, and few queries come to a late one.
    lengths = np.concatenate([example.rounds[:-1, 1] for example in examples])
    weights = np.repeat(example_weights(examples, 1.0), list(map(len, stops)))
    stakes, units = weights * np.abs(gains) / np.sqrt(lengths), UNITS["continuation"]
    return fit_odds(np.concatenate(stops), 1.0 * (gains > 0), stakes, units, steps, rng)


def fit(examples: list[Example], left_out: Collection[str] = (), effort: float = 1.0) -> Scorer:
    """Fit the four networks in turn, on all but the rows that are `left_out`.

    `effort` is the share of the optimiser's usual steps to take.
    """
    examples, rng = [x for x in examples if x.source not in left_out], np.random.default_rng(0)
    clear, steps = with_one_meaning(examples), int(effort * ODDS_STEPS)
    boundary = fit_boundary(clear, int(effort * BOUNDARY_STEPS), rng)
    scorer = BLANK._replace(
        boundary=boundary, continuation=_fit_continuation(clear, boundary, steps, rng)
    )

    weights = example_weights(examples, 1.0)
    weights *= [NOISE_WEIGHT if example.group == "unstructured" else 1 for example in examples]
    rows = (
        _estimate_rows(example, scorer, w) for example, w in zip(examples, weights, strict=True)
    )
    inputs, f1, f1_weights, shares, share_weights = map(np.concatenate, zip(*rows, strict=True))
    return scorer._replace(
        f1=fit_odds(inputs, f1, f1_weights, UNITS["f1"], steps, rng),
        membership=fit_odds(inputs, shares, share_weights, UNITS["membership"], steps, rng),
    )


def _text_without(rows: list[str], cache: str) -> str:
    return to_text(fit(all_examples(cache), rows))


def left_out_scorers(cache: str) -> dict[str, Scorer]:
    """Return, for each row, a scorer whose fit saw nothing of the domains in the row's fold."""
    all_examples(cache)
    run = joblib.delayed(joblib.Memory(cache, verbose=0).cache(_text_without))
    texts = joblib.Parallel(-1)(run(rows, cache) for rows in datasets.FOLD_ROWS)
    folds = zip(datasets.FOLD_ROWS, map(from_text, texts), strict=True)
    return {row: scorer for rows, scorer in folds for row in rows}
