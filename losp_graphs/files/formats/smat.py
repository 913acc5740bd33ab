"""An edge list below a line of counts: rows, columns and entries in .smat, or nodes and edges."""

import numpy as np

from ...adapters.tables.fields import are_counts
from ...adapters.tables.listing import Listing
from ...adapters.tables.meaning import Wanted
from ..collecting import check_complete, check_square
from ..document import Document, Match
from ..limits import check_count
from . import edge_list


def _counts(document: Document) -> list[int]:
    top = document.delimited.rows[0]
    return list(map(int, top)) if len(top) in (2, 3) and are_counts(top) else []


def fit(document: Document) -> Match:
    """Hold the counts against the edges. The first line of a short list may fit by chance."""
    counts = _counts(document)
    if not counts:
        return Match.NO
    table, (*sizes, edges) = document.delimited, counts
    ends = [end for row in table.rows[1:] for end in row[:2]]
    are_within = are_counts(ends) and all(int(end) <= max(sizes) for end in ends)
    if not (are_within and max(sizes) and table.count_rows(edges + 2) == edges + 1):
        return Match.POSSIBLE if sizes == [sizes[0]] * 2 else Match.NO
    if sizes == [sizes[0]] * 2 or (len(sizes) == 1 and edges > max(10, sizes[0])):
        return Match.CERTAIN if edges > 1 else Match.POSSIBLE
    most_by_chance = 4 if len(sizes) == 1 else 10
    return Match.LIKELY if edges > most_by_chance else Match.POSSIBLE


def read(document: Document) -> Listing:
    """Read the edges. The nodes go from 0, unless the last has the number of their count."""
    counts = _counts(document)
    if not counts:
        raise ValueError("the first line should have the numbers of nodes and of edges")
    table = document.delimited
    size = check_count(check_square(counts[0], counts[-2]), "nodes", len(document.text))
    check_complete(table.count_rows(len(table.text)) - 1, counts[-1], "edges")
    if not counts[-1]:
        return Listing(range(size), np.empty(0, int), np.empty(0, int))
    below = "\n" * table.lines[0] + table.text.split("\n", table.lines[0])[-1]
    weight = 2 if document.weight and len(table.rows[1]) > 2 else None
    reading = document.reading._replace(header=False, delimiter=table.delimiter)
    listing = edge_list.read(Document(below, Wanted(0, 1, weight), reading))
    first = int(size in listing.labels)
    nodes = range(first, first + size)
    for label in listing.labels:
        if not isinstance(label, int) or label not in nodes:
            raise ValueError(f"the nodes should be numbers from {first} to {nodes[-1]}")
    positions = np.array(listing.labels) - first
    return listing._replace(
        labels=nodes, tails=positions[listing.tails], heads=positions[listing.heads]
    )
