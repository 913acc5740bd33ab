"""Running tasks through joblib, with a graph that they all share."""

import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

import joblib


def _backend() -> Any:
    return joblib.parallel.get_active_backend(prefer="threads")[0]


def _configured(n_jobs: int | None) -> int:
    """Return `n_jobs`, or else joblib's setting, which it forgets if threads are preferred."""
    return int(n_jobs or joblib.parallel.get_active_backend()[1] or _backend().default_n_jobs)


def stays_in_process() -> bool:
    """Return whether the configured backend shares this process's memory."""
    return bool(getattr(_backend(), "supports_sharedmem", False))


def worker_count(n_jobs: int | None) -> int:
    """Return how many threads or processes would share the tasks."""
    return int(_backend().effective_n_jobs(_configured(n_jobs)))


class _OnWorker:
    """The name under which each Dask worker holds the graph."""

    def __init__(self, graph: Any) -> None:
        self.name, self._graph = f"losp-graph-{uuid.uuid4().hex}", graph

    def __getstate__(self) -> dict[str, Any]:
        return {"name": self.name, "_graph": None}

    def fetch(self) -> Any:
        if self._graph is not None:  # With one thread in all, joblib runs tasks in the caller.
            return self._graph
        from distributed import get_worker

        from .dask_plugin import GraphPlugin

        return cast(GraphPlugin, get_worker().plugins[self.name]).opened()


@contextmanager
def _on_every_worker(client: Any, graph: Any) -> Iterator[_OnWorker]:
    """Send `graph` as a plugin: unlike scattered data, that outlives a worker's death."""
    import cloudpickle  # Dask's own, which can also send a lazy graph's lambda.

    from .dask_plugin import GraphPlugin

    handle = _OnWorker(graph)
    client.register_plugin(GraphPlugin(cloudpickle.dumps(graph, protocol=5)), name=handle.name)
    try:
        yield handle
    finally:
        client.unregister_worker_plugin(handle.name)


@contextmanager
def _shared(graph: Any) -> Iterator[Any]:
    client = None if stays_in_process() else getattr(_backend(), "client", None)
    if hasattr(client, "register_plugin"):
        with _on_every_worker(client, graph) as handle:
            yield handle
    else:
        yield graph


def _run(function: Callable[[Any, Any], Any], shared: Any, task: Any) -> Any:
    return function(shared.fetch() if isinstance(shared, _OnWorker) else shared, task)


@contextmanager
def map_over_graph(
    function: Callable[[Any, Any], Any], graph: Any, tasks: Sequence[Any], n_jobs: int | None
) -> Iterator[Iterator[Any]]:
    """Give ``function(graph, task)`` for each task, in order, as they finish."""
    n_jobs = _configured(n_jobs)
    streams = getattr(_backend(), "supports_return_generator", False)
    parallel = joblib.Parallel(
        n_jobs, prefer="threads", batch_size=1, return_as="generator" if streams else "list"
    )
    with _shared(graph) as shared:
        results = parallel(joblib.delayed(_run)(function, shared, task) for task in tasks)
        try:
            yield iter(results)
        except BaseException as error:
            if streams:
                results.throw(error)  # So that joblib drops the tasks not yet begun.
            raise
