"""UCINET's DL, for one relation among one set of nodes."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...adapters.tables.fields import Row
from ...adapters.tables.listing import Listing
from ...checks import quoted
from ..collecting import NumberedEdges, count_of
from ..document import Document, Match, certain_if
from ..text import content_lines, line_at

_FIELD = re.compile(r'"([^"\n]*)"|([^\s,="]+)')
_LIST = re.compile(r"(?i)\b(?:(row|col|column|matrix|level)[ \t]+)?labels?[ \t]*(embedded[ \t]*)?:")
_FORMS = {
    "fm": "fullmatrix",
    "el1": "edgelist1",
    "nl1": "nodelist1",
    "lh": "lowerhalf",
    "uh": "upperhalf",
    "edgelist": "edgelist1",
    "nodelist": "nodelist1",
}
_ADVICE = "in UCINET, export one square matrix as DL, or the network as Pajek"


class _DlHeader(NamedTuple):
    size: int
    form: str
    labels: Row
    is_embedded: bool
    has_diagonal: bool


def fit(document: Document) -> Match:
    """Look for DL as the first word, and a keyword after it."""
    return certain_if(
        re.match(
            r"(?i)dl[\s,]+(n[rcm]?\s*=|n\s+\d+\s+[a-z]+\s*[:=]|format\b|labels\b)", document.head
        )
    )


def _fields(text: str) -> Row:
    return [quoted or plain for quoted, plain in _FIELD.findall(text)]


def _same(first: Row, second: Row) -> bool:
    return [*map(str.lower, first)] == [*map(str.lower, second)]  # UCINET ignores the case.


def _header(text: str) -> _DlHeader:
    keywords, *rest = _LIST.split(text)
    lists: dict[str, Row] = {}
    for axis, embedded, content in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        content, *more = re.split(r"(?i)(?=\b(?:format *=|diagonal *=|labels +embedded))", content)
        keywords += " ".join([" embedded" if embedded else "", *more, content if embedded else ""])
        lists[(axis or "row")[:3].lower()] = [] if embedded else _fields(content)
    keywords = keywords.lower()
    pairs = re.findall(r"\b(n|nr|nc|nm|format)[\s=]+(\w+)", keywords)
    settings = dict(pairs)
    size = settings.get("n") or settings.get("nr", "")
    labels = lists.get("row") or lists.get("col", [])
    is_square = settings.get("nc", size) == size and _same(lists.get("col") or labels, labels)
    if settings.get("nm", "1") != "1" or not is_square:
        raise ValueError(f"the file has several matrices, or two modes; {_ADVICE}")
    form = settings.get("format", "fm")
    form = _FORMS.get(form, form)
    if form not in _FORMS.values():
        raise ValueError(f"its format {quoted(form)} is not supported; {_ADVICE}")
    has_diagonal = not re.search(r"diagonal[\s=]+absent", keywords)
    return _DlHeader(count_of(size, "nodes", 1), form, labels, "embedded" in keywords, has_diagonal)


def _cell_columns(header: _DlHeader) -> Iterator[list[int]]:
    """Yield the columns for which each row has a cell."""
    for row in range(header.size):
        first = row if header.form == "upperhalf" else 0
        last = row if header.form == "lowerhalf" else header.size - 1
        yield [at for at in range(first, last + 1) if header.has_diagonal or at != row]


def _without_embedded_labels(
    rows: list[tuple[int, Row]], size: int
) -> tuple[Row, list[tuple[int, Row]]]:
    """Split a matrix that has a row of labels on top, and one label before each row."""
    labels = rows[0][1] if rows else []
    if len(labels) != size or not _same([row[0] for _, row in rows[1:]], labels):
        raise ValueError(f"the rows and the columns should have the same {size} labels")
    return labels, [(number, row[1:]) for number, row in rows[1:]]


def _add_lists(edges: NumberedEdges, header: _DlHeader, rows: list[tuple[int, Row]]) -> Row:
    """Add an edge list or a node list, and return the labels, with any that it embeds."""
    numbers = {label.lower(): str(at) for at, label in enumerate(header.labels, 1)}
    labels = list(header.labels)
    for line, row in rows:
        nodes, weight = (row[:2], row[2:]) if header.form == "edgelist1" else (row, [])
        if len(weight) > 1:
            raise ValueError(f"line {line} has more than two nodes and a weight")
        for label in nodes:
            if header.is_embedded and label.lower() not in numbers:
                labels.append(label)
                numbers[label.lower()] = str(len(labels))
        nodes = [numbers[label.lower()] for label in nodes] if header.is_embedded else nodes
        edges.join(line, nodes[0], nodes[1:], weight)
    return labels


def read(document: Document) -> Listing:
    """Read a full or half matrix, an edge list or a node list."""
    text = document.text
    data = re.search(r"(?i)\bdata[ \t]*:", text)
    if not data:
        raise ValueError("the keyword DATA: is missing")
    header = _header(text[: data.start()])
    lines = content_lines("\n" * (line_at(text, data.end()) - 1) + text[data.end() :], "!")
    rows = [(number, row) for number, line in lines if (row := _fields(line))]
    edges, labels = NumberedEdges(document, header.size), header.labels
    if header.form.endswith("list1"):
        labels = _add_lists(edges, header, rows)
    else:
        if header.is_embedded:
            labels, rows = _without_embedded_labels(rows, header.size)
        edges.add_cells(((number, " ".join(row)) for number, row in rows), _cell_columns(header))
    if len(labels) > header.size:
        raise ValueError(f"the file has {len(labels):,} labels for {header.size:,} nodes")
    edges.names = dict(enumerate(labels))
    return edges.listing()
