"""Which row of a table, if any, names its columns."""

import re

from ..adapters.tables.fields import (
    DATE,
    NUMBER,
    Row,
    are_distinct,
    are_numbers,
    are_row_numbers,
    is_count,
    is_missing,
)
from ..adapters.tables.names import (
    HEADER_COLUMNS,
    NODE_NAMES,
    RELATION_NAMES,
    matching,
    name_pairs,
    named_ends,
    plain_name,
)
from .rows import TITLE_ROWS, split


def _is_value(field: str) -> bool:
    return bool(NUMBER.fullmatch(field) or DATE.fullmatch(field))


def _has_usual_names(row: Row, labels: set[str]) -> bool:
    """Return whether `row` has names that columns often have, and that are unlike the `labels`."""
    if matching(row, "(shared)?name") and matching(row, "(shared)?interaction"):  # Cytoscape's.
        return True
    first, second = map(plain_name, row[:2])
    if len(labels) < 3:
        return False
    if (first, second) in (("v1", "v2"), ("x1", "x2")):  # R's.
        return not any(re.fullmatch(rf"{first[0]}\d+", label) for label in labels)
    if f"{first} {second}" in ("u v", "i j", "a b", "x y", "s t"):
        return all(len(label) > 1 for label in labels)
    return all(map(NODE_NAMES.fullmatch, (first, second))) and not any(
        map(NODE_NAMES.fullmatch, labels)
    )


def _is_header(row: Row, below: list[Row]) -> bool:
    """Return whether `row` names columns, to judge by its words and the rows below."""
    if len(row) < 2 or any(NUMBER.fullmatch(field) for field in row[:2]):
        return False
    below = [fields for fields in below if fields != row and len(fields) > 1]
    labels = {field for fields in below for field in fields[:2]}
    ends = named_ends(row)
    if ends:
        # Data may hold such words too: in a column of roles, or as nodes beside a weight.
        others = [field for at, field in enumerate(row) if at not in ends]
        is_edge = any(map(_is_value, others)) and (
            max(ends) > 2 or (len(row) == 3 and "0" not in row)
        )
        recurs = any(all(fields[at:][:1] == [row[at]] for at in ends) for fields in below)
        return not (is_edge or recurs) and labels.isdisjoint(others[: min(2, *ends)])
    ends = next(iter(name_pairs(row)), None)
    if ends and row[0] not in labels:
        stem = re.split(r"(?<=\D)\d", plain_name(row[ends[0]])[:-1])[0]
        cells = {cell for fields in below for at in ends for cell in fields[at : at + 1]}
        if not any(plain_name(cell).startswith(stem) for cell in cells | labels):
            return True
    if not labels.isdisjoint(row[:2]):
        return False
    if _has_usual_names(row, set(map(plain_name, labels))):
        return True
    is_short = 2 * sum(len(fields) <= len(row) for fields in below) < len(below)
    if is_short or len(row) > max(map(len, below), default=0):
        return False

    def heads_values(at: int) -> bool:
        column = [fields[at] for fields in below if len(fields) > at and not is_missing(fields[at])]
        is_word = not (is_missing(row[at]) or _is_value(row[at]))
        return is_word and bool(column) and all(map(_is_value, column))

    relation = matching(row[:2], RELATION_NAMES.pattern) or matching(row[1:2], "p|rel|type")
    return bool(relation and len(row) > 2) or any(map(heads_values, range(len(row))))


def _is_automatic(row: Row, below: list[Row]) -> bool:
    """Return whether `row` leaves an index unnamed, or numbers columns of text, as pandas does."""
    if len(row) > 2 and not row[0]:
        return all(row[1:]) and all(fields[0] for fields in below)
    labels = [field for fields in below for field in fields[:2]]
    is_numbered = row[:2] == ["0", "1"] and are_row_numbers(row)
    numbers = list(filter(NUMBER.fullmatch, labels))
    return is_numbered and len(labels) > 3 * len(numbers) + 4 and {"0", "1"}.isdisjoint(numbers)


def omits_the_index(rows: list[Row], second_line: str) -> bool:
    """Return whether the first row is a header with no cell above R's row names."""
    top, below = rows[0], rows[1:]
    if not below or len(top) < 2 or any(map(NUMBER.fullmatch, top)):
        return False
    firsts = [row[0] for row in below]
    if {len(row) for row in below} != {len(top) + 1} or not all(map(is_count, firsts)):
        return False
    # Numbers without quotes could as well be sources, with weights that have no name.
    seconds = [row[1] for row in below]
    is_numbered = are_row_numbers(firsts) and not (
        are_numbers(seconds) and (len(below) < 5 or are_distinct(seconds))
    )
    return are_distinct(firsts) and (is_numbered or second_line.startswith('"'))


def header_row(rows: list[Row], header: bool | None, wanted: set[str]) -> int | None:
    """Return which of the first rows is the header, if any."""
    if header is False:
        return None
    top = rows[: TITLE_ROWS + 1]
    for at, row in enumerate(top):
        if wanted and wanted <= set(map(plain_name, row)):
            return at
    left = [row[:HEADER_COLUMNS] for row in rows]
    found = [
        at
        for at, row in enumerate(left[: len(top)])
        if _is_header(row, left[at + 1 :]) or _is_automatic(row, left[at + 1 :])
    ]
    # Below the first row, it takes known names or a title above to make a header.
    for at in reversed(found):
        data_above = any(NUMBER.fullmatch(row[0]) and len(row) > 1 for row in rows[:at])
        titled = all(len(row) != len(rows[at]) for row in rows[:at])
        labels = {field for row in rows[at:] for field in row[:2]}
        repeated = any(not labels.isdisjoint(row[:2]) for row in rows[:at])
        if titled or (named_ends(rows[at]) and not data_above and not repeated and at <= 2):
            return at
    if header:
        return next((at for at, row in enumerate(top) if len(row) > 1), 0)
    return None


def commented_header(line: str, delimiter: str, width: int, wanted: set[str]) -> Row | None:
    """Return the names in the last comment above the data, where STRING and SNAP put them."""
    row = split(line.lstrip("#% \t"), delimiter)
    known = name_pairs(row) or (wanted and wanted <= {*map(plain_name, row)})
    return row if known and len(row) == width else None
