"""Adjacency lists as NetworkX writes them: three comments, then a row for every node, unquoted."""

import re
from collections.abc import Iterator
from itertools import islice

from ...adapters.tables.fields import Row
from ...adapters.tables.listing import Listing
from ..collecting import LabelledEdges
from ..document import Document, Match, certain_if
from ..rows import DELIMITERS
from ..text import content_lines
from .adjlist import is_closed


def fit(document: Document) -> Match:
    """Look for the time in the second comment."""
    return certain_if(re.match(r"#.*\n# GMT .*\n#", document.head))


def _rows(text: str, delimiter: str | None) -> Iterator[tuple[int, Row]]:
    for number, line in islice(content_lines(text, ()), 3, None):
        if not line.startswith("# "):
            yield number, line.split(delimiter)


def read(document: Document) -> Listing:
    """Read the rows."""
    text, given = document.text, document.reading.delimiter
    body = text.lstrip().split("\n", 3)[-1]
    for delimiter in given or [*(x for x in DELIMITERS if x in body), " "]:
        separator = None if delimiter == " " else delimiter
        if given or is_closed(_rows(text, separator), 0):  # Only the right delimiter closes it.
            edges = LabelledEdges(document)
            for line, row in _rows(text, separator):
                edges.add(line, row[0], row[1:])
            return edges.listing()
    raise ValueError(
        "not every node has one row, so labels may hold the delimiter; "
        "to read the file all the same, give the delimiter"
    )
