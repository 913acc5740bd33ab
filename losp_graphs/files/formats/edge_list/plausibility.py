"""An edge list too has to look like one."""

import re

from ....adapters.columns import plain_name
from ....checks import quoted_list
from ...document import Document
from ...fields import Row, are_distinct, are_numbers, have_fraction, is_zero
from .by_csv import checked_row
from .layout import Layout, find_layout, has_named_ends


def _holds_values(rows: list[Row], layout: Layout, has_header: bool) -> bool:
    """Return whether the rows are those of a matrix, whose first cells would pass for nodes."""
    cells = [cell for row in rows for cell in row[1:]]
    if 5 * sum(not are_numbers([cell]) for cell in cells) > len(cells):
        return False
    sources, targets = ([row[at] for row in rows] for at in layout.columns[:2])
    if layout.width < 4:  # Coordinates, perhaps.
        are_small = any(x.startswith(("0.", "-")) and have_fraction([x]) for x in sources)
        return are_small and len(rows) > 3 and are_distinct(targets) and have_fraction(targets)
    loops = sum(source == target for source, target in zip(sources, targets, strict=True))
    is_sparse = layout.width > 4 and all(
        3 * sum(map(is_zero, x)) > len(x) for x in (targets, cells)
    )
    has_row_names = are_distinct(firsts := [row[0] for row in rows]) and not are_numbers(firsts)
    is_labelled = has_row_names and len(rows) > 2 and (has_header or layout.width > 4)
    return have_fraction(targets) or 4 * loops >= max(8, len(rows)) or is_sparse or is_labelled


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


def check_plausible(document: Document) -> None:
    """Raise an error, with the reason, unless the first rows look like edges."""
    table, layout = document.table, find_layout(document)
    for line, row in zip(table.lines[table.start :], table.body, strict=True):
        checked_row(row, line, layout)
    if objection := _objection(document, layout):
        raise ValueError(
            f"rows such as {quoted_list(table.body[0])} look like {objection}; if they are edges, "
            "say which columns are the source and the target, or give format='edgelist'"
        )
