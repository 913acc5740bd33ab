"""An adjacency matrix as delimited text, with labels on both axes, on one, or on neither."""

import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from ...adapters.tables.fields import (
    TRUTHS,
    Row,
    are_distinct,
    are_numbers,
    are_row_numbers,
    have_fraction,
    is_zero,
)
from ...adapters.tables.listing import Listing
from ...adapters.tables.names import named_ends, plain_name
from ...checks import quoted
from ..collecting import EdgeCollector, check_square
from ..document import Document, Match
from ..rows import TITLE_ROWS
from ..text import lines_of

SAMPLE_ROWS = 20


class _MatrixLayout(NamedTuple):
    """Where the cells are."""

    start: int  # The rows above them.
    names: Row | None  # Of the columns.
    has_row_names: bool
    width: int
    height: int  # Counted to a little past the width.


def _are_cells(fields: Row) -> bool:
    return are_numbers(x for x in set(fields) if x.lower() not in (*TRUTHS, "inf"))


def _has_header(top: Row, below: list[Row], count: int) -> bool:
    """Return whether `top` names the columns of a table with this `count` of rows."""
    if not _are_cells(top[1:]):
        return True
    if not are_distinct(top):
        return False
    if not top[0] or not _are_cells(top):  # A corner, and numbers as names.
        return _heads_rows(top[1:], below) or (not top[0] and all(row[0] for row in below))
    if all(len(row) == len(top) + 1 for row in below):
        return len(top) > 2 and _heads_rows(top, below)
    return count == len(top) + 1 > 3 and _looks_adjacent(below)


def _shape(document: Document) -> _MatrixLayout:
    rows = document.delimited.rows
    widest, title = max(map(len, rows)), 0
    for row, below_it in pairwise(rows[: TITLE_ROWS + 1]):
        if not _is_title(row, below_it, widest):
            break
        title += 1
    top, below = rows[title], rows[title + 1 :]
    count = document.delimited.count_rows(title + widest + 3) - title
    has_header = (
        _has_header(top, below, count)
        if document.reading.header is None
        else document.reading.header
    )
    body = below if has_header else [top, *below]
    firsts = [row[0] for row in body]
    has_row_names = not _are_cells(firsts)
    if count + 1 == widest > 3 and are_distinct(firsts):  # Perhaps numbers as names.
        has_row_names |= _looks_adjacent([row[1:] for row in body])
    if not has_header:
        return _MatrixLayout(title, None, has_row_names, widest - has_row_names, count)
    is_short = widest > len(top) or (has_row_names and top[0] == body[0][0])  # As R writes it.
    has_row_names |= is_short or not top[0] or count == len(top)
    names = top[1:] if has_row_names and not is_short else top
    return _MatrixLayout(title + 1, names, has_row_names, len(names), count - 1)


def _is_title(row: Row, below: Row, widest: int) -> bool:
    """Return whether `row` has a few words, and is not the top of a triangle."""
    is_words = not any(_are_cells([field]) for field in row if field)
    is_tip = len(row) == 1 and len(below) == 2 and _are_cells(below[1:])
    return is_words and len(row) < max(2, widest - 1) and not is_tip


def _spelling(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _heads_rows(names: Row, rows: list[Row]) -> bool:
    """Return whether `rows` begin with distinct ones of the `names`."""
    firsts = [_spelling(row[0]) for row in rows]
    return len(firsts) > 1 and are_distinct(firsts) and {*map(_spelling, names)} >= {*firsts}


def _looks_adjacent(cells: list[Row]) -> bool:
    """Return whether a square's corner has an empty diagonal, or mirrors around an even one."""
    size = min(len(cells), SAMPLE_ROWS)
    cells = [(row[:size] + [""] * size)[:size] for row in cells[:size]]
    diagonal = [cells[at][at] for at in range(size)]
    is_symmetric = cells == [list(column) for column in zip(*cells, strict=True)]
    zeros = sum(is_zero(cell) for row in cells for cell in row)
    return all(map(is_zero, diagonal)) or (
        is_symmetric and (len(set(diagonal)) == 1 or zeros >= size)
    )


def fit(document: Document) -> Match:
    """Look for a square of numbers. A small one could as well be a few edges."""
    shape = _shape(document)
    body = document.delimited.rows[shape.start :]
    cells = [row[shape.has_row_names :] for row in body[:SAMPLE_ROWS]]
    values = [cell for row in cells for cell in row]
    spoilt = sum(not _are_cells([cell]) for cell in values)  # The reader will name a few.
    if not cells or 4 * spoilt > len(values) or (spoilt and len(cells) < 4):
        return Match.NO
    if shape.names and shape.has_row_names and _heads_rows(shape.names, body):
        is_sure = shape.width > 3 or not are_numbers(shape.names) or _looks_adjacent(cells)
        return Match.CERTAIN if is_sure else Match.LIKELY
    if shape.width != shape.height or named_ends(shape.names or []) or 20 * spoilt > len(values):
        return Match.NO
    is_binary = len({cell for cell in values if not is_zero(cell)}) < 2
    # Fractions, and rows of zeros, are no ends of edges.
    is_unlike_edges = is_binary or have_fraction(
        x for row in cells for x in row[: 2 - shape.has_row_names]
    )
    if shape.width > 2 and is_unlike_edges and (shape.width > 3 or _looks_adjacent(cells)):
        return Match.CERTAIN
    if shape.width + shape.has_row_names > 2 and _looks_adjacent(cells):
        return Match.CERTAIN if shape.width + shape.has_row_names > 3 else Match.LIKELY
    if shape.width > 7 and not all(map(are_distinct, cells)):
        return Match.CERTAIN
    return Match.LIKELY if shape.width > 4 else Match.POSSIBLE


def _are_automatic(names: Row) -> bool:
    return are_row_numbers([re.sub("^[VX]", "", name) for name in names])


def _labels(columns: Row | None, rows: Row | None) -> tuple[Row, list[int] | None]:
    """Return the labels in the columns' order and, if the rows have another, each row's column."""
    if not (columns and rows):
        return columns or rows or [], None
    position = {_spelling(name): at for at, name in enumerate(columns)}
    if position.keys() == {*map(_spelling, rows)}:
        return columns, [position[_spelling(name)] for name in rows]
    # R makes column names of its own from the rows': a-b becomes a.b, and 1 becomes X1.
    made = [
        plain_name(a) in (plain_name(b), f"x{plain_name(b)}")
        for a, b in zip(columns, rows, strict=True)
    ]
    if all(made) or _are_automatic(columns):
        return rows, None
    if are_row_numbers(rows):
        return columns, None
    odd = next((name for name in rows if _spelling(name) not in position), None)
    fault = (
        "a name is missing or repeated" if odd is None else f"the row {quoted(odd)} has no column"
    )
    raise ValueError(f"{fault}; an adjacency matrix has the same nodes on both axes")


def read(document: Document) -> Listing:
    """Read the matrix. A blank cell is no edge, and one triangle will do."""
    table, shape = document.delimited, _shape(document)
    after, size = table.lines[shape.start - 1] if shape.start else 0, shape.width
    row_names = [row[0] for _, row in table.all_rows(after)]
    check_square(len(row_names), size)
    labels, tails = _labels(shape.names, row_names if shape.has_row_names else None)
    if not (are_distinct(labels) and all(labels)):
        raise ValueError("each row and column needs a name of its own")
    lines = enumerate(lines_of(table.text), 1)
    padded = {at for at, line in lines if line.rstrip('" ').endswith(table.delimiter)}
    edges = EdgeCollector(document)
    for at, (line, row) in enumerate(table.all_rows(after)):
        cells = row[shape.has_row_names :]
        if len(cells) > size or not (len(cells) in (size, at, at + 1) or line in padded):
            raise ValueError(f"line {line} has {len(cells)} cells, not {size}")
        edges.add_row(line, tails[at] if tails else at, range(len(cells)), cells)
    if labels:
        return edges.between(labels)
    return edges.between(range(size))._replace(notes=["nodes numbered from 0"])
