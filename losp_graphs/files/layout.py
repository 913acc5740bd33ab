"""Working out an edge list's layout from its first lines."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from ..adapters.columns import (
    find_column,
    find_ends,
    named_ends,
    paired_ends,
    plain_name,
    weight_column,
)
from .text import PLAIN_INTEGER, is_comment
from .weights import DIGIT_GAP

TITLE_ROWS = 10  # The most rows that a title may take above the header.
NUMBER = re.compile(rf"[-+]?([0-9]([0-9.,]|{DIGIT_GAP.pattern})*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
Row = list[str]


class Layout(NamedTuple):
    """Where the edges are."""

    first_line: int  # From 0.
    header: str | None  # The header's own line.
    width: int
    source: int
    target: int
    weight: int | None


def reader(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """Return a CSV reader; with a space, runs of spaces are one delimiter."""
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def trimmed(row: Row) -> Row:
    """Return the fields without outer spaces, and without the empty ones at the end."""
    fields = [field.strip() for field in row]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def split(line: str, delimiter: str) -> Row:
    """Return the fields of one line; none, if its quotes do not fit `delimiter`."""
    try:
        return trimmed(
            next(reader([line.replace("\t", " ") if delimiter == " " else line], delimiter))
        )
    except (csv.Error, StopIteration):
        return []


def _is_spaced(delimiter: str, rows: list[Row], spaced: list[Row]) -> bool:
    """Return whether lines that `delimiter` splits into `rows` are better split at spaces."""
    if delimiter == ",":
        # The commas belong to weights, or to NetworkX's attribute dicts.
        return all(row and "," not in "".join(row[:2]) for row in spaced) and all(
            len(row) < 3 or NUMBER.fullmatch(row[2]) or row[2][:1] == "{" for row in spaced
        )
    if delimiter != "\t":
        return False
    if all(len(row) == 3 and not row[1] and re.fullmatch(r"\d+[.,]\d+", row[2]) for row in rows):
        return False  # Weights after an empty column, and not targets after two tabs.
    if any(len(row) < 2 or "" in row[:2] for row in rows):  # Mixed with spaces, or in runs.
        return len(set(map(len, spaced))) == 1
    return all(" " in row[0] for row in rows) and all(map(NUMBER.fullmatch, chain(*spaced)))


def guess_delimiter(lines: list[str]) -> str:
    """Return the delimiter that splits most of these lines, or a space."""
    lines = [line for line in lines if line.strip(' \t,;"') and not is_comment(line)]
    lines = lines[min(TITLE_ROWS, len(lines) // 2) :]
    spaced = [split(line, " ") for line in lines]
    for delimiter in "\t;,|":
        rows = [split(line, delimiter) for line in lines]
        if 2 * sum(len(row) > 1 for row in rows) >= max(1, len(rows)):
            return " " if _is_spaced(delimiter, rows, spaced) else delimiter
    return " "


def _is_header(row: Row, below: list[Row]) -> bool:
    """Return whether `row` names columns, to judge by its words and the rows below."""
    if len(row) < 2 or any(NUMBER.fullmatch(field) for field in row[:2]):
        return False
    below = [fields for fields in below if fields != row and len(fields) > 1]
    if named_ends(row):
        return True
    if 2 * sum(len(fields) <= len(row) for fields in below) < len(below):
        return False
    labels = {field for fields in below for field in fields[:2]}
    if not labels.isdisjoint(row[:2]):
        return False
    if (pair := paired_ends(row)) and not any(plain_name(x).startswith(pair[2]) for x in labels):
        return True
    if len(row) > max(map(len, below), default=0):
        return False

    def is_numeric(at: int) -> bool:
        return all(NUMBER.fullmatch(fields[at]) for fields in below if len(fields) > at)

    return any(
        is_numeric(at) and row[at] and not NUMBER.fullmatch(row[at]) for at in range(len(row))
    )


def _header_row(rows: list[Row], header: bool | None, wanted: set[str]) -> int | None:
    """Return which of the first rows is the header, if any."""
    if header is False:
        return None
    top = rows[: TITLE_ROWS + 1]
    for at, row in enumerate(top):
        if wanted and wanted <= set(map(plain_name, row)):
            return at
    found = [at for at, row in enumerate(top) if _is_header(row, rows[at + 1 :])]
    # Below the first row, it takes known names or a title above to make a header.
    for at in reversed(found):
        data_above = any(NUMBER.fullmatch(row[0]) and len(row) > 1 for row in rows[:at])
        titled = all(len(row) != len(rows[at]) for row in rows[:at])
        repeated = rows[at] in rows[:at]
        if titled or (named_ends(rows[at]) and not data_above and not repeated and at <= 2):
            return at
    if header:
        return next((at for at, row in enumerate(top) if len(row) > 1), 0)
    return None


def _third_column(
    rows: list[Row], lines: list[int], delimiter: str, ends_given: bool
) -> int | None:
    """Return 2 if a file without a header has its weights there."""
    long = [(line, row) for line, row in zip(lines, rows, strict=True) if len(row) > 2 and row[2]]
    if not long:
        return None
    if 2 * sum(bool(NUMBER.fullmatch(row[2])) for _, row in long) >= len(long):
        for line, row in long if delimiter == "," else []:
            if len(row) == 4 and row[2].isdecimal() and row[3].isdecimal():
                raise ValueError(
                    f"line {line + 1}: '{row[2]},{row[3]}' is either two columns or a weight "
                    "with a decimal comma; say which column is the weight, or quote it"
                )
        return 2
    for line, row in long if delimiter == " " and not ends_given else []:
        if not all(map(PLAIN_INTEGER.fullmatch, row[:2])):
            raise ValueError(
                f"line {line + 1} has {len(row)} fields, {row}; quote labels that hold "
                "spaces, or say which columns are the source and the target"
            )
    return None


def _commented_header(line: str, delimiter: str, width: int, wanted: set[str]) -> Row | None:
    """Return the names in the last comment above the data, where STRING and SNAP put them."""
    row = split(line.lstrip("#% \t"), delimiter)
    known = named_ends(row) or paired_ends(row) or (wanted and wanted <= {*map(plain_name, row)})
    return row if known and len(row) == width else None


def find_layout(
    lines: list[str], delimiter: str, source: Any, target: Any, weight: Any, header: bool | None
) -> Layout:
    """Return the layout of a file that begins with `lines`."""
    fields = [[] if is_comment(line) else split(line, delimiter) for line in lines]
    places, rows = [at for at, row in enumerate(fields) if row], list(filter(None, fields))
    wanted = {plain_name(x) for x in (source, target, weight) if isinstance(x, str) and x != "auto"}
    at = _header_row(rows, header, wanted)
    names, header_line, first_line = None, None, 0
    if at is not None and rows:
        names, header_line, first_line = rows[at], lines[places[at]], places[at] + 1
        places, rows = places[at + 1 :], rows[at + 1 :]
    widths = [len(row) for row in rows] or [2]
    comments = list(filter(is_comment, lines[: places[0]])) if places else []
    if names is None and header is not False and comments:
        names = _commented_header(comments[-1], delimiter, max(widths), wanted)

    width = max(2, len(names) if names else max(sorted(set(widths)), key=widths.count))
    ends = find_ends(names, width, source, target)
    if weight == "auto" and names:
        weight = weight_column(["" if at in ends else name for at, name in enumerate(names)])
    elif weight == "auto":
        ends_given = source is not None and target is not None
        weight = None if 2 in ends else _third_column(rows, places, delimiter, ends_given)
    elif weight is not None:
        weight = find_column("weight", weight, names, max(width, *widths))
    return Layout(first_line, header_line, max(width, (weight or 0) + 1), *ends, weight)
