"""The one reader of tables: delimited text, a sheet, Parquet or JSON Lines becomes a `Table`."""

import csv
import io
import re
import sys
from contextlib import suppress
from itertools import chain, islice
from typing import Any

import numpy as np

from ..adapters.tables.column import Column, Reading
from ..adapters.tables.fields import NUMBER, Row, are_numbers
from ..adapters.tables.frames import UNNAMED
from ..adapters.tables.names import HEADER_COLUMNS
from ..adapters.tables.table import Table
from ..adapters.tables.weights import Place
from ..checks import argument, quoted, quoted_list, warn
from . import json_lines, parquet, workbook
from .delimited import Delimited, delimited, usual_width
from .header import IsNode
from .limits import check_unpacked
from .rows import fields_of, first_lines, has_plain_quotes, reader
from .text import blocks_of, decoded, lines_of
from .unsupported import refuse_unsupported_bytes

# Before three digits, either mark may group thousands.
_SURE_MARK = re.compile(r"-?(?:0(?=[.,])|\d+(?![.,]\d{3}$))([.,])\d+")
BLOCK_BYTES = 2**24  # Arrow parses so many at a time, and a row must fit.


class RaggedError(ValueError):
    """A row has more or fewer cells than its table."""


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
        width = max(
            width, usual_width(list(reader((sample[x - 1] for x in lines), rows.delimiter)))
        )
    thirds = [cell for row in rows.body for cell in row[2:3]]
    if width == 2 and not rows.top.names and thirds and are_numbers(thirds):
        return 3  # A weight that only some rows have.
    return width


def _body(rows: Delimited) -> str:
    """Return the text below the header, with one space between cells if spaces separate them."""
    offset = sum(len(line) + 1 for line in islice(lines_of(rows.text), rows.first_line))
    text = rows.text[offset:]
    if rows.delimiter == " ":
        while '"' not in text and "  " in text:
            text = text.replace("  ", " ")
        text = text.replace(" \n", "\n").replace("\n ", "\n").strip(" ")
    return text


def _made_regular(rows: Delimited, text: str, width: int, may_be_short: bool) -> tuple[str, int]:
    """Return the body `text` with plain quotes and one number of cells a row, and that number."""
    delimiter, regular = rows.delimiter, io.StringIO()
    # Columns that no row reaches need no cells.
    widest = min(width, 1 + max(line.count(delimiter) for line in lines_of(text)))
    check_unpacked(widest * text.count("\n"), len(text))
    writer = csv.writer(regular, delimiter=delimiter, lineterminator="\n")
    for number, line in enumerate(lines_of(text), rows.first_line + 1):
        is_plain = '"' not in line and "  " not in line and len(line) < csv.field_size_limit()
        if is_plain and line.count(delimiter) == width - 1:
            regular.write(line + "\n")
            continue
        row = fields_of(line, delimiter, number)
        # Between spaces, nothing shows which of the cells is missing.
        is_short = 0 < len(row) < width and delimiter == " " and not may_be_short
        if len(row) > width or is_short:
            raise RaggedError(
                f"line {number} has {len(row)} fields, where the table has {width}: "
                f"{quoted_list(row)}; quote each cell that is empty or holds the delimiter"
            )
        writer.writerow(row and row + [""] * (widest - len(row)))
    return regular.getvalue(), widest


def _parsed(text: str, delimiter: str, width: int, nulls: list[str]) -> list[Any]:
    """Return the columns as Arrow's text, so that a label such as 007 stays as it is."""
    import pyarrow
    from pyarrow import compute
    from pyarrow import csv as arrow_csv

    # Arrow's threads must not hold Python's memory: to free that at exit aborts the process.
    own = pyarrow.BufferOutputStream()
    for block in blocks_of(text):
        own.write(f"{block}\n".encode())
    names = list(map(str, range(width)))
    table = arrow_csv.read_csv(
        pyarrow.BufferReader(own.getvalue()),
        arrow_csv.ReadOptions(
            column_names=names, block_size=BLOCK_BYTES, use_threads=len(text) > BLOCK_BYTES
        ),
        arrow_csv.ParseOptions(delimiter=delimiter),
        arrow_csv.ConvertOptions(
            column_types=dict.fromkeys(names, pyarrow.string()),
            null_values=nulls,
            strings_can_be_null=True,
            quoted_strings_can_be_null=False,
        ),
    )
    is_bare = " " not in text or (delimiter == " " and '"' not in text)
    return table.columns if is_bare else list(map(compute.utf8_trim_whitespace, table.columns))


def release_memory() -> None:
    """Give back what Arrow keeps after a table is gone, as the graph needs as much again."""
    if "pyarrow" in sys.modules:
        sys.modules["pyarrow"].default_memory_pool().release_unused()


def _line_of(text: str, first_line: int) -> Place:
    def place(row: int) -> str:
        numbers = (at for at, line in enumerate(lines_of(text), first_line + 1) if line)
        return f"line {next(islice(numbers, row, None))}"

    return place


def _quotes_all_text(rows: Delimited, text: str) -> bool:
    """Return whether text is in quotes, as R writes it. Then a bare NA is a missing value."""
    top = text[:100_000].rpartition("\n")[0]
    bare = re.split(f"[\n{re.escape(rows.delimiter)}]", re.sub('"[^"]*"', "", top))
    return (
        '"' in top
        and not any(re.search("[a-z]", x) and not NUMBER.fullmatch(x) for x in bare)
        and all(x in ("NA", "TRUE", "FALSE") or not x[:1].isalpha() for x in bare)
    )


def _decimal(body: list[Row]) -> str | None:
    """Return the decimal mark, if these rows show just one. A file keeps to it in all columns."""
    numbers = filter(NUMBER.fullmatch, chain.from_iterable(row[:200] for row in body))
    marks = {match[1] for match in map(_SURE_MARK.fullmatch, numbers) if match}
    return marks.pop() if len(marks) == 1 else None


def _arrays(rows: Delimited, width: int, may_be_short: bool) -> tuple[list[Any], str]:
    """Return the cells of each column, and the text in which each row has a line."""
    text, delimiter = _body(rows), rows.delimiter
    sample = islice(first_lines(rows.text), rows.first_line, None)
    is_sound = sum(bool(line.strip(f' \t"{delimiter}')) for line in sample) == len(rows.body)
    is_sound = is_sound and not (delimiter == " " and "  " in text)
    if is_sound and has_plain_quotes(text, delimiter):
        with suppress(ValueError):  # Some row has another length.
            nulls = ["", "NA"] if _quotes_all_text(rows, text) else [""]
            return _parsed(text, delimiter, width, nulls), text
    text, widest = _made_regular(rows, text, width, may_be_short)
    arrays = _parsed(text, delimiter, widest, [""])
    empty = np.broadcast_to(np.nan, len(arrays[0]))
    return arrays + [empty] * min(width - widest, HEADER_COLUMNS), text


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
    arrays, text = _arrays(rows, width, may_be_short)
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
