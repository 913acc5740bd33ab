"""Adjacency lists: a node and all its neighbours in each row."""

import re
from collections.abc import Iterable, Iterator

from ...adapters.tables.fields import (
    NUMBER,
    Row,
    are_chained,
    are_counts,
    are_distinct,
    are_numbers,
)
from ...adapters.tables.listing import Listing
from ...adapters.tables.names import name_pairs, weight_columns
from ..collecting import LabelledEdges
from ..document import Document, Match

_COLON = re.compile(r"(?m)^([^\s:]+) ?:(?= |$)(.*)")  # As in "0: 1, 2".


def _has_colons(document: Document) -> bool:
    return all(_COLON.match(" ".join(row)) for row in document.delimited.rows)


def _rows(document: Document) -> Iterator[tuple[int, Row]]:
    table, has_colons = document.delimited, _has_colons(document)
    below = {field for row in table.body for field in row}
    has_header = table.top.start == 1 and bool(table.top.names) and below.isdisjoint(table.rows[0])
    for line, row in table.all_rows(table.lines[0] if has_header or document.reading.header else 0):
        parts = has_colons and _COLON.match(" ".join(row))
        if parts:
            row = [parts[1], *re.findall(r"[^\s,\[\]]+", parts[2])]
        yield line, [row[0], *filter(None, row[1:])]


def is_closed(rows: Iterable[tuple[int, Row]], spare: float) -> bool:
    """Return whether no node has two rows, and all but a `spare` share of neighbours have one."""
    heads, neighbours = [], set()
    for _, row in rows:
        heads.append(row[0])
        neighbours.update(row[1:])
    return are_distinct(heads) and len(neighbours.difference(heads)) <= spare * len(neighbours)


def _have_other_numbers(rows: list[Row]) -> bool:
    """Return whether a degree may follow each node, or a weight each neighbour."""
    has_degrees = all(row[1:2] == [str(len(row) - 2)] for row in rows)
    return has_degrees or all(len(row) % 2 for row in rows)


def fit(document: Document) -> Match:
    """Look for a colon after each node, or for nodes past the second column."""
    table = document.delimited
    if name_pairs(table.top.names or []) or weight_columns(table.top.names or []):
        return Match.NO
    if _has_colons(document) and len(table.rows) > 1:
        return Match.CERTAIN
    rows = [list(filter(None, row)) for row in table.body]
    heads, later = [row[0] for row in rows], {x for row in rows for x in row[2:]}
    widths = set(map(len, rows))
    # A cell may be its own nearest neighbour, but no other comes twice.
    if not (later and are_distinct(heads) and all(are_distinct(row[1:]) for row in rows)):
        return Match.POSSIBLE
    if len(widths) > 2 and not _have_other_numbers(rows) and is_closed(_rows(document), 0.1):
        return Match.CERTAIN
    if are_counts([*heads, *later]):  # A third column of numbers is far likelier to be weights.
        last = max(*map(int, heads), table.text.count("\n") + 1)
        has_nodes = max(widths) > 3 and len(rows) > 4 and max(map(int, later)) <= last
    else:
        long = [row for row in rows if len(row) > 2]
        sources, middles, targets = ([row[at] for row in long] for at in range(3))
        is_triple = are_chained(sources, targets) and {*sources, *targets}.isdisjoint(middles)
        are_weighted_triples = is_triple and any(map(NUMBER.fullmatch, later))
        has_nodes = not (are_numbers(later.intersection(heads)) or are_weighted_triples)
    return Match.LIKELY if has_nodes else Match.POSSIBLE


def read(document: Document) -> Listing:
    """Read the rows. An edge that is listed at both of its ends counts twice."""
    edges = LabelledEdges(document)
    for line, row in _rows(document):
        edges.add(line, row[0], row[1:])
    return edges.listing()
