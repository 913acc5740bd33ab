"""A query with a caller's answers: how far to read, where to cut, and the corrected ranking."""

from typing import Any

import numpy as np

from ..core.refinement.answers import (
    FAR,
    Answers,
    corrected_sizes,
    is_answered,
    prefixes_given,
    ranks_of,
)
from ..core.refinement.cut import SizePrior, best_cut
from ..core.refinement.rounds import RefinementState
from ..core.refinement.stopping import MAX_RESOLUTION_SIZE, largest_size, probabilities_at
from .search import Result, next_round, read_to_cut

PAST_YES = 4  # Sizes count up to this many times the rank of a member.
# A yes may be wrong, or lie anywhere in a huge graph, so the search for it must have an end.
# It ends at this rank, times the square of the number that are still to be found.
SEARCH_LENGTH = 2000


def _read_until_ranked(
    graph: Any, state: RefinementState, nodes: Any, count: int, end: int
) -> RefinementState:
    """Read on until `count` of the `nodes` have a rank, or `end` nodes have."""
    while (
        state.next_length
        and state.prefixes.length < end
        and np.isfinite(ranks_of(state, nodes)).sum() < count
    ):
        state = next_round(graph, state)
    return state


def _read_to_members(
    graph: Any, state: RefinementState, answers: Answers
) -> tuple[RefinementState, int]:
    """Return the state, and the largest size that the answers leave open.

    That size does not depend on how far the state had been read, so results still nest.
    """
    while not state.prefixes.levels_range:
        state = next_round(graph, state)
    largest, found = state.prefixes.levels_range, 0
    while found < len(answers.yes):
        search = min(SEARCH_LENGTH * (len(answers.yes) - found) ** 2, MAX_RESOLUTION_SIZE)
        end = max(largest, search)
        state = _read_until_ranked(graph, state, answers.yes, found + 1, end)
        if (rank := np.sort(ranks_of(state, answers.yes))[found]) > end:
            break
        largest, found = max(largest, PAST_YES * int(rank)), found + 1
    return state, largest


def cut_by_answers(
    graph: Any, result: Result, answers: Answers, prior: SizePrior, size: int
) -> tuple[Result, SizePrior]:
    """Return `result`, read on and cut in the light of the answers; and the prior of that cut."""
    state, answered_range = _read_to_members(graph, result.state, answers)
    prior, nodes = prior._replace(answered_range=answered_range), np.concatenate(answers)
    state = read_to_cut(graph, state, result.scores, prior, size + len(answers.no)).state
    end = FAR * largest_size(state.prefixes, prior)
    state = _read_until_ranked(graph, state, nodes, len(nodes), end)
    prefixes = prefixes_given(state, answers)
    sizes, probabilities = prefixes.sizes, probabilities_at(prefixes, prior)
    cut = sizes[best_cut(corrected_sizes(state, answers, sizes), probabilities)[0]]
    return read_to_cut(graph, state, result.scores, prior, 0)._replace(cut=int(cut)), prior


def corrected(result: Result, answers: Answers) -> Result:
    """Return `result` with every yes right after the seeds, and with no rank for a no."""
    state, answered = result.state, np.concatenate(answers)
    nodes = np.concatenate((result.nodes, answered[~np.isin(answered, result.nodes)]))
    by_number = nodes.argsort()
    yes = by_number[nodes.searchsorted(answers.yes, sorter=by_number)]
    ranking = np.insert(result.ranking[~is_answered(state, answers)], len(state.seed_weights), yes)
    (cut,) = corrected_sizes(state, answers, np.array([result.cut])).tolist()
    return result._replace(nodes=nodes, ranking=ranking, cut=cut)
