"""A query with a caller's answers: how far to read, where to cut, and the corrected ranking."""

from typing import Any

import numpy as np

from ..core.refinement.answers import (
    FAR,
    Answers,
    corrected_sizes,
    is_answered,
    logits_given,
    ranks_of,
)
from ..core.refinement.cut import Scale, best_cut
from ..core.refinement.rounds import (
    MAX_RESOLUTION_SIZE,
    RefinementState,
    chances_at,
    largest_size,
)
from .single import Ranking, next_round, read_to_cut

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
        and state.scored < end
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
    while not state.levels_range:
        state = next_round(graph, state)
    largest, found = state.levels_range, 0
    while found < len(answers.yes):
        search = min(SEARCH_LENGTH * (len(answers.yes) - found) ** 2, MAX_RESOLUTION_SIZE)
        end = max(largest, search)
        state = _read_until_ranked(graph, state, answers.yes, found + 1, end)
        if (rank := np.sort(ranks_of(state, answers.yes))[found]) > end:
            break
        largest, found = max(largest, PAST_YES * int(rank)), found + 1
    return state, largest


def cut_by_answers(
    graph: Any, found: Ranking, answers: Answers, scale: Scale, wanted: int
) -> tuple[Ranking, Scale]:
    """Return `found`, read on and cut in the light of the answers; and the scale of that cut."""
    state, answered_range = _read_to_members(graph, found.state, answers)
    scale, nodes = scale._replace(answered_range=answered_range), np.concatenate(answers)
    state = read_to_cut(graph, state, found.scores, scale, wanted + len(answers.no)).state
    state = _read_until_ranked(graph, state, nodes, len(nodes), FAR * largest_size(state, scale))
    chances = chances_at(state._replace(logits=logits_given(state, answers)), scale)
    cut = state.sizes[best_cut(corrected_sizes(state, answers, state.sizes), chances)[0]]
    return read_to_cut(graph, state, found.scores, scale, 0)._replace(cut=int(cut)), scale


def corrected(found: Ranking, answers: Answers) -> Ranking:
    """Return `found` with every yes right after the seeds, and with no rank for a no."""
    if not answers.are_given():
        return found
    state, answered = found.state, np.concatenate(answers)
    nodes = np.concatenate((found.nodes, answered[~np.isin(answered, found.nodes)]))
    by_number = nodes.argsort()
    yes = by_number[nodes.searchsorted(answers.yes, sorter=by_number)]
    order = np.insert(found.order[~is_answered(state, answers)], len(state.seed_weights), yes)
    (cut,) = corrected_sizes(state, answers, np.array([found.cut])).tolist()
    return found._replace(nodes=nodes, order=order, cut=cut)
