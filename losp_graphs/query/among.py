"""A query that passes through every node, but returns, counts and asks about only some.

The ranking grows as it always does. The rest of the query sees it without the other nodes, so
sizes, guesses, answers and estimates need no rules of their own.
"""

from collections.abc import Callable, Mapping, Set
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..adapters import PreparedGraph, Source
from ..adapters.labels import kind_of, plain
from ..adapters.lazy.source import LazySource
from ..adapters.source import Reader, is_collection, is_vertex
from ..checks import argument, suggestion
from ..core.arrays import Floats, Ints, kept_counts
from ..core.refinement.cut import SizePrior
from ..core.refinement.rounds import RefinementState, final_ranking
from ..core.refinement.stopping import MAX_BLIND_SEARCH, ScoredPrefixes
from .plan import Plan
from .search import Result, next_round, read_for_estimates, read_to_cut, search

# The search for more of them ends at `MAX_BLIND_SEARCH` nodes, and this many for each one found.
RANKED_PER_FOUND = 10
# The scorer was fitted where each node of another kind is a mistake, so it cuts too soon. Each
# candidate therefore gains by its size to a power: the share of such nodes, up to this.
MOST_TILT = 0.6


class Among(NamedTuple):
    """Which nodes may be returned."""

    test: Callable[[Any], Any]  # Of a label.
    by_name: bool | None = None  # Whether it takes nodes' names. By default, as the seeds were.

    def allows(self, reader: Reader, nodes: Ints, by_name: bool) -> NDArray[np.bool_]:
        """Return whether each of `nodes` may be returned, to seeds that were given `by_name`."""
        labels = reader.labels(nodes, by_name if self.by_name is None else self.by_name)
        return np.fromiter(map(bool, map(self.test, labels)), bool, len(labels))


def _is_of_kind(kind: Any, node: Any) -> bool:
    return bool(kind_of(node) == kind)


def _of_kind(source: Source, kind: Any, seed: Any) -> Among:
    known = source.kinds if isinstance(source, PreparedGraph) else None
    if not (known or (known is None and kind_of(seed) is not None)):
        raise ValueError(
            f"among={kind!r} is taken as the name of a kind, but the nodes are not pairs of a kind "
            "and a value, as kinds= makes them; give a collection of nodes, or a function of a node"
        )
    if known and kind not in known:
        hint = suggestion(kind, map(str, known))
        raise ValueError(f"no node is of the kind {kind!r}{hint}; the kinds are {known[:12]}")
    return Among(partial(_is_of_kind, kind), False)


def checked_among(source: Source, among: Any, seed: Any) -> Among:
    """Return the argument `among`, without reading more of the graph. `seed` is a seed's key."""
    if not is_collection(among):
        return Among(among) if callable(among) else _of_kind(source, among, seed)
    # A set may be huge, and is used as it is.
    nodes: Any = among
    if isinstance(among, Mapping) or not isinstance(among, Set | range):
        listed = source.listed(among, "allowed node")
        nodes = frozenset(node.index if is_vertex(node) else plain(node) for node in listed)
    if isinstance(source, LazySource) or not nodes:
        return Among(nodes.__contains__, False)
    some = list(islice((node for node in nodes if node in source), 20))
    if not some:
        raise source.absence([next(iter(nodes))], None, "node", "; nor is any other of among")
    return Among(nodes.__contains__, source.resolve(some).by_name)


def check_answers_among(source: Source, among: Among, members: list[Any], by_name: bool) -> None:
    """Refuse the answer True for a node that may not be returned."""
    for key in members:
        reader = source.reader()
        number = reader.numbers([key])
        if not among.allows(reader, number, by_name)[0]:
            raise ValueError(
                f"{reader.labels(number, by_name)[0]!r} has the answer True, but among does not "
                "allow it; to use a member of another kind, make it a seed"
            )


def ranking_up_to(whole: Ints, kept: Ints) -> Ints:
    """Return the `whole` ranking up to the last of `kept`."""
    return whole[: 1 + np.flatnonzero(np.isin(whole, kept))[-1]]


def _narrowed_prefixes(state: RefinementState, is_kept: NDArray[np.bool_]) -> ScoredPrefixes:
    """Return the candidates by their kept nodes. Those that come to the same set are merged."""
    whole, sizes = state.prefixes, kept_counts(is_kept, state.prefixes.sizes)
    is_first = np.diff(sizes, prepend=0) > 0
    firsts, group = np.flatnonzero(is_first), is_first.cumsum() - 1
    # Once the cut's search has ended, no later round may add to an earlier candidate.
    rounds = np.repeat(np.arange(len(state.rounds)), [len(own.sizes) for own in state.rounds])
    rounds[whole.sizes <= whole.cut_range] = 0
    logits = np.where(rounds == rounds[firsts][group], whole.logits, -np.inf)
    likeliest = np.lexsort((-logits, group))[firsts]
    ranges = np.array([whole.length, whole.cut_range, whole.levels_range])
    length, cut_range, levels_range = kept_counts(is_kept, ranges).tolist()
    tilt = min(MOST_TILT, 1 - cut_range / whole.cut_range)
    merged = np.logaddexp.reduceat(logits, firsts) + tilt * np.log(sizes[firsts])
    features = whole.features[likeliest]
    return ScoredPrefixes(sizes[firsts], features, merged, length, cut_range, levels_range)


class NarrowedSearch:
    """One query's search. It stands in for the graph in the steps that read on."""

    def __init__(self, reader: Reader, among: Among, by_name: bool, seed_count: int) -> None:
        self._reader, self._allows = reader, partial(among.allows, reader, by_name=by_name)
        self._seed_count = seed_count
        self._is_kept: dict[int, bool] = {}  # By position in the region.

    def _kept(self, nodes: Ints, ranking: Ints) -> NDArray[np.bool_]:
        """Return which of the `ranking` stay. The caller's test sees each node once."""
        ranked, known = ranking.tolist(), self._is_kept
        fresh = [at for at in ranked if at >= self._seed_count and at not in known]
        known.update(zip(fresh, self._allows(nodes[fresh]).tolist(), strict=True))
        return np.array([known.get(at, True) for at in ranked])

    def _may_go_on(self, is_kept: NDArray[np.bool_]) -> bool:
        return bool(len(is_kept) < MAX_BLIND_SEARCH + RANKED_PER_FOUND * is_kept.sum())

    def _narrowed_state(self) -> RefinementState:
        state = self._whole.state
        ranking = final_ranking(state)
        is_kept = self._kept(state.region.nodes, ranking)
        prefixes = _narrowed_prefixes(state, is_kept)
        if not self._may_go_on(is_kept):
            state = state._replace(next_length=0)
            prefixes = prefixes._replace(levels_range=prefixes.levels_range or prefixes.length)
        return state._replace(ranking=ranking[is_kept], prefixes=prefixes)

    def search(
        self, seeds: Ints, seed_weights: Floats, plan: Plan, prior: SizePrior, size: int
    ) -> Result:
        """Return what `search` does, with sizes that count only the kept nodes."""
        plain_search = partial(search, self._reader, seeds, seed_weights, plan, SizePrior())
        self._whole = whole = plain_search(size)
        if plan.refine:
            return read_to_cut(self, self._narrowed_state(), whole.scores, prior, size)
        is_kept, wanted = self._kept(whole.nodes, whole.ranking), size
        while is_kept.sum() < size and wanted <= len(is_kept) and self._may_go_on(is_kept):
            wanted = 2 * len(is_kept)
            self._whole = whole = plain_search(wanted)
            is_kept = self._kept(whole.nodes, whole.ranking)
        return whole._replace(ranking=whole.ranking[is_kept], cut=int(is_kept[: whole.cut].sum()))

    def next_round(self) -> RefinementState:
        """Run another round, and return the narrowed state."""
        state = next_round(self._reader, self._whole.state)
        self._whole = self._whole._replace(ranking=final_ranking(state), state=state)
        return self._narrowed_state()

    def read_for_estimates(self, result: Result, prior: SizePrior) -> Result:
        """Read on as far as a plain query would, and not until there are as many kept nodes."""
        cut = len(ranking_up_to(self._whole.ranking, result.ranking[: result.cut]))
        self._whole = read_for_estimates(self._reader, self._whole._replace(cut=cut), SizePrior())
        state = self._narrowed_state()
        return result._replace(nodes=state.region.nodes, ranking=state.ranking, state=state)

    def whole_ranking(self) -> Ints:
        """Return the ranking with the nodes that it only passed through."""
        return self._whole.ranking


def shortfall(result: Result, size: int, prior: SizePrior) -> str:
    """Return a warning if `among` left fewer nodes than were asked for, or none but the seeds."""
    wanted = size or prior.expected_size
    seed_count, count, whole = len(result.state.seed_weights), len(result.ranking), result.whole
    if whole is None or count >= max(wanted, seed_count + 1) or len(whole) <= count:
        return ""
    further = "" if wanted else f", or to look further, give {argument('size')}"
    return (
        f"among allows only {count - seed_count:,} of the {len(whole) - seed_count:,} nodes that "
        f"the search reached from the seeds; check that it names nodes as the graph does{further}"
    )
