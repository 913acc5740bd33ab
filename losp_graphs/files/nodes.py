"""The nodes that users' text spells, and the columns of a table that hold them."""

import os
from collections.abc import Callable, Collection
from functools import cache
from typing import Any
from unicodedata import normalize

import numpy as np

from ..adapters import PreparedGraph, Source
from ..adapters.aliases import Aliased
from ..adapters.tables.column import Coded, Column, Holds, cell_text
from ..adapters.tables.fields import DOUBTFUL_WORDS, NULL_WORDS, PLAIN_INTEGER, WRAP
from ..adapters.tables.labels import as_whole, cleaned
from ..adapters.tables.names import (
    ID_NAMES,
    MEASURE_WORDS,
    NODE_NAMES,
    VERTEX_NAMES,
    ending_in,
    matching,
)
from ..adapters.tables.table import Table
from ..checks import argument
from .tsv import unguarded

Path = str | os.PathLike[str]


def _spelt(text: str, find: Callable[[Any], Any]) -> Any:
    """Return the spelling of `text` that `find` knows, be it a string or an int, or else None."""
    # Keyboards and files differ in how they compose an accented letter.
    plain = as_whole(cleaned(text))
    spellings: list[Any] = [text, normalize("NFC", plain), normalize("NFD", plain), unguarded(text)]
    if PLAIN_INTEGER.fullmatch(plain):
        spellings.append(int(plain))
    return next(filter(find, dict.fromkeys(spellings)), None)


def _with_kind(graph: PreparedGraph, text: str) -> Any:
    """Return the node that is spelt as account:17, or as 17 if only one kind has that."""

    def nodes(cells: dict[Any, str]) -> list[Any]:
        found = ((x, _spelt(y, lambda z: (x, z) in graph)) for x, y in cells.items())  # noqa: B023
        return [node for node in found if node[1] is not None]

    named = {x: text[len(f"{x}:") :] for x in graph.kinds if text.startswith(f"{x}:")}
    found = nodes(named) or nodes(dict.fromkeys(graph.kinds, text))
    if len(found) > 1:
        first, second = (f"{kind}:{value}" for kind, value in found[:2])
        raise ValueError(f"{text!r} is ambiguous, as it may be {first} or {second}; give the kind")
    return found[0] if found else None


def as_node(graph: Source, text: str) -> Any:
    """Return the node that `text` spells, by its label or else its alias; or else `text`."""
    text, table = text.replace(WRAP, "\n"), getattr(graph, "table", None)
    node = _spelt(text, table.labels.find) if isinstance(table, Aliased) else None
    node = _spelt(text, graph.__contains__) if node is None else node
    node = _with_kind(graph, text) if node is None and isinstance(graph, PreparedGraph) else node
    return text if node is None else node


def respelt(graph: Source, nodes: list[Any]) -> list[Any]:
    """Return typed `nodes` in the spelling of their aliases, if the list means aliases."""
    table = getattr(graph, "table", None)
    if not isinstance(table, Aliased):
        return nodes
    aliases = {node: _spelt(str(node), table.find_alias) for node in nodes if node in graph}
    if table.are_aliases(aliases.keys(), aliases.values()):
        return [aliases.get(node, node) for node in nodes]
    # The query itself warns of those that have one spelling.
    table.warn_of_two_meanings((node, alias) for node, alias in aliases.items() if alias != node)
    return nodes


def as_shown(graph: PreparedGraph, nodes: set[Any]) -> set[Any]:
    """Return `nodes` by their names, if the file had names beside its ids."""
    if not isinstance(graph.table, Aliased) or graph.table.aliases.integers:
        return nodes
    return set(graph.labels_of(list(map(graph.find, nodes)), True))


def spells_node(graph: Source) -> Callable[[str], bool]:
    """Return a test of whether a cell is a node. One that may be either of two nodes is."""

    @cache  # A database would be asked each time.
    def is_node(text: str) -> bool:
        try:
            return bool(text) and as_node(graph, text) in graph
        except ValueError:
            return True

    return is_node


def nodes_in(column: Column, graph: Source) -> Coded:
    """Return the nodes in a column, be they in the graph or not. NA is one if the graph has it."""
    values, codes = column.written
    nodes = [
        as_node(graph, x.strip())
        if isinstance(x, str) and (column.is_text or x not in graph)
        else x
        for x in values
    ]
    words = NULL_WORDS.union(DOUBTFUL_WORDS, column.reading.missing or ())
    is_kept = [cell_text(node) not in words or node in graph for node in nodes]
    return Coded(nodes, codes).only(np.array(is_kept, bool))


def _count_nodes(column: Column, graph: Source) -> int:
    """Return how many distinct nodes of the graph a column has."""
    may_have_nodes = column.holds in (Holds.INTEGERS, Holds.TEXT, Holds.NOTHING)
    if column.holds == Holds.LISTS or not (may_have_nodes or _begins_with_node(column, graph)):
        return 0
    is_node = spells_node(graph)
    return sum(
        is_node(x.strip()) if isinstance(x, str) else x in graph for x in column.written.values
    )


def _begins_with_node(column: Column, graph: Source) -> bool:
    """Return whether a column of fractions or dates begins with a label of the graph."""
    first = column.rows(slice(1), column.place).written.values
    return any(isinstance(value, str) and value in graph for value in first) or (
        column.holds == Holds.DATES and any(value in graph for value in first)
    )


def columns_of_nodes(table: Table, graph: Source, taken: Collection[int] = ()) -> list[int]:
    """Return the columns that may name the rows: those with nodes, and with the best heading."""
    others = [at for at in range(len(table.columns)) if at not in taken]
    counts = {at: _count_nodes(table.columns[at], graph) for at in others}
    # A column that has a few, by chance, is no rival of one that has many.
    rivals = [at for at in others if counts[at] and 2 * counts[at] >= max(counts.values())]
    measures = ending_in(table.names, MEASURE_WORDS)
    rules: list[Collection[int]] = [
        matching(table.names, "seeds?"),
        # The index of a frame names its rows, unless it has no name and only numbers them.
        [at for at in range(table.index_count) if not table.is_numbering(at)],
        matching(table.names, VERTEX_NAMES),
        matching(table.names, f"{NODE_NAMES}|{ID_NAMES}"),
        [at for at in rivals if at not in measures],
        [at for at in rivals if len(table.columns[at].written.values) == table.height],
    ]
    for rule in rules:
        rivals = [at for at in rivals if at in rule] or rivals
    return rivals


def only_column(table: Table, graph: Source, rivals: list[int], name: str) -> int:
    """Return the first of the `rivals` if they all mean the same nodes. Else ask for `name`."""

    def meant(at: int) -> list[Any]:
        return list(map(graph.lookup, nodes_in(table.columns[at], graph).cells()))

    for other in rivals[1:]:
        if meant(other) != meant(rivals[0]):
            first, second = (argument(name, table.key(at)) for at in (rivals[0], other))
            raise ValueError(
                f"both {table.title(rivals[0])} and {table.title(other)} hold nodes of the graph; "
                f"to say which of them names the rows, give {first} or {second}"
            )
    return rivals[0]
