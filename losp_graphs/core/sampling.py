"""Algorithm 1 of the paper: a bounded neighbourhood of the seeds."""

import numpy as np
from scipy import sparse

from .arrays import Csr, Ints, Subgraph, helper, kernel, rounded
from .containers import ABSENT, descending, find_slot, new_table, position_table
from .walks import Walk, krylov_basis


@helper
def edge_count(graph: Csr, nodes: Ints) -> int:
    """Return the number of edge ends at `nodes`."""
    total = 0
    for node in nodes:
        total += graph.indptr[node + 1] - graph.indptr[node]
    return total


@kernel
def with_neighbours(graph: Csr, nodes: Ints, sources: Ints) -> Ints:
    """Return `nodes`, then the neighbours of `sources`, without repeats."""
    indptr, indices, _ = graph
    found = np.empty(len(nodes) + edge_count(graph, sources), np.int64)
    for position in range(len(nodes)):
        found[position] = nodes[position]
    end = len(nodes)
    for source in sources:
        for edge in range(indptr[source], indptr[source + 1]):
            found[end] = indices[edge]
            end += 1
    table = new_table(3 * end)
    count = 0
    for node in found:
        slot = find_slot(table, node)
        found[count] = node
        count += table[slot, 0] == ABSENT
        table[slot, 0] = node
    return found[:count]


@helper
def _most_inward(graph: Csr, nodes: Ints, frontier: Ints, budget: int) -> Ints:
    """Keep the frontier nodes of highest inward ratio until they fill `budget`."""
    if edge_count(graph, frontier) <= budget:
        return frontier
    indptr, indices, weights = graph
    table = position_table(nodes)
    ratios = np.empty(len(frontier), np.float64)
    for position, node in enumerate(frontier):
        inward = total = 0.0
        for edge in range(indptr[node], indptr[node + 1]):
            weight = weights[edge] if len(weights) else 1.0
            inward += weight * (table[find_slot(table, indices[edge]), 0] != ABSENT)
            total += weight
        ratios[position] = rounded(inward / total) if total > 0 else 0.0
    kept = descending(ratios, frontier, min(budget, len(frontier)))
    count = 0
    while budget > 0 and count < len(kept):
        node = kept[count] = frontier[kept[count]]
        budget -= indptr[node + 1] - indptr[node]
        count += 1
    return kept[:count]


@kernel
def neighbourhood(
    graph: Csr, seeds: Ints, min_nodes: int, rounds: int, budget: int
) -> Ints:
    """Return the seeds, then the union of a filtered breadth-first search from each."""
    found, end = seeds, len(seeds)
    for position in range(len(seeds)):
        nodes = frontier = seeds[position : position + 1]
        for finished in range(rounds):
            if finished and (len(nodes) >= min_nodes or len(frontier) == 0):
                break
            known = len(nodes)
            sources = _most_inward(graph, nodes, frontier, budget)
            nodes = with_neighbours(graph, nodes, sources)
            frontier = nodes[known:]
        found = appended(found, end, nodes)
        end += len(nodes)
    return with_neighbours(graph, found[:end], seeds[:0])


@helper
def appended(buffer: Ints, end: int, items: Ints) -> Ints:
    """Write `items` after `buffer[:end]`, in a larger buffer if they do not fit."""
    if end + len(items) > len(buffer):
        full, buffer = buffer, np.empty(2 * (end + len(items)), np.int64)
        for position in range(end):
            buffer[position] = full[position]
    for position in range(len(items)):
        buffer[end + position] = items[position]
    return buffer


@kernel
def induce(graph: Csr, nodes: Ints) -> Subgraph:
    """Return the subgraph induced by `nodes`."""
    indptr, indices, weights = graph
    table = position_table(nodes)
    starts = np.empty(len(nodes) + 1, np.uint32)
    targets = np.empty(edge_count(graph, nodes), np.uint32)
    kept = np.empty(len(targets), np.float64)
    inner, degrees = np.empty(len(nodes), np.float64), np.empty(len(nodes), np.float64)
    counts = np.empty(len(nodes), np.int64)
    starts[0] = end = 0
    total = 0.0
    for row, node in enumerate(nodes):
        inside = degree = 0.0
        for edge in range(indptr[node], indptr[node + 1]):
            target = table[find_slot(table, indices[edge]), 1]
            weight = weights[edge] if len(weights) else 1.0
            # Writing always, and advancing only on a hit, avoids a branch.
            targets[end], kept[end] = target, weight
            end += target != ABSENT
            inside += weight * (target != ABSENT)
            degree += weight
        starts[row + 1], inner[row], degrees[row] = end, inside, degree
        counts[row] = indptr[node + 1] - indptr[node]
        total += inside
    unit = total / end if end else 1.0
    if unit != 1.0:
        for values in (kept[:end], inner, degrees):
            for position in range(len(values)):
                values[position] /= unit
    return Subgraph(nodes, starts, targets[:end], kept[:end], inner, degrees, counts, unit)


@kernel
def likeliest(sample: Subgraph, seed_count: int, steps: int, count: int) -> Ints:
    """Return the seeds, then the nodes that a short walk is likeliest to reach."""
    walk = Walk(1.0, 0.0, 0.0, False)
    keys = krylov_basis(sample, seed_count, walk, steps, 1)[0]
    for row in range(len(keys)):
        keys[row] = rounded(keys[row]) if row >= seed_count else np.inf
    kept = descending(keys, sample.nodes, max(count, seed_count))
    for position in range(len(kept)):
        kept[position] = sample.nodes[kept[position]]
    return kept


def components_of(graph: Csr, seeds: Ints) -> Ints:
    """Return the seeds, then every node that they can reach: no sampling at all."""
    from scipy.sparse.csgraph import connected_components

    size = len(graph.indptr) - 1
    arrays = np.ones(len(graph.indices), np.int8), graph.indices.view(np.int32), graph.indptr
    _, component = connected_components(sparse.csr_array(arrays, (size, size), copy=True))
    reachable = np.isin(component, component[seeds])
    reachable[seeds] = False
    return np.concatenate([seeds, np.flatnonzero(reachable)])
