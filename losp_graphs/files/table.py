"""Text as a table: without its comments, and with a sample of rows from which to guess."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..adapters.tables.fields import Row, Sample, are_numbers
from .header import commented_header, header_row, omits_the_index
from .rows import (
    DELIMITERS,
    fields_of,
    first_lines,
    guess_delimiter,
    has_plain_quotes,
    split,
    unwrapped,
)
from .text import is_comment, lines_of

_COMMENT_LINE = re.compile(r"(?m)^[ \t]*[#%].*")
_TAG = re.compile(r" *[#%][^\s#%=*-]")
# Each match runs on to a quote or the line's end, so that no part is scanned twice.
_END_COMMENT = re.compile(r'(?m)(\S) +[#%](?:$| [^"\n]*("?))')
_COMMENT_AFTER_NUMBER = re.compile(r'([,;|\t] *[-+0-9.eE]*[0-9]) +[#%] [^"\n]*("?)')

WEIGHT_IN_DICT = re.compile(r"'weight': (?:np\.\w{1,20}\()?'?([^,)}']+)")


def without_end_comments(text: str, delimiter: str) -> str:
    """Remove the comments that follow a row on its line."""
    if not any(sign in text and f" {sign}" in text for sign in "#%"):  # The first test is quicker.
        return text
    # Where labels may hold spaces, "Room # 5" is one: a comment must follow a number.
    pattern = _END_COMMENT if delimiter == " " else _COMMENT_AFTER_NUMBER
    return pattern.sub(lambda match: match[0] if match[2] else match[1], text)


def _possible_rows(lines: list[str], delimiter: str) -> tuple[dict[int, Row], dict[int, Row]]:
    """Return the plain rows, and those that may begin with a tag, by their place in `lines`."""
    rows = {at: row for at, line in enumerate(lines) if (row := split(line, delimiter))}
    plain = {at: row for at, row in rows.items() if not is_comment(lines[at])}
    return plain, {at: row for at, row in rows.items() if _TAG.match(lines[at]) and len(row) > 1}


def without_comment_lines(text: str, delimiter: str, header: bool | None, wanted: set[str]) -> str:
    """Blank the comments. Below a header, or where targets do, a row may begin with # or %."""
    if "#" not in text and "%" not in text:
        return text
    lines = first_lines(text)
    plain, tagged = _possible_rows(lines, delimiter)
    tags = {tag for row in (plain | tagged).values() for tag in row[1:2] if _TAG.match(tag)}
    first = min(plain, default=len(lines))
    rows = plain | {at: row for at, row in tagged.items() if at > first or tags & {*row[:2]}}
    places = sorted(rows)
    top = header_row([rows[at] for at in places], header, wanted)
    if not rows or not (top is not None or tags or len(rows) > 2 * len(plain)):
        return _COMMENT_LINE.sub("", text)
    start = sum(len(line) + 1 for line in lines[: places[top or 0]])
    widths = {len(row) for at, row in (plain or rows).items() if at >= places[top or 0]} - {1}
    labels = {label for row in plain.values() for label in row[:2]}

    def row_or_nothing(match: re.Match[str]) -> str:
        row = split(match[0], delimiter) if match.start() >= start and _TAG.match(match[0]) else []
        if len(row) not in widths:
            return ""
        is_edge_put_aside = not tags and (row[0][1:] in labels or are_numbers([row[0][1:], row[1]]))
        return "" if is_edge_put_aside else match[0]

    return _COMMENT_LINE.sub(row_or_nothing, text)


class TextTable(NamedTuple):
    """Lines are blanked, never removed, so that they keep their numbers."""

    text: str
    delimiter: str
    has_plain_quotes: bool
    rows: list[Row]  # The first ones that are not blank.
    lines: list[int]  # Theirs, from 1.
    start: int  # How many of them are the title and the header.
    names: Row | None

    @property
    def body(self) -> list[Row]:
        """The first rows below the header."""
        return self.rows[self.start :]

    @property
    def first_line(self) -> int:
        """The number of lines up to the end of the header."""
        return self.lines[self.start - 1] if self.start else 0

    @property
    def sample(self) -> Sample:
        """Those rows, with the header's width or else their commonest."""
        widths = Counter(sorted(map(len, self.body))).most_common(1) or [(2, 0)]
        return Sample(
            self.names, self.body, max(2, len(self.names) if self.names else widths[0][0])
        )

    def all_rows(self, after: int = 0) -> Iterator[tuple[int, Row]]:
        """Yield each row past the line `after` that is not blank, with its line's number."""
        for number, line in enumerate(islice(lines_of(self.text), after, None), after + 1):
            row = fields_of(line, self.delimiter, number)
            if row:
                yield number, row

    def count_rows(self, most: int) -> int:
        """Return the number of rows that are not blank, or `most` if that is less."""
        blank = f' \t"{self.delimiter}'
        return sum(1 for _ in islice((x for x in lines_of(self.text) if x.strip(blank)), most))


def _with_plain_weights(text: str, delimiter: str) -> str:
    """Put the weight in place of each attribute dict that `networkx.write_edgelist` wrote."""

    def weight_of(match: re.Match[str]) -> str:
        weight = WEIGHT_IN_DICT.search(match[0])
        is_dict = match[0].rstrip().endswith("}")
        if not is_dict:
            return match[0]
        return delimiter + (weight[1] if weight else "")

    return re.sub(re.escape(delimiter) + r"\{['}].*", weight_of, text) if "{" in text else text


def _without_repeats(text: str, sample: list[str], line: int) -> str:
    """Blank the lines below the one with this number that are the same as it."""
    end, again = sum(len(x) + 1 for x in sample[:line]) - 1, f"\n{sample[line - 1]}\n"
    if text.find(again, end) < 0 and not text.endswith(again[:-1], end):
        return text
    return text[:end] + (text[end:] + "\n").replace(again, "\n\n")


def table_of(text: str, delimiter: str | None, header: bool | None, wanted: set[str]) -> TextTable:
    """Return the table in `text`. `wanted` has the plain names of columns that it must have."""
    if text.startswith("```"):  # Copied from Markdown, with the lines around it.
        text = re.sub(r"(?m)^```\w*$", "", text)
    hint = re.match(r'"?sep=([^"\n])"?[,;\t]*\n', text)
    if hint:  # Excel reads such a first line.
        text, delimiter = text[hint.end() - 1 :], delimiter or hint[1]
    if delimiter is None:
        delimiter = guess_delimiter(unwrapped("\n".join(first_lines(text)), DELIMITERS).split("\n"))
    if delimiter == " ":
        text = text.replace("\t", " ")
    is_plain = has_plain_quotes(text, delimiter)
    text = text if is_plain else unwrapped(text, delimiter)
    text = without_end_comments(_with_plain_weights(text, delimiter), delimiter)
    opening = first_lines(text)
    text = without_comment_lines(text, delimiter, header, wanted)

    sample = first_lines(text)
    found = [(at, row) for at, line in enumerate(sample, 1) if (row := split(line, delimiter))]
    lines, rows = [at for at, _ in found], [row for _, row in found]
    if not rows:
        for number, line in enumerate(sample, 1):
            fields_of(line, delimiter, number)
        raise ValueError("the file has no edges")
    names, top = None, header_row(rows, header, wanted)
    if header is not False and len(rows) > 1 and omits_the_index(rows, sample[lines[1] - 1]):
        names, top = ["", *rows[0]], 0
    elif top is not None:
        names = rows[top]
    elif header is not False and (comments := [*filter(is_comment, opening[: lines[0] - 1])]):
        names = commented_header(comments[-1], delimiter, max(map(len, rows)), wanted)
    if top is not None:  # The header comes again where files were joined.
        text = _without_repeats(text, sample, lines[top])
    is_plain = is_plain or has_plain_quotes(text, delimiter)
    return TextTable(text, delimiter, is_plain, rows, lines, 0 if top is None else top + 1, names)
