"""What the plot and the page show of an `Expansion`."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Ints
from ..core.refinement.cut import best_cut

MEMBERS_COLOUR, CUT_COLOUR = "#08519c", "#d95f02"
LEVEL_COLOURS = ("#1b9e77", "#7570b3", "#e7298a", "#666666")


class Curve(NamedTuple):
    """A line over the sizes at which the ranking might be cut."""

    name: str
    sizes: Ints
    values: Floats


class View(NamedTuple):
    """The first nodes of a ranking, so ordered that ``size=k`` gives the first k."""

    nodes: list[Any]
    membership: Floats
    links: sparse.csr_array
    seed_count: int
    size: int
    levels: list[int]
    curve: Curve  # The one that the ranking was cut on.
    probabilities: Floats | None  # With the refinement: of each of that curve's sizes.
    confidence: Floats | None  # With the refinement: that of the first k nodes, at index k - 1.


def view_of(expansion: Any) -> View:
    """Return the view, which runs some way past the community and its largest level."""
    size, levels, seeds = len(expansion.nodes), list(map(len, expansion.levels)), expansion.seeds
    count = max(30, 2 * size + 15, 5 * max(levels) // 4)
    nodes = sorted(expansion.ranking, key=lambda node: node not in seeds)[:count]
    position = {node: at for at, node in enumerate(expansion.sample)}
    shown = [position[node] for node in nodes]
    if expansion._candidates is None:
        sweep, probabilities = expansion.sweep[: max(30, 4 * size)], None
        curve = Curve("conductance in the sample", np.arange(1, len(sweep) + 1), sweep)
    else:
        sizes, probabilities = expansion._candidates
        curve = Curve("if the ranking has no mistakes", sizes, best_cut(sizes, probabilities)[1])
    return View(
        nodes=nodes,
        membership=np.array([expansion.membership[node] for node in nodes]),
        links=expansion.adjacency[shown][:, shown],
        seed_count=len(seeds),
        size=size,
        levels=levels,
        curve=curve,
        probabilities=probabilities,
        confidence=expansion._confidences,
    )
