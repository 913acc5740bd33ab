"""The prefixes of a ranking that may be the community, and what the scorer sees of each.

The three functions below give each feature's formula, for the first k nodes, in terms of
`prefixes.py`. None depends on the scale of the weights, and each is bounded or grows very
slowly, so that an unusual graph cannot overwhelm the scorer.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats, Ints
from .closeness import WalkScores
from .prefixes import PrefixRatios, PrefixSums

SPACING = 10  # Candidates lie about a tenth apart.
LARGEST_ADDED = 20_000  # The scorer treats all larger sizes alike: it has seen few.
MOST_SEEDS = 1000  # Likewise.
# Added before a logarithm or a root, which would otherwise magnify differences near zero.
COHESION_OFFSET, RISES_OFFSET = 0.02, 0.01
# Bounds on features that are logarithms. Values beyond them are rare, and say nothing more.
MIN_PAIR_RATIO, MAX_PAIR_RATIO = -5.0, 6.0
MIN_CLOSENESS_AHEAD = -4.0
MAX_SIZE_VS_SEED_RANK = 3.0  # The features of the seeds' pool may be twice this.
MAX_WEIGHT_AHEAD = 2.0
CLOSENESS_AHEAD_AT_END = -2.0  # Where nothing comes next: as after a sharp boundary.
LARGEST_GRAPH = 100_000  # The nodes that `seed_lift` takes a graph to have, if they go uncounted.
WHOLE_GRAPH = 0.999  # A share of the volume above this is 1, but for rounding.
LOW_COHESION = 0.1  # A prefix with less is hardly better than a random set.


class PrefixFeatures(NamedTuple):
    """Features of the prefix itself."""

    added_nodes: float
    volume_share: float
    cohesion: float
    conductance: float
    density: float
    outer_pair_ratio: float
    isolated_clique: float
    conductance_rises: float
    cohesion_vs_best: float


class NextNodeFeatures(NamedTuple):
    """Features of the nodes that come next."""

    conductance_ahead: float
    attachment_ahead: float
    closeness_ahead: float
    degree_ahead: float
    weight_ahead: float


class SeedFeatures(NamedTuple):
    """Features of the seeds, beside the prefix."""

    seeds: float
    seed_parts: float
    linked_seeds: float
    seed_cohesion: float
    joined_seeds: float
    size_vs_seed_rank: float
    size_vs_seed_pool: float
    seed_lift: float


FEATURES = PrefixFeatures._fields + NextNodeFeatures._fields + SeedFeatures._fields
FEATURE_COUNT = len(FEATURES)
COHESION, JOINED_SEEDS = FEATURES.index("cohesion"), FEATURES.index("joined_seeds")
CONDUCTANCE = FEATURES.index("conductance")


@jitable
def _clip(value: float, low: float, high: float) -> float:
    return max(low, min(high, value))


@jitable
def _mean(sums: Floats, start: int, end: int) -> float:
    return float(sums[end] - sums[start]) / (end - start)


@jitable
def _prefix_features(ratios: PrefixRatios, seed_count: int, k: int) -> PrefixFeatures:
    """Return the prefix's own ratios, on scales that suit the scorer."""
    cohesion = ratios.cohesion[k] + COHESION_OFFSET
    return PrefixFeatures(
        added_nodes=np.log(min(k - seed_count, LARGEST_ADDED) + 1.0),
        volume_share=np.sqrt(ratios.volume_share[k]),
        cohesion=np.log(cohesion),
        conductance=ratios.conductance[k],
        density=ratios.density[k],
        outer_pair_ratio=_clip(np.log(ratios.outer_pair_ratio[k]), MIN_PAIR_RATIO, MAX_PAIR_RATIO),
        isolated_clique=ratios.isolated_clique[k],
        conductance_rises=np.sqrt(ratios.conductance_rises[k] + RISES_OFFSET),
        cohesion_vs_best=np.log(cohesion / (ratios.best_cohesion[k] + COHESION_OFFSET)),
    )


@jitable
def _weight_change(sums: PrefixSums, k: int, far: int) -> float:
    """Return the log of the typical weight of the inner edges that `far` adds, over that of k."""
    inner, squares = sums.inner[far] - sums.inner[k], sums.squares[far] - sums.squares[k]
    if min(inner, squares, sums.squares[k]) <= 0:
        return 0.0
    return float(np.log(squares / inner) - np.log(sums.squares[k] / sums.inner[k]))


@jitable
def _next_node_features(sums: PrefixSums, ratios: PrefixRatios, k: int) -> NextNodeFeatures:
    """Compare the prefix with the nodes that follow it.

    ``conductance_ahead`` is the change in conductance over the next tenth. The others are
    means over the next k / 2 nodes: of their attachment; of their log closeness, less that of
    the prefix's last third; and of their log degree, less that of the whole prefix.
    ``weight_ahead`` compares the weights of their edges inwards with those inside the prefix.
    """
    length = len(sums.volume) - 1
    if k == length:
        return NextNodeFeatures(0.0, 0.0, CLOSENESS_AHEAD_AT_END, 0.0, 0.0)
    behind, near, far = 2 * k // 3, min(length, k + 1 + k // 10), min(length, k + 1 + k // 2)
    closeness = _mean(sums.closeness, k, far) - _mean(sums.closeness, behind, k)
    return NextNodeFeatures(
        conductance_ahead=ratios.conductance[near] - ratios.conductance[k],
        attachment_ahead=_mean(sums.attachment, k, far),
        closeness_ahead=max(MIN_CLOSENESS_AHEAD, closeness),
        degree_ahead=_mean(sums.edge_counts, k, far) - sums.edge_counts[k] / k,
        weight_ahead=_clip(_weight_change(sums, k, far), -MAX_WEIGHT_AHEAD, MAX_WEIGHT_AHEAD),
    )


@jitable
def _seed_features(ratios: PrefixRatios, walks: WalkScores, k: int) -> SeedFeatures:
    """Return ``log(seed_count)``, the seeds' own ratios, and how far apart the seeds lie.

    ``seed_parts`` is the logarithm of the number of connected parts that the seeds form. People
    pick seeds that are linked, so each part tells about as much of the size as one seed does.

    The last three are ``log(k / seed_rank)``, ``log(k / seed_pool)``, and
    ``log(nodes / seed_pool)``, for as many nodes like the seeds as would fill the graph.
    """
    seed_count = len(walks.seeds)
    share = max(ratios.volume_share[seed_count] / seed_count, 1 / LARGEST_GRAPH)
    bound = MAX_SIZE_VS_SEED_RANK if seed_count > 1 else 0.0  # One seed has no others' walks.
    parts = 1 + (1 - ratios.joined_seeds[seed_count]) * (seed_count - 1)
    return SeedFeatures(
        seeds=np.log(min(seed_count, MOST_SEEDS)),
        seed_parts=np.log(min(parts, MOST_SEEDS)),
        linked_seeds=ratios.density[seed_count],
        seed_cohesion=np.log(ratios.cohesion[seed_count] + COHESION_OFFSET),
        joined_seeds=ratios.joined_seeds[k],
        size_vs_seed_rank=_clip(np.log(k / walks.seed_rank + 1e-9), -bound, bound),
        size_vs_seed_pool=_clip(np.log(k / walks.seed_pool), -2 * bound, 2 * bound),
        seed_lift=_clip(-np.log(share * walks.seed_pool), -bound, 2 * bound),
    )


@jitable
def _put(values: tuple[float, ...], row: Floats, start: int) -> int:
    for at in range(len(values)):
        row[start + at] = values[at]
    return start + len(values)


@kernel
def _fill(
    sums: PrefixSums, ratios: PrefixRatios, walks: WalkScores, sizes: Ints, table: Floats
) -> None:
    for row, k in enumerate(sizes):
        end = _put(_prefix_features(ratios, len(walks.seeds), k), table[row], 0)
        end = _put(_next_node_features(sums, ratios, k), table[row], end)
        _put(_seed_features(ratios, walks, k), table[row], end)


@jitable
def features_of(sums: PrefixSums, ratios: PrefixRatios, walks: WalkScores, sizes: Ints) -> Floats:
    """Return a row for each of these prefixes, in the order of `FEATURES`."""
    table = np.empty((len(sizes), FEATURE_COUNT), np.float64)
    _fill(sums, ratios, walks, sizes, table)
    return table


@kernel
def _pick(ratios: PrefixRatios, seed_count: int, low: int, last: int, sizes: Ints) -> int:
    count, length = 0, len(ratios.volume_share) - 1
    while low <= last:
        high, best = min(last, low + (low - seed_count) // SPACING), low
        for k in range(low, high + 1):
            gain = ratios.cohesion[k] - ratios.cohesion[best]
            if gain + ratios.isolated_clique[k] - ratios.isolated_clique[best] > 1e-9:
                best = k
        is_whole_graph = high == length and ratios.volume_share[high] > WHOLE_GRAPH
        if is_whole_graph and ratios.cohesion[best] < LOW_COHESION:
            best = high  # The whole graph has no cohesion above chance, yet it may be the answer.
        sizes[count], count, low = best, count + 1, high + 1
    return count


@jitable
def candidates(ratios: PrefixRatios, seed_count: int, first: int, last: int) -> Ints:
    """Return the size of the most cohesive prefix in each short stretch, `first` to `last`."""
    sizes = np.empty(max(0, last - first + 1), np.int64)
    return sizes[: _pick(ratios, seed_count, first, last, sizes)]
