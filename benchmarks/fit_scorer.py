"""Fit the refinement's scorer, and write its weights into the package.

With --ablate, write nothing, and measure what each feature adds on domains left out.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import partial
from pathlib import Path

import datasets
import joblib
import numpy as np
from generated import FEATURELESS
from networks import fit_network, fit_odds
from numpy.random import Generator
from scipy.special import softmax
from tables import markdown
from training import MIXED_LISTS, RANDOM_LISTS, Query, training_queries

from losp_graphs.core.refinement import scorer as shipped
from losp_graphs.core.refinement.cut import Scale, best_cut, chances_of
from losp_graphs.core.refinement.estimates import estimate_inputs, largest_estimated
from losp_graphs.core.refinement.features import FEATURES
from losp_graphs.core.refinement.rounds import FIRST_LENGTH, LEVELS_LOG_ODDS, read_on_inputs
from losp_graphs.core.refinement.scorer import INPUTS, Network, Scorer, evaluate, from_text

# What each group of queries weighs. A benchmark row weighs about 1.
GROUP_WEIGHTS = {"lfr": 2, "blocks": 2, "partitions": 1.5, "nested": 1.5, "similarities": 1.5}
GROUP_WEIGHTS |= {"classes": 4, "camps": 1.5, "teams": 2.5, "neighbours": 2, "regions": 1.5}
GROUP_WEIGHTS |= {"unstructured": 1.5, "regular": 2, "noise": 0.6}
GROUP_WEIGHTS |= {"clique": 2, "complete": 0.4, "household": 0.3, "scattered seeds": 0.4}
GROUP_WEIGHTS |= {"karate": 0.5}
GROUP_WEIGHTS |= {RANDOM_LISTS: 1.5, MIXED_LISTS: 1, "several cliques": 0.3}
MEANINGLESS = {*FEATURELESS, RANDOM_LISTS}  # There is no community to find.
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
UNITS = {"boundary": 30, "read_on": 24, "f1": 9, "membership": 9}
BOUNDARY_STEPS, BOUNDARY_DECAY = 40_000, 1e-3


def query_weights(queries: list[Query], broad_weight: float) -> np.ndarray:
    weights = dict(GROUP_WEIGHTS)
    for rows in datasets.DOMAINS.values():
        for row in rows:  # Rows of one domain say much the same.
            weights[row] = (3 / len(rows)) ** 0.4 * (broad_weight if row in datasets.BROAD else 1)
    counts = Counter(query.group for query in queries)
    shares = np.array([weights.get(q.group, OTHER_PLANTED) / counts[q.group] for q in queries])
    return shares / shares.sum()


def f1_of(query: Query, without: int = 0) -> np.ndarray:
    """Return each candidate's F1, `without` so many seeds."""
    if query.group in MEANINGLESS:
        return np.zeros(len(query.sizes))
    found = query.hits - min(without, query.hits[0])
    return 2 * found / (query.sizes - without + query.true_size - query.hits[0] + found[0])


def _merit(query: Query) -> np.ndarray:
    if query.group in EXACT:
        return 1.0 * (f1_of(query) == 1)
    if query.group in MEANINGLESS:  # Any handful of nodes will do, and costs little.
        merit = 0.5 - 0.05 * np.log(np.maximum(1, (query.sizes - query.sizes[0]) / 10))
    else:
        unseen = f1_of(query, query.sizes[0] if query.true_size > query.hits[0] else 0)
        merit = (1 - UNSEEN_SHARE) * f1_of(query) + UNSEEN_SHARE * unseen
    # One node or two are no community, however well they score against a tiny one.
    return merit * (query.sizes >= min(3, query.sizes[-1]))


def fit_boundary(queries: list[Query], steps: int, rng: Generator, dropped: str = "") -> Network:
    """Fit the candidates' chances to the best of them, and for the F1 to expect."""
    merits = list(map(_merit, queries))
    targets = np.concatenate([m.max() * softmax(m / TEMPERATURE) for m in merits])
    counts, merits = np.array(list(map(len, merits))), np.concatenate(merits)
    starts = np.cumsum(counts) - counts
    draws = iter(rng.choice(len(queries), (steps, 32), p=query_weights(queries, BROAD_WEIGHT)))

    def batch() -> tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]:
        drawn = next(draws)
        lengths = counts[drawn]
        firsts = np.cumsum(lengths) - lengths
        rows = np.arange(lengths.sum()) + np.repeat(starts[drawn] - firsts, lengths)

        def by_query(values: np.ndarray, reduction: np.ufunc = np.add) -> np.ndarray:
            return np.repeat(reduction.reduceat(values, firsts), lengths)

        def gradient(logits: np.ndarray) -> np.ndarray:
            chances = np.exp(logits - by_query(logits, np.maximum))
            chances /= by_query(chances)
            target, merit = targets[rows], merits[rows]
            regret = by_query(chances * merit) - merit
            return (chances * (by_query(target) + regret) - target) / len(drawn)

        return rows, gradient

    features = np.concatenate([query.features for query in queries])
    features[:, [name == dropped for name in FEATURES]] = 0
    return fit_network(features, batch, UNITS["boundary"], steps, BOUNDARY_DECAY, rng)


def _stops(query: Query, logits: np.ndarray) -> np.ndarray:
    """Return the inputs of `read_on` after each round."""
    rows = [
        read_on_inputs(query.sizes[:n], query.features[:n], logits[:n]) for n, _ in query.rounds
    ]
    return np.reshape(rows, (-1, len(INPUTS["read_on"])))


def _chances(query: Query, logits: np.ndarray, count: int = 0) -> np.ndarray:
    """Return the candidates' chances, if only `count` of them are known; by default all."""
    return chances_of(query.sizes, logits, query.sizes[count - 1], Scale())


def _cut_among(query: Query, logits: np.ndarray, count: int) -> int:
    """Return the position of the cut, if only `count` candidates are known."""
    return best_cut(query.sizes[:count], _chances(query, logits, count)[:count])[0]


def _gains(query: Query, logits: np.ndarray) -> np.ndarray:
    """Return, after each round, what the best later stop would gain, less its cost."""
    counts = [*query.rounds[:, 0], len(query.sizes)]
    cuts = [_cut_among(query, logits, count) for count in counts]
    lengths = np.append(query.rounds[:, 1], 1.5 * query.sizes[-1])
    values = -ROUND_COST * np.sqrt(np.cumsum(lengths) / FIRST_LENGTH)
    if query.group == "regular":  # Here reading on would never end.
        values *= 10
    else:
        opinion = best_cut(query.sizes, _chances(query, logits))[1]
        values += (OPINION_SHARE * opinion + (1 - OPINION_SHARE) * f1_of(query))[cuts]
    return np.maximum.accumulate(values[::-1])[-2::-1] - values[:-1]


def as_answered(query: Query, logits: np.ndarray, log_odds: np.ndarray) -> tuple[np.ndarray, int]:
    """Return the chances and the cut's position that the library gives, as it stops early."""
    counts = [*query.rounds[:, 0], len(query.sizes)]
    cut_range, levels_range = (
        counts[np.append(log_odds < limit, True).argmax()] for limit in (0, LEVELS_LOG_ODDS)
    )
    cut = _cut_among(query, logits, cut_range)
    largest = largest_estimated(query.sizes[levels_range - 1], query.sizes[cut])
    return chances_of(query.sizes, logits, largest, Scale()), cut


def _estimate_rows(query: Query, outcome: tuple, weight: float) -> Iterator[np.ndarray]:
    """Yield the inputs, then the targets and weights of `f1`, then those of `membership`."""
    sizes, (chances, cut) = query.sizes, outcome
    inputs = estimate_inputs(sizes, query.features, chances, cut).astype(np.float32)
    # The cut matters most, then the other likely sizes, then any that a user may ask for.
    attention = 0.5 * (sizes == sizes[cut]) + 0.3 * chances + 0.2 / len(sizes)
    joined = np.diff(sizes, prepend=sizes[0])
    shares = np.diff(query.hits, prepend=0) / np.maximum(1, joined)
    # Nodes count alike up to a few times the likely size, and little from there on.
    rated_size = 2 * np.exp(chances @ np.log(sizes)) + 6
    nodes = joined * np.minimum(1, rated_size / sizes) ** 2 * np.where(chances > 0, 1, 0.2)
    yield from (inputs, f1_of(query), weight * attention, shares, weight * nodes / rated_size)


def _with_one_meaning(queries: list[Query]) -> list[Query]:
    """Leave out mixed lists: they look like seeds from a broad class, and teach to stop short."""
    return [query for query in queries if query.group not in SEVERAL_MEANT]


def fit_cut(queries: list[Query], rng: Generator) -> tuple[Network, Network]:
    """Fit the two networks that decide the answer: `boundary`, and then `read_on`."""
    queries = _with_one_meaning(queries)
    boundary, weights = fit_boundary(queries, BOUNDARY_STEPS, rng), query_weights(queries, 1.0)
    logits = [evaluate(boundary, query.features.astype(float)) for query in queries]

    stops = list(map(_stops, queries, logits))
    gains = np.concatenate(list(map(_gains, queries, logits)))
    # A wrong decision costs the gain that it forgoes, and few queries come to a late one.
    lengths = np.concatenate([query.rounds[:, 1] for query in queries])
    stakes = np.repeat(weights, list(map(len, stops))) * np.abs(gains) / np.sqrt(lengths)
    read_on = fit_odds(np.concatenate(stops), 1.0 * (gains > 0), stakes, UNITS["read_on"], rng)
    return boundary, read_on


def fit(queries: list[Query], left_out: Collection[str] = ()) -> Scorer:
    """Fit the four networks in turn, on all but the rows that are `left_out`."""
    queries, rng = [q for q in queries if q.source not in left_out], np.random.default_rng(0)
    (boundary, read_on), weights = fit_cut(queries, rng), query_weights(queries, 1.0)
    weights *= [NOISE_WEIGHT if query.group == "unstructured" else 1 for query in queries]
    logits = [evaluate(boundary, query.features.astype(float)) for query in queries]
    stops = map(_stops, queries, logits)
    outcomes = map(as_answered, queries, logits, map(partial(evaluate, read_on), stops))
    parts = zip(*map(_estimate_rows, queries, outcomes, weights), strict=True)
    inputs, f1, f1_weights, shares, share_weights = map(np.concatenate, parts)
    f1_network = fit_odds(inputs, f1, f1_weights, UNITS["f1"], rng)
    membership = fit_odds(inputs, shares, share_weights, UNITS["membership"], rng)
    return Scorer(boundary, read_on, f1_network, membership)


def to_text(scorer: Scorer) -> str:
    lines = [
        "# Written by benchmarks/fit_scorer.py; docs/refinement.md explains it.",
        "# A line: the network, an input or `bias`, and its weight on each hidden unit.",
        "# The line `output` has each unit's weight on the output, and then the output's bias.",
    ]
    for name, network in scorer._asdict().items():
        rows = zip(
            [*INPUTS[name], "bias", "output"], [*network.hidden, network.output], strict=True
        )
        lines += [" ".join([name, row, *(f"{x:.4f}" for x in values)]) for row, values in rows]
    return "\n".join(lines) + "\n"


def _without(rows: list[str], cache: str | None) -> str:
    return to_text(fit(training_queries(cache), rows))


def left_out_scorers(cache: str) -> dict[str, Scorer]:
    """Return, for each row, a scorer whose fit saw nothing of the domains in the row's fold."""
    training_queries(cache)
    run = joblib.delayed(joblib.Memory(cache, verbose=0).cache(_without))
    texts = joblib.Parallel(-1)(run(rows, cache) for rows in datasets.FOLD_ROWS)
    folds = zip(datasets.FOLD_ROWS, map(from_text, texts), strict=True)
    return {row: scorer for rows, scorer in folds for row in rows}


def _scores_without(dropped: str, cache: str) -> list[object]:
    """Score `boundary` alone: on the rows that it has not seen, and on the planted cases."""
    queries, f1 = _with_one_meaning(training_queries(cache)), defaultdict(list)
    for rows in datasets.FOLD_ROWS:
        seen = [query for query in queries if query.source not in rows]
        network = fit_boundary(seen, 4000, np.random.default_rng(0), dropped)
        for query in queries:
            if query.group in rows or query.group in EXACT:
                logits = evaluate(network, query.features.astype(float))
                f1[query.group].append(f1_of(query)[_cut_among(query, logits, len(logits))])
    means = [np.mean([np.mean(f1[r]) for r in rows]) for rows in (datasets.TIGHT, datasets.BROAD)]
    return [dropped, *means, np.mean([np.mean(np.equal(f1[group], 1)) for group in EXACT])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ablate", action="store_true")
    datasets.add_cache_argument(parser)
    args = parser.parse_args()
    with datasets.cache_folder(args.cache) as cache:
        queries = training_queries(cache)
        if args.ablate:
            run = joblib.delayed(_scores_without)
            rows = joblib.Parallel(-1)(run(name, cache) for name in ["nothing", *FEATURES])
            header = ["Dropped", "Small communities", "Large communities", "Exact on planted cases"]
            print(markdown(header, rows, 3))
        else:
            path = Path(shipped.__file__).with_name("weights.txt")
            path.write_text(to_text(fit(queries)), encoding="ascii")


if __name__ == "__main__":
    main()
