"""A table of edges has to look like one, if nothing names its ends."""

import re

from ...checks import argument
from .ends import share_nodes
from .fields import Sample, are_counts, are_distinct, are_numbers, have_fraction, is_zero
from .names import matching, name_pairs
from .resolver import Columns, uncertain_ends

STACK = "prepare(table.stack().loc[lambda cell: cell > 0])"


def _holds_values(sample: Sample, is_weighted: bool) -> bool:
    """Return whether the rows are those of a matrix, whose first cells would pass for nodes."""
    rows, width = [row for row in sample.rows if len(row) > sample.start + 1], sample.width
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
    names, (sources, targets) = sample.names or [], map(sample.column, columns[:2])
    if {"_labels", "_start"} <= {*names} and len(sources) < len(sample.rows):
        raise ValueError(
            "this is Neo4j's export, with rows of nodes above those of edges; "
            f"give {argument('source', '_start')}, {argument('target', '_end')}, "
            f"{argument('skip_incomplete', True)}"
        )
    if not sources or columns[:2] in name_pairs(names):
        return
    is_key = are_distinct(sample.column(0)) and not share_nodes(sources, targets)
    # The columns of a matrix of counts share values too, but many of those are 0.
    is_usual, ends = columns[:2] == (sample.start, sample.start + 1), sources + targets
    is_sparse = 5 * ends.count("0") > len(ends) or not share_nodes(sources, targets)
    are_counted = all(are_counts(row[1:]) for row in sample.rows) and (
        is_sparse or sample.width > 8
    )
    if (is_usual or are_counted) and _holds_values(sample, columns.weight is not None):
        kind = (
            "a table of numbers that is not square, as an adjacency matrix would be. A biadjacency "
            f"matrix is read by {STACK}, with table = pandas.read_csv(path, index_col=0)"
        )
    elif all(re.match(r"[(\[{][^)\]}]*$", source) for source in sources):
        kind = "a list as a program prints it, with brackets"
    elif have_fraction(targets) and are_numbers(targets) and not are_numbers(sources):
        kind = f"names and fractions, and {sample.title(columns.target)} like no nodes"
    elif matching(names[:2], "id") == [0] and matching(names[:2], "label|name") and is_key:
        kind = "a table of nodes"
    else:
        return
    raise uncertain_ends(sample, f"the cells look like {kind}")
