"""Choosing options from known communities."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..adapters import PreparedGraph, Source
from ..adapters.source import Resolved
from ..checks import MAX_NODES, integer
from ..core.arrays import Floats, Ints
from ..core.refinement.cut import SizePrior
from ..core.refinement.stopping import MOST_PAST_GUESS
from ..query.known import RandomState, checked_communities, draw_seeds, standard_error
from ..query.many import FurtherCuts, prepared_if_it_pays, run_many
from ..query.options import checked_options, checked_sizes
from ..query.plan import plan_for
from ..query.resolving import seedless_query
from ..query.seeds import present, skipped_list, warn_of_skipped
from ..query.single import Query
from ..sources import as_source
from .batch import check_n_jobs

SMALLER = (1000.0, 30.0, 10.0, 5.0, 3.0, 2.0, 1.6, 1.35, 1.2, 1.1)
LARGER = (0.9, 0.8, 0.7, 0.6, 0.45, 0.33, 0.2, 0.1, 0.03, 0.01)
RESOLUTIONS = (*SMALLER, 1.0, *LARGER)
BOUNDS, GUESSES = (1.0, 0.9, 0.75), (0.5, 0.25, 0.75)  # As quantiles of the examples' sizes.
FEWEST_FOR_QUANTILES = 3  # Examples.
QUERIES = 400  # In all, shared among the examples.
MOST_EXAMPLES = 500
USUAL_SPREAD = 0.1  # Of the gain in F1, from one example to another.
# Past this many times the largest example, a cut is far too large, and no larger one is tried.
MAX_OVERSHOOT = 3
NEGLIGIBLE_COVER = 100  # A graph this many times the examples counts as wholly unseen.
LAYER_FACTORS = (4.0, 0.25, 16.0, 0.0625)
MOST_LAYERS = 6  # The weights of so many are tried, the heaviest first.
MIN_GAIN = 0.003  # In F1, after its standard error is taken off.


class _Trial(NamedTuple):
    """One query's ranking, against the example that its seeds were drawn from."""

    cuts: Ints  # At each prior.
    hits: Ints  # The example's nodes in each prefix.
    true_size: int

    def f1(self, bound: float) -> Floats:
        """Return the F1 at each prior, with at most `bound` nodes."""
        sizes = np.minimum(self.cuts, bound).astype(np.int64)
        f1: Floats = 2 * self.hits[np.minimum(sizes, len(self.hits)) - 1] / (sizes + self.true_size)
        return f1


def _quantiles(sizes: list[int], quantiles: Iterable[float]) -> Iterator[tuple[int, list[int]]]:
    """Yield each quantile of `sizes`, and for each example the one that the others would give."""
    if len(sizes) < FEWEST_FOR_QUANTILES:
        return
    others = [np.delete(sizes, at) for at in range(len(sizes))]
    for quantile in quantiles:
        own, *rest = (
            int(np.quantile(s, quantile, method="higher")) for s in [np.array(sizes), *others]
        )
        yield own, rest


def _priors(sizes: list[int]) -> list[tuple[SizePrior, list[SizePrior]]]:
    """Return each prior to try, and for each example the one to judge it by; the mildest first."""
    resolutions = sorted(RESOLUTIONS, key=lambda resolution: abs(np.log(resolution)))
    priors = [
        (SizePrior(resolution), [SizePrior(resolution)] * len(sizes)) for resolution in resolutions
    ]
    for guess, by_others in _quantiles(sizes, GUESSES):
        priors.append(
            (SizePrior(expected_size=guess), [SizePrior(expected_size=g) for g in by_others])
        )
    return priors


def _further_cuts(priors: list[SizePrior], limit: int, largest_example: int) -> FurtherCuts:
    """Return what lets one ranking be cut under each of the `priors`."""
    table = np.array([(prior.resolution, prior.expected_size) for prior in priors], float).reshape(
        -1, 2
    )
    return FurtherCuts(table, min(limit, MAX_OVERSHOOT * largest_example))


def _in_reading_order(sizes: list[int]) -> list[SizePrior]:
    """Return every prior to cut at. Low resolutions come last, as a query may skip them."""
    distinct = {prior for _, by_example in _priors(sizes) for prior in by_example}
    return sorted(distinct, key=lambda prior: (-prior.resolution, -prior.expected_size))


def _sure_gain(gains: Floats, unseen: float) -> float:
    """Return the mean of `gains`, a row for each example, less its standard error.

    The examples stand for other communities only in the `unseen` share of the graph.
    """
    # A few examples can agree by chance: add the spread that is usual between them.
    between = np.hypot(np.nan_to_num(standard_error(gains.mean(axis=1))), USUAL_SPREAD / len(gains))
    within = np.sqrt(gains.var(axis=1).mean() / gains.size)
    return float(gains.mean() - max(between * np.sqrt(unseen), within))


def _best_setting(trials: list[list[_Trial]], limit: int, unseen: float) -> tuple[SizePrior, int]:
    """Return the prior and the bound that gain most, given each example's trials."""
    sizes = [own[0].true_size for own in trials]
    priors, columns = _priors(sizes), _in_reading_order(sizes)
    baseline = np.array([[t.f1(limit)[columns.index(SizePrior())] for t in own] for own in trials])
    settings = []
    for bound, bounds in [(limit, [limit] * len(sizes)), *_quantiles(sizes, BOUNDS)]:
        pairs = zip(trials, np.minimum(bounds, limit), strict=True)
        f1 = np.array([[t.f1(most) for t in own] for own, most in pairs])
        for prior, by_example in priors:
            scores = f1[np.arange(len(sizes)), :, list(map(columns.index, by_example))]
            settings.append((prior, min(bound, limit), _sure_gain(scores - baseline, unseen)))
    # Milder settings come first and guesses last, and a later one has to do clearly better.
    setting, best = (SizePrior(), limit), 0.0
    for prior, bound, gain in sorted(settings, key=lambda tried: tried[0].expected_size > 0):
        if gain > best + MIN_GAIN:
            setting, best = (prior, bound), gain
    return setting


def _best_layer_weights(
    source: PreparedGraph,
    queries: list[Query],
    f1_of: Callable[[list[Query]], Floats],
    unseen: float,
) -> tuple[float, ...]:
    """Return the weight of each layer that gains most, or nothing if the default does as well.

    `f1_of` runs the `queries`, and gives a row for each example.
    """
    plain = list(source.layer_weights.values())
    volumes = source.layer_rows.volumes * plain if source.layer_rows else np.empty(0)
    heaviest = np.argsort(-volumes, kind="stable")[: np.count_nonzero(volumes)]
    if len(heaviest) < 2:
        return ()
    best: tuple[float, ...] = ()
    baseline, best_gain = f1_of(queries), 0.0
    # Of two layers, one weight is enough.
    for at in heaviest[1:] if len(heaviest) == 2 else heaviest[:MOST_LAYERS]:
        start = list(best or plain)
        for factor in LAYER_FACTORS:
            weights = (*start[:at], factor, *start[at + 1 :])
            f1 = f1_of([query._replace(layer_weights=weights) for query in queries])
            gain = _sure_gain(f1 - baseline, unseen)
            if gain > best_gain + MIN_GAIN:
                best, best_gain = weights, gain
    return best


def _as_options(prior: SizePrior, bound: int) -> dict[str, Any]:
    """Return the options for a setting. `bound` is `MAX_NODES` if there is none."""
    options: dict[str, Any] = {} if prior.resolution == 1 else {"resolution": prior.resolution}
    guess = int(prior.expected_size)
    if guess:
        # No answer is larger anyway, but beside a bound the guess gives way to `size`.
        options["expected_size"], bound = guess, min(bound, MOST_PAST_GUESS * guess)
    return options | ({"size_bound": bound} if bound < MAX_NODES else {})


def _checked_examples(
    source: Source, examples: Iterable[Any], n_seeds: int, query: Query, skipped: list[Any] | None
) -> list[list[Any]]:
    """Return the examples that are large enough without their absent and excluded nodes."""
    excluded = set(query.excluded)

    def allowed(nodes: list[Any]) -> Resolved:
        keys, by_name = present(source, nodes, "node", skipped)
        return Resolved([key for key in keys if key not in excluded], by_name)

    truths = checked_communities(source, examples, n_seeds, "example", allowed)
    warn_of_skipped(source, skipped)
    return list(truths.values())


def tune(
    G: Any,
    examples: Iterable[Iterable[Any]],
    *,
    n_seeds: int = 3,
    max_size: int | None = None,
    weight: Any = "weight",
    exclude: Any = (),
    skip_missing: bool = False,
    seed: RandomState = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> dict[str, Any]:
    """Choose options for `G`, from some communities that are known.

    It recovers the examples from random members at a range of resolutions and expected
    sizes, with and without a bound on the size. It takes the setting with the highest F1,
    once that is marked down by its standard error. On a graph with layers or features, it
    first chooses their weights in the same way.

    Parameters
    ----------
    G : graph
        As for `losp_community`.
    examples : iterable of iterables of nodes
        Whole communities, like those that you will look for. Those with fewer than
        `n_seeds` nodes are passed over.
    n_seeds : int, default 3
        The number of seeds that your queries will have.
    max_size : int, optional
        The `max_size` that your queries will have.
    weight, exclude
        As for `losp_community`; give the same in your queries. Excluded nodes are taken
        out of the examples.
    skip_missing : bool, default False
        Warn of nodes that are not in `G`, and go on without them.
    seed : int, numpy.random.Generator or None, default 0
        For the random choices.
    n_jobs, progress
        As for `losp_communities`.

    Returns
    -------
    dict
        Options for ``losp_community(G, seeds, **options)``, ready for JSON. It may hold a
        `resolution` or an `expected_size`, a `size_bound` and `layer_weights`. It is empty if
        nothing clearly beats the defaults.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import tune
    >>> G = nx.ring_of_cliques(12, 5)
    >>> tune(G, [range(0, 5), range(20, 25)])
    {}
    >>> options = tune(G, [range(start, start + 20) for start in (0, 20, 40)])
    >>> options["resolution"] < 1, options["size_bound"]
    (True, 20)
    """
    n_seeds, rng = integer(1)("n_seeds", n_seeds), np.random.default_rng(seed)
    _, limit = checked_sizes(None, max_size, n_seeds)
    check_n_jobs(n_jobs)
    options, skipped = checked_options({}), skipped_list(skip_missing)
    with as_source(G, weight) as source:
        query = seedless_query(source, options, None, max_size, exclude, skipped)
        truths = _checked_examples(source, examples, n_seeds, query, skipped)
    truths = [truths[at] for at in np.sort(rng.permutation(len(truths))[:MOST_EXAMPLES])]
    draws = -(-QUERIES // len(truths))
    covered = len(set().union(*truths))
    unseen = 1 - covered / source.node_count(NEGLIGIBLE_COVER * covered)

    keys = [source.resolve(truth).keys for truth in truths]
    wanted = [set(source.labels_of(truth, False)) for truth in keys]
    sizes = list(map(len, wanted))
    queries = [
        query._replace(seeds=draw_seeds(truth, n_seeds, rng))
        for truth in keys
        for _ in range(draws)
    ]
    # Reading on to a low resolution costs as much as several plain queries.
    source, queries = prepared_if_it_pays(source, queries, cost=5)
    plan = plan_for(options, for_many=True)

    def trials_of(queries: list[Query], priors: list[SizePrior]) -> list[list[_Trial]]:
        """Return the trials of each example, cut under each of the `priors`."""
        queries = [query._replace(prior=priors[0]) for query in queries]
        further, trials = _further_cuts(priors[1:], limit, max(sizes)), []
        with run_many(source, queries, plan, n_jobs, progress, further) as outcomes:
            for number, (ranked, cuts, _) in enumerate(outcomes):
                truth = wanted[number // draws]
                hits = np.fromiter(map(truth.__contains__, ranked), bool).cumsum(dtype=np.int64)
                trials.append(_Trial(cuts, hits, len(truth)))
        return [trials[first : first + draws] for first in range(0, len(trials), draws)]

    def f1_of(queries: list[Query]) -> Floats:
        return np.array(
            [[t.f1(limit)[0] for t in own] for own in trials_of(queries, [SizePrior()])]
        )

    chosen: dict[str, Any] = {}
    if isinstance(source, PreparedGraph):
        weights = _best_layer_weights(source, queries, f1_of, unseen)
        if weights:
            chosen = {"layer_weights": dict(zip(source.layers, weights, strict=True))}
            queries = [query._replace(layer_weights=weights) for query in queries]
    by_example = trials_of(queries, _in_reading_order(sizes))
    prior, bound = _best_setting(by_example, limit, unseen)
    # A prior that was chosen under `max_size` is safe only with that bound, so it is kept.
    return chosen if (prior, bound) == (SizePrior(), limit) else _as_options(prior, bound) | chosen
