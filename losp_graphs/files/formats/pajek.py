"""Pajek's networks: a list of vertices, then edges, lists of neighbours or matrices."""

import re
from collections.abc import Iterator
from itertools import groupby

from ...adapters.tables.fields import is_count
from ...adapters.tables.listing import Listing
from ...checks import quoted
from ..attributes import check_one_graph
from ..collecting import Lines, NumberedEdges, check_complete, count_of
from ..document import Document, Match, certain_if
from ..text import content_lines, unescaped

_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)"(?!\S)|(\S*))')
# An edge's line may go on to say how or when to draw it.
_DRAWING = re.compile(r"[A-Za-z]{1,2}[12]?|size|fos|font|lphi|\[.*")
# In a project file, each of these is followed by its own *Vertices.
_OTHER_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")


def fit(document: Document) -> Match:
    """Look for the line that counts the vertices."""
    return certain_if(re.search(r"(?im)^[ \t]*\*[ \t]*vertices[ \t,;]+[0-9]", document.head))


def _sections(text: str) -> Iterator[tuple[int, list[str], Lines]]:
    """Yield each section's line number, the words of that line, and the lines below it."""
    opening = (0, "")

    def last_opening(line: tuple[int, str]) -> tuple[int, str]:
        nonlocal opening
        opening = line if line[1].startswith("*") else opening
        return opening

    for (number, title), lines in groupby(content_lines(text, ("%", "#")), last_opening):
        if number:  # Free text may come first.
            yield number, title[1:].lower().split() or [""], (x for x in lines if x[0] != number)


def _vertices(document: Document, count: int, lines: Lines) -> NumberedEdges:
    vertices = [(number, vertex) for number, line in lines if (vertex := _VERTEX.match(line))]
    # Some programs count from 0.
    edges = NumberedEdges(document, count, int(all(vertex[1] != "0" for _, vertex in vertices)))
    for number, vertex in vertices:
        position = edges.position(number, vertex[1])
        if position in edges.names or (vertex[3] or "").startswith('"'):
            raise ValueError(f"line {number} repeats a vertex, or has an unclosed quote")
        name = vertex[2] or vertex[3]
        if name:
            edges.names[position] = unescaped(name.replace('\\"', '"'))
    return edges


def _fields(line: str) -> list[str]:
    fields = line.split()
    return fields[1:] if fields[0].endswith(":") else fields  # Past the number of a relation.


def _add_pairs(edges: NumberedEdges, words: list[str], lines: Lines) -> None:
    before = len(edges)
    for number, line in lines:
        fields = _fields(line)
        if len(fields) < 2:
            raise ValueError(f"line {number} has no target: {quoted(line)}")
        weight = [field for field in fields[2:3] if not _DRAWING.fullmatch(field)]
        edges.join(number, fields[0], fields[1:2], weight)
    if len(words) == 2 and is_count(words[1]) and len(edges) - before < int(words[1]):
        check_complete(len(edges) - before, int(words[1]), "edges")


def _add_lists(edges: NumberedEdges, lines: Lines) -> None:
    for number, line in lines:
        nodes = [field.removeprefix("-") for field in _fields(line)]
        if nodes:
            edges.join(number, nodes[0], nodes[1:])


def read(document: Document) -> Listing:
    """Read the one network, with all its relations."""
    edges, first_mode, is_other = None, 0, False
    for number, words, lines in _sections(document.text):
        kind = words[0]
        if kind in ("network", *_OTHER_DATA):
            is_other = kind != "network"
        elif is_other:
            continue
        elif kind == "vertices":
            check_one_graph(1 + (edges is not None))
            counts = [count_of(word, "vertices", number) for word in words[1:3] or [""]]
            edges, first_mode = _vertices(document, counts[0], lines), sum(counts[1:])
        elif edges is None:
            break
        elif kind in ("edges", "arcs", "links"):
            _add_pairs(edges, words, lines)
        elif kind in ("edgeslist", "arcslist"):
            _add_lists(edges, lines)
        elif kind == "matrix":
            # With two modes, the first has the rows and the second the columns.
            columns = range(first_mode, len(edges.nodes))
            edges.add_cells(lines, [columns] * min(first_mode or len(columns), len(edges.nodes)))
        else:
            raise ValueError(f"line {number} opens the unknown section {quoted('*' + kind)}")
    if edges is None:
        raise ValueError("no line *Vertices comes before the edges")
    return edges.listing()
