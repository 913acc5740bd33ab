"""What the panels draw."""

from typing import Any, NamedTuple

from scipy import sparse

from ...core.arrays import Floats, Ints

ACCENT = "#d95f02"


class PlotData(NamedTuple):
    """These fields of an `Expansion`."""

    nodes: set[Any]
    seeds: set[Any]
    levels: list[set[Any]]
    ranking: list[Any]
    membership: dict[Any, float]
    sweep: Floats
    sample: list[Any]
    adjacency: sparse.csr_array
    candidates: tuple[Ints, Floats] | None
