"""Many queries on one graph."""

from collections.abc import Iterable
from functools import partial
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple, Unpack

import numpy as np

from .adapters import Snapshot, Source
from .adapters.source import Resolved, is_collection
from .checks import blaming, integer
from .core.arrays import Ints
from .core.paper.closed_form import InfeasibleError
from .options import Options, as_record, checked_options, checked_sizes
from .query import Plan, can_compile, community, plan_for, run_queries, run_query
from .request import source_for
from .runtime.parallel import map_over_graph, stays_in_process
from .runtime.progress import progress_bar

# One live query costs about as much as preparing this many nodes.
NODES_PER_QUERY = 300
PREPARE_FROM = 32  # Queries.
# Compiling the batch kernel takes long, so it waits until batches have had this many queries.
COMPILE_FROM = 2000
# Queries to a task: enough to hide its overhead, few enough for a prompt Ctrl-C.
KERNEL_TASK, PYTHON_TASK = 64, 4


class _Job(NamedTuple):
    """What all queries of a batch share."""

    plan: Plan
    wanted: int
    limit: int


class _Task(NamedTuple):
    """Consecutive queries, and the number of the first."""

    first: int
    queries: list[Resolved]


def _one_by_one(job: _Job, source: Source, task: _Task) -> list[Any]:
    """Return numbers in a snapshot, but labels in a live graph, where each query has its own."""
    results: list[Any] = []
    for number, (keys, by_name) in enumerate(task.queries, task.first):
        graph = source.reader()
        with blaming(f"seed set {number}"):
            found = run_query(graph, graph.numbers(keys), job.plan, job.wanted)
            nodes = community(found, job.wanted, job.limit)
            results.append(nodes if isinstance(source, Snapshot) else graph.labels(nodes, by_name))
    return results


def _by_kernel(job: _Job, graph: Snapshot, task: _Task) -> list[Ints]:
    seeds = np.fromiter(chain.from_iterable(sorted(keys) for keys, _ in task.queries), np.int64)
    starts = np.array([0, *accumulate(len(keys) for keys, _ in task.queries)], np.int64)
    plan = job.plan._replace(options=as_record(job.plan.options))
    try:
        found, ends = run_queries.compiled()(graph.rows, seeds, starts, plan, job.wanted, job.limit)
    except InfeasibleError:
        return _one_by_one(job, graph, task)  # To learn which seed set is at fault.
    return [found[start:end] for start, end in pairwise(ends.tolist())]


_queries_so_far = 0


def _repays_kernel(query_count: int) -> bool:
    global _queries_so_far
    _queries_so_far += query_count
    return run_queries.is_compiled() or _queries_so_far >= COMPILE_FROM


def source_for_many(source: Source, query_count: int) -> Source:
    """Return a snapshot if this many queries would repay one, or if they leave the process."""
    break_even = NODES_PER_QUERY * query_count
    repays = query_count >= PREPARE_FROM and source.node_count(break_even) < break_even
    return source.snapshot() if repays or not stays_in_process() else source


def for_workers(source: Source) -> Source:
    """Return `source`, but no labels if it is to leave the process: workers answer in numbers."""
    return source if stays_in_process() else source.snapshot().without_labels()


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
    compiled = (
        isinstance(source, Snapshot) and can_compile(checked) and _repays_kernel(len(queries))
    )
    job = _Job(plan_for(checked), *checked_sizes(size, max_size, 1, checked["size_bound"]))
    run, step = (_by_kernel, KERNEL_TASK) if compiled else (_one_by_one, PYTHON_TASK)
    tasks = [_Task(first, queries[first : first + step]) for first in range(0, len(queries), step)]

    snapshot = source if isinstance(source, Snapshot) else None
    communities: list[set[Any]] = []
    with (
        progress_bar(len(queries), progress, "query") as bar,
        map_over_graph(partial(run, job), for_workers(source), tasks, n_jobs) as results,
    ):
        for chunk, task in zip(results, tasks, strict=True):
            for found, (_, by_name) in zip(chunk, task.queries, strict=True):
                communities.append(set(snapshot.labels(found, by_name) if snapshot else found))
            bar.update(len(chunk))
    return communities
