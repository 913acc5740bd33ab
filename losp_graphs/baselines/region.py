"""A part of a graph that grows on demand, for code outside the LOSP pipeline."""

from typing import Any

import numpy as np

from ..adapters import Source
from ..adapters.lazy.source import LazySource
from ..core.arrays import Floats, Ints
from ..core.paper.sweep import conductance_sweep, volume_beyond
from ..core.subgraph import induce, with_neighbours
from ..query.options import checked_options
from ..query.plan import plan_for
from ..query.search import draw_sample


class Region:
    """The subgraph of some nodes. They keep their positions as it grows."""

    def __init__(self, source: Source, nodes: Any, role: str = "seed") -> None:
        if isinstance(source, LazySource):
            nodes = source.listed(nodes, role)
            source.ask_first(nodes)
        keys, self._by_name = source.resolve(nodes, role)
        self._graph, self.seed_count = source.reader(), len(keys)
        self._take(self._graph.numbers(keys))

    def _take(self, nodes: Ints) -> None:
        if len(self._graph.within_reach(nodes)) < len(nodes):
            raise ValueError("this needs more nodes than the graph's max_reads allows")
        self.sample = induce(self._graph.fetch(nodes), nodes)

    def add_neighbours(self, positions: Ints) -> None:
        """Take in every neighbour of the nodes at `positions`."""
        nodes = self.sample.nodes
        self._take(with_neighbours(self._graph.fetch(nodes), nodes, nodes[positions]))

    def sample_as_losp(self, max_sample: int) -> None:
        """Become LOSP's sample around the seeds."""
        seeds = self.sample.nodes[: self.seed_count]
        plan = plan_for(checked_options({"max_sample": max_sample}))
        self.sample = draw_sample(self._graph, seeds, plan.sampling)

    def is_open(self) -> Any:
        """Return, for each node, whether it has a neighbour outside."""
        return np.diff(self.sample.indptr) < self.sample.edge_counts

    def conductances(self, ranking: Ints) -> Floats:
        """Return the conductance, in the whole graph, of each prefix of `ranking`."""
        sample = self.sample
        beyond = volume_beyond(sample, ranking, self._graph.volume_up_to)
        return conductance_sweep(sample, ranking, sample.degrees, beyond)

    def community(self, positions: Ints) -> set[Any]:
        """Return the seeds and the nodes at `positions`, as the caller knows them."""
        chosen = np.union1d(np.arange(self.seed_count), positions)
        return set(self._graph.labels(self.sample.nodes[chosen], self._by_name))
