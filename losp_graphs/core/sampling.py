"""Algorithm 1 of the paper: a bounded neighbourhood of the seeds."""

import numpy as np
from scipy import sparse

from ..runtime.compiling import jitable, kernel
from .arrays import Csr, Floats, Ints, Subgraph
from .containers import (
    ABSENT,
    Table,
    descending,
    find_slot,
    joined,
    keep_distinct,
    new_table,
    position_table,
)
from .walks import Walk, krylov_basis


@kernel
def edge_count(indptr: Ints, nodes: Ints) -> int:
    """Return the number of edge ends at `nodes`."""
    total = 0
    for position in range(len(nodes)):
        total += indptr[nodes[position] + 1] - indptr[nodes[position]]
    return total


@kernel
def _list_neighbours(graph: Csr, nodes: Ints, sources: Ints, found: Ints) -> None:
    end = len(nodes)
    for position in range(end):
        found[position] = nodes[position]
    for position in range(len(sources)):
        for edge in range(graph.indptr[sources[position]], graph.indptr[sources[position] + 1]):
            found[end] = graph.indices[edge]
            end += 1


@jitable
def _distinct(nodes: Ints) -> Ints:
    return nodes[: keep_distinct(new_table(2 * len(nodes)), nodes)]


@jitable
def with_neighbours(graph: Csr, nodes: Ints, sources: Ints) -> Ints:
    """Return `nodes`, then the neighbours of `sources`, without repeats."""
    found = np.empty(len(nodes) + edge_count(graph.indptr, sources), np.int64)
    _list_neighbours(graph, nodes, sources, found)
    return _distinct(found)


@kernel
def _inward_ratios(graph: Csr, table: Table, frontier: Ints, ratios: Floats) -> None:
    indptr, indices, weights = graph
    for position in range(len(frontier)):
        inward = total = 0.0
        for edge in range(indptr[frontier[position]], indptr[frontier[position] + 1]):
            weight = weights[edge] if len(weights) else 1.0
            inward += weight * (table[find_slot(table, np.int64(indices[edge])), 0] != ABSENT)
            total += weight
        ratios[position] = inward / total if total > 0 else 0.0


@jitable
def _most_inward(graph: Csr, nodes: Ints, frontier: Ints, budget: int) -> Ints:
    """Keep the frontier nodes of highest inward ratio until they fill `budget`."""
    ratios = np.empty(len(frontier), np.float64)
    _inward_ratios(graph, position_table(nodes), frontier, ratios)
    kept = descending(ratios, frontier, budget)
    count = 0
    while budget > 0 and count < len(kept):
        node = kept[count] = frontier[kept[count]]
        budget -= graph.indptr[node + 1] - graph.indptr[node]
        count += 1
    return kept[:count]


@jitable
def neighbourhood(graph: Csr, seeds: Ints, min_nodes: int, rounds: int, budget: int) -> Ints:
    """Return the seeds, then the union of a filtered breadth-first search from each."""
    found = [seeds]
    for position in range(len(seeds)):
        nodes = frontier = seeds[position : position + 1]
        for _ in range(rounds):
            if len(frontier) > 1 and edge_count(graph.indptr, frontier) > budget:
                frontier = _most_inward(graph, nodes, frontier, budget)
            known = len(nodes)
            nodes = with_neighbours(graph, nodes, frontier)
            frontier = nodes[known:]
            if len(nodes) >= min_nodes or len(frontier) == 0:
                break
        found.append(nodes)
    return _distinct(joined(found))


@kernel
def _fill(graph: Csr, table: Table, power: float, sample: Subgraph) -> float:
    """Fill in the arrays of `sample`, and return its mean weight."""
    indptr, indices, weights = graph
    sample.indptr[0] = end = 0
    total = 0.0
    for row in range(len(sample.nodes)):
        first, last = indptr[sample.nodes[row]], indptr[sample.nodes[row] + 1]
        begin, degree = end, 0.0
        for edge in range(first, last):
            target = table[find_slot(table, np.int64(indices[edge])), 1]
            weight = weights[edge] ** power if len(weights) else 1.0
            # Writing always, and advancing only on a hit, avoids a branch.
            sample.indices[end], sample.weights[end] = target, weight
            end += target != ABSENT
            degree += weight
        inside = 0.0
        for edge in range(begin, end):
            inside += sample.weights[edge]
        sample.indptr[row + 1], sample.edge_counts[row] = end, last - first
        sample.inner_degrees[row], sample.degrees[row] = inside, degree
        total += inside
    return total / end if end else 1.0


@jitable
def induce(graph: Csr, nodes: Ints, power: float = 1.0) -> Subgraph:
    """Return the subgraph induced by `nodes`, with the weights raised to `power`."""
    size, most = len(nodes), edge_count(graph.indptr, nodes)
    indptr, indices = np.empty(size + 1, np.uint32), np.empty(most, np.uint32)
    weights, counts = np.empty(most, np.float64), np.empty(size, np.int64)
    inner, degrees = np.empty(size, np.float64), np.empty(size, np.float64)
    blank = Subgraph(nodes, indptr, indices, weights, inner, degrees, counts, 1.0)
    unit = _fill(graph, position_table(nodes), power, blank)
    indices, weights = indices[: indptr[size]], weights[: indptr[size]]
    if unit != 1.0:
        weights, inner, degrees = weights / unit, inner / unit, degrees / unit
    return Subgraph(nodes, indptr, indices, weights, inner, degrees, counts, unit)


@jitable
def likeliest(sample: Subgraph, seed_count: int, steps: int, count: int) -> Ints:
    """Return the seeds, then the nodes that a short walk is likeliest to reach."""
    chances = krylov_basis(sample, seed_count, Walk(1.0, 0.0, 0.0, False), steps, 1)[0]
    chances[:seed_count] = 2.0
    return sample.nodes[descending(chances, sample.nodes, max(count, seed_count))]


def components_of(graph: Csr, seeds: Ints) -> Ints:
    """Return the seeds, then every node that they can reach: no sampling at all."""
    from scipy.sparse.csgraph import connected_components

    size = len(graph.indptr) - 1
    arrays = np.ones(len(graph.indices), np.int8), graph.indices.view(np.int32), graph.indptr
    _, component = connected_components(sparse.csr_array(arrays, (size, size), copy=True))
    reachable = np.isin(component, component[seeds])
    reachable[seeds] = False
    return np.concatenate([seeds, np.flatnonzero(reachable)])
