"""A table of edges has to look like one, if nothing names its ends."""

import re

from .ends import Sample, ends_by_names, share_nodes, uncertain_ends
from .fields import are_distinct, are_numbers, have_fraction, is_zero
from .names import plain_name
from .resolver import Columns

STACK = "prepare(table.stack().loc[lambda cell: cell > 0])"


def _holds_values(sample: Sample, is_weighted: bool) -> bool:
    """Return whether the rows are those of a matrix, whose first cells would pass for nodes."""
    rows, width = sample.rows, sample.width
    sources, targets = ([row[at] for row in rows] for at in (sample.start, sample.start + 1))
    cells = [cell for row in rows for cell in row[sample.start + 1 :]]
    if 5 * sum(not are_numbers([cell]) for cell in cells) > len(cells):
        return False
    firsts = [row[0] for row in rows] if are_numbers(sources) else sources
    has_row_names = are_distinct(firsts) and not are_numbers(firsts) and len(rows) > 2
    if width < 4:  # Coordinates, perhaps, or a crosstab with two columns.
        are_small = any(x.startswith(("0.", "-")) and have_fraction([x]) for x in sources)
        is_crosstab = has_row_names and bool(sample.names) and width == 3 and not is_weighted
        return (is_crosstab and not share_nodes(sources, targets)) or (
            are_small and len(rows) > 3 and are_distinct(targets) and have_fraction(targets)
        )
    loops = sum(source == target for source, target in zip(sources, targets, strict=True))
    is_sparse = width > 4 and all(3 * sum(map(is_zero, x)) > len(x) for x in (targets, cells))
    is_labelled = has_row_names and bool(sample.names or width > 4)
    return have_fraction(targets) or 4 * loops >= max(8, len(rows)) or is_sparse or is_labelled


def check_plausible(sample: Sample, columns: Columns) -> None:
    """Raise an error, with the reason, unless the rows look like edges."""
    rows, names = sample.rows, list(map(plain_name, sample.names or []))
    if not rows or ends_by_names(sample):
        return
    if columns[:2] == (sample.start, sample.start + 1) and _holds_values(
        sample, columns.weight is not None
    ):
        kind = (
            "a table of numbers that is not square, as an adjacency matrix would be. A biadjacency "
            f"matrix is read by {STACK}, with table = pandas.read_csv(path, index_col=0)"
        )
    elif all(re.match(r"[(\[{][^)\]}]*$", row[columns.source]) for row in rows):
        kind = "a list as a program prints it, with brackets"
    elif (
        names[:2] in (["id", "label"], ["id", "name"])
        and columns.source == 0
        and are_distinct(sample.column(0))
    ):
        kind = "a table of nodes"
    else:
        return
    raise uncertain_ends(sample, f"the cells look like {kind}")
