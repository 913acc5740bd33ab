"""A query with a caller's answers, or with a question for the caller.

What an answer tells depends on who picked the node. A no to our question says that the community
may be smaller. A no about a mistake that the caller noticed does not, since any long list has some.
The caller gives both in one mapping. But our questions follow from the seeds and the earlier
replies, so the dialogue can be run again: an answer is a *reply* if its node comes up in it.

The dialogue ignores what the caller says of the size, and the order of the mapping. So the same
answers always give the same ranking. In the end `corrected` makes the result obey them all: each
yes follows the seeds, and each no has no rank.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..adapters import PreparedGraph
from ..adapters.source import Reader
from ..core.arrays import Floats, Ints, kept_counts
from ..core.refinement.belief import Belief, cut_by_chances, order_of
from ..core.refinement.cut import SizePrior
from ..core.refinement.estimates import Estimates
from ..core.refinement.likeness import signals_of
from ..core.refinement.rounds import RankingConstants, RefinementState, final_ranking
from ..core.refinement.stopping import MAX_RESOLUTION_SIZE, cut_of, largest_size
from ..core.subgraph import induce
from ..features.linking import FEATURES
from .among import NarrowedSearch, ranking_up_to
from .search import Result, next_round

# A caller may pass over so many questions in all, and so many more for each yes. Without a limit,
# many corrections would look like a dialogue in which every member was passed over.
SKIPS, SKIPS_PER_YES = 4, 2
# Corrections may meet so many of our questions by chance: for each other no, and for each skip.
# Replies that are all noes count only if they are more.
CHANCE_PER_NO, CHANCE_PER_SKIP = 0.5, 2
NODES_PER_REPLY = 12  # The belief holds at least so many, so that good questions do not run out.
PAST_MEMBER = 3  # It reaches to this many times the rank of a member that the caller picked.
# Such a member may lie anywhere in a huge graph, so the search for it must have an end.
# It ends at this rank, times the square of the number that are still to be found.
SEARCH_LENGTH = 2000


def signals_for(
    reader: Reader, ranked: Ints, seed_count: int, constants: RankingConstants
) -> Floats:
    """Return the signals of the `ranked` nodes, with the weights damped as the ranking has them."""
    subgraph = induce(reader.fetch(ranked), ranked, 1 - constants.weight_damping)
    return signals_of(subgraph, seed_count)


def readers_of_parts(reader: Reader) -> list[Reader]:
    """Return one for the links of the features and one for the edges, if the query reads both."""
    if not (isinstance(reader, PreparedGraph) and reader.layer_rows):
        return []
    weights = np.array(list(reader.layer_weights.values()))
    are_features = np.array([name == FEATURES for name in reader.layer_weights])
    parts = [weights * are_features, weights * ~are_features]
    return list(map(reader.weighted_reader, parts)) if all(map(np.any, parts)) else []


class Dialogue:
    """One query's answers, and what they tell. Nodes are given by their places in the ranking."""

    def __init__(
        self,
        reader: Reader,
        narrowed: NarrowedSearch | None,
        state: RefinementState,
        answers: Mapping[Any, bool],
    ) -> None:
        self._reader, self._narrowed, self.state = reader, narrowed, state
        self._seed_count = len(state.seed_weights)
        # By key. Labels without an order tie by their numbers, so numbering these would move ties.
        self._answers = answers
        self._replies: dict[int, bool] = {}
        self._members: list[int] = []  # Those that the caller picked.
        self._shown = np.empty(0, np.int64)  # The community from which the caller picked them.
        # A guess at the size may have ended the search early. A first question does not undo that.
        while answers and not self.state.prefixes.cut_range:
            self._read_on()
        prefixes = self.state.prefixes
        self._belief: Belief = self._believe(self._signals(prefixes.cut_range or prefixes.length))
        self.questions = self._replay()
        self._learn_members()

    def has_evidence(self) -> bool:
        """Return whether any answer tells of other nodes than its own."""
        return bool(self._replies or self._members)

    def _read_on(self) -> None:
        self.state = next_round(self._narrowed or self._reader, self.state)

    def _nodes(self) -> Ints:
        nodes: Ints = self.state.region.nodes[final_ranking(self.state)]
        return nodes

    def _keys(self, places: list[int]) -> list[Any]:
        return self._reader.keys(self.state.region.nodes[self.state.ranking[places]])

    def _signals(self, length: int, reader: Reader | None = None) -> Floats:
        """Return those of the first `length` nodes, or of all if they are fewer."""
        while self.state.next_length and self.state.prefixes.length < length:
            self._read_on()
        ranking = passed = final_ranking(self.state)[:length]
        if self._narrowed:  # They may be linked only through the nodes ranked among them.
            passed = ranking_up_to(self._narrowed.whole_ranking(), ranking)
        nodes = self.state.region.nodes[passed]
        signals = signals_for(reader or self._reader, nodes, self._seed_count, self.state.constants)
        return signals[np.isin(passed, ranking)] if self._narrowed else signals

    def _believe(self, signals: Floats) -> Belief:
        """Return a belief about the nodes of `signals`, after all the evidence so far."""
        is_whole = not self.state.next_length and len(signals) == self.state.prefixes.length
        belief = Belief(self.state.prefixes, signals, is_whole)
        for place, is_member in self._replies.items():
            belief.learn_reply(place, is_member)
        is_shown = np.bincount(self._shown, minlength=len(signals)) > 0
        for place in self._members:
            belief.learn_member(place, is_shown)
        return belief

    def _widen_if_cramped(self) -> None:
        length = len(self._belief)
        may_read_on = self.state.prefixes.cut_range and length < MAX_RESOLUTION_SIZE
        if self._belief.is_whole or not may_read_on:
            return
        needed = self._seed_count + NODES_PER_REPLY * len(self._replies)
        if length < needed or self._belief.is_cramped():
            self._belief = self._believe(self._signals(2 * length))

    def _replay(self) -> Ints:
        """Ask our questions for as long as they have answers. Return the next ones, best first."""
        answers, replies = self._answers, self._replies
        skipped: list[int] = []
        sure_count = 0
        while True:
            self._widen_if_cramped()
            places = [place for place in self._belief.questions().tolist() if place not in skipped]
            skips = min(SKIPS, SKIPS + SKIPS_PER_YES * sum(replies.values()) - len(skipped))
            nodes = self._keys(places[: skips + 1])
            at = next((at for at, node in enumerate(nodes) if node in answers), None)
            if at is None:
                break
            place, is_member = places[at], answers[nodes[at]]
            skipped += places[:at]
            replies[place] = is_member
            self._belief.learn_reply(place, is_member)
            # A no about a runner-up may well be a correction, unless the dialogue goes on from it.
            if is_member or at == 0:
                sure_count = len(replies)

        other_noes = list(answers.values()).count(False) - sure_count
        by_chance = CHANCE_PER_NO * other_noes + CHANCE_PER_SKIP * len(skipped)
        if not any(replies.values()) and sure_count <= by_chance:
            sure_count = 0
        if sure_count < len(replies):
            self._replies = dict(list(replies.items())[:sure_count])
            self._belief = self._believe(self._belief.signals)
        pairs = zip(places, self._keys(places), strict=True)
        unanswered = [place for place, node in pairs if node not in answers]
        # What seems to have been passed over may never have been asked, so it comes first.
        return self.state.ranking[skipped + unanswered]

    def _places_of(self, nodes: Ints) -> Ints:
        """Read on to the `nodes`, and return the places of those that are near enough, ascending.

        Which those are does not depend on how far the ranking had been read, so results nest.
        """
        places = np.flatnonzero(np.isin(self._nodes(), nodes))
        found, reach = 0, len(self._belief)
        while found < len(nodes):
            end = max(reach, min(SEARCH_LENGTH * (len(nodes) - found) ** 2, MAX_RESOLUTION_SIZE))
            if found < len(places) and places[found] < end:
                found, reach = found + 1, max(reach, PAST_MEMBER * int(places[found]))
            elif self.state.next_length and self.state.prefixes.length < end:
                self._read_on()
                places = np.flatnonzero(np.isin(self._nodes(), nodes))
            else:
                break
        return places[:found]

    def _learn_members(self) -> None:
        """Learn from each yes that is no reply. The other noes only take their nodes out."""
        replied = set(self._keys(list(self._replies)))
        picked = [key for key, is_yes in self._answers.items() if is_yes and key not in replied]
        places = self._places_of(self._reader.numbers(picked)).tolist() if picked else []
        if not places:
            return
        if self._replies:
            chances = self._belief.chances(SizePrior())
            order = order_of(chances)
            self._shown = order[: cut_by_chances(chances, order, len(order))[0]]
        else:
            self._shown = np.arange(cut_of(self.state.prefixes, SizePrior()))
        self._members = places
        signals, length = self._belief.signals, PAST_MEMBER * places[-1]
        if length > len(signals):
            signals = self._signals(length)
        self._belief = self._believe(signals)

    def _likeliest_belief(self) -> Belief:
        """Return the belief, or one that stresses the features or the edges if the answers do."""
        beliefs, signals = [self._belief], self._belief.signals
        for reader in readers_of_parts(self._reader):
            stressed = np.hstack([signals, self._signals(len(signals), reader)])
            beliefs.append(self._believe(stressed * np.sqrt(0.5)))
        return max(beliefs, key=Belief.evidence)

    def reordered(self, result: Result, prior: SizePrior) -> Result:
        """Return `result` in the order that the evidence gives, and cut under `prior`."""
        belief, ranking = self._likeliest_belief(), final_ranking(self.state)
        chances = belief.chances(SizePrior())
        order = order_of(chances)
        if prior != SizePrior():
            # The nodes that only a guess brings into question keep their order.
            length = min(len(ranking), max(len(belief), largest_size(self.state.prefixes, prior)))
            order = np.append(order, np.arange(len(belief), length))
            belief = self._believe(np.pad(belief.signals, [(0, length - len(belief)), (0, 0)]))
            chances = belief.chances(prior)
        ranking = np.append(ranking[order], ranking[len(belief) :])
        cut, estimates = cut_by_chances(chances, order, len(ranking))
        return result._replace(ranking=ranking, cut=cut, estimates=estimates)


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
