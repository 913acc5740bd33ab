"""Which node each row of features describes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from ..adapters import PreparedGraph
from ..adapters.labels import Positions, SortedIntegers, is_integer
from ..adapters.layering import are_layers
from ..adapters.layers import EdgeLayers
from ..adapters.prepared import build_snapshot, from_edges
from ..adapters.tables.fields import NUMBER
from ..checks import for_caller, warn
from ..core.arrays import Ints
from ..runtime.extras import is_instance
from .given import Features, FeatureTable, from_table


def _by_label_advice() -> str:
    return for_caller(
        "give a frame whose index has the nodes, or a mapping from nodes to vectors",
        "give a table whose first column has the nodes",
    )


def own_order(G: Any) -> list[Any] | None:
    """Return the nodes of `G` in its own order, if it has one. A list of edges has none."""
    if is_instance(G, "igraph", "Graph"):
        return list(range(G.vcount()))
    if is_instance(G, "rustworkx", "PyGraph", "PyDiGraph"):
        return list(G.node_indices())
    if is_instance(G, "networkit", "Graph"):
        return list(G.iterNodes())
    if is_instance(G, "anndata", "AnnData"):
        return list(G.obs_names)
    if is_instance(G, "pandas", "DataFrame") and {*map(str, G.index)} == {*map(str, G.columns)}:
        return list(G.index)
    if are_layers(G):
        return own_order(next(iter(G.values())))
    if is_instance(G, "networkx", "Graph") or isinstance(G, PreparedGraph | Mapping):
        return list(G)
    return None


def names_nodes(graph: PreparedGraph | None, cells: list[Any]) -> bool:
    """Return whether a column holds labels: nearly all distinct, and texts or known nodes."""
    if not all(isinstance(cell, str) or is_integer(cell) for cell in cells):
        return False
    if len(set(cells)) <= 0.9 * len(cells) - 1:
        return False
    is_text = any(isinstance(cell, str) and not NUMBER.fullmatch(cell) for cell in cells)
    return is_text or not graph or 2 * sum(cell in graph for cell in cells) > len(cells)


def _cells(column: Any) -> list[Any]:
    return list(np.asarray(column, object).tolist())


def _node_column(graph: PreparedGraph, columns: list[Any]) -> int | None:
    """Return the column that holds the nodes' names, or else the first if it may hold labels."""
    for at, column in enumerate(columns):
        begins_so = any(isinstance(x, str) and x in graph for x in _cells(column[:3]))
        if begins_so and names_nodes(graph, _cells(column)):
            return at
    return 0 if columns and len(columns[0]) and names_nodes(graph, _cells(columns[0])) else None


def _by_column(graph: PreparedGraph, table: FeatureTable) -> Features:
    names, columns = table
    at = _node_column(graph, columns)
    if at is None:
        return from_table(None, table, len(columns[0]) if columns else 0)
    labels = _cells(columns[at])
    if "" in labels:
        raise ValueError(f"row {labels.index('') + 1} of the features has no node")
    is_numbered = all(map(is_integer, labels)) and labels != sorted(labels)
    if is_numbered and not graph and names[0] not in ("", "0"):
        warn(f"the first column, {names[0]!r}, is taken for the nodes, and not as a feature")
    others = FeatureTable(names[:at] + names[at + 1 :], columns[:at] + columns[at + 1 :])
    return from_table(labels, others, len(labels))


def _with_every_number(graph: PreparedGraph, count: int) -> PreparedGraph:
    """Return `graph` with the nodes 0 to `count` - 1: a list of edges lacks those without any."""
    numbers = np.array(graph.table.take(np.arange(len(graph))))
    tails, heads, weights, own = graph.edge_arrays()
    layers = graph.layer_rows and EdgeLayers(graph.layer_rows.names, own)
    ends = numbers[tails], numbers[heads]
    whole = build_snapshot(Positions(count), count, *ends, weights, layers=layers)
    whole.notes = graph.notes
    return whole


def _in_order(
    graph: PreparedGraph, order: list[Any] | None, count: int
) -> tuple[PreparedGraph, Ints]:
    """Return the nodes of `count` rows that have no labels, and the graph that has them."""
    table = graph.table
    ids = table.values if isinstance(table, SortedIntegers) else None
    if order is None and ids is not None and ids[0] >= 0 and ids[-1] == count - 1:
        return _with_every_number(graph, count), np.arange(count)
    if count != len(graph):
        raise ValueError(
            f"the features have {count:,} rows, but the graph has {len(graph):,} nodes; "
            f"give a row for each node, in the graph's order, or {_by_label_advice()}"
        )
    nodes = list(map(graph.lookup, order or ()))
    if len(nodes) == count and None not in nodes:
        if isinstance(table, Positions) and nodes != sorted(nodes):
            warn(
                "the rows of the features are taken in the order of list(G), which begins "
                f"{nodes[:5]}, and not as row i for node i; to choose, {_by_label_advice()}"
            )
        return graph, np.array(nodes)
    labels = table.take(np.arange(count))
    if not (is_integer(labels[0]) and labels == list(range(labels[0], labels[0] + count))):
        warn(
            "this graph has no order of its own, so the rows of the features are taken in the "
            f"sorted order of the nodes, which begins {labels[:3]}; to choose, {_by_label_advice()}"
        )
    return graph, np.arange(count)


def _by_label(graph: PreparedGraph, labels: list[Any]) -> Ints:
    # As with seeds, a list means either names or ids.
    found, absent = graph.resolve_some(labels)
    if absent:
        advice = "; each row of the features must belong to a node, so add it or drop the row"
        raise graph.absence(absent, None, "label", advice)
    nodes = np.array([graph.lookup_as(label, found.by_name) for label in labels], np.int64)
    if len(found.keys) < len(labels):
        repeated = labels[int(np.bincount(nodes)[nodes].argmax())]
        raise ValueError(f"the features have several rows for the node {repeated!r}")
    return nodes


def _check_numbers(graph: PreparedGraph, numbers: Any, nodes: Ints) -> None:
    """Refuse an infinity, and warn of a column that holds nodes."""
    is_sparse = sparse.issparse(numbers)
    if np.isinf(numbers.data if is_sparse else numbers).any():
        row = int((abs(numbers) == np.inf).nonzero()[0][0])
        raise ValueError(
            f"the features of the node {graph.table.take(nodes[row : row + 1])[0]!r} hold an "
            "infinity; give finite numbers, and NaN for a value that is missing"
        )
    if not is_sparse and numbers.shape[1] > 1 and len(numbers) == len(graph) > 9:
        first = np.sort(numbers[:, 0])
        if (np.diff(first) >= 1).all() and all(x in graph for x in first.tolist()):
            warn(
                "the first column of the features holds each node once, but it is taken as a "
                "measurement; if it names the rows, make it a frame's index"
            )


def matched(
    graph: PreparedGraph | None, order: list[Any] | None, given: Features | FeatureTable
) -> tuple[PreparedGraph, Features, Ints]:
    """Return the graph, the features, and the node of each row.

    If there is no `graph`, or one without nodes, the rows become the nodes.
    """
    none = np.empty(0, np.int64)
    graph = graph or from_edges([], none, none, None)
    features = given if isinstance(given, Features) else _by_column(graph, given)
    labels, count = features.labels, features.numbers.shape[0]
    if count == 0:
        raise ValueError("the features have no rows")
    if not len(graph):
        graph = from_edges([*dict.fromkeys(labels)] if labels else range(count), none, none, None)
    graph, nodes = (graph, _by_label(graph, labels)) if labels else _in_order(graph, order, count)
    _check_numbers(graph, features.numbers, nodes)
    return graph, features, nodes
