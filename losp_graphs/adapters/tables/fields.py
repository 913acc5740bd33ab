"""What a field of text looks like."""

import re
from collections.abc import Iterable
from typing import NamedTuple

Row = list[str]
SAMPLE_ROWS = 1000  # Guesses rest on so many.
WRAP = "\0"  # Stands for a line break inside quotes. No text holds it otherwise.
TRUTHS = {"true": 1.0, "false": 0.0}
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
DIGIT_GAP = re.compile("(?<=[0-9])[ \u00a0\u202f'\u2019](?=[0-9]{3}(?![0-9]))")  # As in 1 000.
NUMBER = re.compile(rf"[-+]?([0-9]([0-9.,]|{DIGIT_GAP.pattern})*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
# Seconds or milliseconds since 1970, from 1995 to 2033.
EPOCH = re.compile(r"([89][0-9]{8}|1[0-9]{9})([0-9]{3})?(\.[0-9]+)?")
DATE = re.compile(r"(\d{1,4}[-/]\d\d?[-/]\d{1,4}|\d\d?\.\d\d?\.\d{4}|\d\d?:\d\d)([ T:].*)?")
_FRACTION = re.compile(r"[-+]?[0-9]*[.,]0*[1-9][0-9]*([eE]-[0-9]+)?|.*[0-9][eE]-[0-9]+")
_ZERO = re.compile(r"(?i)[-+]?(0+([.,]0*)?|[.,]0+)(e[-+]?[0-9]+)?|false|nan|\.")
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_NO_VALUE = {"", "-", "na", "n/a", "#n/a", "<na>", "null", "none"}


class Sample(NamedTuple):
    """A table's first rows, as text. A row may lack cells at its end."""

    names: Row | None
    rows: list[Row]
    width: int

    @property
    def start(self) -> int:
        """The first column past an index, which R and pandas leave without a name."""
        return int(bool(self.names and self.width > 2 and not self.names[0] and self.names[1]))

    def cells(self, at: int) -> Row:
        """Return a column's cell in each row, or "" where it is missing."""
        return ["" if len(row) <= at or is_missing(row[at]) else row[at] for row in self.rows]

    def column(self, at: int) -> Row:
        """Return a column's cells, without those that are missing."""
        return list(filter(None, self.cells(at)))

    def title(self, at: int) -> str:
        """Return a column's name, or else its position, for a message."""
        name = "".join((self.names or [])[at : at + 1])
        return name[:40] if name and not name.isdecimal() else f"column {name or at}"


def is_missing(field: str) -> bool:
    """Return whether `field` is one of the ways to write that there is no value."""
    return field.lower() in _NO_VALUE


def is_zero(cell: str) -> bool:
    """Return whether a matrix's `cell` says that there is no edge."""
    return is_missing(cell) or bool(_ZERO.fullmatch(cell))


def is_count(field: str) -> bool:
    """Return whether `field` is a whole number of 0 or more that fits in 64 bits."""
    return field.isdecimal() and len(field) < 19


def are_counts(fields: Iterable[str]) -> bool:
    """Return whether all `fields` are counts."""
    return all(map(is_count, fields))


def are_numbers(fields: Iterable[str]) -> bool:
    """Return whether each of the `fields` is a number or missing."""
    return all(NUMBER.fullmatch(field) or is_missing(field) for field in fields)


def is_numeric(column: Row) -> bool:
    """Return whether half or more of a `column`, which has no missing cell, could be weights."""
    numbers = sum(bool(NUMBER.fullmatch(cell)) or cell.lower() in TRUTHS for cell in column)
    return 2 * numbers >= len(column) > 0


def have_fraction(fields: Iterable[str]) -> bool:
    """Return whether any of the `fields` is a number that is not whole."""
    return any(map(_FRACTION.fullmatch, fields))


def are_distinct(fields: Row) -> bool:
    """Return whether no field comes twice."""
    return len(set(fields)) == len(fields)


def are_row_numbers(fields: Row) -> bool:
    """Return whether `fields` count up from 0 or from 1."""
    return any(fields == list(map(str, range(first, first + len(fields)))) for first in (0, 1))
