"""Holds a graph on each Dask worker. Imported only when a Dask backend is in use."""

import pickle
from typing import Any

from distributed import WorkerPlugin


class GraphPlugin(WorkerPlugin):
    """The scheduler gives this to every worker once, and to any that joins later."""

    def __init__(self, pickled: bytes) -> None:
        self._graph: Any = pickled

    def opened(self) -> Any:
        """Unpickle inside a task, so that a missing file is that task's clear error."""
        held = self._graph
        graph = pickle.loads(held) if isinstance(held, bytes) else held
        self._graph = graph
        return graph
