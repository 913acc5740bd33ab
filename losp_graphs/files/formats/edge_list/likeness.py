"""An edge list too has to look like one."""

import re

from ....adapters.columns import plain_name
from ....checks import pieces
from ...document import Document
from ...fields import Row, are_distinct, are_numbers, have_fraction
from .careful import checked_row
from .layout import Layout, find_layout, has_named_ends


def _holds_values(rows: list[Row], layout: Layout, has_header: bool) -> bool:
    """Return whether the rows are those of a matrix, whose first cells would pass for nodes."""
    if layout.width < 4 or not all(are_numbers(row[1:]) for row in rows):
        return False
    sources, targets = ([row[at] for row in rows] for at in layout.columns[:2])
    loops = sum(source == target for source, target in zip(sources, targets, strict=True))
    has_row_names = are_distinct(firsts := [row[0] for row in rows]) and not are_numbers(firsts)
    is_labelled = has_row_names and len(rows) > 2
    return (
        have_fraction(targets)
        or (loops > 1 and 4 * loops >= len(rows))
        or (is_labelled and (has_header or layout.width > 4))
    )


def _objection(document: Document, layout: Layout) -> str | None:
    table = document.table
    rows, names = table.body, list(map(plain_name, table.names or []))
    if not rows or has_named_ends(table):
        return None
    start = int(names[:1] == [""])
    if layout.columns[:2] == [start, start + 1] and _holds_values(rows, layout, bool(names)):
        return "a table of numbers that is not square, as an adjacency matrix would be"
    if all(re.match(r"[(\[{][^)\]}]*$", row[layout.source]) for row in rows):
        return "a list as a program prints it, with brackets"
    if names[:2] in (["id", "label"], ["id", "name"]) and layout.source == 0:
        return "a table of nodes" if are_distinct([row[0] for row in rows]) else None
    return None


def check_likeness(document: Document) -> None:
    """Raise an error, with the reason, unless the first rows look like edges."""
    table, layout = document.table, find_layout(document)
    for line, row in zip(table.lines[table.start :], table.body, strict=True):
        checked_row(row, line, layout)
    if objection := _objection(document, layout):
        raise ValueError(
            f"rows such as {pieces(table.body[0])} look like {objection}; if they are edges, "
            "say which columns are the source and the target, or give format='edgelist'"
        )
