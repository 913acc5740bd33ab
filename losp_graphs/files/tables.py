"""The one reader of tables: delimited text, a sheet, Parquet or JSON Lines becomes a `Table`."""

import re
from itertools import chain, islice

import numpy as np

from ..adapters.tables.column import Column, Reading
from ..adapters.tables.fields import NUMBER, Row, are_numbers
from ..adapters.tables.frames import UNNAMED
from ..adapters.tables.table import Table
from ..adapters.tables.weights import Place
from ..checks import argument, quoted, quoted_list, warn
from . import json_lines, parquet, workbook
from .delimited import Delimited, delimited, usual_width
from .header import IsNode
from .parsing import arrays_of
from .rows import first_lines, reader
from .text import decoded, lines_of
from .unsupported import refuse_unsupported_bytes

# Before three digits, either mark may group thousands.
_SURE_MARK = re.compile(r"-?(?:0(?=[.,])|\d+(?![.,]\d{3}$))([.,])\d+")


def text_of(raw: bytes, encoding: str | None, extension: str = "") -> str:
    """Return the text of a file, or the rows of a workbook's sheet."""
    if workbook.is_workbook(raw):
        return re.sub("\r\n?", "\n", workbook.text_of(raw))
    refuse_unsupported_bytes(raw, extension)
    return decoded(raw, encoding)


def _width(rows: Delimited) -> int:
    """Return the number of columns: those of the header, or else those that rows usually have."""
    sample, start = first_lines(rows.text), rows.top.start
    lines = rows.lines[start - 1 : start] if rows.top.names and start else rows.lines[start:]
    width = max(len(rows.top.names or ()), usual_width(rows.body) * (not rows.top.names))
    if rows.delimiter != " ":  # Empty cells at the end show that there are more.
        untrimmed = reader((sample[line - 1] for line in lines), rows.delimiter)
        width = max(width, usual_width(list(untrimmed)))
    thirds = [cell for row in rows.body for cell in row[2:3]]
    if width == 2 and not rows.top.names and thirds and are_numbers(thirds):
        return 3  # A weight that only some rows have.
    return width


def _line_of(text: str, first_line: int) -> Place:
    def place(row: int) -> str:
        numbers = (at for at, line in enumerate(lines_of(text), first_line + 1) if line)
        return f"line {next(islice(numbers, row, None))}"

    return place


def _decimal(body: list[Row]) -> str | None:
    """Return the decimal mark, if these rows show just one. A file keeps to it in all columns."""
    numbers = filter(NUMBER.fullmatch, chain.from_iterable(row[:200] for row in body))
    marks = {match[1] for match in map(_SURE_MARK.fullmatch, numbers) if match}
    return marks.pop() if len(marks) == 1 else None


def _settle_first_row(rows: Delimited, table: Table, is_node: IsNode) -> Delimited:
    """Return the rows, with a header if the first is one. It is data if it is named again."""
    start, first = rows.top.start, rows.body[0]
    if is_node:
        below = rows.lines[start + 1 : start + 2]
        if below and below[0] > rows.lines[start] + 1 and not any(map(is_node, rows.body[1])):
            return rows._replace(top=rows.top._replace(start=start + 1))  # A title, set apart.
        is_phrase = " " in first[0] and not any(" " in row[0] for row in rows.body[1:])
        if not is_phrase and first[0] not in ("x", "V1"):  # R calls a bare list so.
            line, said = rows.lines[start], quoted(", ".join(first))
            warn(f"line {line}, {said}, has no node of the graph, so it is taken as a header")
        return rows._replace(top=rows.top._replace(start=start + 1, names=first, is_open=False))
    for column in table.columns:
        values, codes = column.written
        named = [at for at, value in enumerate(values) if value in first]
        if table.height == 1 or np.isin(codes[1:], named).any():
            return rows
    raise ValueError(
        f"line {rows.lines[start]}, {quoted_list(first)}, may be a header or a row of data; "
        f"give {argument('header', True)} or {argument('header', False)}"
    )


def table_of_rows(
    rows: Delimited, reading: Reading, is_node: IsNode = None, may_be_short: bool = False
) -> Table:
    """Return the table. If rows `may_be_short`, one between spaces may lack its last cells."""
    if not rows.rows:
        return Table([], has_header=False)
    width = _width(rows)
    arrays, text = arrays_of(rows, width, may_be_short)
    place = _line_of(text, rows.first_line)
    own = reading._replace(decimal=reading.decimal or _decimal(rows.body))
    names = ["" if UNNAMED.fullmatch(name) else name for name in rows.top.names or ()]
    columns = [
        Column(name, cells, place, own, is_text=True, has_nulls=False)
        for name, cells in zip(names + [""] * (width - len(names)), arrays, strict=False)
    ]
    table = Table(columns, has_header=bool(names))
    if rows.top.is_open:
        settled = _settle_first_row(rows, table, is_node)
        if settled is not rows:
            return table_of_rows(settled, reading, is_node, may_be_short)
    elif rows.top.start and not rows.top.names and not is_node:
        line, title = rows.first_line, quoted(" ".join(rows.rows[rows.top.start - 1]))
        warn(f"line {line}, {title}, is left out as a title")
    return table.without_empty_rows().without_units().without_total()


def table_of_text(text: str, reading: Reading, wanted: set[str], is_node: IsNode) -> Table:
    """Return the table in JSON Lines or in delimited text."""
    if json_lines.are_lines(text):
        return json_lines.table_of(text, reading)
    if json_lines.is_json(text):
        raise ValueError("the file is JSON, and not a table; save it as CSV or as JSON Lines")
    return table_of_rows(delimited(text, reading, wanted, is_node), reading, is_node)


def reading_of(raw: bytes, reading: Reading) -> Reading:
    """Return the `reading` for a file's text, which has tabs if it came from a sheet."""
    return reading._replace(delimiter="\t") if workbook.is_workbook(raw) else reading


def read_table(raw: bytes, reading: Reading, wanted: set[str], is_node: IsNode) -> Table:
    """Return the table in a file. `wanted` has the plain names of columns that it must have."""
    if parquet.is_parquet(raw):
        return parquet.table_of(raw, reading)
    return table_of_text(text_of(raw, reading.encoding), reading_of(raw, reading), wanted, is_node)
