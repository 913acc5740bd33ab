"""Running many queries on one graph: by the batch kernel, or by `run` from Python.

The queries of a batch differ only in their seeds and their answers.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..adapters import PreparedGraph, Source
from ..adapters.lazy.source import LazySource
from ..checks import MAX_NODES, error_prefix, warn
from ..core.arrays import Floats, Ints, Rows, read_only
from ..core.containers import joined
from ..core.paper.closed_form import InfeasibleError
from ..core.refinement.cut import SizePrior
from ..runtime.compiling import Kernel, jitable
from ..runtime.interrupts import Cancelled, Flag, interruptibly, stop_flag
from ..runtime.parallel import map_over_graph, stays_in_process, worker_count
from ..runtime.progress import progress_bar
from .among import shortfall
from .layer_weights import reader_for, sums_plainly
from .plan import Plan
from .search import Result, read_to_cut, search, top
from .single import Query, run

# One live query costs about as much as preparing this many nodes.
NODES_PER_QUERY = 300
PREPARE_FROM = 32  # Queries.
# Compiling the batch kernel takes about as long as it saves on this many queries. Both times
# are mostly Python's, so the count holds on slow and quick machines, and for heavy queries too.
COMPILE_FROM = 60_000
# The most queries to a task: enough to hide its overhead, few enough for a bar to move.
KERNEL_TASK, PYTHON_TASK = 256, 4
NOT_CUT = MAX_NODES


class FurtherCuts(NamedTuple):
    """Other priors under which to cut each ranking as well."""

    priors: Floats = np.empty((0, 2))  # A resolution and a guess in each row.
    enough: int = 0  # From a cut of this size on, resolutions under 1 are left `NOT_CUT`.


class Outcome(NamedTuple):
    """What a batch keeps of one `Result`."""

    nodes: list[Any]  # The community at the largest cut, in ranked order.
    cuts: Ints  # Under the query's prior, and then under each further one.
    searched: int  # How many nodes it ranked before a larger community seemed unlikely.


class _Task(NamedTuple):
    """Consecutive queries, and the number of the first."""

    first: int
    queries: list[Query]


class _TaskOutcomes(NamedTuple):
    """What a task's queries came to."""

    communities: list[Any]  # Numbers in a snapshot, but labels where each query has its own.
    counts: Ints  # A row for each query: `searched`, and then the `cuts` of an `Outcome`.
    warnings: dict[str, str]  # By their kind. Those of another process would not be seen.


@jitable
def _cut_further(
    graph: Any, result: Result, further: FurtherCuts, counts: Ints
) -> tuple[Result, int]:
    """Fill in a query's `counts`. Return the result as it is then, and the largest cut."""
    counts[0] = result.state.prefixes.cut_range or result.state.prefixes.length
    counts[1] = largest = result.cut
    for at in range(len(further.priors)):
        prior = SizePrior(further.priors[at, 0], further.priors[at, 1], 0)
        if prior.resolution < 1 and result.cut >= further.enough:
            break
        result = read_to_cut(graph, result.state, result.scores, prior, 0)
        counts[at + 2], largest = result.cut, max(largest, result.cut)
    return result, largest


class _PlainQueries(NamedTuple):
    """Queries without answers, as arrays. The fields after `starts` are those of a `Query`."""

    seeds: Ints  # Of one query after another.
    seed_weights: Floats
    starts: Ints
    size: int
    bound: int
    prior: SizePrior


def _run_plain(
    rows: Rows, queries: _PlainQueries, plan: Plan, further: FurtherCuts, counts: Ints, stop: Flag
) -> tuple[Ints, Ints]:
    """Fill in the `counts`. Return the communities end to end, and where each starts."""
    seeds, seed_weights, starts, size, bound, prior = queries
    communities, ends = [seeds[:0]], np.zeros(len(starts), np.int64)
    for at in range(len(starts) - 1):
        if stop[0]:
            raise Cancelled
        start, end = starts[at], starts[at + 1]
        result = search(rows, seeds[start:end], seed_weights[start:end], plan, prior, size)
        result, cut = _cut_further(rows, result, further, counts[at])
        communities.append(top(result, size or min(cut, bound)))
        ends[at + 1] = ends[at] + len(communities[-1])
    return joined(communities), ends


batch_kernel = Kernel(_run_plain)


def _blank_counts(task: _Task, further: FurtherCuts) -> Ints:
    return np.full((len(task.queries), 2 + len(further.priors)), NOT_CUT, np.int64)


def _by_kernel(
    graph: PreparedGraph, task: _Task, plan: Plan, further: FurtherCuts, stop: Flag
) -> _TaskOutcomes:
    queries, shared = task.queries, task.queries[0]
    seeds = np.fromiter(chain.from_iterable(sorted(query.seeds) for query in queries), np.int64)
    starts = np.array([0, *accumulate(len(query.seeds) for query in queries)], np.int64)
    weights = np.ones(len(seeds))
    if shared.seed_weights:
        weights = np.concatenate([query.weights_in(graph) for query in queries])
    plain = _PlainQueries(seeds, weights, starts, shared.size, shared.bound, shared.prior)
    counts = _blank_counts(task, further)
    arguments = graph.reader(shared.excluded).rows, plain, plan, further, counts, read_only(stop)
    found, ends = interruptibly(batch_kernel.compiled(), *arguments)
    return _TaskOutcomes([found[start:end] for start, end in pairwise(ends.tolist())], counts, {})


def _by_python(
    source: Source, task: _Task, plan: Plan, further: FurtherCuts, stop: Flag
) -> _TaskOutcomes:
    outcomes = _TaskOutcomes([], _blank_counts(task, further), {})
    # The errors of a lazy graph's function are the caller's own, and stay as they are.
    ours = InfeasibleError if isinstance(source, LazySource) else ValueError
    for at, query in enumerate(task.queries):
        if stop[0]:
            raise Cancelled
        with (
            error_prefix(f"seed set {task.first + at}", ours),
            source.for_one_query([*query.seeds, *query.answers], outcomes.warnings) as own,
        ):
            reader = reader_for(own, query, plan)
            result = run(reader, query, plan)
            warning = shortfall(result, query.size, query.prior)
            if warning:
                outcomes.warnings.setdefault("among", f"seed set {task.first + at}: {warning}")
            result, cut = _cut_further(reader, result, further, outcomes.counts[at])
            nodes = top(result, query.size_at(cut))
            is_shared = isinstance(source, PreparedGraph)
            outcomes.communities.append(nodes if is_shared else reader.labels(nodes, query.by_name))
    return outcomes


def _are_plain(source: Source, queries: list[Query], plan: Plan) -> bool:
    """Return whether the batch kernel can serve these queries."""
    is_compilable = (
        plan.solver == "direct" and plan.sampling.sampling and not plan.uses_eigenvectors
    )
    are_plain = (
        not (query.answers or query.among) and sums_plainly(source, query) for query in queries
    )
    return is_compilable and isinstance(source, PreparedGraph) and all(are_plain)


def _uses_kernel(source: Source, queries: list[Query], plan: Plan, may_compile: bool) -> bool:
    """Return whether it is to. Each worker decides, as another machine has a cache of its own."""
    return _are_plain(source, queries, plan) and (may_compile or batch_kernel.is_compiled())


def _run_task(
    plan: Plan, further: FurtherCuts, may_compile: bool, stop: Flag, source: Any, task: _Task
) -> _TaskOutcomes:
    if _uses_kernel(source, task.queries, plan, may_compile):
        with suppress(InfeasibleError):  # Python then tells which seed set is at fault.
            return _by_kernel(source, task, plan, further, stop)
    return _by_python(source, task, plan, further, stop)


def compile_batch_kernel(graph: PreparedGraph, plan: Plan) -> None:
    """Compile it now, by a task of one query."""
    _by_kernel(graph, _Task(0, [Query([0])]), plan, FurtherCuts(), np.zeros(1, bool))


_earlier_queries = 0.0


def _repays_kernel(query_count: int, n_jobs: int | None) -> bool:
    """Return whether these queries would repay compiling it, or else the earlier ones would have.

    The second rule is for a program that sends many small batches. Either way, a program
    spends at most twice what it would with the better choice.
    """
    global _earlier_queries
    # Each process compiles for itself, and has only its share of the queries to gain on.
    share = query_count / (1 if stays_in_process() else worker_count(n_jobs))
    earlier, _earlier_queries = _earlier_queries, _earlier_queries + share
    return max(share, earlier) >= COMPILE_FROM


def _tasks(queries: list[Query], most: int, workers: int) -> Iterator[_Task]:
    """Yield tasks that shrink towards the end, so that the workers finish together."""
    first = 0
    while first < len(queries):
        share = (len(queries) - first) // (2 * workers) if workers > 1 else most
        size = max(PYTHON_TASK, min(most, share))
        yield _Task(first, queries[first : first + size])
        first += size


def prepared_if_it_pays(
    source: Source, queries: list[Query], cost: int = 1
) -> tuple[Source, list[Query]]:
    """Move the queries to a snapshot, if they would repay one or if they leave the process.

    Each query does the work of `cost` plain ones.
    """
    if isinstance(source, LazySource | PreparedGraph):
        return source, queries
    break_even = NODES_PER_QUERY * cost * len(queries)
    repays = cost * len(queries) >= PREPARE_FROM and source.node_count(break_even) < break_even
    if not repays and stays_in_process():
        return source, queries
    snapshot = source.snapshot()
    return snapshot, in_snapshot(snapshot, queries)


def in_snapshot(snapshot: PreparedGraph, queries: list[Query]) -> list[Query]:
    """Return a live graph's `queries` for a snapshot of it."""
    find, first = snapshot.find, queries[0]
    excluded = tuple(map(find, first.excluded))
    weights = {find(key): weight for key, weight in first.seed_weights.items()}
    return [
        query._replace(
            seeds=list(map(find, query.seeds)),
            seed_weights=weights,
            excluded=excluded,
            answers={find(key): answer for key, answer in query.answers.items()},
        )
        for query in queries
    ]


@contextmanager
def run_many(
    source: Source,
    queries: list[Query],
    plan: Plan,
    n_jobs: int | None = None,
    progress: bool | None = False,
    further: FurtherCuts = FurtherCuts(),  # noqa: B008
) -> Iterator[Iterator[Outcome]]:
    """Give the outcome of each query, with its nodes as a list of labels."""
    snapshot = source if isinstance(source, PreparedGraph) else None
    n_jobs = 1 if source.is_for_one_thread else n_jobs
    may_compile = _are_plain(source, queries, plan) and _repays_kernel(len(queries), n_jobs)
    most = KERNEL_TASK if _uses_kernel(source, queries, plan, may_compile) else PYTHON_TASK
    tasks = list(_tasks(queries, most, worker_count(n_jobs)))
    # Workers in other processes answer in numbers, and need labels only to test them.
    needs_labels = stays_in_process() or any(query.among for query in queries[:1])
    shared = source if needs_labels or snapshot is None else snapshot.without_labels()
    warnings: dict[str, str] = {}

    def labelled(results: Iterator[_TaskOutcomes], bar: Any) -> Iterator[Outcome]:
        for (communities, counts, own_warnings), task in zip(results, tasks, strict=True):
            warnings.update(own_warnings)
            for found, row, query in zip(communities, counts, task.queries, strict=True):
                nodes = found if snapshot is None else snapshot.labels(found, query.by_name)
                yield Outcome(nodes, row[1:], int(row[0]))
            bar.update(len(communities))

    with progress_bar(len(queries), progress, "query") as bar, stop_flag() as stop:
        run_task = partial(_run_task, plan, further, may_compile, stop)
        with map_over_graph(run_task, shared, tasks, n_jobs) as results:
            yield labelled(results, bar)
    for warning in warnings.values():
        warn(warning)
