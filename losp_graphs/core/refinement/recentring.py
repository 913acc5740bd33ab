"""Re-centring: moving a set of nodes to where its own edges lead, before the ranking grows on.

Growth never drops a node, so its early mistakes would go on attracting their own communities.
A set that is chosen afresh sheds them. Starting from the ranking so far, each step is::

    share(v) = weight(v, members) / degree(v) * prior(v) ** TIE_POWER
    members = the seeds and the other nodes of highest share, as many as before

The last shares then multiply the nodes' priors, as ``(share / max(share) + SHARE_FLOOR) ** power``.
"""

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Ints, Subgraph, weight_at
from ..ordering import highest
from .growth import NodePriors

STEPS = 6  # Planted blocks gain little from more.
SHARE_FLOOR = 0.02  # A node with no link to the set may still be ranked, once others lead to it.
TIE_POWER = 0.001  # Many shares are equal, and labels must not decide among those.
SEED_SHARE = 2.0  # Above any true share, so that the seeds stay members.


@kernel
def _share_factors(region: Subgraph, priors: NodePriors, factors: Floats) -> None:
    for node in range(priors.seed_count, len(factors)):
        factors[node] = np.exp(TIE_POWER * priors.log_scores[node]) / region.degrees[node]


@kernel
def _shares(
    region: Subgraph, members: Ints, seed_count: int, factors: Floats, shares: Floats
) -> int:
    """Fill in the `shares`, and count those above 0."""
    for member in members:
        for edge in range(region.indptr[member], region.indptr[member + 1]):
            shares[region.indices[edge]] += weight_at(region.weights, edge)
    count = 0
    for node in range(len(shares)):
        shares[node] = SEED_SHARE if node < seed_count else shares[node] * factors[node]
        count += shares[node] > 0
    return count


@kernel
def _multiply(priors: NodePriors, shares: Floats, power: float, log_scores: Floats) -> None:
    top = 0.0
    for node in range(priors.seed_count, len(shares)):
        top = max(top, shares[node])
    for node in range(len(shares)):
        relative = shares[node] / top if top > 0 else 0.0
        log_scores[node] = priors.log_scores[node] + power * np.log(relative + SHARE_FLOOR)


@jitable
def recentred(region: Subgraph, priors: NodePriors, ranking: Ints, power: float) -> NodePriors:
    """Return `priors`, raised for the nodes that are well linked to the re-centred `ranking`."""
    members, factors = ranking, np.empty(len(region.nodes), np.float64)
    _share_factors(region, priors, factors)
    for step in range(STEPS):
        shares = np.zeros(len(region.nodes), np.float64)
        linked = _shares(region, members, priors.seed_count, factors, shares)
        if step < STEPS - 1:
            members = highest(shares, region.keys, min(len(ranking), linked))
    log_scores = np.empty(len(shares), np.float64)
    _multiply(priors, shares, power, log_scores)
    return NodePriors(priors.seed_count, log_scores, priors.log_degrees, priors.seed_votes)
