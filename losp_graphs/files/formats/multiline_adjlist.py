"""NetworkX's multiline adjacency lists: a node and its degree, then a line for each neighbour."""

import re
from itertools import islice

from ...adapters.tables.listing import Listing
from ..collecting import LabelledEdges, count_of
from ..delimited import WEIGHT_IN_DICT
from ..document import Document, Match, certain_if
from ..text import content_lines

_DEGREE = re.compile(r"(.*\S)[ \t,;]([0-9]+)")
_DICT = re.compile(r"[ \t,;]\{['}]")


def fit(document: Document) -> Match:
    """Look for a dict after each neighbour. Without them, only the argument `format` can tell."""
    lines = [line for _, line in islice(content_lines(document.head, "#"), 1000)]
    others = [line for line in lines if not _DICT.search(line)]
    if not others or others[0] != lines[0] or not all(map(_DEGREE.fullmatch, others)):
        return Match.NO
    if "\n# GMT " in document.head:  # NetworkX wrote it, so a label may hold anything.
        return certain_if(len(others) < len(lines) or all(line.endswith(" 0") for line in lines))
    # Two fields before a dict are an edge, in a list where other edges have no dict.
    labels = [line[: found.start()] for line in lines if (found := _DICT.search(line))]
    return certain_if(labels and not any(re.search("[ \t,;]", label) for label in labels))


def read(document: Document) -> Listing:
    """Read the lists."""
    edges, lines = LabelledEdges(document), content_lines(document.text, "#")
    for number, line in lines:
        parts = _DEGREE.fullmatch(line)
        degree = count_of(parts[2] if parts else line, "neighbours", number)
        node, neighbours = parts[1] if parts else "", list(islice(lines, degree))
        if len(neighbours) < degree:
            raise ValueError(f"the file ends before the last neighbour of line {number}")
        edges.add(number, node, [])
        for place, entry in neighbours:
            label, *rest = _DICT.split(entry, maxsplit=1)
            weight = WEIGHT_IN_DICT.search("'" + "".join(rest))
            edges.add(place, node, [label], [weight[1]] if weight else None)
    return edges.listing()
