"""Many queries on one graph."""

from collections.abc import Iterable
from typing import Any, Unpack

from .adapters.source import Resolved, Source, is_collection
from .checks import blaming, integer
from .jobs import Job, running, source_for_many
from .options import Options, checked_options, checked_sizes
from .query import plan_for
from .request import source_for


def check_n_jobs(n_jobs: int | None) -> None:
    """Raise an error unless `n_jobs` is a number of workers that joblib takes."""
    if n_jobs is not None and integer(-(2**15))("n_jobs", n_jobs) == 0:
        raise ValueError("n_jobs must be a number of workers, or -1 for all cores, not 0")


def checked_seed_sets(
    source: Source, seed_sets: Iterable[Any], size: int | None, max_size: int | None
) -> list[Resolved]:
    """Resolve every seed set, or raise an error that says which one is at fault."""
    if not is_collection(seed_sets):
        raise TypeError(f"seed_sets must be an iterable of seed sets, not {seed_sets!r}")
    _, limit = checked_sizes(size, max_size, 1)
    queries = []
    for number, seeds in enumerate(seed_sets):
        with blaming(f"seed set {number}"):
            queries.append(source.resolve(seeds))
            if len(queries[-1].keys) > limit:
                checked_sizes(size, max_size, len(queries[-1].keys))
    return queries


def losp_communities(
    G: Any,
    seed_sets: Iterable[Any],
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    size: int | None = None,
    max_size: int | None = None,
    weight: Any = "weight",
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
    size, max_size, weight, **options
        As for `losp_community`.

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
    given = source_for(G, weight, checked)
    queries = checked_seed_sets(given, seed_sets, size, max_size)
    if not queries:
        return []
    source = source_for_many(given, len(queries))
    if source is not given:
        queries = [Resolved([*map(source.find, keys)], by_name) for keys, by_name in queries]

    if checked["solver"] is None and checked["dimension"] <= 2:
        checked["solver"] = "direct"
    job = Job(plan_for(checked), *checked_sizes(size, max_size, 1, checked["size_bound"]))
    with running(job, source, queries, n_jobs, progress) as answers:
        return [set(nodes) for nodes, _ in answers]
