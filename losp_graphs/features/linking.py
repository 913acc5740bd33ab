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
from .agreement import in_agreement
from .given import Features
from .nearest import nearest_rows
from .vectors import have_features, unit_rows, vectors_of

EDGES, FEATURES = "edges", "features"  # The layers' names.
NEIGHBOURS = 15  # Of each node. Under 450 nodes, it is the root of half their number.
SHARE = 0.15  # The layer's total weight, beside that of the edges.
FEWEST_EDGES = 30  # Fewer can show neither that the features agree with them, nor that they do not.


def _adjacency(graph: PreparedGraph) -> Any:
    """Return the graph's matrix, with the roots of its weights, as the refinement reads them."""
    indptr, indices, weights = graph.csr
    data = np.sqrt(weights / weights.max()) if len(weights) else np.ones(len(indices))
    return sparse.csr_array((data, indices.view(np.int32), indptr), (len(graph), len(graph)))


def _vectors(features: Features, nodes: Ints) -> tuple[Ints, Floats]:
    """Return those of `nodes` that have features, and a vector for each."""
    _, numbers, categories = features
    rows = np.flatnonzero(have_features(numbers, categories))
    rows = rows[nodes[rows].argsort()]  # So that the order of the rows cannot break a tie.
    vectors = vectors_of(numbers[rows], categories[rows]) if len(rows) else np.empty((0, 0))
    if vectors.size == 0:
        raise ValueError("the features tell no nodes apart: they are all missing, or all the same")
    return nodes[rows], unit_rows(vectors)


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
    names = graph.layer_rows.names if graph.layer_rows else (EDGES,) * bool(len(graph.csr.indices))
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
    enriched.host, enriched.notes = graph.host, graph.notes
    return enriched
