"""The paths that explain a node, in the caller's own labels."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from scipy import sparse

from ..adapters.source import NoSuchNodeError
from ..core.arrays import Floats
from ..query.paths import strongest_steps

Paths = list[tuple[Any, ...]]


class Surroundings(NamedTuple):
    """The part of a graph that a query has read. The seeds are its first nodes."""

    nodes: list[Any]
    adjacency: sparse.csr_array
    degrees: Floats  # In the whole graph.
    seed_weights: Floats

    def paths_to(self, nodes: Iterable[Any]) -> list[Paths]:
        """Return the strongest paths from the seeds to each of `nodes`."""
        position = {node: at for at, node in enumerate(self.nodes)}
        nodes = list(nodes)
        for node in nodes:
            if node not in position:
                raise NoSuchNodeError(
                    f"{node!r} is not among the {len(position):,} nodes that the query read; "
                    f"it names them as it does the seed {self.nodes[0]!r}"
                )
        targets, seed_count = [position[node] for node in nodes], len(self.seed_weights)
        previous, last_steps = strongest_steps(*self[1:], targets)

        def path(*backwards: int) -> tuple[Any, ...]:
            steps = list(backwards)
            while steps[-1] >= seed_count:
                steps.append(previous[steps[-1]])
            return tuple(self.nodes[at] for at in reversed(steps))

        return [
            [path(at)] if at < seed_count else [path(at, last) for last in lasts]
            for at, lasts in zip(targets, last_steps, strict=True)
        ]
