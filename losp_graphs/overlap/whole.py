"""A cover of a whole graph: queries wherever no answer has reached yet, then reassignment."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from ..adapters import Snapshot
from ..adapters.source import Resolved
from ..core.arrays import Ints
from ..query.many import Job, running
from ..query.seeds import Hints
from .pairs import similar_pairs
from .reassignment import reassign_nodes

# Queries run in batches that double. Were their sizes to follow `n_jobs`, the answer would too.
FIRST_BATCH = 16
# The share of an answer that no earlier one may hold. It keeps their total size linear.
MIN_NEW_SHARE = 0.15


def _links(graph: Snapshot, excluded: tuple[int, ...]) -> sparse.csr_array:
    indptr, indices, weights = graph.csr
    is_allowed = np.ones(len(graph))
    is_allowed[list(excluded)] = 0
    data = weights if len(weights) else np.ones(len(indices))
    mask = sparse.diags_array(is_allowed)
    return mask @ sparse.csr_array((data, indices.view(np.int32), indptr), mask.shape) @ mask


def _answers(
    graph: Snapshot, pairs: Ints, job: Job, hints: Hints, n_jobs: int | None, bar: Any
) -> Iterator[Ints]:
    """Yield the fresh answers to the pairs of which no earlier batch has reached a node."""
    is_reached, batch_size = np.zeros(len(graph), bool), FIRST_BATCH
    waiting = (pair for pair in pairs.tolist() if not (is_reached[pair[0]] or is_reached[pair[1]]))
    while batch := [Resolved(pair, False) for pair in islice(waiting, batch_size)]:
        with running(job, hints, graph, batch, n_jobs, False) as answers:
            for found, _ in answers:
                nodes = np.array(found)
                fresh = np.count_nonzero(~is_reached[nodes])
                if fresh > MIN_NEW_SHARE * len(nodes):
                    yield nodes
                is_reached[nodes] = True
                bar.update(fresh)
        batch_size *= 2
    bar.update(np.count_nonzero(~is_reached))


def cover_of(graph: Snapshot, job: Job, hints: Hints, n_jobs: int | None, bar: Any) -> list[Ints]:
    """Return overlapping communities, the largest first. `bar` counts the nodes dealt with."""
    links = _links(graph, hints.excluded)
    found = list(_answers(graph.without_labels(), similar_pairs(links), job, hints, n_jobs, bar))
    return reassign_nodes(links, found, job.limit)
