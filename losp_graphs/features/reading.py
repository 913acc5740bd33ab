"""Features from a file: NumPy's .npy and .npz, SciPy's .npz, Parquet, a workbook, or text."""

import os
import re
from contextlib import suppress
from typing import Any

import numpy as np

from ..adapters import Snapshot
from ..adapters.tables.fields import NUMBER, TRUTHS, WRAP, Row, are_row_numbers, is_missing
from ..adapters.tables.frames import arrow_frame
from ..adapters.tables.labels import typed_labels
from ..checks import error_prefix
from ..files import text_of, workbook
from ..files.formats import npz, parquet
from ..files.rows import DELIMITERS, fields_of, first_lines, guess_delimiter, unwrapped
from ..files.seed_sets import as_node, respelt
from ..files.text import is_comment, lines_of, read_bytes
from .given import Features, FeatureTable, as_features


def _number(cell: str) -> float | None:
    """Return the number in `cell`, NaN if it has no value, or None if it has text."""
    with suppress(ValueError):
        return None if "_" in cell else float(cell)  # Python would read 1_2 as 12.
    if is_missing(cell):
        return np.nan
    # Where a comma may mark either thousands or decimals, the cell stays text, and is warned of.
    is_decimal = NUMBER.fullmatch(cell) and re.fullmatch(r"[-+]?\d*,\d+([eE].*)?", cell)
    return float(cell.replace(",", ".")) if is_decimal else TRUTHS.get(cell.lower())


def _column(cells: Row) -> Any:
    if not any("_" in cell for cell in cells):
        with suppress(ValueError):
            return np.array(cells, float)
    values = [cell if (number := _number(cell)) is None else number for cell in cells]
    return np.array(values, object)


def _has_header(rows: list[Row], graph: Snapshot | None) -> bool:
    top, below = rows[0], rows[1:1000]
    if not below or not top[0] or len(top) < min(map(len, below)) and _number(top[-1]) is None:
        return bool(below)
    if len(top) > 2 and are_row_numbers(top) and not are_row_numbers(below[0]):
        return True  # As pandas names columns.
    if graph and all(as_node(graph, row[0]) in graph for row in below[:20]):
        return as_node(graph, top[0]) not in graph
    columns = [[row[at] for row in below if at < len(row)] for at in range(len(top))]
    numeric = [at for at, x in enumerate(columns) if any(x) and None not in map(_number, x)]
    if numeric:
        return any(_number(top[at]) is None for at in numeric) or are_row_numbers(top[1:] * 2)
    return not any(cell in column for cell, column in zip(top, columns, strict=True))


def _text_table(text: str, delimiter: str | None, graph: Snapshot | None) -> FeatureTable:
    delimiter = delimiter or guess_delimiter(first_lines(unwrapped(text, DELIMITERS)))
    text = unwrapped(text.replace("\t", " ") if delimiter == " " else text, delimiter)
    found = {
        number: row
        for number, line in enumerate(lines_of(text), 1)
        if (row := fields_of(line, delimiter, number))
        if not is_comment(line) or (graph and as_node(graph, row[0]) in graph)
    }
    if not (rows := list(found.values())):
        raise ValueError("the file has no features")
    header = found.pop(next(iter(found))) if _has_header(rows, graph) else []
    rows = list(found.values())
    width = max(map(len, rows))
    if header and width > len(header) + 1 or header and width > max(len(header), len(rows[0])):
        number = next(number for number, row in found.items() if len(row) == width)
        raise ValueError(f"line {number} has {width} fields, but the header has {len(header)}")
    if delimiter == " " and (short := [at for at, row in found.items() if len(row) < width]):
        raise ValueError(f"line {short[0]} has too few fields; write NA for a missing value")
    # R writes no heading above its rows' names.
    names = [""] * (width - len(header)) + header[:width] if header else list(range(width))
    first, *others = ([row[at] if at < len(row) else "" for row in rows] for at in range(width))
    labels = typed_labels([cell.replace(WRAP, "\n") for cell in first])
    if graph:
        nodes = respelt(graph, [as_node(graph, cell) for cell in first])
        labels = nodes if any(node in graph for node in nodes) else labels
    is_label = not isinstance(labels[0], str) or graph and labels[0] in graph
    values = _column(first)
    are_numbers = not is_label and not any(isinstance(x, str) for x in values.tolist())
    return FeatureTable(names, [values if are_numbers else labels, *map(_column, others)])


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
