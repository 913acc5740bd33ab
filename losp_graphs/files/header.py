"""Which row of a table, if any, names its columns, and which rows above it are a title."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..adapters.tables.dates import DATE
from ..adapters.tables.fields import (
    NUMBER,
    YEAR,
    Row,
    are_counts,
    are_distinct,
    are_numbers,
    are_row_numbers,
    have_fraction,
    is_missing,
)
from ..adapters.tables.names import (
    HEADER_COLUMNS,
    are_automatic,
    name_pairs,
    named_ends,
    plain_name,
    well_known,
)
from .rows import TITLE_ROWS

IsNode = Callable[[str], bool] | None  # None if there is no graph yet.


class Top(NamedTuple):
    """What stands above a table's data."""

    start: int  # The number of rows that the title and the header take.
    names: Row | None = None
    is_open: bool = False  # Whether nothing tells if the row at `start` is a header.


def _is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or DATE.fullmatch(cell))


def _form(cell: str) -> str:
    """Return what labels of one series have in common, as n1 and n2 do, or single letters."""
    stem = re.match(r"\D*(?=\d)", cell)
    return "0" + stem[0] if stem else "a" if len(cell) == 1 else cell


def _is_automatic(row: Row, columns: list[Row]) -> bool:
    """Return whether `row` leaves an index unnamed, or numbers the columns, as pandas does."""
    if not row[0]:
        recurs = any(
            x in column for x, column in zip(row, columns, strict=True) if x and not _is_value(x)
        )
        return all(row[1:]) and all(columns[0]) and not recurs
    if row[0] != "0" or len(row) < 2 or not are_row_numbers(row):
        return False
    return len(row) > 3 or not any(are_counts(column[:1]) for column in columns[:2])


def _is_header_of_values(row: Row, columns: list[Row], is_node: IsNode) -> bool | None:
    """Return what `_is_header` does for a row with numbers or dates, such as name,2019,2020."""
    first, *others = row
    if _is_value(first) or not all(map(_is_value, others)) or (is_node and is_node(first)):
        return False
    if _form(first) in {_form(cell) for column in columns[:2] for cell in column}:
        return False
    if len(others) > 1 and are_distinct(others):
        kinds = [kind for kind in (YEAR, DATE) if all(map(kind.fullmatch, others))]
        if 0 in well_known(row) or any(not any(map(x.fullmatch, columns[1])) for x in kinds):
            return True
        if are_counts(others) and all(map(have_fraction, columns[1:])):
            return True if is_node or are_numbers(columns[0]) else None
    return None if is_node and not any(map(is_node, others)) else False


def _is_header(row: Row, below: list[Row], is_node: IsNode) -> bool | None:
    """Return whether `row` names the columns, or None if nothing tells."""
    row = row[:HEADER_COLUMNS]
    below = [other for other in below if other[: len(row)] != row]  # Joined files repeat it.
    columns = [[other[at] for other in below if at < len(other)] for at in range(len(row))]
    if not below:
        return bool(named_ends(row)) or (None if is_node and not any(map(is_node, row)) else False)
    if _is_automatic(row, columns):
        return True
    if len(row) > 2 and row[-1] == "0" and _is_header(row[:-1], below, is_node):
        return True  # pandas calls the values of a Series so.
    if any(map(_is_value, row)):
        return _is_header_of_values(row, columns, is_node)
    known = well_known(row).union(named_ends(row) or ())
    # A node may be at either end, so the first two columns count as one.
    ends_below = {cell for column in columns[:2] for cell in column}
    recurs = [x in (ends_below if at < 2 else columns[at]) for at, x in enumerate(row)]
    above_values = [
        at
        for at, column in enumerate(columns)
        if not is_missing(row[at])
        and any(map(_is_value, column))
        and all(_is_value(cell) or is_missing(cell) for cell in column)
    ]
    forms = {_form(cell) for column in columns for cell in column}
    is_alike = all(_form(cell) in forms for cell in row if not is_missing(cell))
    if known.intersection(above_values) or (len(known) == len(row) > 1 and not is_alike):
        return True
    if is_node and any(map(is_node, row)):  # As headings, only if the columns are the nodes.
        return len(row) > 2 and all(map(is_node, row[1:])) and len(above_values) >= len(row) - 1
    if any(recurs):
        if named_ends(row[:2]) and not is_alike:  # A flow has a node called source.
            return all(other[:2] != row[:2] for other in below)
        return 0 in above_values
    if above_values:
        return True
    if is_alike and not is_node:
        return False
    return True if known or name_pairs(row) or are_automatic(row) else None


def _omits_the_index(row: Row, below: list[Row], has_row_names: bool) -> bool:
    """Return whether `row` is a header with no cell above R's row names."""
    if not below or {len(other) for other in below} != {len(row) + 1} or any(map(_is_value, row)):
        return False
    firsts, seconds = ([other[at] for other in below] for at in (0, 1))
    if not are_distinct(firsts):
        return False
    if has_row_names or (len(row) > 2 and not named_ends(row)):
        return True
    # Numbers without quotes could as well be sources, with weights that have no name.
    if len(row) == 2 and are_numbers(seconds) and (len(below) < 5 or are_distinct(seconds)):
        return False
    return (len(row) > 1 or row == ["x"]) and are_row_numbers(firsts)


def _header(
    rows: list[Row], width: int, is_node: IsNode, is_quoted: bool, is_spaced: bool
) -> Top | None:
    """Return the header that the rows show, if there is one above the first row of data."""
    found: list[tuple[bool, int]] = []
    for at, row in enumerate(rows[: TITLE_ROWS + 1]):
        below = rows[at + 1 :]
        verdict = _is_header(row, below, is_node)
        if verdict is False:
            break
        # Without a telling name, a row below others of its width is as likely to be data.
        is_first = all(len(above) != len(row) or "" in above[1:] for above in rows[:at])
        if verdict and (named_ends(row) or (is_node and well_known(row))):
            found.insert(0, (True, at))
        elif is_first and not (is_spaced and len(row) > width):
            found.append((bool(verdict), at))
    for is_sure, at in found:
        row = rows[at]
        is_last = all(other != at + 1 for _, other in found)
        has_row_names = is_quoted or bool(is_node and row[1:])
        if is_last and _omits_the_index(row, rows[at + 1 :], has_row_names):
            return Top(at + 1, ["", *row])
        is_whole = len(row) >= width and "" not in row[1:]
        if is_sure and (is_whole or named_ends(row)):
            return Top(at + 1, row)
        if is_whole:
            return Top(at, None, is_open=True)
    # A header may lack some names, but a single word is a title.
    sure = [at for is_sure, at in found if is_sure]
    if not sure:
        return None
    return Top(sure[-1] + 1, rows[sure[-1]] if len(rows[sure[-1]]) > 1 else None)


def top_of(
    rows: list[Row],
    width: int,
    header: bool | None,
    wanted: set[str],
    is_node: IsNode,
    is_quoted: bool,
    is_spaced: bool,
) -> Top:
    """Return the header. `wanted` has the plain names of columns that the caller asked for."""
    top = None if header is False else _header(rows, width, is_node, is_quoted, is_spaced)
    if top and top.names:
        return top
    for at, row in enumerate(rows[: TITLE_ROWS + 1]):
        if header is not False and wanted and wanted <= set(map(plain_name, row)):
            return Top(at + 1, row)
    start = top.start if top else 0
    if header:
        start = next((at for at, row in enumerate(rows) if len(row) >= min(2, width)), 0)
        return Top(start + 1, rows[start])
    # A title is no row of the table: it has another width, and none of its labels.
    labels = {cell for row in rows if len(row) == width for cell in row}
    for row in rows[start : min(TITLE_ROWS, len(rows) // 3)]:
        is_phrase = len(row) != width and not any(map(_is_value, row[:2]))
        if not is_phrase or not labels.isdisjoint(row) or (is_node and any(map(is_node, row))):
            break
        start += 1
    return top or Top(start)
