"""`Query`, and `run`, which every function that finds a community goes through."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..adapters.source import Reader
from ..checks import MAX_NODES
from ..core.arrays import Floats, Ints
from ..core.refinement.cut import SizePrior
from ..core.refinement.estimates import estimate
from .among import Among, NarrowedSearch
from .answers import Dialogue, corrected
from .plan import Plan
from .search import Result, read_for_estimates, result_of, search, top

MIN_SEED_WEIGHT = 1e-6  # Of the heaviest seed: a lighter one would be lost in rounding.


class Query(NamedTuple):
    """All that one query asks. Nodes are given by the source's keys."""

    seeds: list[Any]
    by_name: bool = False  # Whether the caller gave names, and so gets names back.
    seed_weights: Mapping[Any, float] = {}
    excluded: tuple[Any, ...] = ()
    answers: Mapping[Any, bool] = {}  # For no seed or excluded node.
    among: Among | None = None
    size: int = 0  # 0 if it is to be found.
    bound: int = MAX_NODES  # On the size. It gives way to the known members.
    prior: SizePrior = SizePrior()
    layer_weights: tuple[float, ...] = ()  # Of each layer in turn. Empty if the seeds decide.
    wants_estimates: bool = False  # Memberships, levels and questions, which take further reading.

    def answered(self, answer: bool) -> list[Any]:
        """Return the nodes that have this answer."""
        return [key for key, given in self.answers.items() if given == answer]

    def known_count(self) -> int:
        """Return the number of known members: the seeds, and the nodes with the answer True."""
        return len(self.seeds) + sum(self.answers.values())

    def size_at(self, cut: int) -> int:
        """Return the community's size, if its boundary is at `cut`."""
        return self.size or min(cut, max(self.bound, self.known_count()))

    def weights_in(self, reader: Reader) -> Floats:
        """Return the seeds' weights, in the order of `reader.numbers`, with a mean of 1."""
        if not self.seed_weights:
            return np.ones(len(self.seeds))
        keys = reader.keys(reader.numbers(self.seeds))
        weights = np.array([self.seed_weights.get(key, 1.0) for key in keys])
        shares: Floats = np.maximum(MIN_SEED_WEIGHT, weights / weights.max())
        return shares / float(shares.mean())


def _with_estimates(query: Query, result: Result) -> Result:
    state, cut = result.state, result.cut
    estimates = estimate(state.prefixes, state.scorer, cut, query.prior)
    if query.among and cut > len(query.seeds):
        # The first nodes to join are often all of other kinds, which leaves just the seeds.
        estimates = estimates._replace(levels=[x for x in estimates.levels if x > len(query.seeds)])
    return result._replace(estimates=estimates)


def run(reader: Reader, query: Query, plan: Plan) -> Result:
    """Answer `query`. The `reader` is a source's, for the nodes that the query excludes."""
    seeds, prior = reader.numbers(query.seeds), query.prior
    narrowed = query.among and NarrowedSearch(reader, query.among, query.by_name, len(seeds))
    begin = narrowed.search if narrowed else partial(search, reader)
    size = query.size + len(query.answered(False)) if query.size else 0
    result = begin(seeds, query.weights_in(reader), plan, prior, size)
    wants_estimates = query.wants_estimates and plan.refine
    if query.answers or wants_estimates:
        dialogue = Dialogue(reader, narrowed, result.state, query.answers)
        result = result_of(dialogue.state, result.scores, result.cut)
        if dialogue.has_evidence():
            result = dialogue.reordered(result, prior)
        elif wants_estimates:
            read = narrowed.read_for_estimates if narrowed else partial(read_for_estimates, reader)
            result = _with_estimates(query, read(result, prior))
        # Once the known members fill the bound, a yes would have no room.
        if query.known_count() < query.bound:
            result = result._replace(questions=dialogue.questions)
    if narrowed:
        result = result._replace(whole=narrowed.whole_ranking())
    if query.answers:
        yes, no = reader.numbers(query.answered(True)), reader.numbers(query.answered(False))
        result = corrected(result, yes, no)
    return result


def community(query: Query, result: Result) -> Ints:
    """Return the numbers of the community's nodes, in ranked order."""
    return top(result, query.size_at(result.cut))
