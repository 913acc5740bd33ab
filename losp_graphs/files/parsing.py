"""Splitting all the rows of delimited text into columns, with Arrow's reader."""

import csv
import io
import re
import sys
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from ..adapters.tables.names import HEADER_COLUMNS
from ..checks import quoted_list
from .delimited import Delimited
from .limits import check_unpacked
from .rows import fields_of, first_lines, has_plain_quotes
from .text import blocks_of, lines_of

BLOCK_BYTES = 2**24  # Arrow parses so many at a time, and a row must fit.
_MARK = "\x1f"  # Separates the cells of rows that were rewritten.


class RaggedError(ValueError):
    """A row has more or fewer cells than its table."""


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
    writer = csv.writer(regular, delimiter=_MARK, lineterminator="\n")
    for number, line in enumerate(lines_of(text), rows.first_line + 1):
        is_plain = '"' not in line and "  " not in line and len(line) < csv.field_size_limit()
        if is_plain and line.count(delimiter) == width - 1:
            regular.write(line.replace(delimiter, _MARK) + "\n")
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


def _quotes_all_text(text: str) -> bool:
    """Return whether text is in quotes, as R writes it. Then a bare NA is a missing value."""
    top = text[:100_000].rpartition("\n")[0]
    bare = re.sub(r'"[^"]*"|\b(NA|NaN|Inf|TRUE|FALSE)\b|\de[-+]\d', "", top)
    return '"' in top and not any(map(str.isalpha, bare))


def _is_regular(rows: Delimited, text: str, width: int) -> bool:
    """Return whether Arrow would split the rows as the first ones were split, if they are even."""
    delimiter = rows.delimiter
    sample = first_lines(rows.text)[rows.first_line :]
    filled = [line for line in sample if line.strip(f' \t"{delimiter}')]
    if len(filled) != len(rows.body) or any(line.count(delimiter) < width - 1 for line in filled):
        return False
    has_runs = delimiter == " " and "  " in text
    return delimiter.isascii() and not has_runs and has_plain_quotes(text, delimiter)


def arrays_of(rows: Delimited, width: int, may_be_short: bool) -> tuple[list[Any], str]:
    """Return the cells of each column, and a text in which each row has its line."""
    text = _body(rows)
    if _is_regular(rows, text, width):
        with suppress(ValueError):  # Some row has another length.
            nulls = ["", "NA"] if _quotes_all_text(text) else [""]
            return _parsed(text, rows.delimiter, width, nulls), text
    text, widest = _made_regular(rows, text, width, may_be_short)
    arrays = _parsed(text, _MARK, widest, [""])
    empty = np.broadcast_to(np.nan, len(arrays[0]))
    return arrays + [empty] * min(width - widest, HEADER_COLUMNS), text
