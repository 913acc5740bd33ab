"""Checks of the ranking and the memberships. Each yields the faults that it finds."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ..checks import MAX_NODES
from ..core.arrays import Floats
from ..results.expansion import Expansion
from .conductances import positions
from .scores import floors_of, scores_of

TOLERANCE = 1e-8


def _falls(values: Floats) -> bool:
    return bool((np.diff(values) <= TOLERANCE * values[:-1]).all())


def _needed_length(expansion: Expansion) -> int:
    """Return how far the ranking must go, unless it runs out of nodes."""
    return min(expansion.size or 0, expansion.max_size or MAX_NODES)


def is_reordered(expansion: Expansion) -> bool:
    """Return whether answers have changed the order of the nodes that have none."""
    return expansion._uncorrected is not None and expansion._uncorrected.f1 is not None


def _obeying(expansion: Expansion, ranking: list[Any]) -> list[Any]:
    """Return `ranking` with each yes where `expansion` has it, and without each no."""
    answered, count = expansion._members | expansion._non_members, len(expansion.seeds)
    kept = [node for node in ranking if node not in answered]
    kept[count:count] = expansion.ranking[count : count + len(expansion._members)]
    return kept


def as_grown(expansion: Expansion) -> Expansion:
    """Return `expansion` with its ranking before `among` narrowed it and answers reordered it."""
    if expansion._whole_ranking is not None:
        ranking = _obeying(expansion, expansion._whole_ranking)
        return replace(expansion, ranking=ranking, size=None, _whole_ranking=None)
    if expansion._uncorrected is not None and is_reordered(expansion):
        return replace(expansion, ranking=_obeying(expansion, expansion._uncorrected.grown))
    return expansion


def ranking_faults(expansion: Expansion) -> Iterator[str]:
    """Check that the ranking is whole, and in the order that it claims."""
    unreordered = list(expansion.ranking)
    if expansion._uncorrected is not None:
        if unreordered != _obeying(expansion, expansion._uncorrected.ranking):
            yield "the ranking is not the one that was cut, with each yes and without each no"
        unreordered = _obeying(expansion, expansion._uncorrected.grown)
        if Counter(unreordered) != Counter(expansion.ranking):
            yield "the answers have added a node to the ranking, or taken one out, that has none"
    kept, expansion = set(unreordered), as_grown(expansion)
    if [node for node in expansion.ranking if node in kept] != unreordered:
        yield "the ranking is not in the order that it had before among narrowed it"
    order, edges = positions(expansion, expansion.ranking), expansion.adjacency
    if len(set(order)) < len(order):
        yield "the ranking has a node twice"
    is_ranked = np.isin(np.arange(len(expansion.sample)), order)
    refused = positions(expansion, expansion._non_members)
    has_more = edges[order][:, np.setdiff1d(np.flatnonzero(~is_ranked), refused)].nnz > 0
    if has_more and len(order) < _needed_length(expansion):
        yield f"the ranking stops after {len(order)} nodes, though they have further neighbours"
    if not expansion.options["refine"]:
        if not is_ranked[: expansion._scored].all():
            yield "the ranking lacks a node that has a score"
        if not _falls(scores_of(expansion)[order]):
            yield "the ranking does not fall by score"
        return
    seed_count = len(expansion.seeds)
    if set(expansion.ranking[:seed_count]) != expansion.seeds:
        yield "the ranking does not begin with the seeds"
    known_count = seed_count + len(expansion._members)
    if set(expansion.ranking[seed_count:known_count]) != expansion._members:
        yield "the nodes with the answer True do not follow the seeds in the ranking"
    if is_ranked[refused].any():
        yield "the ranking has a node with the answer False"
    # A node may have been reached through one that an answer has since taken out.
    reached = [*refused, *order]
    earlier = sparse.csr_array(sparse.tril(edges[reached][:, reached]))
    if not np.diff(earlier.indptr)[len(refused) + known_count :].all():
        yield "the ranking has a node with no link to those before it"


def membership_faults(expansion: Expansion) -> Iterator[str]:
    """Check the memberships and the confidence against their definitions."""
    values = np.array([expansion.membership[node] for node in expansion.sample])
    order, seeds = positions(expansion, expansion.ranking), positions(expansion, expansion.seeds)
    if not (
        ((values >= 0) & (values <= 1 + TOLERANCE)).all() and values[seeds].min() >= 1 - TOLERANCE
    ):
        yield "a membership is not from 0 to 1, or a seed's is not 1"
    if not expansion.options["refine"]:
        scores, floors = scores_of(expansion), floors_of(expansion)
        lowest = (scores[seeds] / floors[seeds]).min()
        shares = np.minimum(1, scores * len(seeds) / lowest) if lowest > 0 else np.ones(len(values))
        shares[seeds] = 1
        shares *= expansion._whole_ranking is None or np.isin(np.arange(len(values)), order)
        if not np.allclose(values, shares, rtol=1e-6, atol=0):
            yield "a membership is not the score as a share of the lowest seed's"
        return
    if not (values[positions(expansion, expansion._members)] >= 1 - TOLERANCE).all():
        yield "a node with the answer True has a membership under 1"
    if not _falls(values[order]) or np.delete(values, order).any():
        yield "the ranking does not fall by membership"
    if expansion.confidence is not None and not 0 <= expansion.confidence <= 1:
        yield "the confidence is not from 0 to 1"
