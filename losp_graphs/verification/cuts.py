"""Checks of the conductances and of the boundary."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Ints
from ..core.refinement.cut import NEARBY
from ..expansion import Expansion
from .scores import Verdict
from .spectrum import leading_eigenpairs

TOLERANCE = 1e-8


def _prefix_conductances(expansion: Expansion, nodes: Iterable[Any], in_graph: bool) -> Floats:
    position = {node: at for at, node in enumerate(expansion.sample)}
    order = [position[node] for node in nodes]
    degrees = expansion.degrees if in_graph else expansion.adjacency.sum(axis=1)
    total = degrees.sum() + (expansion._volume_beyond if in_graph else 0)
    volume = np.cumsum(degrees[order])
    earlier = sparse.csr_array(sparse.tril(expansion.adjacency[order][:, order]))
    cut, smaller = volume - 2 * np.cumsum(earlier.sum(axis=1)), np.minimum(volume, total - volume)
    values = np.ones(len(order))
    np.divide(cut, smaller, out=values, where=smaller > 1e-12 * volume)
    return values


def conductance(expansion: Expansion) -> Verdict:
    """Check the community's conductance in the graph, and the sweep in the sample."""
    value = _prefix_conductances(expansion, expansion.nodes, in_graph=True)[-1]
    if not abs(value - expansion.conductance) <= 100 * TOLERANCE:
        return False, f"it is {value:.6g}, not {expansion.conductance:.6g}"
    sweep = _prefix_conductances(expansion, expansion.ranking, in_graph=False)
    wrong = np.flatnonzero(~(np.abs(sweep - expansion.sweep) <= 100 * TOLERANCE))
    if len(wrong):
        return False, f"the sweep is wrong at a prefix of {wrong[0] + 1}"
    return True, f"{abs(value):.6g} in the graph; the sweep is right at {len(sweep)} prefixes"


def cheeger(expansion: Expansion) -> Verdict:
    """Check that ``lambda_2 / 2 <= sweep <= 1`` on the sample."""
    values, _ = leading_eigenpairs(expansion.adjacency, 2, dense_limit=1500)
    bound = max(0.0, 1 - values[1]) / 2 if len(values) > 1 else 0.0
    low, high = np.min(expansion.sweep), np.max(expansion.sweep)
    passed = bound - TOLERANCE <= low and high <= 1 + TOLERANCE
    return passed, f"lambda_2 / 2 = {bound:.4g}; the sweep runs from {low:.4g} to {high:.4g}"


def _first_minimum(sweep: Floats, start: int, beta: float) -> int:
    """Return the size at the first low point whose unbroken rise passes `beta` times it."""
    curve = sweep[start - 1 :]
    lows = [0, *(np.flatnonzero(curve[1:] < curve[:-1] * (1 - 1e-10)) + 1)]
    for low, end in zip(lows, [*lows[1:], len(curve)], strict=True):
        if curve[low:end].max() > beta * curve[low] * (1 + 1e-10):
            break
    return start + int(low)


def _best_expected_overlap(sizes: Ints, chances: Floats) -> list[int]:
    """Return the sizes whose expected F1 against the likely prefixes is highest, or nearly."""
    likely, weights = sizes[chances > 0], chances[chances > 0]
    expected = np.array([weights @ (np.minimum(k, likely) / (k + likely)) for k in sizes])
    return list(sizes[expected >= expected.max() - TOLERANCE])


def _likeliest_nearby(sizes: Ints, chances: Floats, size: int) -> list[int]:
    """Return the likeliest sizes close to `size`."""
    near = np.maximum(sizes, size) <= NEARBY * np.minimum(sizes, size)
    return list(sizes[near & (chances >= chances[near].max() - TOLERANCE)])


def _prefix(expansion: Expansion, size: int) -> set[Any]:
    others = [node for node in expansion.ranking if node not in expansion.seeds]
    return {*expansion.seeds, *others[: size - len(expansion.seeds)]}


def _are_sound_levels(expansion: Expansion, cuts: list[int]) -> bool:
    sizes = list(map(len, expansion.levels))
    are_prefixes = all(level == _prefix(expansion, len(level)) for level in expansion.levels)
    has_cut = not set(cuts).isdisjoint(sizes)
    if "confidence" not in vars(expansion):  # From 0.1.0: its level is `nodes`, wherever cut.
        has_cut = expansion.levels == [expansion.nodes]
    # The paper cuts its own sample, and `sweep` is of the one that a large `size` widened.
    has_cut |= expansion._candidates is None and len(expansion.ranking) > expansion._scored
    return are_prefixes and has_cut and len(sizes) <= 4 and sizes == sorted(set(sizes))


def boundary(expansion: Expansion) -> Verdict:
    """Check that the community and its levels top the ranking, cut where the rule says."""
    ranking, seeds, refined = expansion.ranking, expansion.seeds, expansion.options["refine"]
    key, by = ("membership", expansion.membership) if refined else ("score", expansion.scores)
    values = np.array([by[node] for node in ranking])
    if len(set(ranking)) < len(ranking) or (np.diff(values) > TOLERANCE * values[:-1]).any():
        return False, f"the ranking does not fall by {key}"
    start = 1 + max(ranking.index(seed) for seed in seeds)
    if expansion._candidates is not None:
        rule, cuts = "the highest expected overlap", _best_expected_overlap(*expansion._candidates)
        if expansion.confidence is not None:  # 0.1.0 had neither that nor this step.
            cuts = [k for size in cuts for k in _likeliest_nearby(*expansion._candidates, size)]
    else:
        rule = "the first confirmed minimum"
        cuts = [_first_minimum(np.asarray(expansion.sweep), start, expansion.options["beta"])]
    if expansion.size is not None:
        rule, sizes = "the size that was asked for", [min(expansion.size, len(ranking))]
    else:
        bound = expansion.options.get("size_bound")
        sizes = [min(size, max(len(seeds), bound or size)) for size in cuts]
    sizes = [min(size, expansion.max_size or size) for size in sizes]
    if len(expansion.nodes) not in sizes:
        return False, f"{rule} is at {sizes[0]} nodes, not {len(expansion.nodes)}"
    if expansion.nodes != _prefix(expansion, len(expansion.nodes)):
        return False, "the community is not the seeds and the top of the ranking"
    if not _are_sound_levels(expansion, cuts):
        return False, "the levels are not up to four growing prefixes, with the cut among them"
    capped = ", or max_size" if expansion.max_size else ""
    return True, f"{len(expansion.nodes)} nodes: {rule}{capped}"
