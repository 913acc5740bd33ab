"""Continuing the paper's ranking past its sample, for a `size` that the sample cannot fill."""

import numpy as np

from ...runtime.compiling import jitable
from ..arrays import Floats, Ints, Rows, Subgraph
from ..subgraph import induce
from .growth import GrowthExponents, grow, node_priors

# The answers of ``refine=False`` never change, so neither do these.
GROWTH = GrowthExponents(prior_power=0.1, hub_penalty=0.33, rank_decay=0.3)
WEIGHT_POWER = 0.7


@jitable
def extend_ranking(
    rows: Rows, nodes: Ints, sample: Subgraph, ranking: Ints, shares: Floats, seed_weights: Floats
) -> tuple[Subgraph, Ints]:
    """Return the sample of `nodes`, and `ranking` grown in it to twice its length."""
    if len(nodes) > len(sample.nodes):
        sample = induce(rows, nodes, WEIGHT_POWER)
    priors = node_priors(sample, seed_weights, np.ones(len(nodes)), shares, 1.0)
    return sample, grow(sample, priors, ranking, 2 * len(ranking), GROWTH)
