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
from ..checks import argument, for_caller, plural, quoted_list, warn
from ..core.arrays import Ints
from ..runtime.extras import is_instance
from .given import Features


def _by_label_advice() -> str:
    return for_caller(
        "give a frame whose index has the nodes, or a mapping from nodes to vectors",
        "give a table that has a column of nodes",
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
    if is_instance(G, "pandas", "DataFrame"):
        is_square = len(G) == len(G.columns) and {*map(str, G.index)} == {*map(str, G.columns)}
        return list(G.index) if is_square else None
    if are_layers(G):
        return own_order(next(iter(G.values())))
    if is_instance(G, "networkx", "Graph") or isinstance(G, Mapping):
        return list(G)
    return list(G) if isinstance(G, PreparedGraph) and G.keeps_order is not None else None


def keeps_order(graph: PreparedGraph, G: Any) -> bool | None:
    """Return whether `graph` lists the nodes as `G` does, or None if `G` has no order."""
    if isinstance(G, PreparedGraph):
        return G.keeps_order
    order = own_order(G)
    return None if order is None else order == list(graph)


def check_one_order(G: Any, features: Features) -> None:
    """Refuse rows without labels for a prepared graph whose original had another order."""
    if isinstance(G, PreparedGraph) and G.keeps_order is False and not features.labels:
        raise ValueError(
            "the rows of the features may follow the original graph, or the sorted nodes of this "
            f"prepared one; give them with the original, or {_by_label_advice()}, "
            "or node_column=None for the order of the prepared graph"
        )


def _with_every_number(graph: PreparedGraph, count: int) -> PreparedGraph:
    """Return `graph` with the nodes 0 to `count` - 1: a list of edges lacks those without any."""
    numbers = np.array(graph.table.take(np.arange(len(graph))))
    tails, heads, weights, own = graph.edge_arrays()
    layers = graph.layer_rows and EdgeLayers(graph.layer_rows.names, own)
    ends = numbers[tails], numbers[heads]
    whole = build_snapshot(Positions(count), count, *ends, weights, layers=layers)
    whole.notes = graph.notes
    return whole


def _are_numbered(graph: PreparedGraph, order: list[Any] | None, count: int) -> bool:
    """Return whether the nodes have no order, and are numbers up to that of the last row."""
    if order is not None or not isinstance(graph.table, SortedIntegers):
        return False
    return bool(graph.table.values[0] >= 0 and graph.table.values[-1] == count - 1)


def _in_order(
    graph: PreparedGraph, order: list[Any] | None, count: int
) -> tuple[PreparedGraph, Ints]:
    """Return the nodes of `count` rows that have no labels, and the graph that has them."""
    table = graph.table
    if _are_numbered(graph, order, count):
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


def _without_strangers(graph: PreparedGraph, features: Features) -> Features:
    """Return the rows whose labels are nodes, with a warning if there are others."""
    labels = features.labels or []
    rows = [at for at, label in enumerate(labels) if label in graph]
    absent = [str(label) for label in labels if label not in graph]
    if not (rows and absent):
        return features
    count = f"{len(absent):,} {plural('row', len(absent))} of the features"
    warn(f"going on without {count}, which the graph has no node for: {quoted_list(absent)}")
    return features.rows(rows)


def _by_label(graph: PreparedGraph, labels: list[Any]) -> Ints:
    # As with seeds, a list means either names or ids.
    found, absent = graph.resolve_some(labels)
    if absent:
        advice = (
            f"; {argument('skip_missing', True)} leaves out such rows of the features, "
            f"and {argument('node_column')} names another column of nodes"
        )
        raise graph.absence(absent, None, "label", advice)
    nodes = np.array([graph.lookup_as(label, found.by_name) for label in labels], np.int64)
    if len(found.keys) < len(labels):
        repeated = labels[int(np.bincount(nodes)[nodes].argmax())]
        raise ValueError(
            f"the features have several rows for the node {repeated!r}; pivot a long table, which "
            f"has a row for each value, or name another column with {argument('node_column')}"
        )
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
        if (first[1:] >= first[:-1] + 1).all() and all(x in graph for x in first.tolist()):
            warn(
                "the first column of the features holds each node once, but it is taken as a "
                "measurement; if it names the rows, give a table and " + argument("node_column")
            )


def matched(
    graph: PreparedGraph | None, order: list[Any] | None, features: Features, skip_missing: bool
) -> tuple[PreparedGraph, Features, Ints]:
    """Return the graph, the features, and the node of each row.

    If there is no `graph`, or one without nodes, the rows become the nodes.
    """
    count, width = features.numbers.shape
    if count == 0:
        raise ValueError("the features have no rows")
    if not graph:
        none, labels = np.empty(0, np.int64), features.labels or order
        graph = from_edges([*dict.fromkeys(labels)] if labels else range(count), none, none, None)
    if skip_missing:
        features = _without_strangers(graph, features)
    if features.labels:
        nodes = _by_label(graph, features.labels)
    else:
        is_turned = width == len(graph) != count and not features.encoded
        if is_turned and not _are_numbered(graph, order, count):  # As genes by cells are.
            numbers = features.numbers.T
            numbers = sparse.csr_array(numbers) if sparse.issparse(numbers) else numbers
            features, count = Features(None, numbers), width
        graph, nodes = _in_order(graph, order, count)
    _check_numbers(graph, features.numbers, nodes)
    return graph, features, nodes
