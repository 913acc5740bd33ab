"""Continuing the paper's ranking past its sample, for a `size` that the sample cannot fill."""

import numpy as np

from ...runtime.compiling import jitable
from ..arrays import Floats, Ints, Rows, Subgraph
from ..subgraph import induce
from .growth import L1_FLOOR, Growth, grow, guide_for

# The answers of ``refine=False`` never change, so neither do these.
GROWTH = Growth(guidance=0.1, hub_penalty=0.33, seniority=0.3)
WEIGHT_POWER = 0.7


@jitable
def doubled(
    rows: Rows, nodes: Ints, sample: Subgraph, ranking: Ints, scores: Floats, seed_count: int
) -> tuple[Subgraph, Ints]:
    """Return the sample of `nodes`, and `ranking` grown in it to twice its length."""
    if len(nodes) > len(sample.nodes):
        sample = induce(rows, nodes, WEIGHT_POWER)
    shares = np.concatenate((scores / scores.max(), np.zeros(len(nodes) - len(scores))))
    guide = guide_for(sample, shares + L1_FLOOR, seed_count)
    return sample, grow(sample, guide, ranking, 2 * len(ranking), GROWTH)
