"""Making a result obey the answers: each yes follows the seeds, and each no has no rank."""

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, Ints, kept_counts
from ..core.refinement.estimates import Estimates
from .search import Result


def _corrected_f1(
    estimates: Estimates, is_answered: NDArray[np.bool_], yes_count: int, cut: int
) -> Floats:
    """Return the F1 of each prefix, with the answers in place of those nodes' memberships."""
    sizes, hits = np.arange(1, len(is_answered) + 1), np.cumsum(estimates.membership)
    # F1 = 2 * hits / (size + hits + missed), which gives the members that a prefix misses.
    missed = 2 * hits / estimates.f1 - sizes - hits
    replaced = np.cumsum(estimates.membership * is_answered)
    hits, missed = hits - replaced + yes_count, missed - (replaced[-1] - replaced)
    sizes = kept_counts(~is_answered, sizes) + yes_count
    f1 = np.minimum(1, 2 * hits / (sizes + hits + np.maximum(0, missed)))
    # Where several prefixes come to the same set, the estimate nearest the cut is the best.
    bounds = sizes.searchsorted(np.arange(1, sizes[-1] + 2))
    by_size: Floats = f1[np.maximum(bounds[:-1], np.minimum(cut, bounds[1:]) - 1)]
    return by_size


def corrected(result: Result, members: Ints, others: Ints) -> Result:
    """Return `result` with these `members` and without these `others`. The rest do not move."""
    answered = np.concatenate((members, others))
    is_answered = np.isin(result.nodes[result.ranking], answered)
    nodes = np.concatenate((result.nodes, answered[~np.isin(answered, result.nodes)]))
    by_number = nodes.argsort()
    yes = by_number[nodes.searchsorted(members, sorter=by_number)]
    ranking = np.insert(result.ranking[~is_answered], len(result.state.seed_weights), yes)

    def corrected_sizes(sizes: Ints | list[int]) -> Ints:
        return kept_counts(~is_answered, np.asarray(sizes)) + len(yes)

    estimates = result.estimates
    if estimates is not None:
        sizes, probabilities = estimates.candidates
        estimates = estimates._replace(
            f1=_corrected_f1(estimates, is_answered, len(yes), result.cut),
            membership=np.append(np.ones(len(yes)), estimates.membership[~is_answered]),
            levels=np.unique(corrected_sizes(estimates.levels)).tolist(),
            candidates=(corrected_sizes(sizes), probabilities),
        )
    cut = int(corrected_sizes([result.cut])[0])
    return result._replace(
        nodes=nodes, ranking=ranking, cut=cut, estimates=estimates, uncorrected=result
    )
