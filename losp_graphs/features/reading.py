"""Features from a file: NumPy's .npy and .npz, SciPy's .npz, Parquet, a workbook, or text."""

import os
import re
from collections import Counter
from contextlib import suppress
from itertools import compress, dropwhile, islice
from typing import Any

import numpy as np

from ..adapters import PreparedGraph
from ..adapters.tables.fields import (
    NUMBER,
    SAMPLE_ROWS,
    SPREADSHEET_ERROR,
    TRUTHS,
    WRAP,
    Row,
    are_row_numbers,
    have_fraction,
    is_missing,
)
from ..adapters.tables.frames import arrow_frame
from ..adapters.tables.labels import typed_labels
from ..adapters.tables.weights import WeightReader
from ..checks import error_prefix
from ..files import text_of, workbook
from ..files.formats import npz, parquet
from ..files.rows import DELIMITERS, fields_of, first_lines, guess_delimiter, unwrapped
from ..files.seed_sets import as_node, respelt
from ..files.text import is_comment, lines_of, read_bytes
from .given import Features, FeatureTable, as_features
from .matching import names_nodes

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d[:.\d]*)?")


def _is_blank(cell: str) -> bool:
    return is_missing(cell) or cell.lower() == "nan" or bool(SPREADSHEET_ERROR.fullmatch(cell))


def _is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) or cell.lower() in TRUTHS


def _are_numbers(cells: Row) -> bool:
    return all(_is_number(cell) or _is_blank(cell) for cell in cells)


def _column(name: str, cells: Row) -> Any:
    """Return the cells as numbers or dates if they all are, and otherwise as text."""
    if "_" not in "".join(cells):  # Python would read 1_2 as 12.
        with suppress(ValueError):
            return np.array(cells, float)
    is_present = np.array([not _is_blank(cell) for cell in cells])
    present, values = list(compress(cells, is_present)), np.full(len(cells), np.nan)
    if all(map(_is_number, present)):
        try:
            reader = WeightReader(None)
            reader.add(present, range(len(present)))
            values[is_present] = reader.values()
        except ValueError:
            raise ValueError(
                f"the commas or points in the column {name!r} may mark decimals or thousands; "
                "write its numbers with a decimal point alone"
            ) from None
        return values
    if all(map(_ISO_DATE.fullmatch, present)):
        values[is_present] = np.array(present, "datetime64[s]").astype(float)
        return values
    return np.where(is_present, np.array(cells, object), "")


def _is_header(top: Row, below: list[Row], graph: PreparedGraph | None) -> bool:
    """Return whether the first row names the columns."""
    is_known = bool(graph and as_node(graph, top[0]) in graph)
    for start in (0, 1):  # pandas calls its columns 0, 1, 2, beside a heading for its index.
        names = top[start:]
        if len(names) > 2 and are_row_numbers(names) and not (start and is_known):
            return below[0][start:] != names
    columns = [[row[at] for row in below if at < len(row)] for at in range(len(top))]
    numeric = [at for at, x in enumerate(columns) if any(x) and _are_numbers(x)]
    if numeric or not top[0]:
        return not top[0] or not _are_numbers([top[at] for at in numeric])
    is_short = len(top) < min(map(len, below))
    recurs = any(cell in column for cell, column in zip(top, columns, strict=True))
    return not is_known and (is_short or not recurs)


def _header_and_rows(
    text: str, delimiter: str, graph: PreparedGraph | None
) -> tuple[Row, list[Row]]:
    """Return any header, and the rows, all of one length."""
    text = unwrapped(text.replace("\t", " ") if delimiter == " " else text, delimiter)
    rows = {}
    for number, line in enumerate(lines_of(text), 1):
        if not is_comment(line) or (graph and as_node(graph, line.split(delimiter)[0]) in graph):
            row = fields_of(line, delimiter, number)
            if row:
                rows[number] = row
    usual = np.median([0, *map(len, rows.values())])
    # A title above the table, or Excel's line "sep=;".
    rows = dict(dropwhile(lambda item: len(item[1]) == 1 and usual > 2, rows.items()))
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


def _labels(cells: Row, graph: PreparedGraph | None) -> list[Any] | None:
    """Return the nodes that the cells spell, or None if they are rather a feature."""
    if graph:
        nodes = [as_node(graph, cell) for cell in cells]
        are_known = any(node in graph for node in nodes) and names_nodes(graph, nodes)
        return respelt(graph, nodes) if are_known else None
    labels = typed_labels([cell.replace(WRAP, "\n") for cell in cells])
    is_numeric = have_fraction(cells) and _are_numbers(cells)
    return labels if names_nodes(graph, labels) and not is_numeric else None


def _text_table(text: str, delimiter: str | None, graph: PreparedGraph | None) -> FeatureTable:
    delimiter = delimiter or guess_delimiter(first_lines(unwrapped(text, DELIMITERS)))
    header, rows = _header_and_rows(text, delimiter, graph)
    first, *others = map(list, zip(*rows, strict=True))
    names = header or list(map(str, range(len(rows[0]))))
    labels = _labels(first, graph) or _column(names[0], first)
    return FeatureTable(names, [labels, *map(_column, names[1:], others)])


def read_features(
    path: str | os.PathLike[str], graph: PreparedGraph | None, encoding: str | None = None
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
