"""LEDA's native format: a counted list of nodes, then one of edges."""

import re
from collections.abc import Iterator
from itertools import islice

from ...adapters.tables.listing import Listing
from ...checks import quoted
from ..collecting import NumberedEdges, check_complete, count_of
from ..document import Document, Match, certain_if
from ..text import content_lines

_NODE = re.compile(r"\|\{(.*)\}\|")
_EDGE = re.compile(r"(\S+)\s+(\S+)(?:\s+[0-9]+)?\s+\|\{(.*)\}\|")
_NUMERIC_TYPES = ("int", "long", "short", "float", "double", "real", "integer")


def fit(document: Document) -> Match:
    """Look for the signature."""
    return certain_if(next(content_lines(document.head, "#"), (0, ""))[1] == "LEDA.GRAPH")


def _section(
    lines: Iterator[tuple[int, str]], pattern: re.Pattern[str], what: str
) -> Iterator[tuple[int, re.Match[str]]]:
    """Yield as many entries as the next line counts."""
    number, line = next(lines, (0, ""))
    if line in ("-1", "-2"):  # The direction, which old files leave out.
        number, line = next(lines, (0, ""))
    if not number:
        raise ValueError(f"the file ends before its {what}")
    declared, found = count_of(line, what, number), 0
    for number, line in islice(lines, declared):
        entry = pattern.fullmatch(line)
        if not entry:
            raise ValueError(f"line {number} should be one of the {what}: {quoted(line)}")
        found += 1
        yield number, entry
    check_complete(found, declared, what)


def read(document: Document) -> Listing:
    """Read the graph, and leave any drawing that follows it."""
    lines = content_lines(document.text, "#")
    opening = [line for _, line in islice(lines, 3)]
    if opening[:1] != ["LEDA.GRAPH"]:
        raise ValueError("the first line should be LEDA.GRAPH")
    names = [node[1] for _, node in _section(lines, _NODE, "nodes")]
    edges = NumberedEdges(document, len(names))
    edges.names = {at: name for at, name in enumerate(names) if name}
    for number, edge in _section(lines, _EDGE, "edges"):
        edges.join(number, edge[1], [edge[2]], [edge[3]] if opening[2] in _NUMERIC_TYPES else None)
    return edges.listing()
