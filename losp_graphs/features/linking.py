"""The layer that links each node to those whose features are most like its own."""

from math import isqrt
from typing import Any

import numpy as np
from scipy import sparse

from ..adapters import PreparedGraph
from ..adapters.layers import EdgeLayers, build_layers
from ..adapters.prepared import build_snapshot
from ..checks import for_caller, warn
from ..core.arrays import Floats, Ints
from .given import Features
from .nearest import nearest_rows
from .vectors import on_sphere, vectors_of

SHUFFLES, SHUFFLED_ENTRIES, FEWEST_SHUFFLES = 40, 10**7, 8  # Large graphs get fewer.
DEVIATIONS = 4.0  # By which the agreement must exceed that of shuffled vectors.

EDGES, FEATURES = "edges", "features"  # The layers' names.
NEIGHBOURS = 20  # Of each node. Under 800 nodes, it is the root of half their number.
STRESS = 0.75  # The power of a direction's correlation by which it is scaled.
LEAST_SCALE = 0.05  # Of the largest.
SHARE = 0.15  # The layer's total weight, beside that of the edges.
FEWEST_EDGES = 30  # Fewer can show neither that the features agree with them, nor that they do not.


class _Links:
    """The pairs of `nodes` that are neighbours, or share a neighbour that is not one of them.

    The second kind is all that there is if, say, papers have features and their authors have none.
    """

    def __init__(self, adjacency: Any, nodes: Ints) -> None:
        degrees = adjacency.sum(axis=1)
        scale = sparse.diags_array(np.where(degrees, degrees, 1) ** -0.5)
        rows = (scale @ adjacency @ scale)[nodes]
        self._direct = rows[:, nodes]
        self._outward = rows[:, np.setdiff1d(np.arange(len(degrees)), nodes)]
        self._returns = (self._outward * self._outward).sum(axis=1)[:, np.newaxis]

    def sums(self, vectors: Floats) -> Floats:
        """Return, for each node, the weighted sum of the vectors that it is paired with."""
        sums: Floats = self._direct @ vectors
        if self._outward.nnz:
            sums += self._outward @ (self._outward.T @ vectors)
            sums -= self._returns * vectors
        return sums

    def correlations(self, vectors: Floats) -> tuple[Floats, Floats]:
        """Return those across the pairs, ascending, and the directions that have them."""
        return np.linalg.eigh(vectors.T @ self.sums(vectors) / len(vectors))


def _whitened(vectors: Floats) -> Floats:
    """Even out the directions' variances, but not the small ones, which are mostly noise."""
    means = vectors.mean(axis=0)
    variances, axes = np.linalg.eigh(vectors.T @ vectors / len(vectors) - np.outer(means, means))
    whitened: Floats = vectors @ (axes / np.sqrt(variances + variances.mean()))
    whitened -= whitened.mean(axis=0)
    return whitened


def _exceed(correlations: Floats, by_chance: list[Floats]) -> bool:
    """Return whether the `correlations` are clearly above chance: in sum, or in the highest."""
    own, *others = ((values.sum(), values.max()) for values in [correlations, *by_chance])
    return bool((own > np.mean(others, axis=0) + DEVIATIONS * np.std(others, axis=0) + 1e-9).any())


def in_agreement(vectors: Floats, adjacency: Any, nodes: Ints) -> Floats | None:
    """Return the `vectors` of `nodes`, with the stress on what neighbours have in common.

    Each direction is scaled by its correlation across the edges, and each node then moves
    towards its neighbours, by the highest of those. The result is None if shuffled vectors
    correlate about as well.
    """
    links, vectors = _Links(adjacency, nodes), _whitened(vectors)
    correlations, directions = links.correlations(vectors)
    rng = np.random.default_rng(0)
    count = min(SHUFFLES, max(FEWEST_SHUFFLES, SHUFFLED_ENTRIES // adjacency.nnz))
    shuffled = vectors.astype(np.float32)  # That is enough for a test, and twice as quick.
    rough = _Links(adjacency.astype(np.float32), nodes)
    by_chance = [rough.correlations(rng.permutation(shuffled))[0] for _ in range(count)]
    del shuffled, rough
    if correlations.max() <= 0 or not _exceed(correlations, by_chance):
        return None
    scales = np.maximum(0, correlations) ** STRESS
    is_kept = scales > LEAST_SCALE * scales.max()  # The others would only slow the search.
    vectors = on_sphere(vectors @ (directions[:, is_kept] * scales[is_kept]))
    totals = links.sums(np.ones((len(nodes), 1)))
    moves = links.sums(vectors)
    moves *= correlations.max() / np.where(totals > 1e-9, totals, np.inf)
    vectors += moves
    vectors -= vectors.mean(axis=0)
    return on_sphere(vectors)


def _adjacency(graph: PreparedGraph) -> Any:
    """Return the graph's matrix, with the roots of its weights, as the refinement reads them."""
    indptr, indices, weights = graph.csr
    data = np.sqrt(weights / weights.max()) if len(weights) else np.ones(len(indices))
    return sparse.csr_array((data, indices.view(np.int32), indptr), (len(graph), len(graph)))


def _vectors(features: Features, nodes: Ints) -> tuple[Ints, Floats]:
    """Return those of `nodes` that have features, and a vector for each."""
    rows = np.flatnonzero(features.are_given())
    rows = rows[nodes[rows].argsort()]  # So that the order of the rows cannot break a tie.
    is_as_given = np.array_equal(rows, np.arange(len(nodes)))
    own = features if is_as_given else features._replace(labels=None).rows(rows)
    vectors = vectors_of(own) if len(rows) else np.empty((0, 0))
    if vectors.size == 0:
        raise ValueError("the features tell no nodes apart: they are all missing, or all the same")
    return nodes[rows], on_sphere(vectors)


def _links(graph: PreparedGraph, features: Features, nodes: Ints) -> tuple[Any, bool]:
    """Return the links between like `nodes`, each once, and whether the edges belie them."""
    (nodes, vectors), is_unrelated = _vectors(features, nodes), False
    if len(graph.csr.indices) >= 2 * FEWEST_EDGES:
        agreeing = in_agreement(vectors, _adjacency(graph), nodes)
        vectors, is_unrelated = vectors if agreeing is None else agreeing, agreeing is None
    count, ends = 1 + min(NEIGHBOURS, isqrt(len(nodes) // 2)), nodes.astype(np.int32)
    tails, heads = np.repeat(ends, count), ends[nearest_rows(vectors, count).ravel()]
    # A link that both of its ends chose counts twice.
    pairs = np.minimum(tails, heads), np.maximum(tails, heads)
    links = sparse.csr_array(((tails != heads).astype(np.int8), pairs), (len(graph), len(graph)))
    return links.tocoo(), is_unrelated


def with_links(graph: PreparedGraph, features: Features, nodes: Ints) -> PreparedGraph:
    """Return `graph` with one more layer, from the `features` whose rows describe `nodes`."""
    names = graph.layers
    if not names and graph.number_of_edges():
        names = (EDGES,)
    if FEATURES in names:
        raise ValueError(
            f"the graph already has a layer {FEATURES!r}; give all the features at once, "
            "with the graph as it was before"
        )
    links, is_unrelated = _links(graph, features, nodes)
    tails, heads, weights, numbers = graph.edge_arrays()
    # A few heavy edges would set a plain mean.
    total = np.sqrt(weights).mean() ** 2 * len(weights) * SHARE if len(weights) else 0
    link_weight = total / max(1, links.data.sum()) or 1.0
    tails, heads = np.append(tails, links.row), np.append(heads, links.col)
    weights = np.append(weights, links.data * link_weight)
    numbers = np.append(numbers, np.full(links.nnz, len(names), numbers.dtype))
    del links
    layers = EdgeLayers([*names, FEATURES], numbers)
    if is_unrelated:
        switch_on = for_caller(f"layer_weights={{{FEATURES!r}: 1}}", f"--layer-weight {FEATURES}=1")
        warn(
            "linked nodes have features that are no more alike than those of any two nodes, so "
            f"the layer {FEATURES!r} gets a weight of 0; check that each row belongs to its node, "
            f"and to use the features all the same, give {switch_on}"
        )
        # Even the lightest links would lead a query's sample astray.
        built = build_layers(len(graph), tails, heads, weights, layers)._replace(off=(FEATURES,))
        enriched = PreparedGraph(graph.csr, graph.table, None, built)
    else:
        enriched = build_snapshot(graph.table, len(graph), tails, heads, weights, layers=layers)
    enriched.host, enriched.notes, enriched.keeps_order = graph.host, graph.notes, graph.keeps_order
    return enriched
