"""Which row of a table, if any, names its columns."""

import re

from ..adapters.columns import named_ends, paired_ends, plain_name
from .fields import NUMBER, Row, are_distinct, are_numbers, are_row_numbers, is_count, is_missing
from .rows import TITLE_ROWS, split

RELATION_NAMES = re.compile("predicate|verb|edgetype|(relation|relationship|interaction)(type)?")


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
    # pandas tells merged columns apart by _x and _y.
    pair = paired_ends([re.sub("_x$", "1", re.sub("_y$", "2", name)) for name in row])
    if pair and not any(plain_name(label).startswith(pair[2]) for label in labels):
        return True
    if len(row) > max(map(len, below), default=0):
        return False

    def heads_numbers(at: int) -> bool:
        column = [fields[at] for fields in below if len(fields) > at]
        return (
            not are_numbers([row[at]]) and are_numbers(column) and not all(map(is_missing, column))
        )

    is_triple = len(row) > 2 and RELATION_NAMES.fullmatch(plain_name(row[1]))
    return bool(is_triple) or any(map(heads_numbers, range(len(row))))


def _heads_an_index(row: Row, below: list[Row]) -> bool:
    """Return whether `row` leaves the first column unnamed, as pandas and R's write.csv do."""
    return len(row) > 2 and not row[0] and all(row[1:]) and all(fields[0] for fields in below)


def omits_the_index(rows: list[Row], second_line: str) -> bool:
    """Return whether the first row is a header with no cell above R's row names."""
    top, below = rows[0], rows[1:]
    if not below or len(top) < 2 or any(map(NUMBER.fullmatch, top)):
        return False
    firsts = [row[0] for row in below]
    if {len(row) for row in below} != {len(top) + 1} or not all(map(is_count, firsts)):
        return False
    # Numbers without quotes could as well be sources, with weights that have no name.
    is_numbered = are_row_numbers(firsts) and not are_numbers(row[1] for row in below)
    return are_distinct(firsts) and (is_numbered or second_line.startswith('"'))


def header_row(rows: list[Row], header: bool | None, wanted: set[str]) -> int | None:
    """Return which of the first rows is the header, if any."""
    if header is False:
        return None
    top = rows[: TITLE_ROWS + 1]
    for at, row in enumerate(top):
        if wanted and wanted <= set(map(plain_name, row)):
            return at
    found = [
        at
        for at, row in enumerate(top)
        if _is_header(row, rows[at + 1 :]) or _heads_an_index(row, rows[at + 1 :])
    ]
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


def commented_header(line: str, delimiter: str, width: int, wanted: set[str]) -> Row | None:
    """Return the names in the last comment above the data, where STRING and SNAP put them."""
    row = split(line.lstrip("#% \t"), delimiter)
    known = named_ends(row) or paired_ends(row) or (wanted and wanted <= {*map(plain_name, row)})
    return row if known and len(row) == width else None
