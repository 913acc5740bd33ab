"""Choosing options from known communities."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..adapters import Source
from ..adapters.source import Resolved
from ..checks import integer
from ..core.arrays import MAX_NODES, Floats, Ints
from ..core.refinement.cut import Scale
from ..core.refinement.rounds import MOST_PAST_GUESS
from ..prepared import as_source
from ..query.known import RandomState, checked_communities, draw_seeds, standard_error
from ..query.many import Job, running, source_for_many
from ..query.options import checked_options, checked_sizes
from ..query.seeds import Hints, checked_exclusions, present, skipped_list, warn_of_skipped
from ..query.single import plan_for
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
MIN_GAIN = 0.003  # In F1, after its standard error is taken off.


class _Trial(NamedTuple):
    """One query's ranking, against the example that its seeds were drawn from."""

    cuts: Ints  # At each scale.
    hits: Ints  # The example's nodes in each prefix.
    true_size: int

    def f1(self, bound: float) -> Floats:
        """Return the F1 at each scale, with at most `bound` nodes."""
        sizes = np.minimum(self.cuts, bound).astype(np.int64)
        f1: Floats = 2 * self.hits[np.minimum(sizes, len(self.hits)) - 1] / (sizes + self.true_size)
        return f1


def _quantiles(sizes: list[int], quantiles: Iterable[float]) -> Iterator[tuple[int, list[int]]]:
    """Yield each quantile of `sizes`, and for each example the one that the others would give."""
    others = [np.delete(sizes, at) for at in range(len(sizes))]
    for quantile in quantiles if len(sizes) >= FEWEST_FOR_QUANTILES else ():
        own, *rest = (
            int(np.quantile(s, quantile, method="higher")) for s in [np.array(sizes), *others]
        )
        yield own, rest


def _scales(sizes: list[int]) -> list[tuple[Scale, list[Scale]]]:
    """Return each scale to try, and for each example the one to judge it by; the mildest first."""
    resolutions = sorted(RESOLUTIONS, key=lambda resolution: abs(np.log(resolution)))
    scales = [(Scale(resolution), [Scale(resolution)] * len(sizes)) for resolution in resolutions]
    for guess, by_others in _quantiles(sizes, GUESSES):
        scales.append((Scale(expected_size=guess), [Scale(expected_size=g) for g in by_others]))
    return scales


def _job(scales: list[Scale], limit: int, largest_example: int) -> Job:
    """Return the job that ranks once for each query, and cuts at each of the `scales`."""
    plan = plan_for(checked_options({"solver": "direct", "resolution": scales[0].resolution}))
    further = np.array([(scale.resolution, scale.expected_size) for scale in scales[1:]], float)
    return Job(plan, 0, limit, further, min(limit, MAX_OVERSHOOT * largest_example))


def _in_reading_order(sizes: list[int]) -> list[Scale]:
    """Return every scale to cut at. Low resolutions come last, as a query may skip them."""
    distinct = {scale for _, by_example in _scales(sizes) for scale in by_example}
    return sorted(distinct, key=lambda scale: (-scale.resolution, -scale.expected_size))


def _sure_gain(gains: Floats, unseen: float) -> float:
    """Return the mean of `gains`, a row for each example, less its standard error.

    The examples stand for other communities only in the `unseen` share of the graph.
    """
    # A few examples can agree by chance: add the spread that is usual between them.
    between = np.hypot(np.nan_to_num(standard_error(gains.mean(axis=1))), USUAL_SPREAD / len(gains))
    within = np.sqrt(gains.var(axis=1).mean() / gains.size)
    return float(gains.mean() - max(between * np.sqrt(unseen), within))


def _best_setting(trials: list[list[_Trial]], limit: int, unseen: float) -> tuple[Scale, int]:
    """Return the scale and the bound that gain most, given each example's trials."""
    sizes = [own[0].true_size for own in trials]
    scales, columns = _scales(sizes), _in_reading_order(sizes)
    baseline = np.array([[t.f1(limit)[columns.index(Scale())] for t in own] for own in trials])
    settings = []
    for bound, bounds in [(limit, [limit] * len(sizes)), *_quantiles(sizes, BOUNDS)]:
        pairs = zip(trials, np.minimum(bounds, limit), strict=True)
        f1 = np.array([[t.f1(most) for t in own] for own, most in pairs])
        for scale, by_example in scales:
            scores = f1[np.arange(len(sizes)), :, list(map(columns.index, by_example))]
            settings.append((scale, min(bound, limit), _sure_gain(scores - baseline, unseen)))
    # Milder settings come first and guesses last, and a later one has to do clearly better.
    setting, best = (Scale(), limit), 0.0
    for scale, bound, gain in sorted(settings, key=lambda tried: tried[0].expected_size > 0):
        if gain > best + MIN_GAIN:
            setting, best = (scale, bound), gain
    return setting


def _as_options(scale: Scale, bound: int) -> dict[str, Any]:
    """Return the options for a setting. `bound` is `MAX_NODES` if there is none."""
    options: dict[str, Any] = {} if scale.resolution == 1 else {"resolution": scale.resolution}
    if guess := int(scale.expected_size):
        # No answer is larger anyway, but beside a bound the guess gives way to `size`.
        options["expected_size"], bound = guess, min(bound, MOST_PAST_GUESS * guess)
    return options | ({"size_bound": bound} if bound < MAX_NODES else {})


def _checked_examples(
    source: Source, examples: Iterable[Any], n_seeds: int, exclude: Any, skip_missing: bool
) -> tuple[list[list[Any]], Hints]:
    """Return the examples that are large enough without their absent and excluded nodes."""
    skipped = skipped_list(skip_missing)
    hints = Hints(excluded=checked_exclusions(source, exclude, skipped))
    excluded = set(hints.excluded)

    def allowed(nodes: list[Any]) -> Resolved:
        keys, by_name = present(source, nodes, "node", skipped)
        return Resolved([key for key in keys if key not in excluded], by_name)

    truths = checked_communities(source, examples, n_seeds, "example", allowed)
    warn_of_skipped(source, skipped)
    return list(truths.values()), hints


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
    once that is marked down by its standard error.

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
        `resolution` or an `expected_size`, and a `size_bound`. It is empty if nothing
        clearly beats the defaults.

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
    with as_source(G, weight) as source:
        truths, hints = _checked_examples(source, examples, n_seeds, exclude, skip_missing)
    truths = [truths[at] for at in np.sort(rng.permutation(len(truths))[:MOST_EXAMPLES])]
    draws = -(-QUERIES // len(truths))
    covered = len(set().union(*truths))
    unseen = 1 - covered / source.node_count(NEGLIGIBLE_COVER * covered)

    # Reading on to a low resolution costs as much as several plain queries.
    given, source = source, source_for_many(source, 5 * draws * len(truths))
    hints = hints if source is given else hints.in_snapshot(source)
    keys = [source.resolve(truth).keys for truth in truths]
    queries = [Resolved(draw_seeds(t, n_seeds, rng), False) for t in keys for _ in range(draws)]
    wanted, trials = [set(source.labels_of(truth, False)) for truth in keys], []
    sizes = list(map(len, wanted))
    job = _job(_in_reading_order(sizes), limit, max(sizes))
    with running(job, hints, source, queries, n_jobs, progress) as answers:
        for number, (ranked, cuts, _) in enumerate(answers):
            truth = wanted[number // draws]
            hits = np.fromiter(map(truth.__contains__, ranked), bool).cumsum(dtype=np.int64)
            trials.append(_Trial(cuts, hits, len(truth)))

    by_example = [trials[first : first + draws] for first in range(0, len(trials), draws)]
    scale, bound = _best_setting(by_example, limit, unseen)
    # A scale that was chosen under `max_size` is safe only with that bound, so it is kept.
    return {} if (scale, bound) == (Scale(), limit) else _as_options(scale, bound)
