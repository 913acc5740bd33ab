"""Choosing options from known communities."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .adapters import PreparedGraph, as_source
from .batch import losp_communities, repays_preparing
from .core.arrays import Floats
from .core.pipeline import FIRST_STRETCH
from .evaluation.measures import f1_score
from .examples import Seed, checked_communities, draw_seeds, standard_error
from .options import integer
from .progress import progress_bar

SMALLER = (1.25, 1.6, 2.0, 3.0, 5.0, 10.0, 30.0, 100.0, 1000.0)
LARGER = (0.8, 0.6, 0.45, 0.33, 0.25, 0.18, 0.12, 0.08, 0.05, 0.03, 0.02, 0.01)
QUERIES = 400  # In all, shared among the examples.
MOST_EXAMPLES = 500
MIN_GAIN = 0.003  # In F1, after its standard error is taken off.


def _sure_gain(gains: Floats, unseen: float) -> float:
    """Return the mean of `gains`, a row for each example, less its standard error.

    The examples stand for other communities only in the `unseen` share of the graph.
    """
    # A few examples can agree by chance: add the spread that is usual between them.
    between = np.hypot(np.nan_to_num(standard_error(gains.mean(axis=1))), 0.1 / len(gains))
    within = np.sqrt(gains.var(axis=1).mean() / gains.size)
    return float(gains.mean() - max(between * np.sqrt(unseen), within))


def tune(
    G: Any,
    examples: Iterable[Iterable[Any]],
    *,
    n_seeds: int = 3,
    weight: Any = "weight",
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> dict[str, Any]:
    """Choose options for `G`, from some communities that are known.

    It recovers the examples from random members at a range of resolutions, and takes
    the one with the highest F1 once that is marked down by its standard error.

    Parameters
    ----------
    G : graph
        As for `losp_community`.
    examples : iterable of iterables of nodes
        Whole communities, like those that you will look for. Those with fewer than
        `n_seeds` nodes are passed over.
    n_seeds : int, default 3
        The number of seeds that your queries will have.
    weight : str, sequence or None, default "weight"
        As for `losp_community`; give the same in your queries.
    seed : int, numpy.random.Generator or None, default 0
        For the random choices.
    n_jobs, progress
        As for `losp_communities`.

    Returns
    -------
    dict
        For ``losp_community(G, seeds, **options)``, and ready for JSON. It is empty
        if nothing clearly beats the defaults.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import tune
    >>> G = nx.ring_of_cliques(12, 5)
    >>> tune(G, [range(0, 5), range(20, 25)])
    {}
    >>> options = tune(G, [range(start, start + 20) for start in (0, 20, 40)])
    >>> options["resolution"] < 1
    True
    """
    n_seeds, rng = integer(1)("n_seeds", n_seeds), np.random.default_rng(seed)
    source = as_source(G, weight)
    truths = list(checked_communities(source, examples, n_seeds, "example").values())
    truths = [truths[at] for at in np.sort(rng.permutation(len(truths))[:MOST_EXAMPLES])]
    draws = -(-QUERIES // len(truths))
    queries = [(truth, draw_seeds(truth, n_seeds, rng)) for truth in truths for _ in range(draws)]
    covered = len(set().union(*truths))
    unseen = 1 - covered / source._node_count(100 * covered)
    # Low resolutions are slow, and of no use once they reach far past the largest example.
    larger = [r for r in LARGER if r > min(0.1, FIRST_STRETCH / (10 * max(map(len, truths))))]
    seed_sets, passes = [seeds for _, seeds in queries], 1 + len(SMALLER) + len(larger)
    if isinstance(source, PreparedGraph):
        G, weight = source, "weight"
    elif repays_preparing(source, passes * len(queries)):
        G, weight = source.prepared(), "weight"

    with progress_bar(passes, progress, "setting") as bar:

        def scores(resolution: float) -> Floats:
            found = losp_communities(
                G, seed_sets, weight=weight, resolution=resolution, n_jobs=n_jobs, progress=False
            )
            bar.update()
            f1 = [f1_score(nodes, truth) for nodes, (truth, _) in zip(found, queries, strict=True)]
            return np.reshape(f1, (len(truths), draws))

        baseline = scores(1.0)
        options, best = {}, MIN_GAIN
        for resolutions in (SMALLER, larger):
            peak = 0.0
            for tried, resolution in enumerate(resolutions, 1):
                gains = scores(resolution) - baseline
                if (gain := _sure_gain(gains, unseen)) > best:
                    options, best = {"resolution": resolution}, gain
                peak = max(peak, gains.mean())
                if gains.mean() < peak - 0.08:  # Far past the best.
                    bar.update(len(resolutions) - tried)
                    break
    return options
