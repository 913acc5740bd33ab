"""Text as delimited rows: without its comments, and with the first rows, which show its layout."""

import re
from collections.abc import Iterator
from itertools import islice
from statistics import mode
from typing import NamedTuple

from ..adapters.tables.column import Reading
from ..adapters.tables.fields import SPREADSHEET_ERRORS, Row, are_numbers
from ..adapters.tables.names import name_pairs, named_ends, plain_name, well_known
from .header import IsNode, Top, top_of
from .rows import (
    DELIMITERS,
    ONE_COLUMN,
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


class Delimited(NamedTuple):
    """Lines are blanked, never removed, so that they keep their numbers."""

    text: str
    delimiter: str
    rows: list[Row]  # The first ones that are not blank.
    lines: list[int]  # Theirs, from 1.
    top: Top

    @property
    def body(self) -> list[Row]:
        """The first rows below the header."""
        return self.rows[self.top.start :]

    @property
    def first_line(self) -> int:
        """The number of lines up to the end of the header."""
        return self.lines[self.top.start - 1] if self.top.start else 0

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


def usual_width(rows: list[Row]) -> int:
    """Return the commonest number of cells in the rows that have several, or else 1."""
    return mode(sorted(len(row) for row in rows if len(row) > 1) or [min(1, len(rows))])


def without_end_comments(text: str, delimiter: str) -> str:
    """Remove the comments that follow a row on its line."""
    if not any(sign in text and f" {sign}" in text for sign in "#%"):  # The first test is quicker.
        return text
    # Where labels may hold spaces, "Room # 5" is one: a comment must follow a number.
    pattern = _END_COMMENT if delimiter == " " else _COMMENT_AFTER_NUMBER
    return pattern.sub(lambda match: match[0] if match[2] else match[1], text)


def _without_comment_lines(text: str, delimiter: str, is_node: IsNode) -> str:
    """Blank the comments. A row of the table may begin with a hashtag, or with #N/A."""
    if "#" not in text and "%" not in text:
        return text
    lines = first_lines(text)
    rows = {at: row for at, line in enumerate(lines) if (row := split(line, delimiter))}
    plain = [row for at, row in rows.items() if not is_comment(lines[at])]
    tagged = [row for at, row in rows.items() if _TAG.match(lines[at]) and len(row) > 1]
    tags = {tag for row in plain + tagged for tag in row[1:2] if _TAG.match(tag)}
    first = next((at for at, row in rows.items() if row in plain[:1] or tags & {*row[:2]}), 0)
    start = sum(len(line) + 1 for line in lines[:first])
    labels = {label for row in plain for label in row[:2]}
    # Between spaces, most comments have as many words as some row has cells.
    has_header = plain and (well_known(plain[0]) or named_ends(plain[0]))
    may_be_rows = tags or has_header or (delimiter != " " and not are_numbers(labels))
    widths = set(map(len, plain or tagged)) - {1}

    def row_or_nothing(match: re.Match[str]) -> str:
        row = split(match[0], delimiter) or [""]
        word = re.split(r"[\s,;]", match[0].strip())[0]
        if row[0] in SPREADSHEET_ERRORS or (is_node and (is_node(row[0]) or is_node(word))):
            return match[0]
        if is_node or not (may_be_rows and match.start() >= start and _TAG.match(match[0])):
            return ""
        if len(row) not in widths:
            return ""
        is_edge_put_aside = not tags and (row[0][1:] in labels or are_numbers([row[0][1:], row[1]]))
        return "" if is_edge_put_aside else match[0]

    return _COMMENT_LINE.sub(row_or_nothing, text)


def _with_plain_weights(text: str, delimiter: str) -> str:
    """Put the weight in place of each attribute dict that `networkx.write_edgelist` wrote."""
    if "{" not in text:
        return text
    absent = "1" if "'weight'" in text else ""  # As NetworkX has it.

    def weight_of(match: re.Match[str]) -> str:
        weight = WEIGHT_IN_DICT.search(match[0])
        if not match[0].rstrip().endswith("}"):
            return match[0]
        return delimiter + (weight[1] if weight else absent)

    return re.sub(re.escape(delimiter) + r"\{['}].*", weight_of, text)


def _without_repeats(text: str, sample: list[str], line: int) -> str:
    """Blank the lines below the one with this number that are the same as it."""
    end, again = sum(len(x) + 1 for x in sample[:line]) - 1, f"\n{sample[line - 1]}\n"
    if text.find(again, end) < 0 and not text.endswith(again[:-1], end):
        return text
    return text[:end] + (text[end:] + "\n").replace(again, "\n\n")


def _commented_header(
    comments: list[str], delimiter: str, wanted: set[str], is_node: IsNode
) -> Row:
    """Return any names in the last comment above the data, where STRING and SNAP put them."""
    row = split("".join(comments[-1:]).lstrip("#% \t"), delimiter)
    is_known = (
        name_pairs(row) or named_ends(row) or (is_node and 2 * len(well_known(row)) > len(row))
    )
    return row if is_known or (wanted and wanted <= {*map(plain_name, row)}) else []


def _delimiter(text: str, is_node: IsNode) -> str:
    """Return the file's one delimiter: with a graph, that which sets a node free on most lines."""
    lines = unwrapped("\n".join(first_lines(text)), DELIMITERS).split("\n")
    guess = guess_delimiter(lines)
    if is_node is None:
        return guess

    def lines_with_nodes(delimiter: str) -> int:
        return sum(any(map(is_node, split(line, delimiter)[:50])) for line in lines[:200])

    best = max([ONE_COLUMN, guess, *DELIMITERS, " "], key=lines_with_nodes)
    return best if lines_with_nodes(best) else guess


def delimited(text: str, reading: Reading, wanted: set[str], is_node: IsNode = None) -> Delimited:
    """Return the rows in `text`. `wanted` has the plain names of columns that it must have."""
    delimiter, header = reading.delimiter, reading.header
    if text.startswith("```"):  # Copied from Markdown, with the lines around it.
        text = re.sub(r"(?m)^```\w*$", "", text)
    hint = re.match(r'"?sep=([^"\n])"?[,;\t]*\n', text)
    if hint:  # Excel reads such a first line.
        text, delimiter = text[hint.end() - 1 :], delimiter or hint[1]
    delimiter = delimiter or _delimiter(text, is_node)
    if delimiter == " ":
        text = text.replace("\t", " ")
    if not has_plain_quotes(text, delimiter):
        text = unwrapped(text, delimiter)
    text = without_end_comments(_with_plain_weights(text, delimiter), delimiter)
    opening = first_lines(text)
    text = _without_comment_lines(text, delimiter, is_node)

    sample = first_lines(text)
    found = {at: row for at, line in enumerate(sample, 1) if (row := split(line, delimiter))}
    lines, rows = list(found), list(found.values())
    if not rows:
        for number, line in enumerate(sample, 1):
            fields_of(line, delimiter, number)
        return Delimited(text, delimiter, [], [], Top(0))
    is_quoted = sample[lines[-1] - 1].startswith('"')
    top = top_of(rows, usual_width(rows), header, wanted, is_node, is_quoted, delimiter == " ")
    if top.names:  # The header comes again where files were joined.
        text = _without_repeats(text, sample, lines[top.start - 1])
    elif header is not False:
        comments = list(filter(is_comment, opening[: lines[0] - 1]))
        names = _commented_header(comments, delimiter, wanted, is_node)
        if len(names) == max(map(len, rows)):
            top = Top(0, names)
    return Delimited(text, delimiter, rows, lines, top)
