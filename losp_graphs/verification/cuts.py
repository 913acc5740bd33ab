"""Checks of the cut and the levels."""

from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints
from ..results.expansion import Expansion
from .conductances import positions, prefix_conductances
from .ranking import as_grown, membership_faults, ranking_faults
from .scores import CheckResult, scored_edges

TOLERANCE = 1e-8
NEARBY = 1.12  # The cut may move by this factor, to a likelier size.
PLAIN_BOUNDARY = 1 / 3  # After answers, it moves only to a size that is likelier than this.


def _first_minimum(sweep: Floats, start: int, beta: float) -> int:
    """Return the size at the first low point whose unbroken rise passes `beta` times it."""
    curve = sweep[start - 1 :]
    lows = [0, *(np.flatnonzero(curve[1:] < curve[:-1] * (1 - 1e-10)) + 1)]
    for low, end in zip(lows, [*lows[1:], len(curve)], strict=True):
        if curve[low:end].max() > beta * curve[low] * (1 + 1e-10):
            break
    return start + int(low)


def _best_expected_overlap(sizes: Ints, probabilities: Floats) -> list[int]:
    """Return the sizes whose expected F1 against the likely prefixes is highest, or nearly."""
    likely, weights = sizes[probabilities > 0], probabilities[probabilities > 0]
    expected = np.array([weights @ (np.minimum(k, likely) / (k + likely)) for k in sizes])
    return list(sizes[expected >= expected.max() - TOLERANCE])


def _likeliest_nearby(sizes: Ints, probabilities: Floats, size: int) -> list[int]:
    """Return the likeliest sizes close to `size`."""
    near = np.maximum(sizes, size) <= NEARBY * np.minimum(sizes, size)
    return list(sizes[near & (probabilities >= probabilities[near].max() - TOLERANCE)])


def _paper_cut(expansion: Expansion) -> int:
    """Return the paper's cut. It is made in its own sample, before a large `size` widens that."""
    ranking, sweep = as_grown(expansion).ranking, np.asarray(expansion.sweep)
    if len(expansion.sample) > expansion._scored or len(ranking) > len(sweep):
        edges, order = scored_edges(expansion), positions(expansion, ranking[: expansion._scored])
        sweep = prefix_conductances(edges, order, edges.sum(axis=1))[0].clip(0, 1).round(12)
    start = 1 + max(at for at, node in enumerate(ranking) if node in expansion.seeds)
    cut = _first_minimum(sweep, start, expansion.options["beta"])
    return len(set(ranking[:cut]).intersection(expansion.ranking))


def _allowed_cuts(expansion: Expansion) -> tuple[str, list[int]]:
    """Return the rule that cuts the ranking, and the sizes that it allows: several, at a tie."""
    if expansion._candidates is None:
        return "the first confirmed minimum", [_paper_cut(expansion)]
    (sizes, probabilities), before = expansion._candidates, expansion._uncorrected
    if before is not None and before.f1 is not None:
        rule = "the highest F1 to expect"
        cuts: list[int] = (1 + np.flatnonzero(before.f1 >= before.f1.max() - TOLERANCE)).tolist()
        plain = before.sizes[probabilities > PLAIN_BOUNDARY].tolist()
        cuts = [k for k in plain if max(k, cuts[0]) <= NEARBY * min(k, cuts[0])] or cuts
    else:
        rule, sizes = "the highest expected overlap", sizes if before is None else before.sizes
        cuts = _best_expected_overlap(sizes, probabilities)
        cuts = [k for size in cuts for k in _likeliest_nearby(sizes, probabilities, size)]
    if before is not None:
        yes, no = expansion._members, expansion._non_members
        cuts = [len(yes.union(before.ranking[:cut]) - no) for cut in cuts]
    return rule, cuts


def _prefix(expansion: Expansion, size: int) -> set[Any]:
    others = [node for node in expansion.ranking if node not in expansion.seeds]
    return {*expansion.seeds, *others[: size - len(expansion.seeds)]}


def _candidate_faults(expansion: Expansion) -> Iterator[str]:
    if expansion._candidates is None:
        return
    sizes, probabilities = expansion._candidates
    if sizes[-1] > len(expansion.ranking):
        yield f"the ranking ends before the candidate of {sizes[-1]} nodes"
    if not (probabilities.min() >= -TOLERANCE and abs(probabilities.sum() - 1) <= TOLERANCE):
        yield "the candidates' probabilities are not a distribution"


def _community_faults(expansion: Expansion, rule: str, cuts: list[int]) -> Iterator[str]:
    if expansion.size is not None:
        sizes = [min(expansion.size, len(expansion.ranking))]
    else:
        bound = expansion.options["size_bound"]
        known_count = len(expansion.seeds) + len(expansion._members)
        sizes = [min(size, max(known_count, bound or size)) for size in cuts]
    sizes = [min(size, expansion.max_size or size) for size in sizes]
    if len(expansion.nodes) not in sizes:
        yield f"{rule} is at {sizes[0]} nodes, not {len(expansion.nodes)}"
    if expansion.nodes != _prefix(expansion, len(expansion.nodes)):
        yield "the community is not the seeds and the top of the ranking"


def _level_faults(expansion: Expansion, cuts: list[int]) -> Iterator[str]:
    levels = expansion.levels
    if len(levels) > 4 or not all(smaller < larger for smaller, larger in pairwise(levels)):
        yield "the levels are not up to four nested sets, smallest first"
    if any(level != _prefix(expansion, len(level)) for level in levels):
        yield "a level is not the seeds and the top of the ranking"
    if not all(expansion._members <= level for level in levels):
        yield "a level lacks a node with the answer True"
    if set(cuts).isdisjoint(map(len, levels)):
        yield "the cut is not among the levels"


def boundary(expansion: Expansion) -> CheckResult:
    """Check that the community and its levels top a whole ranking, cut where the rule says."""
    faults = [ranking_faults(expansion), membership_faults(expansion), _candidate_faults(expansion)]
    fault = next(chain(*faults), None)
    if fault:
        return False, fault
    rule, cuts = _allowed_cuts(expansion)
    rule = rule if expansion.size is None else "the size that was asked for"
    faults = [_community_faults(expansion, rule, cuts), _level_faults(expansion, cuts)]
    fault = next(chain(*faults), None)
    if fault:
        return False, fault
    capped = ", or max_size" if expansion.max_size else ""
    return True, f"{len(expansion.nodes)} nodes: {rule}{capped}"
