"""Comments in a table, and how they differ from labels such as #tag."""

import re

from ..adapters.tables.fields import Row, are_numbers
from .header import header_row
from .rows import first_lines, split
from .text import is_comment

_COMMENT_LINE = re.compile(r"(?m)^[ \t]*[#%].*")
_TAG = re.compile(r" *[#%][^\s#%=*-]")
# Each match runs on to a quote or the line's end, so that no part is scanned twice.
_END_COMMENT = re.compile(r'(?m)(\S) +[#%](?:$| [^"\n]*("?))')
_COMMENT_AFTER_NUMBER = re.compile(r'([,;|\t] *[-+0-9.eE]*[0-9]) +[#%] [^"\n]*("?)')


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
