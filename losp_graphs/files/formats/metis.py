"""METIS: a line of counts, then one line of neighbours for each node."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...adapters.tables.fields import Row, are_counts
from ...adapters.tables.listing import Listing
from ..collecting import NumberedEdges, check_complete
from ..document import Document, Match
from ..text import lines_of


class _MetisHeader(NamedTuple):
    nodes: int
    edges: int
    skipped: int  # A node's own size and weights, which open its line.
    step: int  # 2 if a weight follows each neighbour.


def _rows(document: Document) -> Iterator[tuple[int, Row]]:
    """Yield the rows from the header on. Below it, a blank one is a node without edges."""
    delimiter, has_begun = document.delimited.delimiter, False
    for number, line in enumerate(lines_of(document.text), 1):
        row = line.replace(delimiter, " ").split()
        if (row or has_begun) and not line.lstrip().startswith("%"):
            has_begun = True
            yield number, row


def _header(row: Row) -> _MetisHeader | None:
    if not (
        2 <= len(row) <= 4 and are_counts(row) and re.fullmatch("[01]{0,3}", "".join(row[2:3]))
    ):
        return None
    has_size, has_weights, is_weighted = map(int, "".join(row[2:3]).zfill(3))
    weights = has_weights * max(1, int(row[3]) if len(row) == 4 else 1)
    return _MetisHeader(int(row[0]), int(row[1]), has_size + weights, 1 + is_weighted)


def fit(document: Document) -> Match:
    """Hold the counts against the numbers of lines and of neighbours."""
    rows = _rows(document)
    header = _header(next(rows, (0, []))[1])
    if header is None or not header.nodes:
        return Match.NO
    widths = [len(row) for _, row in islice(rows, header.nodes)]
    is_even = len(set(widths) - {0}) < 2
    has_its_lines = len(widths) == header.nodes and not any(row for _, row in rows)
    entries = header.nodes * header.skipped + 2 * header.edges * header.step
    if not (has_its_lines and sum(widths) == entries):
        is_cut = len(widths) > 1 and widths[0] * header.nodes == entries
        is_near = is_cut or (has_its_lines and all(widths) and header.nodes > 4)
        return Match.POSSIBLE if is_near or not is_even else Match.NO
    if not is_even or max(widths) not in (2, 3):
        return Match.CERTAIN
    try:
        read(document)
    except ValueError:
        return Match.POSSIBLE
    return Match.LIKELY


def read(document: Document) -> Listing:
    """Read the graph. Each edge is listed at both of its ends, and counts once."""
    rows = _rows(document)
    header = _header(next(rows, (0, []))[1])
    if header is None:
        raise ValueError("the first line should have the numbers of nodes and of edges")
    edges, node = NumberedEdges(document, header.nodes), 0
    for node, (line, row) in enumerate(islice(rows, header.nodes), 1):
        entries = row[header.skipped :]
        if len(entries) % header.step:
            raise ValueError(f"line {line} has a neighbour without its weight")
        texts = entries[1::2] if header.step == 2 else None
        edges.join(line, str(node), entries[:: header.step], texts)
    check_complete(node + sum(bool(row) for _, row in rows), header.nodes, "nodes")
    listing = edges.listing()
    tails, heads = listing.tails.astype(np.int64), listing.heads.astype(np.int64)
    forward, backward = tails * header.nodes + heads, heads * header.nodes + tails
    if not np.array_equal(np.sort(forward), np.sort(backward)):
        raise ValueError("an edge is listed at only one of its ends")
    once = np.flatnonzero(tails <= heads)
    if len(tails) != 2 * header.edges:  # Writers differ in how they count a loop.
        check_complete(len(once), header.edges, "edges")
    weights = None if listing.weights is None else listing.weights[once]
    return Listing(listing.labels, tails[once], heads[once], weights)
