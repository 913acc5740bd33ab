"""Many queries on one graph."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from ..adapters.source import Resolved
from ..checks import error_prefix, integer
from ..query.many import Job, running, source_for_many
from ..query.options import Options, checked_options, checked_sizes
from ..query.request import source_for
from ..query.seeds import checked_seeds
from ..query.single import Plan, plan_for


def check_n_jobs(n_jobs: int | None) -> None:
    """Raise an error unless `n_jobs` is a number of workers that joblib takes."""
    if n_jobs is not None and integer(-(2**15))("n_jobs", n_jobs) == 0:
        raise ValueError("n_jobs must be a number of workers, or -1 for all cores, not 0")


def plan_for_many(options: Options) -> Plan:
    """Return the plan for checked `options`, with the closed form where that is exact."""
    if options["solver"] is None and options["dimension"] <= 2:
        options = options | {"solver": "direct"}
    return plan_for(options)


def _check_sizes(queries: list[Resolved], size: int | None, max_size: int | None) -> None:
    _, limit = checked_sizes(size, max_size, 1)
    for number, (keys, _) in enumerate(queries):
        if len(keys) > limit:
            with error_prefix(f"seed set {number}"):
                checked_sizes(size, max_size, len(keys))


def losp_communities(
    G: Any,
    seed_sets: Iterable[Any],
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    size: int | None = None,
    max_size: int | None = None,
    weight: Any = "weight",
    seed_weights: Mapping[Any, float] | None = None,
    exclude: Any = (),
    skip_missing: bool = False,
    **options: Unpack[Options],
) -> list[set[Any]]:
    """Return the community of each seed set, as `losp_community` would.

    All seeds are checked before any work begins. `G` is prepared first if the batch
    is large enough to repay that. The l1 problem is solved in closed form where that
    is exact, unless `solver` names one of cvxpy's.

    Parameters
    ----------
    G : graph
        As for `losp_community`.
    seed_sets : iterable
        Each item is one node or an iterable of nodes.
    n_jobs : int, optional
        The number of workers, or -1 for one a core. They are threads, unless
        `joblib.parallel_config` names another backend, such as "loky" or "dask".
        By default joblib's setting applies, which is 1 unless configured.
    progress : bool, optional
        Whether to show a bar. By default, only on a long interactive run.
    size, max_size, weight, seed_weights, exclude, skip_missing, **options
        As for `losp_community`, and the same for every seed set.

    Returns
    -------
    list of set
        In the order of `seed_sets`. The sets may overlap.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_communities
    >>> G = nx.ring_of_cliques(8, 4)
    >>> [sorted(found) for found in losp_communities(G, [[0, 2], 9])]
    [[0, 1, 2, 3], [8, 9, 10, 11]]
    """
    checked = checked_options(options)
    check_n_jobs(n_jobs)
    with source_for(G, weight, checked) as given:
        queries, hints = checked_seeds(
            given, seed_sets, seed_weights, exclude, skip_missing, numbered=True
        )
    _check_sizes(queries, size, max_size)
    job = Job(plan_for_many(checked), *checked_sizes(size, max_size, 1, checked))
    if not queries:
        return []
    source = source_for_many(given, len(queries))
    if source is not given:
        queries = [Resolved([*map(source.find, keys)], by_name) for keys, by_name in queries]
        hints = hints.in_snapshot(source)
    with running(job, hints, source, queries, n_jobs, progress) as answers:
        return [set(outcome.nodes) for outcome in answers]
