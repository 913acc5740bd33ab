"""LGL: a line "# node", then a line for each neighbour, with or without a weight."""

from itertools import islice

from ...adapters.tables.fields import are_counts, are_numbers, have_fraction
from ...adapters.tables.listing import Listing
from ...checks import quoted
from ..collecting import LabelledEdges
from ..document import Document, Match
from ..text import content_lines


def fit(document: Document) -> Match:
    """Look for comments of one word that name nodes. An edge list's may name its parts."""
    heads, rows = [], []
    for _, line in islice(content_lines(document.head, ()), 1000):
        fields = line.removeprefix("#").split()
        if line.startswith("#") and len(fields) == 1:
            heads += fields
        elif heads and line[0] != "#" and len(fields) < 3 and are_numbers(fields[1:]):
            rows.append(fields)
        else:
            return Match.NO
    neighbours, weights = [row[0] for row in rows], [x for row in rows for x in row[1:]]
    if not rows or document.delimited.delimiter not in " \t":
        return Match.NO
    if len(heads) < 2:  # A star, or a title.
        return (
            Match.LIKELY
            if have_fraction(weights) and not have_fraction(neighbours)
            else Match.POSSIBLE
        )
    are_nodes = not set(heads).isdisjoint(neighbours)
    if are_nodes and not (are_counts(neighbours + weights) and len(weights) == len(rows)):
        return Match.CERTAIN
    is_unlike_edges = not weights or have_fraction(weights) or not are_numbers(neighbours)
    return Match.LIKELY if are_nodes or is_unlike_edges else Match.POSSIBLE


def read(document: Document) -> Listing:
    """Read the lists."""
    edges, node = LabelledEdges(document), None
    for number, line in content_lines(document.text, ()):
        fields = line.removeprefix("#").split()
        if line.startswith("#") and len(fields) == 1:
            node = fields[0]
            edges.add(number, node, [])
        elif line.startswith("#") or node is None or len(fields) > 2:
            raise ValueError(f"line {number} is neither '# node' nor a neighbour: {quoted(line)}")
        else:
            edges.add(number, node, fields[:1], fields[1:])
    return edges.listing()
