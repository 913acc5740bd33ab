"""What the plot and the page show of an `Expansion`."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Ints
from ..core.refinement.cut import best_cut

MEMBERS_COLOUR, CUT_COLOUR = "#08519c", "#d95f02"
LEVEL_COLOURS = ("#1b9e77", "#7570b3", "#e7298a", "#666666")
MOST_THROUGH_ONE = 30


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


def links_between(expansion: Any, shown: list[int], position: dict[Any, int]) -> sparse.csr_array:
    """Return the edges of the `shown` nodes, and with `among` their links through other nodes."""
    rows, whole = expansion.adjacency[shown], expansion._whole_ranking
    if whole is None:
        return rows[:, shown]
    ranked = set(expansion.ranking)
    through = rows[:, [position[node] for node in whole if node not in ranked]]
    # A node that links very many would hide all else.
    holders = (through > 0).sum(axis=0)
    shares = sparse.diags_array((holders <= MOST_THROUGH_ONE) / np.maximum(1, through.sum(axis=0)))
    above = sparse.triu(through @ shares @ through.T, 1)
    return sparse.csr_array(rows[:, shown] + above + above.T)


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
        links=links_between(expansion, shown, position),
        seed_count=len(seeds),
        size=size,
        levels=levels,
        curve=curve,
        probabilities=probabilities,
        confidence=expansion._confidences,
    )
