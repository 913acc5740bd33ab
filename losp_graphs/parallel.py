"""Running tasks through joblib, with a graph that they all share."""

import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

import joblib

from .adapters import PreparedGraph
from .adapters.labels import Positions
from .adapters.source import Source


def _backend() -> Any:
    return joblib.parallel.get_active_backend(prefer="threads")[0]


def stays_in_process() -> bool:
    """Return whether the configured backend shares this process's memory."""
    return bool(getattr(_backend(), "supports_sharedmem", False))


class _OnWorker:
    """The name under which each Dask worker holds the graph."""

    def __init__(self) -> None:
        self.name = f"losp-graph-{uuid.uuid4().hex}"

    def fetch(self) -> PreparedGraph:
        from distributed import get_worker

        from .dask_plugin import GraphPlugin

        return cast(GraphPlugin, get_worker().plugins[self.name]).opened()


@contextmanager
def _on_every_worker(client: Any, graph: PreparedGraph) -> Iterator[_OnWorker]:
    """Send `graph` as a plugin: unlike scattered data, that outlives a worker's death."""
    from .dask_plugin import GraphPlugin

    handle = _OnWorker()
    client.register_plugin(GraphPlugin(pickle.dumps(graph, protocol=5)), name=handle.name)
    try:
        yield handle
    finally:
        client.unregister_worker_plugin(handle.name)


@contextmanager
def _shared(source: Source) -> Iterator[Source | _OnWorker]:
    if stays_in_process() or not isinstance(source, PreparedGraph):
        yield source
        return
    # Workers answer in positions, so the labels can stay here.
    bare = PreparedGraph(source._graph, Positions(len(source)), source._file)
    client = getattr(_backend(), "client", None)
    if hasattr(client, "register_plugin"):
        with _on_every_worker(client, bare) as handle:
            yield handle
    else:
        yield bare


def _run(function: Callable[[Any, Any], Any], shared: Source | _OnWorker, task: Any) -> Any:
    return function(shared.fetch() if isinstance(shared, _OnWorker) else shared, task)


@contextmanager
def map_over_graph(
    function: Callable[[Any, Any], Any], source: Source, tasks: Sequence[Any], n_jobs: int | None
) -> Iterator[Iterator[Any]]:
    """Give ``function(source, task)`` for each task, in order, as they finish."""
    streams = getattr(_backend(), "supports_return_generator", False)
    parallel = joblib.Parallel(
        n_jobs, prefer="threads", batch_size=1, return_as="generator" if streams else "list"
    )
    with _shared(source) as shared:
        results = parallel(joblib.delayed(_run)(function, shared, task) for task in tasks)
        try:
            yield iter(results)
        except BaseException as error:
            if streams:
                results.throw(error)  # So that joblib drops the tasks not yet begun.
            raise
