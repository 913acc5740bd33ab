"""Lines of delimited text: their delimiter, their quotes, and their fields."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from ..adapters.tables.fields import NUMBER, SAMPLE_ROWS, WRAP, Row
from .text import blocks_of, is_comment, lines_of

TITLE_ROWS = 10  # The most rows that a title may take above the header.
SAMPLE_CHARACTERS = 500_000
DELIMITERS = "\t;,|"
ONE_COLUMN = "\x1f"  # A delimiter that no text has.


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
        return fields_of(line.replace("\t", " ") if delimiter == " " else line, delimiter, 0)
    except ValueError:
        return []


def fields_of(line: str, delimiter: str, number: int) -> Row:
    """Return the fields of the line with this `number`, which must be well quoted."""
    try:
        return trimmed(next(reader([line], delimiter)))
    except csv.Error as error:
        fault = "a misplaced or unclosed quote" if '"' in line else "too long a field"
        raise ValueError(f"line {number} has {fault} ({error})") from None


def first_lines(text: str) -> list[str]:
    """Return the opening comments, however many, and a sample of what follows."""
    opening = next(
        (at for at, x in enumerate(lines_of(text)) if x.strip() and not is_comment(x)), 0
    )
    lines = lines_of(text)
    sample, size = list(islice(lines, opening + 2 * TITLE_ROWS)), 0
    for line in islice(lines, SAMPLE_ROWS - 2 * TITLE_ROWS):
        size += len(line)
        if size > SAMPLE_CHARACTERS:
            break
        sample.append(line)
    return sample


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


def _has_inner_semicolons(lines: list[str]) -> bool:
    """Return whether commas split the lines, to judge by the header or by the first two cells."""
    bare = [re.sub('"[^"]*"', "", line) for line in lines]
    if bare and ";" not in bare[0] and {x.count(",") for x in bare} == {bare[0].count(",")} - {0}:
        return True
    return all(";" not in x or x.partition(";")[0].count(",") > 1 for x in bare)


def _cells(line: str, delimiter: str) -> Row:
    """Return the fields of a line; none, if one would be cut off within quotes."""
    mark = re.escape(delimiter)
    bare = re.sub(rf'(?<![^{mark}]) *"[^"]*(?:""[^"]*)*"', "", line) if '"' in line else ""
    is_cut = any(cell.count('"') % 2 for cell in bare.split(delimiter)[:-1])
    return [] if is_cut else split(line, delimiter)


def guess_delimiter(lines: list[str]) -> str:
    """Return the delimiter that splits most of these lines, and most evenly; or else a space."""
    lines = [line for line in lines if line.strip(' \t,;|"')]
    lines = [line for line in lines if not is_comment(line)] or lines
    ways = [{mark: _cells(line, mark) for mark in DELIMITERS + " "} for line in lines]
    ways = [way for way in ways if max(map(len, way.values())) > 1]  # Lone nodes have no say.
    skipped = min(TITLE_ROWS, len(ways) // 2)
    top, below = ways[:skipped], ways[skipped:]
    marks = [
        x for x in DELIMITERS if 2 * sum(len(way[x]) > 1 for way in below) >= max(1, len(below))
    ]
    if ";" in marks and _has_inner_semicolons(lines):
        marks.remove(";")
    if not marks:
        return " "

    def even_lines(mark: str) -> int:
        counts = Counter(re.sub('"[^"]*"', "", line).count(mark) for line in lines)
        return max(number for count, number in counts.items() if count or len(counts) == 1)

    if marks[0] == "\t":  # No cell holds a tab.
        del marks[1:]
    delimiter = max(marks, key=even_lines)
    rows = [way[delimiter] for way in below]
    widths = set(map(len, rows))
    if delimiter == "\t" and any(all(x["\t"][1:]) and widths == {len(x["\t"])} for x in top):
        return delimiter  # A full row above shows that any blank cells are cells.
    return " " if _is_spaced(delimiter, rows, [way[" "] for way in below]) else delimiter


def has_plain_quotes(text: str, delimiter: str) -> bool:
    """Return whether all quotes stand around whole fields, and each pair on one line."""
    if '"' not in text:
        return True
    is_border = np.zeros(256, bool)
    is_border[list(f'\n"{delimiter}'.encode())] = True
    for block in blocks_of(text):
        codes = np.frombuffer(f"\n{block}\n".encode(), np.uint8)
        quotes = np.flatnonzero(codes == ord('"'))
        if (quotes.searchsorted(np.flatnonzero(codes == ord("\n"))) & 1).any():
            return False
        if not (is_border[codes[quotes[::2] - 1]] & is_border[codes[quotes[1::2] + 1]]).all():
            return False
    return True


def unwrapped(text: str, delimiters: str) -> str:
    """Put `WRAP` for each line break in quotes. Blank lines follow, to keep the count of lines."""
    marks, top = re.escape(delimiters), islice(lines_of(text), SAMPLE_ROWS)
    whole = Counter(x.count(delimiters) for x in top if x and not x.count('"') % 2)
    usual = max(whole, key=whole.__getitem__, default=0) if delimiters != " " else 0

    def join(match: re.Match[str]) -> str:
        if "\n" not in match[0]:
            return match[0]
        start, end = text.rfind("\n", 0, match.start()) + 1, text.find("\n", match.end())
        lines = text[start : end if end >= 0 else None].split("\n")
        if usual and all(line.count(delimiters) == usual for line in lines):
            return match[0]  # Whole rows between two stray quotes, which the reader will name.
        return match[0].replace("\n", WRAP)

    comment = r"^ *[#%].*"
    padding = "" if delimiters == " " else " *"
    field = rf'(?<![^\n{marks}]){padding}"[^"]*(?:""[^"]*)*"(?![^\n{marks} ])'
    joined = re.sub(f"(?m){comment}|{field}", join, text)
    return re.sub(f"{WRAP}.*", lambda rest: rest[0] + "\n" * rest[0].count(WRAP), joined)
