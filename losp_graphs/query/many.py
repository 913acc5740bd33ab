"""Running many queries on one graph: by the batch kernel, or one by one."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..adapters import Snapshot, Source
from ..adapters.lazy.source import LazySource
from ..adapters.source import Resolved
from ..checks import error_prefix, warn
from ..core.arrays import MAX_NODES, Floats, Ints, read_only
from ..core.containers import joined
from ..core.paper.closed_form import InfeasibleError
from ..core.refinement.cut import Scale
from ..runtime.compiling import Kernel
from ..runtime.interrupts import Cancelled, Flag, interruptibly, stop_flag
from ..runtime.parallel import map_over_graph, stays_in_process, worker_count
from ..runtime.progress import progress_bar
from .options import Options, as_record
from .seeds import Hints
from .single import Plan, community, read_to_cut, run_query

# One live query costs about as much as preparing this many nodes.
NODES_PER_QUERY = 300
PREPARE_FROM = 32  # Queries.
# Compiling the batch kernel takes about as long as it saves on this many queries. Both times
# are mostly Python's, so the count holds on slow and quick machines, and for heavy queries too.
COMPILE_FROM = 60_000
# The most queries to a task: enough to hide its overhead, few enough for a bar to move.
KERNEL_TASK, PYTHON_TASK = 256, 4
NOT_CUT = MAX_NODES


class Job(NamedTuple):
    """What the queries share."""

    plan: Plan
    wanted: int
    limit: int
    scales: Floats = np.empty((0, 2))  # To cut at as well: a resolution and a guess in each row.
    enough: int = 0  # From a cut of this size on, resolutions under 1 are left `NOT_CUT`.


class Outcome(NamedTuple):
    """What one query came to."""

    nodes: list[Any]  # Its community at the largest cut, in ranked order.
    cuts: Ints  # At the plan's scale, and then at each of the job's.
    searched: int  # How many nodes it ranked before a larger community seemed unlikely.


class _Task(NamedTuple):
    """Consecutive queries, and the number of the first."""

    first: int
    queries: list[Resolved]


class _Results(NamedTuple):
    """What a task's queries came to."""

    answers: list[Any]
    counts: Ints
    doubts: dict[str, str]  # Warnings, by kind: those of another process would not be seen.


def _answer(
    graph: Any, seeds: Ints, seed_weights: Floats, starts: Ints, job: Job, counts: Ints, stop: Flag
) -> tuple[Ints, Ints]:
    """Return each query's community at its largest cut, and fill in its row of `counts`.

    That row has `searched` and then the `cuts` of an `Outcome`.
    Seeds and communities lie end to end, with their starts beside them.
    """
    answers, ends = [seeds[:0]], np.zeros(len(starts), np.int64)
    for query in range(len(starts) - 1):
        if stop[0]:
            raise Cancelled
        start, end = starts[query], starts[query + 1]
        found = run_query(graph, seeds[start:end], seed_weights[start:end], job.plan, job.wanted)
        counts[query, 0] = found.state.cut_range or found.state.scored
        counts[query, 1] = largest = found.cut
        for at in range(len(job.scales)):
            scale = Scale(job.scales[at, 0], job.scales[at, 1], 0, 0)
            if scale.resolution < 1 and found.cut >= job.enough:
                break
            found = read_to_cut(graph, found.state, found.scores, scale, job.wanted)
            counts[query, at + 2], largest = found.cut, max(largest, found.cut)
        answers.append(community(found, job.wanted or min(largest, job.limit), job.limit))
        ends[query + 1] = ends[query] + len(answers[-1])
    return joined(answers), ends


batch_kernel = Kernel(_answer, {})


def _blank_counts(job: Job, task: _Task) -> Ints:
    return np.full((len(task.queries), 2 + len(job.scales)), NOT_CUT, np.int64)


def _one_query(
    job: Job, hints: Hints, stop: Flag, source: Source, query: Resolved, counts: Ints
) -> Any:
    """Return numbers in a snapshot, but labels in a live graph, where each query has its own."""
    graph = source.reader(hints.excluded)
    seeds, seed_weights = graph.numbers(query.keys), hints.seed_weights(graph, query.keys)
    nodes, _ = _answer(graph, seeds, seed_weights, np.array([0, len(seeds)]), job, counts, stop)
    return nodes if isinstance(source, Snapshot) else graph.labels(nodes, query.by_name)


def _one_by_one(job: Job, hints: Hints, stop: Flag, source: Source, task: _Task) -> _Results:
    results = _Results([], _blank_counts(job, task), {})
    for at, query in enumerate(task.queries):
        with error_prefix(f"seed set {task.first + at}"):
            results.answers.append(_one_query(job, hints, stop, source, query, results.counts[at:]))
    return results


def _lazily(job: Job, hints: Hints, stop: Flag, source: LazySource, task: _Task) -> _Results:
    """Give each query a session of its own, and leave the errors of the caller's function alone."""
    results = _Results([], _blank_counts(job, task), {})
    for at, query in enumerate(task.queries):
        prefix = error_prefix(f"seed set {task.first + at}", InfeasibleError)
        with prefix, closing(source.afresh()) as own:
            own.ask_first(query.keys)
            own.resolve(query.keys)  # The graph may have changed since the seeds were checked.
            results.answers.append(_one_query(job, hints, stop, own, query, results.counts[at:]))
        results.doubts.update(own.doubts)
    return results


def _by_kernel(job: Job, hints: Hints, stop: Flag, graph: Snapshot, task: _Task) -> _Results:
    seeds = np.fromiter(chain.from_iterable(sorted(keys) for keys, _ in task.queries), np.int64)
    starts = np.array([0, *accumulate(len(keys) for keys, _ in task.queries)], np.int64)
    seed_weights = np.ones(len(seeds))
    if hints.weights:
        seed_weights = np.concatenate([hints.seed_weights(graph, keys) for keys, _ in task.queries])
    rows, counts = graph.reader(hints.excluded).rows, _blank_counts(job, task)
    plain = job._replace(plan=job.plan._replace(options=as_record(job.plan.options)))
    try:
        arguments = rows, seeds, seed_weights, starts, plain, counts, read_only(stop)
        found, ends = interruptibly(batch_kernel.compiled(), *arguments)
    except InfeasibleError:
        return _one_by_one(job, hints, stop, graph, task)  # To learn which seed set is at fault.
    return _Results([found[start:end] for start, end in pairwise(ends.tolist())], counts, {})


def _by_kernel_if_compiled(
    job: Job, hints: Hints, stop: Flag, graph: Snapshot, task: _Task
) -> _Results:
    """Decide where the task runs: a worker on another machine has a cache of its own."""
    run = _by_kernel if batch_kernel.is_compiled() else _one_by_one
    return run(job, hints, stop, graph, task)


def compile_batch_kernel(graph: Snapshot, plan: Plan) -> None:
    """Compile it now, by a task without queries."""
    _by_kernel(Job(plan, 0, MAX_NODES), Hints(), np.zeros(1, bool), graph, _Task(0, []))


def _suits_kernel(options: Options) -> bool:
    return (options["solver"], options["subspace"]) == ("direct", "krylov") and options["sampling"]


_earlier_queries = 0.0


def _repays_kernel(query_count: float) -> bool:
    """Return whether these queries would repay it, or else the earlier ones would have.

    The second rule is for a program that sends many small batches. Either way, a program
    spends at most twice what it would with the better choice.
    """
    global _earlier_queries
    earlier, _earlier_queries = _earlier_queries, _earlier_queries + query_count
    return max(query_count, earlier) >= COMPILE_FROM


def _choose_runner(job: Job, source: Source, query_count: int, n_jobs: int | None) -> Any:
    if isinstance(source, LazySource):
        return _lazily
    if not (isinstance(source, Snapshot) and _suits_kernel(job.plan.options)):
        return _one_by_one
    # Each process compiles for itself, and has only its share of the queries to gain on.
    repays = _repays_kernel(query_count / (1 if stays_in_process() else worker_count(n_jobs)))
    return _by_kernel if repays else _by_kernel_if_compiled


def _tasks(queries: list[Resolved], most: int, workers: int) -> Iterator[_Task]:
    """Yield tasks that shrink towards the end, so that the workers finish together."""
    first = 0
    while first < len(queries):
        share = (len(queries) - first) // (2 * workers) if workers > 1 else most
        size = max(PYTHON_TASK, min(most, share))
        yield _Task(first, queries[first : first + size])
        first += size


def source_for_many(source: Source, query_count: int) -> Source:
    """Return a snapshot if this many queries would repay one, or if they leave the process."""
    if isinstance(source, LazySource):
        return source
    break_even = NODES_PER_QUERY * query_count
    repays = query_count >= PREPARE_FROM and source.node_count(break_even) < break_even
    return source.snapshot() if repays or not stays_in_process() else source


@contextmanager
def running(
    job: Job,
    hints: Hints,
    source: Source,
    queries: list[Resolved],
    n_jobs: int | None,
    progress: bool | None,
) -> Iterator[Iterator[Outcome]]:
    """Give the outcome of each query, with its nodes as a list of labels."""
    snapshot = source if isinstance(source, Snapshot) else None
    run = _choose_runner(job, source, len(queries), n_jobs)
    is_compiled = run is _by_kernel or (
        run is _by_kernel_if_compiled and batch_kernel.is_compiled()
    )
    tasks = list(_tasks(queries, KERNEL_TASK if is_compiled else PYTHON_TASK, worker_count(n_jobs)))
    # Workers in other processes answer in numbers, and need no labels.
    shared = source if stays_in_process() or snapshot is None else snapshot.without_labels()
    doubts: dict[str, str] = {}

    def labelled(results: Iterator[Any], bar: Any) -> Iterator[Outcome]:
        for (answers, counts, own_doubts), task in zip(results, tasks, strict=True):
            doubts.update(own_doubts)
            for found, row, (_, by_name) in zip(answers, counts, task.queries, strict=True):
                nodes = found if snapshot is None else snapshot.labels(found, by_name)
                yield Outcome(nodes, row[1:], int(row[0]))
            bar.update(len(answers))

    with (
        progress_bar(len(queries), progress, "query") as bar,
        stop_flag() as stop,
        map_over_graph(partial(run, job, hints, stop), shared, tasks, n_jobs) as results,
    ):
        yield labelled(results, bar)
    for doubt in doubts.values():
        warn(doubt)
