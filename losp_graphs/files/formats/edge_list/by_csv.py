"""Reading any edge list, in chunks, with the `csv` module."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from operator import itemgetter
from typing import Any

import numpy as np

from ....adapters.tables.fields import Row
from ....adapters.tables.weights import WeightReader
from ....checks import argument, quoted_list
from ...rows import fields_of, reader, trimmed
from ...table import TextTable
from ...text import lines_of
from .by_numpy import EdgeArrays
from .layout import Layout

CHUNK_ROWS = 500  # Few enough to stay in the cache, and out of the garbage collector.


def _chunks(table: TextTable, layout: Layout) -> Iterator[tuple[list[Row], range]]:
    """Yield rows, and their line numbers."""
    rows: Any = reader(islice(lines_of(table.text), layout.first_line, None), table.delimiter)
    done = 0
    while True:
        chunk: list[Row] = []
        try:
            chunk.extend(islice(rows, CHUNK_ROWS))
            is_sound = rows.line_num == done + len(chunk)
        except csv.Error:
            is_sound = False
        first = layout.first_line + done + 1
        if not is_sound:
            for number, line in enumerate(islice(lines_of(table.text), first - 1, None), first):
                fields_of(line, table.delimiter, number)
            raise ValueError(f"line {first} or one after it cannot be split into fields")
        if not chunk:
            return
        done += len(chunk)
        yield chunk, range(first, first + len(chunk))


def checked_row(row: Row, line: int, layout: Layout) -> Row:
    """Return the source, the target and any weight of a trimmed `row`."""
    if len(row) > layout.width:
        raise ValueError(
            f"line {line} has {len(row)} fields, not {layout.width}: {quoted_list(row)}; "
            "quote a label or weight that holds the delimiter, "
            f"or for lists of neighbours give {argument('format', 'adjlist')}"
        )
    return [row[at] if at < len(row) else "" for at in layout.columns]


def _columns(table: TextTable, layout: Layout) -> Iterator[tuple[Row, Row, Sequence[int]]]:
    """Yield some edges' labels, end after end, with their weights and their line numbers."""
    for rows, lines in _chunks(table, layout):
        if set(map(len, rows)) == {layout.width}:
            ends = chain.from_iterable(map(itemgetter(layout.source, layout.target), rows))
            labels = list(map(str.strip, ends))
            if "" not in labels:
                yield labels, list(map(itemgetter(layout.columns[-1]), rows)), lines
                continue
        kept = {line: row for line, row in zip(lines, map(trimmed, rows), strict=True) if row}
        rows = [checked_row(row, line, layout) for line, row in kept.items()]
        yield [end for row in rows for end in row[:2]], [row[-1] for row in rows], list(kept)


def edges_by_csv(table: TextTable, layout: Layout, decimal: str | None) -> EdgeArrays:
    """Return the distinct labels, the edges' ends as positions in them, and the weights."""
    position: defaultdict[str, int] = defaultdict(count().__next__)
    parts, weights = [np.empty(0, np.int64)], WeightReader(decimal)
    for labels, texts, lines in _columns(table, layout):
        parts.append(np.fromiter(map(position.__getitem__, labels), np.int64, len(labels)))
        if layout.weight is not None:
            weights.add(texts, lines)
    return (
        list(position),
        np.concatenate(parts),
        None if layout.weight is None else weights.values(),
    )


def pairs_in(
    table: TextTable, layout: Layout, columns: Sequence[tuple[int, int]]
) -> dict[str, str]:
    """Return, for each pair of `columns`, the second one's cells by those of the first."""
    rows = (row for rows, _ in _chunks(table, layout) for row in rows)
    return {
        row[a].strip(): row[b] for row in rows for a, b in columns if row[max(a, b) :] and row[b]
    }


def cells_in(table: TextTable, layout: Layout, column: int) -> Row:
    """Return a `column`'s cell for each edge."""
    return [x for _, cells, _ in _columns(table, layout._replace(weight=column)) for x in cells]


def line_of_edge(table: TextTable, layout: Layout, position: int) -> str:
    """Name the line that has the edge at this `position`."""
    lines = chain.from_iterable(lines for *_, lines in _columns(table, layout))
    return f"line {next(islice(lines, position, None))}"
