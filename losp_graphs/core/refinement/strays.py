"""Whether the seeds share one community, or some of them belong elsewhere.

Each function takes the members' edges and their degrees in the whole graph, with the seeds first.
Many seeds share their walks by turns, so they must come in an order that ignores their labels.
"""

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints

STEPS = 8  # Enough to cross a community of thousands.
MOST_WALKS = 16  # More seeds than this share their walks.
MAJORITY_SHARE = 0.5  # Of what those walks bring the median member, for a seed that they reach.
MIN_FIT_SHARE = 0.06  # Of the lowest fit among the best two thirds of the seeds.
STAYING_STEPS = 3  # One is too few, as a seed brings some of its neighbours along.
MIN_STAYING_SHARE = 0.2  # Of the median member's chance to stay among the members.

MIN_SIDE_SHARE = 0.2  # Of the seeds: fewer do not make a community of their own.
SMOOTHING_STEPS = 12
MAX_CONDUCTANCE = 0.08  # Of a bottleneck, among the members.
MAX_OF_NEARBY = 0.3  # Of the conductance of a split nearby. In a plane, the ratio is about 3 / 4.
# A large community has many loose parts. So the sides count only if they do not split as easily.
MIN_NEARBY_CONDUCTANCE = 0.2
MAX_OF_LEAVING = 0.75  # The weight across a bottleneck, over that which leaves the members.


def _walks(links: sparse.csr_array, degrees: Floats, seed_count: int) -> Floats:
    """Return a column for each seed, which walks as in `closeness.py`, among the members alone."""
    seeds = np.arange(seed_count)
    scale = 1 / (np.sqrt(degrees * links.sum(axis=1)) + 1)
    visits = np.zeros((len(degrees), min(seed_count, MOST_WALKS)))
    for _ in range(STEPS):
        visits[seeds, seeds % MOST_WALKS] += 1
        visits = (visits + links @ visits) * scale[:, np.newaxis]
    return visits


def _share_of(values: Floats, usual: Floats | np.floating) -> Floats:
    """Return ``values / usual``, up to 1. Where 0 is usual, nothing falls short of it."""
    shares: Floats = np.divide(values, usual, out=np.ones(len(values)), where=values < usual)
    return shares


def _staying(links: sparse.csr_array, degrees: Floats, seed_count: int) -> Floats:
    """Return each seed's chance to stay among the members on a short walk, over the median's.

    It is at most 1. A low one is also that of a hub, and of a member of several communities.
    """
    staying = np.ones(len(degrees))
    for _ in range(STAYING_STEPS):
        staying = links @ staying / np.where(degrees > 0, degrees, 1)
    return _share_of(staying[:seed_count], np.median(staying))


def strays_of(links: sparse.csr_array, degrees: Floats, seed_count: int) -> Ints:
    """Return the positions of the seeds that fit far worse than the others.

    A seed's fit is what the other seeds' walks bring it, as a share of what they bring the median
    member, times `_staying`. A poor fit makes a stray only beside a majority of seeds that do
    reach each other well. In a loose community, true members are as far apart.
    """
    seeds, visits = np.arange(seed_count), _walks(links, degrees, seed_count)
    from_others, walk = visits @ (1 - np.eye(visits.shape[1])), seeds % MOST_WALKS
    reached = _share_of(from_others[seeds, walk], np.median(from_others, axis=0)[walk])
    fits = reached * _staying(links, degrees, seed_count)
    has_majority = 2 * np.sum(reached >= MAJORITY_SHARE) > seed_count
    return np.flatnonzero((fits < MIN_FIT_SHARE * np.sort(fits)[seed_count // 3]) & has_majority)


def _by_nearest_seeds(links: sparse.csr_array, visits: Floats) -> Ints:
    """Order the members along the two main differences in which walks reach them: a row for each.

    In a chain of three communities, the first may set the middle one against both ends.
    """
    totals = visits.sum(axis=1, keepdims=True)
    shares = np.divide(visits, totals, out=np.zeros_like(visits), where=totals > 0)
    shares -= shares.mean(axis=0)
    # The shares sum to 1, so the walks differ in one way fewer than they are.
    place = shares @ np.linalg.eigh(shares.T @ shares)[1][:, 1:][:, -2:]
    scale = 1 / (links.sum(axis=1)[:, np.newaxis] + 1)
    # Averaging over neighbours evens out each side, but hardly carries across a bottleneck.
    for _ in range(SMOOTHING_STEPS):
        place = (place + links @ place) * scale
    return np.argsort(place.T, kind="stable")


def _has_bottleneck(links: sparse.csr_array, degrees: Floats, seed_count: int, order: Ints) -> bool:
    """Return whether a bottleneck splits this `order` into two sides that both have seeds.

    A split's conductance is the weight between the sides, over the lighter side's volume among
    the members. The split nearby is that in which the smaller side gives up a quarter of its nodes.
    """
    links, count = links[order][:, order], len(order)
    volume = np.append(0, np.cumsum(links.sum(axis=1)))
    inner = np.append(0, 2 * np.cumsum(sparse.tril(links, format="csr").sum(axis=1)))
    # The offset makes a split 0 if it crosses no edge, however it is rounded.
    lighter, offset = np.minimum(volume, volume[-1] - volume), 1e-9 * max(1, volume[-1])
    conductance = np.maximum(0, volume - inner - offset) / (lighter + offset)

    sizes, seeds = np.arange(count + 1), np.append(0, np.cumsum(order < seed_count))
    nearby = np.where(2 * sizes <= count, 3 * sizes // 4, count - 3 * (count - sizes) // 4)
    is_bottleneck = conductance <= np.minimum(MAX_CONDUCTANCE, MAX_OF_NEARBY * conductance[nearby])
    is_bottleneck &= conductance[nearby] >= MIN_NEARBY_CONDUCTANCE
    is_bottleneck &= volume - inner <= MAX_OF_LEAVING * (degrees.sum() - volume[-1]) + offset
    has_seeds = np.minimum(seeds, seed_count - seeds) >= MIN_SIDE_SHARE * seed_count
    return bool((is_bottleneck & has_seeds).any())


def are_divided(links: sparse.csr_array, degrees: Floats, seed_count: int) -> bool:
    """Return whether the seeds belong to several communities.

    Either the members are the community of half of the seeds at most, or they are several
    communities side by side.
    """
    if seed_count == 1:
        return False
    if 2 * np.sum(_staying(links, degrees, seed_count) < MIN_STAYING_SHARE) >= seed_count:
        return True
    orders = _by_nearest_seeds(links, _walks(links, degrees, seed_count))
    return any(_has_bottleneck(links, degrees, seed_count, order) for order in orders)
