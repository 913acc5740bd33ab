"""What the columns of a table of features mean: which names the rows, and what the others hold."""

from typing import Any

import numpy as np

from ..adapters import PreparedGraph
from ..adapters.tables.column import Column, Holds
from ..adapters.tables.fields import are_row_numbers
from ..adapters.tables.labels import labels_in
from ..adapters.tables.names import ID_NAMES, MEASURE_WORDS, NODE_NAMES, ending_in, matching
from ..adapters.tables.table import NUMBERS, Table
from ..adapters.tables.weights import no_number
from ..checks import argument, for_caller
from ..files.nodes import (
    as_node,
    columns_of_nodes,
    nodes_in,
    only_column,
    respelt,
    spells_node,
)
from .given import Features, from_columns


def _in_order() -> str:
    return for_caller("node_column=None", "--node-column none")


def _is_distinct(column: Column) -> bool:
    values, codes = column.written
    return len(values) == np.count_nonzero(codes >= 0)


def _named(table: Table) -> list[int]:
    """Return the columns of labels whose headings say that they name the rows, the best first."""
    patterns = [f"(node|vertex)s?({ID_NAMES})?", ID_NAMES, NODE_NAMES]
    named = dict.fromkeys(at for pattern in patterns for at in matching(table.names, pattern))
    return [at for at in named if table.columns[at].holds in (Holds.INTEGERS, Holds.TEXT)]


def _with_graph(table: Table, graph: PreparedGraph) -> int | None:
    """Return the column that holds the graph's nodes. Numbers may be among those by chance."""
    named, measures, rivals = _named(table), ending_in(table.names, MEASURE_WORDS), []
    for at in columns_of_nodes(table, graph):
        column = table.columns[at]
        if (
            at in named
            or table.is_index(at)
            or (column.holds == Holds.TEXT and _is_distinct(column))
        ):
            rivals.append(at)
        elif not table.index_count and at not in measures and _is_distinct(column):
            known = sum(node in graph for node in nodes_in(column, graph).values)
            if 2 * known > table.height or table.height != len(graph):
                rivals.append(at)
    return only_column(table, graph, rivals, "node_column") if rivals else None


def _without_graph(table: Table) -> int | None:
    """Return the column that declares itself as the rows' names, or that can only be those."""
    first, named = table.columns[0], _named(table)
    if table.index_count or (table.is_index(0) and not table.is_numbering(0)):
        return 0
    distinct = [at for at in named if _is_distinct(table.columns[at])]
    if distinct or named[:1] == [0] or table.is_index(0):
        return distinct[0] if distinct else 0
    if first.holds not in (Holds.INTEGERS, Holds.TEXT) or not _is_distinct(first):
        return None
    if len(table.columns) == 1 or 0 in ending_in(table.names, MEASURE_WORDS):
        return None
    if first.holds == Holds.TEXT or not table.has_header or are_row_numbers(first.texts):
        return 0
    raise ValueError(
        f"the numbers in {table.title(0)} may name the rows, or be a feature; "
        f"give {argument('node_column', table.key(0))} or {_in_order()}"
    )


def _turned(table: Table, graph: PreparedGraph) -> Features | None:
    """Return the features if the columns are the nodes, as in a table of genes by cells."""
    is_node, names = spells_node(graph), table.names
    if not (table.has_header and any(map(is_node, names[1:]))):
        return None
    numeric = [
        at
        for at, column in enumerate(table.columns)
        if not table.is_index(at) and (is_node(names[at]) or (at and column.holds in NUMBERS))
    ]
    numbers = np.array([table.columns[at].numbers(no_number) for at in numeric])
    labels = respelt(graph, [as_node(graph, names[at]) for at in numeric])
    return Features(labels, numbers, np.empty((len(labels), 0), np.int64))


def _labels(table: Table, at: int, graph: PreparedGraph | None) -> list[Any]:
    """Return the node of each row, or None where it has none."""
    if table.index_count > 1 and at < table.index_count:
        return list(
            zip(*(x.array.tolist() for x in table.columns[: table.index_count]), strict=True)
        )
    column = table.columns[at]
    if graph:
        labels = nodes_in(column, graph).cells()
        return respelt(graph, labels) if column.is_text else labels
    if column.is_text:
        column.check_no_doubt()
    return labels_in(column).cells()


def features_of(table: Table, graph: PreparedGraph | None, node_column: Any) -> Features:
    """Return the features. `node_column` is "auto", a column, or None for the graph's order."""
    if not table.height:
        raise ValueError("the features have no rows")
    if node_column is None:
        at = None
    elif node_column != "auto":
        at = table.position("the nodes", node_column)
    elif not graph:
        at = _without_graph(table)
    else:
        at = _with_graph(table, graph) if table.index_count < 2 else 0
        turned = _turned(table, graph) if at is None else None
        if turned:
            return turned
        first = table.columns[0]
        is_key = first.holds == Holds.TEXT and (_is_distinct(first) or 0 in _named(table))
        if at is None and (table.is_index(0) or is_key):
            at = 0  # It names other nodes, or some twice, which is an error.
    labels = None if at is None else _labels(table, at, graph)
    if labels and None in labels:
        filled = table.without_empty_rows(table.is_numbering(0))
        if filled.height < table.height:
            return features_of(filled, graph, node_column)
        raise ValueError(f"{table.place(labels.index(None))} has no node")
    others = [x for own, x in enumerate(table.columns) if own != at and not table.is_index(own)]
    return from_columns(labels, others, table.height)
