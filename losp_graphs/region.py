"""A part of a graph that grows on demand, for code outside the LOSP pipeline."""

from typing import Any

import numpy as np

from .adapters.source import Source
from .core.arrays import Csr, Floats, Ints
from .core.sampling import induce, with_neighbours
from .core.sweep import conductance_sweep
from .options import checked_options
from .query import draw_sample, plan_for, volume_beyond


class Region:
    """The subgraph of some nodes. They keep their positions as it grows."""

    def __init__(self, source: Source, nodes: Any, role: str = "seed") -> None:
        keys, self._by_name = source._seeds(nodes, role)
        self._view = source._view()
        self._handles = self._view.handles(keys)
        self.seed_count = len(keys)
        self.add_neighbours(np.arange(0))

    def add_neighbours(self, positions: Ints) -> None:
        """Take in every neighbour of the nodes at `positions`."""

        def select(graph: Csr, nodes: Ints) -> Ints:
            return with_neighbours(graph, nodes, nodes[positions])

        self.sample = induce(*self._view.read(self._handles, select))
        self._handles = self._view.handles_of(self.sample.nodes)

    def sample_as_losp(self, max_sample: int) -> None:
        """Become LOSP's sample around the seeds."""
        options = checked_options({"max_sample": max_sample})
        plan = plan_for(options)
        seeds = self._handles[: self.seed_count]
        self.sample, self._handles = draw_sample(self._view, seeds, plan, options)

    def is_open(self) -> Any:
        """Return, for each node, whether it has a neighbour outside."""
        return np.diff(self.sample.indptr) < self.sample.edge_counts

    def conductances(self, ranking: Ints) -> Floats:
        """Return the conductance, in the whole graph, of each prefix of `ranking`."""
        sample = self.sample
        beyond = volume_beyond(self._view, sample, float(sample.degrees[ranking].sum()))
        return conductance_sweep(sample, ranking, sample.degrees, beyond)

    def community(self, positions: Ints) -> set[Any]:
        """Return the seeds and the nodes at `positions`, as the caller knows them."""
        chosen = np.union1d(np.arange(self.seed_count), positions)
        return set(self._view.labels(self._handles[chosen], self._by_name))
