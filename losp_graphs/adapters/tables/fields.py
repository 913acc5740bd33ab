"""What a field of text looks like."""

import re
from collections.abc import Iterable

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
_NO_VALUE = {"", "-", "na", "n/a", "#n/a", "<na>", "null", "none"}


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
