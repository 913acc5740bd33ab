"""Edge lists. One that is not tidy is read in chunks, by the `csv` module."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, count, islice
from operator import itemgetter
from typing import Any

import numpy as np

from ..adapters import Snapshot
from ..adapters.edges import no_weights
from ..adapters.snapshot import from_edges
from ..checks import flag, one_of
from ..core.arrays import Ints
from .layout import Layout, Row, find_layout, guess_delimiter, reader, trimmed
from .text import is_comment, typed_labels
from .tidy import Edges, tidy_edges
from .weights import WeightReader

SAMPLE_LINES = 1000
CHUNK_ROWS = 500  # Few enough to stay in the cache, and out of the garbage collector.

_COMMENT_LINE = re.compile(r"\n[ \t]*[#%].*")
_END_COMMENT = re.compile(r'(?m)(\S) +[#%](?: [^"\n]*)?$')
_COMMENT_AFTER_NUMBER = re.compile(r'(?m)([,;|\t] *[-+0-9.eE]*[0-9]) +[#%] [^"\n]*$')
_ATTRIBUTE_DICT = re.compile(r"(?m)\{(?:.*'weight': (?:np\.\w+\()?([^,)}]+))?.*\} *$")


def _lines(text: str) -> Iterator[str]:
    """Yield the lines, splitting a little at a time to spare memory."""

    def blocks() -> Iterator[list[str]]:
        start = 0
        while (end := text.find("\n", start + 100_000)) >= 0:
            yield text[start:end].split("\n")
            start = end + 1
        yield text[start:].split("\n")

    return chain.from_iterable(blocks())


def _first_lines(text: str) -> list[str]:
    """Return the opening comments, however many, and a sample of what follows."""
    opening = next(
        (at for at, x in enumerate(_lines(text)) if x.strip() and not is_comment(x)), None
    )
    if opening is None:
        raise ValueError("the file has no edges")
    return list(islice(_lines(text), opening + SAMPLE_LINES))


def _chunks(text: str, layout: Layout, delimiter: str) -> Iterator[tuple[list[Row], Any]]:
    """Yield rows of the full width, and their line numbers."""
    rows: Any = reader(islice(_lines(text), layout.first_line, None), delimiter)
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
            raise _quote_error(text, first, delimiter)
        if not chunk:
            return
        done += len(chunk)
        numbers: Any = range(first, first + len(chunk))
        if set(map(len, chunk)) != {layout.width}:
            chunk, numbers = _regular(chunk, first, layout)
        yield chunk, numbers


def _quote_error(text: str, first: int, delimiter: str) -> ValueError:
    for number, line in enumerate(islice(_lines(text), first - 1, None), first):
        try:
            list(reader([line], delimiter))
        except csv.Error as error:
            return ValueError(f"line {number} has a misplaced or unclosed quote ({error})")
    return ValueError(f"line {first} or one after it cannot be split into fields")


def _regular(chunk: list[Row], first: int, layout: Layout) -> tuple[list[Row], list[int]]:
    """Drop blank rows, and pad short ones."""
    rows, numbers = [], []
    for number, row in enumerate(map(trimmed, chunk), first):
        if len(row) > layout.width:
            raise ValueError(
                f"line {number} has {len(row)} fields, not {layout.width}: {row}; "
                "quote a label or weight that holds the delimiter"
            )
        if row:
            rows.append(row + [""] * (layout.width - len(row)))
            numbers.append(number)
    return rows, numbers


def _without_blanks(rows: list[Row], numbers: Any, layout: Layout) -> tuple[list[Row], list[int]]:
    kept = [at for at, row in enumerate(rows) if trimmed(row)]
    for at in kept:
        for role, column in (("source", layout.source), ("target", layout.target)):
            if not rows[at][column].strip():
                raise ValueError(f"line {numbers[at]} has no {role}: {trimmed(rows[at])}")
    return [rows[at] for at in kept], [numbers[at] for at in kept]


def _edges(text: str, layout: Layout, delimiter: str, weights: WeightReader) -> Edges:
    """Return the distinct labels, the edges' ends as positions in them, and weights."""
    position: defaultdict[str, int] = defaultdict(count().__next__)
    position[""]  # Comes first, so that a missing label shows as position 0.
    ends_of = itemgetter(layout.source, layout.target)

    def positions(rows: list[Row]) -> Ints:
        labels = map(str.strip, chain.from_iterable(map(ends_of, rows)))
        return np.fromiter(map(position.__getitem__, labels), np.int64, 2 * len(rows))

    parts = [np.empty(0, np.int64)]
    for rows, numbers in _chunks(text, layout, delimiter):
        ends = positions(rows)
        if not ends.all():
            rows, numbers = _without_blanks(rows, numbers, layout)
            ends = positions(rows)
        parts.append(ends)
        if layout.weight is not None:
            weights.add(list(map(itemgetter(layout.weight), rows)), numbers)
    values = None if layout.weight is None else weights.values()
    return list(position)[1:], np.concatenate(parts) - 1, values


def read_edge_list(
    text: str,
    source: Any,
    target: Any,
    weight: Any,
    min_weight: float | None,
    header: bool | None,
    delimiter: str | None,
    decimal: str | None,
) -> Snapshot:
    """Return the graph of an edge list. Lines are blanked, never removed, to keep count."""
    header = None if header is None else flag("header", header)
    decimal = None if decimal is None else one_of(".", ",")("decimal", decimal)
    if hint := re.match(r'"?sep=(.)"?[,;\t]*\n', text):  # Excel's
        text, delimiter = text[hint.end() - 1 :], delimiter or hint[1]
    if delimiter is None:
        delimiter = guess_delimiter(_first_lines(text))
    elif len(delimiter) != 1 or delimiter in '"\n\r':
        raise ValueError(f"delimiter must be one character, and not a quote: {delimiter!r}")
    if delimiter == " ":
        text = text.replace("\t", " ")
        if " {'" in text or " {}" in text:  # As `networkx.write_edgelist` writes them.
            text = _ATTRIBUTE_DICT.sub(r"\1", text)
    if " #" in text or " %" in text:
        # Where labels may hold spaces, "Room # 5" is one: a comment must follow a number.
        text = (_END_COMMENT if delimiter == " " else _COMMENT_AFTER_NUMBER).sub(r"\1", text)
    layout = find_layout(_first_lines(text), delimiter, source, target, weight, header)
    if min_weight is not None and layout.weight is None:
        raise no_weights()
    if "#" in text or "%" in text:
        text = _COMMENT_LINE.sub("\n", "\n" + text)[1:]
    if layout.header is not None:  # It comes again where files were joined.
        text = (text + "\n").replace(f"\n{layout.header}\n", "\n\n")

    tidy = None if decimal == "," else tidy_edges(text, layout, delimiter, min_weight)
    texts, ends, weights = tidy or _edges(
        text, layout, delimiter, WeightReader(decimal, min_weight)
    )
    if not texts:
        raise ValueError("the file has no edges")
    return from_edges(typed_labels(texts), ends[::2], ends[1::2], weights)
