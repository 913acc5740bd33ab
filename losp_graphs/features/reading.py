"""Features from a file: NumPy's .npy and .npz, SciPy's .npz, Parquet, a workbook, or text."""

import os
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from ..adapters import Snapshot
from ..adapters.tables.fields import (
    SAMPLE_ROWS,
    TRUTHS,
    WRAP,
    Row,
    are_row_numbers,
    have_fraction,
    is_missing,
)
from ..adapters.tables.frames import arrow_frame
from ..adapters.tables.labels import typed_labels
from ..checks import error_prefix, warn
from ..files import text_of, workbook
from ..files.formats import npz, parquet
from ..files.rows import DELIMITERS, fields_of, first_lines, guess_delimiter, unwrapped
from ..files.seed_sets import as_node, respelt
from ..files.text import is_comment, lines_of, read_bytes
from .given import Features, FeatureTable, as_features
from .matching import names_nodes

_GROUPED = re.compile(r"-?(0|[1-9][0-9]{0,2}(,[0-9]{3})*)(\.[0-9]+)?")


def _number(cell: str) -> float | None:
    """Return the number in `cell`, NaN if it has no value, or None if it has text."""
    with suppress(ValueError):
        return None if "_" in cell else float(cell)  # Python would read 1_2 as 12.
    if is_missing(cell):
        return np.nan
    if re.fullmatch(r"[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?", cell):
        return float(cell.replace(",", "."))
    return TRUTHS.get(cell.lower())


def _column(cells: Row) -> Any:
    if not any("_" in cell for cell in cells):
        with suppress(ValueError):
            return np.array(cells, float)
    if all(map(_GROUPED.fullmatch, filter(None, cells))):
        if any(cell.count(",") == 1 and "." not in cell for cell in cells):
            warn("the commas in features such as 1,234 are taken to mark thousands, not decimals")
        cells = [cell.replace(",", "") for cell in cells]
    values = [cell if (number := _number(cell)) is None else number for cell in cells]
    return np.array(values, object)


def _is_header(top: Row, below: list[Row], graph: Snapshot | None) -> bool:
    """Return whether the first row names the columns."""
    is_known = bool(graph and as_node(graph, top[0]) in graph)
    for start in (0, 1):  # pandas calls its columns 0, 1, 2, beside a heading for its index.
        names = top[start:]
        if len(names) > 2 and are_row_numbers(names) and not (start and is_known):
            return below[0][start:] != names
    columns = [[row[at] for row in below if at < len(row)] for at in range(len(top))]
    numeric = [at for at, x in enumerate(columns) if any(x) and None not in map(_number, x)]
    if numeric or not top[0]:
        return not top[0] or any(_number(top[at]) is None for at in numeric)
    is_short = len(top) < min(map(len, below))
    recurs = any(cell in column for cell, column in zip(top, columns, strict=True))
    return not is_known and (is_short or not recurs)


def _header_and_rows(text: str, delimiter: str, graph: Snapshot | None) -> tuple[Row, list[Row]]:
    """Return any header, and the rows, all of one length."""
    text = unwrapped(text.replace("\t", " ") if delimiter == " " else text, delimiter)
    rows = {
        number: row
        for number, line in enumerate(lines_of(text), 1)
        if not is_comment(line) or (graph and as_node(graph, line.split(delimiter)[0]) in graph)
        if (row := fields_of(line, delimiter, number))
    }
    if len(rows) < 2:
        raise ValueError("the file has the features of fewer than two nodes")
    top, *below = islice(rows.values(), SAMPLE_ROWS)
    header = rows.pop(next(iter(rows))) if _is_header(top, below, graph) else []
    widths = Counter(map(len, below))
    if header and widths.most_common(1)[0][0] == len(header) + 1:
        header = ["", *header]  # R writes no heading above its rows' names.
    width = len(header) or max(map(len, rows.values()))
    for number, row in rows.items():
        # Between spaces, nothing shows which of the cells is missing.
        if len(row) > width or (delimiter == " " and len(row) < width):
            raise ValueError(f"line {number} has {len(row)} fields, where the table has {width}")
    return header, [row + [""] * (width - len(row)) for row in rows.values()]


def _first_column(cells: Row, graph: Snapshot | None) -> Any:
    """Return the cells as nodes if they can be, and else as any other column."""
    if graph:
        nodes = [as_node(graph, cell) for cell in cells]
        return respelt(graph, nodes) if names_nodes(graph, nodes) else _column(cells)
    labels = typed_labels([cell.replace(WRAP, "\n") for cell in cells])
    is_numeric = have_fraction(cells) and None not in map(_number, cells)
    return _column(cells) if is_numeric or not names_nodes(graph, labels) else labels


def _text_table(text: str, delimiter: str | None, graph: Snapshot | None) -> FeatureTable:
    delimiter = delimiter or guess_delimiter(first_lines(unwrapped(text, DELIMITERS)))
    header, rows = _header_and_rows(text, delimiter, graph)
    first, *others = map(list, zip(*rows, strict=True))
    names = header or list(map(str, range(len(rows[0]))))
    return FeatureTable(names, [_first_column(first, graph), *map(_column, others)])


def read_features(
    path: str | os.PathLike[str], graph: Snapshot | None, encoding: str | None = None
) -> Features | FeatureTable:
    """Return the features in a file. Labels in text are spelt as the `graph` has them."""
    with error_prefix(os.fspath(path)):
        raw = read_bytes(path)
        if raw.startswith(b"\x93NUMPY") or npz.is_npz(raw):
            return as_features(npz.matrix_of(raw))
        if parquet.is_parquet(raw):
            return FeatureTable(*arrow_frame(parquet.table_of(raw))[:2])
        delimiter = "\t" if workbook.is_workbook(raw) else None
        return _text_table(text_of(raw, encoding), delimiter, graph)
