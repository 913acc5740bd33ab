"""Choosing options from known communities."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..adapters.source import Resolved
from ..checks import integer
from ..core.arrays import Floats, Ints
from ..prepared import as_source
from ..query.known import RandomState, checked_communities, draw_seeds, standard_error
from ..query.many import Job, running, source_for_many
from ..query.options import checked_options, checked_sizes
from ..query.seeds import Hints
from ..query.single import plan_for
from .batch import check_n_jobs

SMALLER = (1000.0, 30.0, 10.0, 5.0, 3.0, 2.0, 1.6, 1.35, 1.2, 1.1)
LARGER = (0.9, 0.8, 0.7, 0.6, 0.45, 0.33, 0.2, 0.1, 0.03, 0.01)
# Descending, as a query reads on from each to the next.
RESOLUTIONS = (*SMALLER, 1.0, *LARGER)
BOUNDS = (1.0, 0.9, 0.75)  # As quantiles of the examples' sizes.
FEWEST_TO_BOUND = 3  # Examples.
QUERIES = 400  # In all, shared among the examples.
MOST_EXAMPLES = 500
USUAL_SPREAD = 0.1  # Of the gain in F1, from one example to another.
# Past this many times the largest example, a cut is far too large, and no larger one is tried.
MAX_OVERSHOOT = 3
NEGLIGIBLE_COVER = 100  # A graph this many times the examples counts as wholly unseen.
MIN_GAIN = 0.003  # In F1, after its standard error is taken off.


class _Trial(NamedTuple):
    """One query's ranking, against the example that its seeds were drawn from."""

    cuts: Ints  # At each of `RESOLUTIONS`.
    hits: Ints  # The example's nodes in each prefix.
    true_size: int

    def f1(self, bound: float) -> Floats:
        """Return the F1 at each resolution, with at most `bound` nodes."""
        sizes = np.minimum(self.cuts, bound).astype(np.int64)
        f1: Floats = 2 * self.hits[np.minimum(sizes, len(self.hits)) - 1] / (sizes + self.true_size)
        return f1


def _job(limit: int, largest_example: int) -> Job:
    """Return the job that ranks once for each query, and cuts at every resolution."""
    plan = plan_for(checked_options({"solver": "direct", "resolution": RESOLUTIONS[0]}))
    return Job(
        plan, 0, limit, np.array(RESOLUTIONS[1:]), min(limit, MAX_OVERSHOOT * largest_example)
    )


def _bounds(sizes: list[int], limit: int) -> Iterator[tuple[int, list[int]]]:
    """Yield each bound to try, and for each example the one that the others would give."""
    yield limit, [limit] * len(sizes)

    def bound(known: Any, quantile: float) -> int:
        return min(limit, int(np.quantile(known, quantile, method="higher")))

    for quantile in BOUNDS if len(sizes) >= FEWEST_TO_BOUND else ():
        others = (np.delete(sizes, at) for at in range(len(sizes)))
        yield bound(sizes, quantile), [bound(known, quantile) for known in others]


def _sure_gain(gains: Floats, unseen: float) -> float:
    """Return the mean of `gains`, a row for each example, less its standard error.

    The examples stand for other communities only in the `unseen` share of the graph.
    """
    # A few examples can agree by chance: add the spread that is usual between them.
    between = np.hypot(np.nan_to_num(standard_error(gains.mean(axis=1))), USUAL_SPREAD / len(gains))
    within = np.sqrt(gains.var(axis=1).mean() / gains.size)
    return float(gains.mean() - max(between * np.sqrt(unseen), within))


def _best_setting(trials: list[list[_Trial]], limit: int, unseen: float) -> tuple[float, int]:
    """Return the resolution and the bound that gain most, given each example's trials."""
    baseline = np.array([[t.f1(limit)[RESOLUTIONS.index(1)] for t in own] for own in trials])
    # Milder settings come first, and a bolder one has to do clearly better.
    mildest_first = np.argsort(np.abs(np.log(RESOLUTIONS)), kind="stable").tolist()
    setting, best = (1.0, limit), 0.0
    for bound, bounds in _bounds([own[0].true_size for own in trials], limit):
        f1 = np.array([[t.f1(most) for t in own] for own, most in zip(trials, bounds, strict=True)])
        for at in mildest_first:
            if (gain := _sure_gain(f1[..., at] - baseline, unseen)) > best + MIN_GAIN:
                setting, best = (RESOLUTIONS[at], bound), gain
    return setting


def tune(
    G: Any,
    examples: Iterable[Iterable[Any]],
    *,
    n_seeds: int = 3,
    max_size: int | None = None,
    weight: Any = "weight",
    seed: RandomState = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> dict[str, Any]:
    """Choose options for `G`, from some communities that are known.

    It recovers the examples from random members at a range of resolutions, with and
    without a bound on the size. It takes the setting with the highest F1, once that is
    marked down by its standard error.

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
    weight : str, sequence or None, default "weight"
        As for `losp_community`; give the same in your queries.
    seed : int, numpy.random.Generator or None, default 0
        For the random choices.
    n_jobs, progress
        As for `losp_communities`.

    Returns
    -------
    dict
        A `resolution`, a `size_bound` or both, for ``losp_community(G, seeds, **options)``
        and ready for JSON. It is empty if nothing clearly beats the defaults.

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
    source = as_source(G, weight)
    truths = list(checked_communities(source, examples, n_seeds, "example").values())
    truths = [truths[at] for at in np.sort(rng.permutation(len(truths))[:MOST_EXAMPLES])]
    draws = -(-QUERIES // len(truths))
    covered = len(set().union(*truths))
    unseen = 1 - covered / source.node_count(NEGLIGIBLE_COVER * covered)

    # Reading on to a low resolution costs as much as several plain queries.
    source = source_for_many(source, 5 * draws * len(truths))
    keys = [source.resolve(truth).keys for truth in truths]
    queries = [Resolved(draw_seeds(t, n_seeds, rng), False) for t in keys for _ in range(draws)]
    wanted, trials = [set(source.labels_of(truth, False)) for truth in keys], []
    with running(
        _job(limit, max(map(len, truths))), Hints(), source, queries, n_jobs, progress
    ) as answers:
        for number, (ranked, cuts) in enumerate(answers):
            truth = wanted[number // draws]
            hits = np.fromiter(map(truth.__contains__, ranked), bool).cumsum(dtype=np.int64)
            trials.append(_Trial(cuts, hits, len(truth)))

    by_example = [trials[first : first + draws] for first in range(0, len(trials), draws)]
    resolution, bound = _best_setting(by_example, limit, unseen)
    options: dict[str, Any] = {} if resolution == 1 else {"resolution": resolution}
    # A resolution that was chosen under `max_size` is safe only with that bound.
    if bound < limit or (options and max_size is not None):
        options["size_bound"] = bound
    return options
