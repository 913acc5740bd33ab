"""NetworkX's multiline adjacency lists: a node and its degree, then a line for each neighbour."""

import re
from itertools import islice

from ..collecting import LabelledEdges, count_of
from ..document import Document, Fit, certain_if
from ..listing import Listing
from ..table import WEIGHT_IN_DICT
from ..text import content_lines

_DEGREE = re.compile(r"(.*\S)[ \t,;]([0-9]+)")
_DICT = re.compile(r"[ \t,;]\{['}]")


def has_dicts(document: Document) -> bool:
    """Return whether a node with its degree opens the file, and a dict follows each neighbour."""
    lines = [line for _, line in islice(content_lines(document.head, "#"), 1000)]
    has_dict = [bool(_DICT.search(line)) for line in lines]
    if not any(has_dict) or has_dict[0]:
        return (
            bool(lines) and all(line.endswith(" 0") for line in lines) and "# GMT " in document.head
        )
    return all(
        found or _DEGREE.fullmatch(line) for found, line in zip(has_dict, lines, strict=True)
    )


def fit(document: Document) -> Fit:
    """Look for the dicts. Without them, only the argument `format` can tell."""
    return certain_if(has_dicts(document))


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
