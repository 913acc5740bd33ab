"""Many queries on one graph."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from ..checks import integer
from ..query.many import prepared_if_it_pays, run_many
from ..query.options import MethodOptions, checked_options
from ..query.plan import plan_for
from ..query.resolving import Constraints, resolve_queries, source_for


def check_n_jobs(n_jobs: int | None) -> None:
    """Raise an error unless `n_jobs` is a number of workers that joblib takes."""
    if n_jobs is not None and integer(-(2**15))("n_jobs", n_jobs) == 0:
        raise ValueError("n_jobs must be a number of workers, or -1 for all cores, not 0")


def losp_communities(
    G: Any,
    seed_sets: Iterable[Any],
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    size: int | None = None,
    max_size: int | None = None,
    expected_size: float | None = None,
    resolution: float = 1.0,
    size_bound: int | None = None,
    weight: Any = "weight",
    seed_weights: Mapping[Any, float] | None = None,
    layer_weights: Mapping[Any, float] | None = None,
    among: Any = None,
    exclude: Any = (),
    answers: Iterable[Mapping[Any, bool] | None] | None = None,
    skip_missing: bool = False,
    **options: Unpack[MethodOptions],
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
    size, max_size, expected_size, resolution, size_bound, weight, seed_weights, exclude
        As for `losp_community`, and the same for every seed set.
    answers : iterable, optional
        For each seed set, its `answers` as `losp_community` takes them, or None.
    layer_weights, among, skip_missing, **options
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
    checked = checked_options(
        options, expected_size=expected_size, resolution=resolution, size_bound=size_bound
    )
    check_n_jobs(n_jobs)
    constraints = Constraints(
        size, max_size, seed_weights, exclude, answers, skip_missing, layer_weights, among
    )
    with source_for(G, weight, checked) as source:
        queries = resolve_queries(source, seed_sets, checked, constraints)
    plan = plan_for(checked, for_many=True)
    if not queries:
        return []
    with run_many(*prepared_if_it_pays(source, queries), plan, n_jobs, progress) as outcomes:
        return [set(outcome.nodes) for outcome in outcomes]
