"""What the columns of a table of features mean: which names the rows, and what the others hold."""

from typing import Any

import numpy as np

from ..adapters import PreparedGraph
from ..adapters.tables.column import Column, Holds
from ..adapters.tables.fields import SPREADSHEET_ERRORS, are_row_numbers
from ..adapters.tables.labels import labels_in
from ..adapters.tables.names import (
    ID_NAMES,
    MEASURE_WORDS,
    NODE_NAMES,
    VERTEX_NAMES,
    ending_in,
    matching,
)
from ..adapters.tables.table import FEW_ROWS, NUMBERS, Table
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

_LABELS = Holds.INTEGERS, Holds.TEXT


def _in_order() -> str:
    return for_caller("node_column=None", "--node-column none")


def _is_distinct(column: Column) -> bool:
    values, codes = column.written
    return len(values) == np.count_nonzero(codes >= 0)


def _named(table: Table) -> list[int]:
    """Return the columns of labels whose headings say that they name the rows, the best first."""
    patterns = [VERTEX_NAMES, ID_NAMES, NODE_NAMES]
    named = dict.fromkeys(at for pattern in patterns for at in matching(table.names, pattern))
    return [at for at in named if table.columns[at].holds in _LABELS]


def _with_graph(table: Table, graph: PreparedGraph) -> int | None:
    """Return the column that holds the graph's nodes. Numbers may be among those by chance."""
    named, measures, rivals = _named(table), ending_in(table.names, MEASURE_WORDS), []
    # Beside a frame's index, a column such as parent or team only refers to nodes.
    roles = set(named) - set(matching(table.names, f"{VERTEX_NAMES}|{ID_NAMES}"))
    repeated = [at for at in roles if table.index_count and not _is_distinct(table.columns[at])]
    for at in columns_of_nodes(table, graph, repeated):
        column = table.columns[at]
        are_names = column.holds == Holds.TEXT and _is_distinct(column)
        if at in named or table.is_index(at) or are_names:
            rivals.append(at)
        elif not table.index_count and at not in measures and _is_distinct(column):
            known = sum(node in graph for node in nodes_in(column, graph).values)
            if 2 * known > table.height or table.height != len(graph):
                rivals.append(at)
    return only_column(table, graph, rivals, "node_column") if rivals else None


def _other_key(table: Table, prose: list[Column]) -> int | None:
    """Return a column that names the rows, though not each after a node. That is an error."""
    first = table.columns[0]
    is_key = (
        first.holds == Holds.TEXT
        and first not in prose
        and (_is_distinct(first) or 0 in _named(table))
    )
    named = matching(table.names, f"{VERTEX_NAMES}|{ID_NAMES}")
    return 0 if table.is_index(0) or is_key else next(iter(named), None)


def _check_not_long(table: Table, own: list[int]) -> None:
    """Refuse a table that may have a row for each pair of a node and a feature."""
    pair = [table.columns[at] for at in own[:2]]
    if len(own) not in (2, 3) or any(column.holds not in _LABELS for column in pair):
        return
    is_key = len(set(zip(pair[0].texts, pair[1].texts, strict=True))) == table.height > FEW_ROWS
    if is_key and all(2 * len(column.written.values) <= table.height for column in pair):
        raise ValueError(
            f"each row may give a node in {table.title(own[0])} and one of its features; if so, "
            f"pivot the table, and if each row is a node, give {_in_order()}"
        )


def _without_graph(table: Table, prose: list[Column]) -> int | None:
    """Return the column that declares itself as the rows' names, or that can only be those."""
    if table.index_count or (table.is_index(0) and not table.is_numbering(0)):
        return 0
    own = [at for at in range(len(table.columns)) if not table.is_index(at)]
    named, numbering = _named(table), 0 if table.is_index(0) else None
    distinct = [at for at in named if _is_distinct(table.columns[at])]
    if distinct or (named and named[0] == own[0]):
        return (distinct or named)[0]
    _check_not_long(table, own)
    measures = ending_in(table.names, MEASURE_WORDS)
    for at in own if len(own) > 1 else ():
        column, is_first = table.columns[at], at == own[0]
        may_name = column.holds == Holds.TEXT or (column.holds == Holds.INTEGERS and is_first)
        if not may_name or at in measures or column in prose or not _is_distinct(column):
            continue
        if is_first and (column.holds == Holds.TEXT or not table.has_header):
            return at
        if are_row_numbers(column.texts):
            return at
        raise ValueError(
            f"{table.title(at)} may name the rows, or be a feature; "
            f"give {argument('node_column', table.key(at))} or {_in_order()}"
        )
    return numbering


def _turned(table: Table, graph: PreparedGraph) -> Features | None:
    """Return the features if the columns are the nodes, as in a table of genes by cells."""
    is_node, names = spells_node(graph), table.names
    own = [name for at, name in enumerate(names) if not table.is_index(at)]
    are_numbered = are_row_numbers(own) and len(own) != len(graph)  # As pandas numbers any columns.
    if are_numbered or not (table.has_header and any(map(is_node, names[1:]))):
        return None
    numeric = [
        at
        for at, column in enumerate(table.columns)
        if not table.is_index(at) and (is_node(names[at]) or (at and column.holds in NUMBERS))
    ]
    numbers = np.array([table.columns[at].numbers(no_number, SPREADSHEET_ERRORS) for at in numeric])
    labels = respelt(graph, [as_node(graph, names[at]) for at in numeric])
    return Features(labels, numbers)


def _labels(table: Table, at: int, graph: PreparedGraph | None) -> list[Any]:
    """Return the node of each row, or None where it has none."""
    if table.index_count > 1 and at < table.index_count:
        levels = (column.array.tolist() for column in table.columns[: table.index_count])
        return list(zip(*levels, strict=True))
    column = table.columns[at]
    if graph:
        labels = nodes_in(column, graph).cells()
        return respelt(graph, labels) if column.is_text else labels
    if column.is_text:
        column.check_no_doubt()
    return labels_in(column).cells()


def features_of(
    table: Table, graph: PreparedGraph | None, node_column: Any, text: list[Any]
) -> Features:
    """Return the features. `node_column` is "auto", a column, or None for the graph's order."""
    if not table.height:
        raise ValueError("the features have no rows")
    prose = [table.columns[table.position("the text", key)] for key in text]
    if node_column is None:
        at = None
    elif node_column != "auto":
        at = table.position("the nodes", node_column)
    elif not graph:
        at = _without_graph(table, prose)
    else:
        at = _with_graph(table, graph) if table.index_count < 2 else 0
        turned = _turned(table, graph) if at is None else None
        if turned:
            return turned
        at = _other_key(table, prose) if at is None else at
    labels = None if at is None else _labels(table, at, graph)
    if labels and None in labels:
        filled = table.without_empty_rows(table.is_numbering(0))
        if filled.height < table.height:
            return features_of(filled, graph, node_column, text)
        raise ValueError(f"{table.place(labels.index(None))} has no node")
    others = [x for own, x in enumerate(table.columns) if own != at and not table.is_index(own)]
    return from_columns(labels, others, prose, table.height)
