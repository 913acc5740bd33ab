"""Working out an edge list's layout from its first rows."""

from collections import Counter
from typing import NamedTuple

from ....adapters.columns import (
    check_target,
    find_column,
    find_ends,
    named_ends,
    paired_ends,
    weight_column,
)
from ....checks import quoted, quoted_list
from ...document import Document
from ...fields import EPOCH, NUMBER, PLAIN_INTEGER, Row, are_row_numbers, have_fraction, is_missing
from ...table import TextTable
from .ends import likeliest_ends


class Layout(NamedTuple):
    """Where the edges are."""

    first_line: int  # From 0.
    width: int
    source: int
    target: int
    weight: int | None

    @property
    def columns(self) -> list[int]:
        """The source, the target and any weight."""
        return [at for at in (self.source, self.target, self.weight) if at is not None]


def has_named_ends(table: TextTable) -> bool:
    """Return whether the header says which columns are the ends."""
    names = table.names or []
    if named_ends(names):
        return True
    pair = paired_ends(names)  # Or a pair of measurements, such as score1 and score2.
    return pair is not None and not (
        pair[0] > 1 and have_fraction(x for row in table.body for x in row[pair[0] :][:1])
    )


def _unnamed_weight(table: TextTable, column: int, ends: tuple[int, int] | None) -> int | None:
    """Return `column` if it holds weights. The `ends` are given if they are a guess."""
    rows = zip(table.lines[table.start :], table.body, strict=True)
    long = {line: row for line, row in rows if len(row) > column and not is_missing(row[column])}
    values = [row[column] for row in long.values()]
    if all(map(EPOCH.fullmatch, values)):  # Times, or nothing at all.
        return None
    if 2 * sum(bool(NUMBER.fullmatch(value)) for value in values) >= len(values):
        _check_not_split(long if table.delimiter == "," else {}, column)
        return column
    for line, row in long.items() if table.delimiter == " " and ends else []:
        if not all(PLAIN_INTEGER.fullmatch(row[at]) for at in ends or ()):
            raise ValueError(
                f"line {line} has {len(row)} fields, {quoted_list(row)}; quote labels that hold "
                "spaces, or say which columns are the source and the target"
            )
    return None


def _check_not_split(rows: dict[int, Row], column: int) -> None:
    """Refuse weights that an unquoted decimal comma may have cut in two."""
    pairs = {line: row[column:] for line, row in rows.items() if len(row) == column + 2}
    if all(EPOCH.fullmatch(pair[1]) for pair in pairs.values()):
        return
    for line, pair in pairs.items():
        if all(map(str.isdecimal, pair)):
            raise ValueError(
                f"line {line}: {quoted(','.join(pair))} is either two columns or a weight "
                "with a decimal comma; say which column is the weight, or quote it"
            )


def _ends(document: Document, width: int, weight: int | None) -> tuple[int, int]:
    table, names = document.table, document.table.names
    if document.has_given_ends or has_named_ends(table):
        return find_ends(names, width, document.source, document.target)
    start = int(bool(names and not names[0] and width > 2))  # Past an index.
    ends = (start, start + 1) if weight == start + 2 else likeliest_ends(names, table.body, start)
    check_target(names, ends[1])
    return ends


def _likeliest_weight(document: Document, ends: tuple[int, int]) -> int | None:
    table, names = document.table, document.table.names
    # pandas numbers the columns that have no name.
    if names and not are_row_numbers(list(filter(None, names))):
        return weight_column(["" if at in ends else name for at, name in enumerate(names)])
    if not document.has_given_ends:
        return _unnamed_weight(table, ends[1] + 1, ends)
    is_guess = document.source is None or document.target is None
    return None if 2 in ends else _unnamed_weight(table, 2, ends if is_guess else None)


def find_layout(document: Document) -> Layout:
    """Return the layout of the document's table."""
    table, weight = document.table, None
    widths = Counter(map(len, table.body)) or Counter([2])
    width = max(2, len(table.names) if table.names else max(sorted(widths), key=widths.__getitem__))
    if document.weight not in (None, "auto"):
        weight = find_column("weight", document.weight, table.names, max(width, *widths))
    ends = _ends(document, width, weight)
    if document.weight == "auto":
        weight = _likeliest_weight(document, ends)
    first_line = table.lines[table.start - 1] if table.start else 0
    return Layout(first_line, max(width, (weight or 0) + 1), *ends, weight)
