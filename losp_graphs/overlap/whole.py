"""A cover of a whole graph: queries wherever no answer has reached yet, then reassignment."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..adapters import PreparedGraph
from ..checks import MAX_NODES
from ..core.arrays import Ints
from ..core.refinement.stopping import MOST_PAST_GUESS
from ..core.subgraph import allowed_links
from ..query.many import Outcome, run_many
from ..query.plan import Plan
from ..query.single import Query
from .pairs import similar_pairs
from .reassignment import SMALLEST, reassign_nodes

# Queries run in batches that double. Were their sizes to follow `n_jobs`, the answer would too.
FIRST_BATCH = 16
NODES_A_QUERY = 64  # In the largest batch. With more queries, many would find the same community.
# The share of an answer that no earlier one may hold. It keeps their total size linear.
MIN_NEW_SHARE = 0.15
# Where structure is weak, each query would search most of the graph for a large community, and
# find none. So a search ends after two rounds, and is repeated in full only within a budget.
SEARCH_LIMIT = 58
# That budget has so many ranked nodes for each node of the graph, and for each that it finds.
BUDGET_A_NODE = 6
FULL_SEARCHES_AT_ONCE = 4
# Each query next to a hub would read all its neighbours. So queries exclude a node that has more
# than this many, and more than this factor times the root of the number of all edge ends.
LEAST_HUB, HUB_FACTOR = 500, 3

Pair = tuple[int, int]


def _waiting(pairs: Iterable[Pair], is_reached: NDArray[np.bool_]) -> Iterator[Pair]:
    """Yield the pairs of which no answer so far holds a node."""
    return (pair for pair in pairs if not (is_reached[pair[0]] or is_reached[pair[1]]))


def _answers(
    graph: PreparedGraph,
    pairs: Ints,
    hubs: Ints,
    query: Query,
    plan: Plan,
    n_jobs: int | None,
    bar: Any,
) -> list[Ints]:
    """Return the fresh answers to the pairs of which no earlier batch has reached a node."""
    answers, is_reached = [], np.zeros(len(graph), bool)

    def run(query: Query, batch: list[Pair]) -> dict[Pair, Outcome]:
        queries = [query._replace(seeds=list(pair)) for pair in batch]
        with run_many(graph, queries, plan, n_jobs) as outcomes:
            return dict(zip(batch, outcomes, strict=True))

    def accept(outcome: Outcome) -> int:
        nodes = np.array(outcome.nodes)
        fresh = int(np.count_nonzero(~is_reached[nodes]))
        if fresh > MIN_NEW_SHARE * len(nodes):
            answers.append(nodes)
        is_reached[nodes] = True
        bar.update(fresh)
        return fresh

    with_hubs, query = query, query._replace(excluded=(*query.excluded, *hubs.tolist()))
    has_hub = np.isin(pairs, hubs).any(axis=1)
    limit = MAX_NODES if query.prior.expected_size else SEARCH_LIMIT  # A guess is a limit already.
    limited = query._replace(prior=query.prior._replace(search_limit=limit))
    waiting = _waiting(map(tuple, pairs[~has_hub].tolist()), is_reached)
    batch_size, budget = FIRST_BATCH, BUDGET_A_NODE * len(graph)
    largest_batch = len(graph) // NODES_A_QUERY
    while batch := list(islice(waiting, batch_size)):
        outcomes = run(limited, batch)
        for outcome in outcomes.values():
            if outcome.searched < limit:
                accept(outcome)
        cut_short = _waiting(batch, is_reached)
        while budget > 0:
            few = list(islice(cut_short, FULL_SEARCHES_AT_ONCE))
            if not few:
                break
            for outcome in run(query, few).values():
                budget += BUDGET_A_NODE * accept(outcome) - outcome.searched
        for pair in cut_short:
            accept(outcomes[pair])
        batch_size = min(2 * batch_size, max(FIRST_BATCH, largest_batch))
    # A hub's leaves have only each other. Its first answer reaches the hub, so it gets no second.
    for pair in _waiting(map(tuple, pairs[has_hub].tolist()), is_reached):
        accept(run(with_hubs, [pair])[pair])
    bar.update(np.count_nonzero(~is_reached))
    return answers


def cover_of(
    graph: PreparedGraph, query: Query, plan: Plan, n_jobs: int | None, bar: Any
) -> list[Ints]:
    """Return overlapping communities, the largest first. `bar` counts the nodes dealt with."""
    links = allowed_links(graph.csr, query.excluded)
    graph, pairs, counts = graph.without_labels(), similar_pairs(links), np.diff(links.indptr)
    hubs = np.flatnonzero(counts > max(LEAST_HUB, HUB_FACTOR * np.sqrt(links.nnz)))
    most = MOST_PAST_GUESS * query.prior.expected_size / min(1, query.prior.resolution)
    found = _answers(graph, pairs, hubs, query, plan, n_jobs, bar)
    return reassign_nodes(links, found, max(SMALLEST, int(min(query.bound, most or MAX_NODES))))
