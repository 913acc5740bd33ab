"""A cover of a whole graph: queries wherever no answer has reached yet, then reassignment."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..adapters import Snapshot
from ..adapters.source import Resolved
from ..core.arrays import MAX_NODES, Ints
from ..query.many import Job, Outcome, running
from ..query.seeds import Hints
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

Pair = tuple[int, int]


def _links(graph: Snapshot, excluded: tuple[int, ...]) -> sparse.csr_array:
    indptr, indices, weights = graph.csr
    is_allowed = np.ones(len(graph))
    is_allowed[list(excluded)] = 0
    data = weights if len(weights) else np.ones(len(indices))
    mask = sparse.diags_array(is_allowed)
    return mask @ sparse.csr_array((data, indices.view(np.int32), indptr), mask.shape) @ mask


def _waiting(pairs: Iterable[Pair], is_reached: NDArray[np.bool_]) -> Iterator[Pair]:
    """Yield the pairs of which no answer so far holds a node."""
    return (pair for pair in pairs if not (is_reached[pair[0]] or is_reached[pair[1]]))


def _answers(
    graph: Snapshot, pairs: Ints, job: Job, hints: Hints, n_jobs: int | None, bar: Any
) -> list[Ints]:
    """Return the fresh answers to the pairs of which no earlier batch has reached a node."""
    answers, is_reached = [], np.zeros(len(graph), bool)

    def run(job: Job, batch: list[Pair]) -> dict[Pair, Outcome]:
        queries = [Resolved(list(pair), False) for pair in batch]
        with running(job, hints, graph, queries, n_jobs, False) as outcomes:
            return dict(zip(batch, outcomes, strict=True))

    def accept(outcome: Outcome) -> int:
        nodes = np.array(outcome.nodes)
        fresh = int(np.count_nonzero(~is_reached[nodes]))
        if fresh > MIN_NEW_SHARE * len(nodes):
            answers.append(nodes)
        is_reached[nodes] = True
        bar.update(fresh)
        return fresh

    scale = job.plan.scale
    limit = MAX_NODES if scale.expected_size else SEARCH_LIMIT  # A guess is a limit already.
    limited = job._replace(plan=job.plan._replace(scale=scale._replace(search_limit=limit)))
    waiting = _waiting(map(tuple, pairs.tolist()), is_reached)
    batch_size, budget = FIRST_BATCH, BUDGET_A_NODE * len(graph)
    # The answers of ``refine=False`` never change, so neither do its batches.
    largest_batch = len(graph) // (NODES_A_QUERY if job.plan.options["refine"] else 1)
    while batch := list(islice(waiting, batch_size)):
        outcomes = run(limited, batch)
        for outcome in outcomes.values():
            if outcome.searched < limit:
                accept(outcome)
        cut_short = _waiting(batch, is_reached)
        while budget > 0 and (few := list(islice(cut_short, FULL_SEARCHES_AT_ONCE))):
            for outcome in run(job, few).values():
                budget += BUDGET_A_NODE * accept(outcome) - outcome.searched
        for pair in cut_short:
            accept(outcomes[pair])
        batch_size = min(2 * batch_size, max(FIRST_BATCH, largest_batch))
    bar.update(np.count_nonzero(~is_reached))
    return answers


def cover_of(graph: Snapshot, job: Job, hints: Hints, n_jobs: int | None, bar: Any) -> list[Ints]:
    """Return overlapping communities, the largest first. `bar` counts the nodes dealt with."""
    links = _links(graph, hints.excluded)
    found = _answers(graph.without_labels(), similar_pairs(links), job, hints, n_jobs, bar)
    if not job.plan.options["refine"]:  # There, an answer that is only its seeds does not count.
        found = [nodes for nodes in found if len(nodes) >= SMALLEST]
    return reassign_nodes(links, found, job.limit)
