"""What a field of text looks like."""

import re
from collections.abc import Iterable

Row = list[str]
SAMPLE_ROWS = 1000  # So many show how a file is laid out.
WRAP = "\0"  # Stands for a line break inside quotes. No text holds it otherwise.
TRUTHS = {"true": 1.0, "false": 0.0}
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
DIGIT_GAP = re.compile("(?<=[0-9])[ \u00a0\u202f'\u2019](?=[0-9]{3}(?![0-9]))")  # As in 1 000.
NUMBER = re.compile(rf"[-+]?([0-9]([0-9.,]|{DIGIT_GAP.pattern})*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
YEAR = re.compile(r"(19|20)[0-9][0-9]")
# Seconds or milliseconds since 1970, from 1995 to 2033.
EPOCH = re.compile(r"([89][0-9]{8}|1[0-9]{9})([0-9]{3})?(\.[0-9]+)?")
_FRACTION = re.compile(r"[-+]?[0-9]*[.,]0*[1-9][0-9]*([eE]-[0-9]+)?|.*[0-9][eE]-[0-9]+")
_ZERO = re.compile(r"(?i)[-+]?(0+([.,]0*)?|[.,]0+)(e[-+]?[0-9]+)?|false")

SPREADSHEET_ERRORS = {"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"}
# Programs write these for no value, and nothing else is called so.
NULL_WORDS = {"nan", "NaN", "NaT", "<NA>", "N/A", "n/a", "NULL", r"\N", *SPREADSHEET_ERRORS}
# These stand for no value too, but NA may be Namibia, and - a class.
DOUBTFUL_WORDS = {"NA", "None", "null", "-", "\u2013", "\u2014", "?"}
_NO_NUMBER = {"", ".", "--", "#n/a"} | {
    word.lower() for word in (NULL_WORDS | DOUBTFUL_WORDS) - SPREADSHEET_ERRORS
}


def is_missing(field: str) -> bool:
    """Return whether `field`, where a number should be, says that there is none."""
    return field.lower() in _NO_NUMBER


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


def are_mostly_numbers(fields: Iterable[str]) -> bool:
    """Return whether any words among the `fields` are rather faults in a column of numbers."""
    present = [field for field in fields if not is_missing(field)]
    numbers = sum(bool(NUMBER.fullmatch(field)) or field.lower() in TRUTHS for field in present)
    return 2 * numbers >= len(present) > 0


def have_fraction(fields: Iterable[str]) -> bool:
    """Return whether any of the `fields` is a number that is not whole."""
    return any(map(_FRACTION.fullmatch, fields))


def are_distinct(fields: Row) -> bool:
    """Return whether no field comes twice."""
    return len(set(fields)) == len(fields)


def are_row_numbers(fields: Row) -> bool:
    """Return whether `fields` count up from 0 or from 1."""
    return any(fields == list(map(str, range(first, first + len(fields)))) for first in (0, 1))


def are_chained(sources: Row, targets: Row) -> bool:
    """Return whether two columns hold one set of nodes: some row joins two that are in both.

    One value in common could be chance, as with the city and the person Paris.
    """
    rows = [row for row in zip(sources, targets, strict=True) if row[0] != row[1] and all(row)]
    shared = {source for source, _ in rows} & {target for _, target in rows}
    return any(source in shared and target in shared for source, target in rows)
