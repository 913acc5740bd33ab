"""The default's ranking, worked out again from the formulas in docs/refinement.md.

The numbers are written out as that page has them, so that a change to the library's own shows.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Ints
from ..results.expansion import Expansion, Regions
from .conductances import positions
from .scores import CheckResult, floors_of, scores_of

TOLERANCE = 1e-6  # Priorities that differ by a smaller share may come in either order.


class Neighbourhood(NamedTuple):
    """The region of one round. The seeds come first."""

    links: sparse.csr_array  # The square roots of the weights, scaled to a mean of 1.
    degrees: Floats  # In the whole graph, on the same scale.
    seed_weights: Floats
    by_tie: Ints  # The nodes, in the order that breaks ties.

    def mean_degrees(self) -> Floats:
        """Return the geometric mean of each node's degrees in the graph and in the region."""
        means: Floats = np.sqrt(self.degrees * self.links.sum(axis=1))
        return means

    def row(self, node: int) -> tuple[Ints, Floats]:
        """Return a node's neighbours, and the weights of its edges to them."""
        edges = slice(*self.links.indptr[node : node + 2])
        return self.links.indices[edges], self.links.data[edges]


def _neighbourhood(expansion: Expansion, regions: Regions, size: int) -> Neighbourhood:
    links = expansion.adjacency[:size, :size].sqrt()
    unit, count = links.data.mean() if links.nnz else 1.0, len(expansion.seeds)
    seed_weights, by_tie = count * floors_of(expansion)[:count], regions.tie_keys[:size].argsort()
    return Neighbourhood(links / unit, regions.degrees[:size] / unit, seed_weights, by_tie)


def _to_30_bits(values: Floats) -> Floats:
    fractions, exponents = np.frexp(values)
    rounded: Floats = np.ldexp(np.round(fractions * 2**30), exponents - 30)
    return rounded


def _padded(values: Floats, size: int) -> Floats:
    return np.concatenate([values, np.zeros((size - len(values), *values.shape[1:]))])


def _walk_starts(region: Neighbourhood) -> Floats:
    """Return a column for each group of seeds, with their weights."""
    count, degrees = len(region.seed_weights), region.links.sum(axis=1)
    brought = _padded(region.seed_weights / count, len(degrees))
    for _ in range(4):
        brought = brought / (degrees + 1) + region.links @ (brought / (degrees + 1))
    seeds = region.by_tie[region.by_tie < count]
    seeds = seeds[np.argsort(-_to_30_bits(brought[seeds]), kind="stable")]
    starts = np.zeros((count, min(3, count)))
    starts[seeds, np.arange(count) % 3] = region.seed_weights[seeds]
    return starts


def _walked_on(region: Neighbourhood, starts: Floats, visits: Floats) -> Floats:
    degrees, links = region.mean_degrees(), region.links
    divisors = (degrees + 1 + 0.02 * degrees[: len(starts)].mean())[:, np.newaxis]
    steps = int(max(4, 20 / np.sqrt(max(1, links.nnz / len(degrees)))))
    visits = _padded(visits, len(degrees))
    for step in range(1, steps + 1):
        visits[: len(starts)] += starts * (step < steps)
        visits = (visits + links @ visits) / divisors
    return visits


def _closeness(starts: Floats, visits: Floats) -> Floats:
    weights = starts.sum(axis=0) / np.count_nonzero(starts, axis=0)
    roots = (visits / visits.max(axis=0)) ** (1 / 8)
    closeness: Floats = np.average(roots, axis=1, weights=weights) ** 8 + 1e-9
    return closeness


def _recentring_factors(region: Neighbourhood, priors: Floats, members: Ints) -> Floats:
    seed_count, by_tie, size = len(region.seed_weights), region.by_tie, len(members)
    for _ in range(6):
        shares = region.links[members].sum(axis=0) * priors**0.001
        shares[seed_count:] /= region.degrees[seed_count:]
        shares[:seed_count] = 2
        order = by_tie[np.argsort(-_to_30_bits(shares[by_tie]), kind="stable")]
        members = order[: min(size, np.count_nonzero(shares))]
    factors: Floats = shares / (shares[seed_count:].max(initial=0) or 1) + 0.02
    return factors


def _seed_votes(region: Neighbourhood) -> Floats:
    count, degrees = len(region.seed_weights), region.degrees
    votes = np.zeros(len(degrees))
    for seed, seed_weight in enumerate(region.seed_weights):
        neighbours, weights = region.row(seed)
        shared = region.links[neighbours][:, neighbours]
        shared.data = np.minimum(shared.data, weights[shared.indices])
        cosines = shared.sum(axis=1) / np.sqrt(degrees[seed] * degrees[neighbours])
        votes[neighbours] += seed_weight * weights * (1 + 5 * cosines / count) * count**-0.2
    return votes


def _grown(
    region: Neighbourhood, priors: Floats, ranking: list[int], length: int, claimed: dict[int, int]
) -> list[int]:
    """Extend `ranking` to `length` nodes, in stretches that each have a hub penalty of their own.

    Where priorities all but tie, the node that is `claimed` for that rank is taken.
    """
    count, by_tie = len(region.seed_weights), region.by_tie
    degrees = region.mean_degrees() + 0.05 * region.degrees[:count].mean()
    votes, place, given = _seed_votes(region), by_tie.argsort(), len(ranking)
    for rank, node in enumerate(ranking[count:], count + 1):
        neighbours, weights = region.row(node)
        votes[neighbours] += weights * rank**-0.2
    ranking, end = list(ranking), given
    while end == len(ranking) < length:
        end = min(length, max(count + 12, 4 * end))
        factors = priors**0.6 / np.where(degrees > 0, degrees, 1) ** ((end + 12) / (end + 80))
        factors[ranking] = 0
        priorities = _to_30_bits(votes * factors)[by_tie]
        while len(ranking) < end:
            best = priorities.argmax()
            highest = priorities[best]
            if not highest > 0:
                break
            rival = claimed.get(len(ranking), len(place))
            is_tie = rival < len(place) and priorities[place[rival]] >= highest * (1 - TOLERANCE)
            node = rival if is_tie else int(by_tie[best])
            ranking.append(node)
            factors[node] = priorities[place[node]] = 0
            neighbours, weights = region.row(node)
            votes[neighbours] += weights * len(ranking) ** -0.2
            priorities[place[neighbours]] = _to_30_bits(votes[neighbours] * factors[neighbours])
    return ranking


def _rankings(
    expansion: Expansion, regions: Regions, claimed: dict[int, int]
) -> Iterator[list[int]]:
    """Yield the ranking after each round."""
    count, scores = len(expansion.seeds), scores_of(expansion).clip(0)
    ranking, judged = list(range(count)), count
    starts = _walk_starts(_neighbourhood(expansion, regions, regions.sizes[0]))
    visits = starts[:0]
    for number, size in enumerate(regions.sizes):
        region = _neighbourhood(expansion, regions, size)
        if size > len(visits):
            visits = _walked_on(region, starts, visits)
        priors = _closeness(starts, visits) * (scores[:size] / (scores.max() or 1) + 0.02) ** 0.1
        if number > 0:
            priors *= _recentring_factors(region, priors, np.array(ranking))
        ranking = _grown(region, priors, ranking[:judged], (40 + 2 * count) * 2**number, claimed)
        judged = max(count, 2 * len(ranking) // 3)
        yield ranking


def ranking(expansion: Expansion, regions: Regions) -> CheckResult:
    """Check that each node had the highest priority when it joined. Answered nodes are left out."""
    answered = set(positions(expansion, expansion._members | expansion._non_members))
    given = [at for at in positions(expansion, expansion.ranking) if at not in answered]
    # Answers shift the ranks, so then ties go by their keys alone.
    *_, derived = _rankings(expansion, regions, {} if answered else dict(enumerate(given)))
    derived = [at for at in derived if at not in answered]
    for own, due in zip(given, derived, strict=False):
        if own != due:
            nodes = expansion.sample[own], expansion.sample[due]
            return False, "{!r} is ranked where the formulas put {!r}".format(*nodes)
    if len(given) > len(derived):
        return False, f"the formulas rank {len(derived)} nodes, not {len(given)}"
    return True, f"{len(given)} nodes are in the order of the formulas"
