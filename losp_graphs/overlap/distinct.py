"""Dropping near-duplicates from a list of communities."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain

from ..core.arrays import Ints

MAX_SHARED = 0.6  # Two communities are one if they share more than this of the smaller.
# A node in more communities than this says nothing of any, and would make the work quadratic.
MAX_MEMBERSHIPS = 16


def distinct_communities(communities: Sequence[Ints]) -> list[int]:
    """Return the positions of the communities that are not like an earlier, kept one."""
    kept = []
    memberships: defaultdict[int, list[int]] = defaultdict(list)
    for at, community in enumerate(communities):
        around = [memberships[node] for node in community.tolist()]
        shared = Counter(chain.from_iterable(own for own in around if len(own) <= MAX_MEMBERSHIPS))
        if all(n <= MAX_SHARED * min(len(around), len(communities[o])) for o, n in shared.items()):
            kept.append(at)
            for own in around:
                own.append(at)
    return kept
