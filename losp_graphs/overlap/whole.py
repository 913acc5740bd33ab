"""A cover of a whole graph: queries wherever no answer has reached yet, and then settling."""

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
from .settling import settled

# Queries run in waves that double. Their sizes must not follow `n_jobs`, or the answer would.
FIRST_WAVE = 16
# The share of an answer that no earlier one may hold. It keeps their total size linear.
FRESH = 0.15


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
    """Yield the fresh answers to the pairs of which no earlier wave has reached a node."""
    is_reached, wave_size = np.zeros(len(graph), bool), FIRST_WAVE
    waiting = (pair for pair in pairs.tolist() if not (is_reached[pair[0]] or is_reached[pair[1]]))
    while wave := [Resolved(pair, False) for pair in islice(waiting, wave_size)]:
        with running(job, hints, graph, wave, n_jobs, False) as answers:
            for found, _ in answers:
                nodes = np.array(found)
                fresh = np.count_nonzero(~is_reached[nodes])
                if fresh > FRESH * len(nodes):
                    yield nodes
                is_reached[nodes] = True
                bar.update(fresh)
        wave_size *= 2
    bar.update(np.count_nonzero(~is_reached))


def cover_of(graph: Snapshot, job: Job, hints: Hints, n_jobs: int | None, bar: Any) -> list[Ints]:
    """Return overlapping communities, the largest first. `bar` counts the nodes dealt with."""
    links = _links(graph, hints.excluded)
    found = list(_answers(graph.without_labels(), similar_pairs(links), job, hints, n_jobs, bar))
    return settled(links, found, job.limit)
