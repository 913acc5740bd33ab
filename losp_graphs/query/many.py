"""Running many queries on one graph: by the batch kernel, or one by one."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..adapters import Snapshot, Source
from ..adapters.source import Resolved
from ..checks import error_prefix
from ..core.arrays import MAX_NODES, Floats, Ints, read_only
from ..core.containers import joined
from ..core.paper.closed_form import InfeasibleError
from ..core.refinement.cut import Scale
from ..runtime.compiling import Kernel
from ..runtime.interrupts import Cancelled, Flag, interruptibly, stop_flag
from ..runtime.parallel import map_over_graph, stays_in_process
from ..runtime.progress import progress_bar
from .options import Options, as_record
from .seeds import Hints
from .single import Plan, community, read_to_cut, run_query

# One live query costs about as much as preparing this many nodes.
NODES_PER_QUERY = 300
PREPARE_FROM = 32  # Queries.
# Compiling the batch kernel takes long, so it waits until jobs have had this many queries.
COMPILE_FROM = 2000
# Queries to a task: enough to hide its overhead, few enough to share the work evenly.
KERNEL_TASK, PYTHON_TASK = 64, 4
NOT_CUT = MAX_NODES


class Job(NamedTuple):
    """What the queries share."""

    plan: Plan
    wanted: int
    limit: int
    scales: Floats = np.empty((0, 2))  # To cut at as well: a resolution and a guess in each row.
    enough: int = 0  # From a cut of this size on, resolutions under 1 are left `NOT_CUT`.


class _Task(NamedTuple):
    """Consecutive queries, and the number of the first."""

    first: int
    queries: list[Resolved]


def _answer(
    graph: Any, seeds: Ints, seed_weights: Floats, starts: Ints, job: Job, cuts: Ints, stop: Flag
) -> tuple[Ints, Ints]:
    """Return each query's community at its largest cut, and fill in its row of `cuts`.

    Seeds and communities lie end to end, with their starts beside them.
    """
    answers, ends = [seeds[:0]], np.zeros(len(starts), np.int64)
    for query in range(len(starts) - 1):
        if stop[0]:
            raise Cancelled
        start, end = starts[query], starts[query + 1]
        found = run_query(graph, seeds[start:end], seed_weights[start:end], job.plan, job.wanted)
        cuts[query, 0] = largest = found.cut
        for at in range(len(job.scales)):
            scale = Scale(job.scales[at, 0], job.scales[at, 1], 0)
            if scale.resolution < 1 and found.cut >= job.enough:
                break
            found = read_to_cut(graph, found.state, found.scores, scale, job.wanted)
            cuts[query, at + 1], largest = found.cut, max(largest, found.cut)
        answers.append(community(found, job.wanted or min(largest, job.limit), job.limit))
        ends[query + 1] = ends[query] + len(answers[-1])
    return joined(answers), ends


batch_kernel = Kernel(_answer, {})


def _no_cuts(job: Job, task: _Task) -> Ints:
    return np.full((len(task.queries), 1 + len(job.scales)), NOT_CUT, np.int64)


def _one_by_one(
    job: Job, hints: Hints, stop: Flag, source: Source, task: _Task
) -> tuple[list[Any], Ints]:
    """Return numbers in a snapshot, but labels in a live graph, where each query has its own."""
    answers: list[Any] = []
    cuts = _no_cuts(job, task)
    for at, (keys, by_name) in enumerate(task.queries):
        graph = source.reader(hints.excluded)
        with error_prefix(f"seed set {task.first + at}"):
            seeds, seed_weights = graph.numbers(keys), hints.seed_weights(graph, keys)
            starts = np.array([0, len(keys)])
            nodes, _ = _answer(graph, seeds, seed_weights, starts, job, cuts[at:], stop)
            answers.append(nodes if isinstance(source, Snapshot) else graph.labels(nodes, by_name))
    return answers, cuts


def _by_kernel(
    job: Job, hints: Hints, stop: Flag, graph: Snapshot, task: _Task
) -> tuple[list[Ints], Ints]:
    seeds = np.fromiter(chain.from_iterable(sorted(keys) for keys, _ in task.queries), np.int64)
    starts = np.array([0, *accumulate(len(keys) for keys, _ in task.queries)], np.int64)
    seed_weights = np.ones(len(seeds))
    if hints.weights:
        seed_weights = np.concatenate([hints.seed_weights(graph, keys) for keys, _ in task.queries])
    rows, cuts = graph.reader(hints.excluded).rows, _no_cuts(job, task)
    plain = job._replace(plan=job.plan._replace(options=as_record(job.plan.options)))
    try:
        arguments = rows, seeds, seed_weights, starts, plain, cuts, read_only(stop)
        found, ends = interruptibly(batch_kernel.compiled(), *arguments)
    except InfeasibleError:
        return _one_by_one(job, hints, stop, graph, task)  # To learn which seed set is at fault.
    return [found[start:end] for start, end in pairwise(ends.tolist())], cuts


def _suits_kernel(options: Options) -> bool:
    return (options["solver"], options["subspace"]) == ("direct", "krylov") and options["sampling"]


_queries_so_far = 0


def _repays_kernel(query_count: int) -> bool:
    global _queries_so_far
    _queries_so_far += query_count
    return batch_kernel.is_compiled() or _queries_so_far >= COMPILE_FROM


def source_for_many(source: Source, query_count: int) -> Source:
    """Return a snapshot if this many queries would repay one, or if they leave the process."""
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
) -> Iterator[Iterator[tuple[list[Any], Ints]]]:
    """Give each query's community, as labels in ranked order, and its cut at each scale."""
    snapshot = source if isinstance(source, Snapshot) else None
    compiled = (
        snapshot is not None and _suits_kernel(job.plan.options) and _repays_kernel(len(queries))
    )
    run, step = (_by_kernel, KERNEL_TASK) if compiled else (_one_by_one, PYTHON_TASK)
    tasks = [_Task(first, queries[first : first + step]) for first in range(0, len(queries), step)]
    # Workers in other processes answer in numbers, and need no labels.
    shared = source if stays_in_process() else source.snapshot().without_labels()

    def labelled(results: Iterator[Any], bar: Any) -> Iterator[tuple[list[Any], Ints]]:
        for (answers, cuts), task in zip(results, tasks, strict=True):
            for found, own_cuts, (_, by_name) in zip(answers, cuts, task.queries, strict=True):
                yield found if snapshot is None else snapshot.labels(found, by_name), own_cuts
            bar.update(len(answers))

    with (
        progress_bar(len(queries), progress, "query") as bar,
        stop_flag() as stop,
        map_over_graph(partial(run, job, hints, stop), shared, tasks, n_jobs) as results,
    ):
        yield labelled(results, bar)
