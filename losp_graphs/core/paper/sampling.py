"""Algorithm 1 of the paper: a bounded neighbourhood of the seeds."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...runtime.compiling import jitable, kernel
from ..arrays import Csr, Floats, Ints, Rows, Subgraph, edges_of, weight_at
from ..containers import PositionTable, distinct, find_slot, joined, position_table
from ..ordering import descending
from ..subgraph import edge_count, induce, keys_of, neighbours_after, with_neighbours
from .walks import Walk, krylov_basis


class Sampling(NamedTuple):
    """The options of the sample. Each is named as `losp_community` has it."""

    sampling: bool
    min_sample: int
    max_sample: int
    sample_rounds: int
    sample_budget: int
    sample_steps: int


class Search(NamedTuple):
    """A filtered breadth-first search from each seed. They all hop together."""

    found: list[Ints]  # By each search, without its last hop.
    frontiers: list[Ints]  # Of each; empty once it has ended.
    lasts: list[Ints]  # Whose neighbours each took last. Searches that meet at a hub share those.
    frontier: Ints  # All the frontiers, whose rows the next hop needs.
    hops_left: int


@jitable
def start_search(seeds: Ints, hops: int) -> Search:
    """Return the searches before their first hop."""
    found = [seeds[at : at + 1] for at in range(len(seeds))]
    return Search(found, found, [seeds[:0] for _ in range(len(seeds))], seeds, hops)


@kernel
def _inward_ratios(rows: Rows, table: PositionTable, frontier: Ints, ratios: Floats) -> None:
    indices, weights = rows.indices, rows.weights
    for position, node in enumerate(frontier):
        inward = total = 0.0
        for edge in edges_of(rows, node):
            weight = weight_at(weights, edge)
            inward += weight * (table.positions[find_slot(table, indices[edge])] >= 0)
            total += weight
        ratios[position] = inward / total if total > 0 else 0.0


@jitable
def _most_inward(rows: Rows, nodes: Ints, frontier: Ints, budget: int) -> Ints:
    """Keep the frontier nodes of highest inward ratio until they fill `budget`."""
    ratios = np.empty(len(frontier), np.float64)
    _inward_ratios(
        rows, position_table(nodes, rows.excluded, 0, len(rows.starts)), frontier, ratios
    )
    kept = descending(ratios, keys_of(rows, frontier), budget)
    count = 0
    while budget > 0 and count < len(kept):
        node = kept[count] = frontier[kept[count]]
        budget -= rows.ends[node] - rows.starts[node]
        count += 1
    return kept[:count]


@kernel
def _longest_row(rows: Rows, nodes: Ints) -> int:
    longest = 0
    for node in nodes:
        longest = max(longest, rows.ends[node] - rows.starts[node])
    return longest


@jitable
def next_hop(rows: Rows, search: Search, min_nodes: int, budget: int) -> Search:
    """Follow about `budget` edges in each search that has fewer than `min_nodes`."""
    found, frontiers, lasts = search.found.copy(), search.frontiers.copy(), search.lasts.copy()
    for at in range(len(found)):
        nodes, frontier = found[at], frontiers[at]
        if len(frontier) == 0:
            continue
        if len(frontier) > 1 and edge_count(rows, frontier) > budget:
            frontier = _most_inward(rows, nodes, frontier, budget)
        frontiers[at], lasts[at] = frontier[:0], frontier
        if search.hops_left > 1 and _longest_row(rows, frontier) < min_nodes + len(rows.excluded):
            wider = with_neighbours(rows, nodes, frontier)
            if len(wider) < min_nodes:
                found[at], frontiers[at], lasts[at] = wider, wider[len(nodes) :], frontier[:0]
    return Search(found, frontiers, lasts, joined(frontiers), search.hops_left - 1)


@jitable
def reached(rows: Rows, search: Search, seeds: Ints) -> Ints:
    """Return the seeds, then the other nodes that the searches found."""
    sources = distinct(joined(search.lasts), rows.excluded, len(rows.starts))
    parts, done = [seeds], 0
    for at in range(len(search.found)):
        first = done
        for node in search.lasts[at]:  # Count those that no earlier search has taken.
            done += done < len(sources) and node == sources[done]
        parts.append(neighbours_after(rows, search.found[at], sources[first:done]))
    return distinct(joined(parts), rows.excluded, len(rows.starts))


@jitable
def bounded_sample(rows: Rows, nodes: Ints, seed_count: int, most: int, steps: int) -> Subgraph:
    """Return the subgraph of `nodes`, cut to the `most` that a short walk favours."""
    sample = induce(rows, nodes, 1.0)
    if len(nodes) > most:
        evenly = np.ones(seed_count, np.float64)
        probabilities = krylov_basis(sample, evenly, Walk(1.0, 0.0, 0.0, False), steps, 1)[0]
        probabilities[:seed_count] = 2.0
        sample = induce(
            rows, nodes[descending(probabilities, sample.keys, max(most, seed_count))], 1.0
        )
    return sample


def components_of(graph: Csr, excluded: Ints, seeds: Ints) -> Ints:
    """Return the seeds, then every node that they can reach: no sampling at all."""
    from scipy.sparse.csgraph import connected_components

    size = len(graph.indptr) - 1
    arrays = ~np.isin(graph.indices, excluded), graph.indices.view(np.int32), graph.indptr
    ways = sparse.csr_array(arrays, (size, size), copy=True)
    ways.eliminate_zeros()  # No edge leads to an excluded node, so each is its own component.
    _, component = connected_components(ways, connection="strong")
    reachable = np.isin(component, component[seeds])
    reachable[seeds] = False
    return np.concatenate([seeds, np.flatnonzero(reachable)])
