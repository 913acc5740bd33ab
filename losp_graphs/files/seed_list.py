"""A file with one seed in each row, under any title and header, and beside any other columns."""

import os
from typing import Any

from ..adapters import Source
from ..adapters.tables.fields import Row, are_row_numbers
from ..adapters.tables.names import matching
from ..checks import quoted_list, warn
from .rows import TITLE_ROWS, split
from .seed_sets import Path, as_node, seed_lines

# Headings of a column of seeds, the likeliest first. R and pandas call a bare list x and 0.
_HEADINGS = [
    "seeds?",
    "(seed|node|vertex|gene|protein|user)(id|name|label)?s?|.*symbols?",
    "(id|name|label)s?|.*gene(id|name)s?",
    "x|0",
]


def _cells(line: str, graph: Source) -> Row:
    """Return the cells of a row; a label may hold a separator without quotes."""
    if as_node(graph, line.strip()) in graph:
        return [line.strip()]
    ways = [cells for delimiter in "\t;, " if (cells := split(line, delimiter))]
    # R separates by spaces, and then quotes.
    ways = ways if line.startswith('"') else ways[:3]
    return max(
        ways,
        key=lambda row: (any(as_node(graph, x) in graph for x in row), len(row)),
        default=[line.strip()],
    )


def _header_and_start(rows: list[Row], graph: Source) -> tuple[Row, int]:
    """Return the header, if any, and the number of rows that it and the title take."""
    first = next(
        (at for at, row in enumerate(rows) if any(as_node(graph, x) in graph for x in row)),
        len(rows),
    )
    for at, row in reversed(list(enumerate(rows[: min(first + 1, TITLE_ROWS + 1)]))):
        below = rows[at + 1 :]
        is_named = at < first and any(matching(row, heading) for heading in _HEADINGS)
        # R writes no heading above its row names, and pandas an empty one.
        is_short = at < first and {*map(len, below)} == {len(row) + 1} and " " not in row[0]
        has_corner = not row[0] and (at < first or row[1] == "0")
        if is_named or is_short or has_corner:
            return [""] * is_short + row, at + 1
    # A phrase above labels without spaces is a title, and not a seed that the graph lacks.
    has_spaces = any(" " in row[0] for row in rows[first:]) or first == len(rows)
    return [], 0 if has_spaces else next(at for at, row in enumerate(rows) if " " not in row[0])


def _seed_column(path: Path, header: Row, columns: list[Row], graph: Source) -> int:
    """Return the column that holds the seeds: one with many nodes, and the likeliest heading."""
    found = [[graph.lookup(as_node(graph, cell)) for cell in column] for column in columns]
    counts = [len(keys) - keys.count(None) for keys in found]
    rivals = [at for at, count in enumerate(counts) if 2 * count >= max(counts)]
    rivals = [at for at in rivals if at or not are_row_numbers(columns[0])] or rivals
    for heading in _HEADINGS[:-1]:
        rivals = [at for at in matching(header, heading) if at in rivals] or rivals
    chosen = rivals[1] if header[:1] == [""] and rivals[0] == 0 < rivals[-1] else rivals[0]
    if max(counts) and any(
        found[at] != found[chosen] and counts[at] >= counts[chosen] for at in rivals
    ):
        warn(
            f"{os.fspath(path)}: the seeds are taken from column {chosen} of "
            f"{quoted_list(header)}, though another holds nodes too; "
            "to choose, call only one of them seed"
        )
    return chosen


def read_seeds(path: Path, graph: Source, encoding: str | None) -> list[Any]:
    """Return the seeds of a file that has one on each line, be they in the graph or not."""
    lines = list(seed_lines(path, graph, encoding))
    rows = [_cells(line, graph) for _, line in lines]
    header, start = _header_and_start(rows, graph)
    for (place, _), row in zip(lines[start:], rows[start:], strict=True) if len(header) < 2 else ():
        if len(row) > 1 and all(as_node(graph, cell) in graph for cell in row):
            raise ValueError(f"{place} has {len(row)} nodes; give one a line, or use --seed-sets")
    columns = [["".join(row[at:][:1]) for row in rows[start:]] for at in range(len(header) or 1)]
    cells = columns[_seed_column(path, header, columns, graph)]
    if not (seeds := [as_node(graph, cell) for cell in cells if cell]):
        raise ValueError(f"{os.fspath(path)} has no seeds")
    return seeds
