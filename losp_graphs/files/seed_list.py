"""A file with one seed in each row, under any title and header, and beside any other columns."""

import os
from typing import Any

from ..adapters import Source
from ..adapters.tables.fields import NUMBER, Row, Sample, are_row_numbers, is_count
from ..adapters.tables.names import OTHER_NAMES, find_column, matching
from ..adapters.tables.weights import WeightReader
from ..checks import error_prefix, warn
from .header import header_row
from .rows import TITLE_ROWS
from .seed_sets import Path, as_node, cells_of, gene_sets, seed_lines

# Headings of a column of seeds, the likeliest first. R and pandas call a bare list x and 0.
_HEADINGS = [
    "seeds?",
    "(seed|node|vertex|gene|protein|user)(id|name|label)?s?|.*symbols?",
    "(id|name|label)s?|.*gene(id|name)s?",
    "x|0",
]


def _is_list(row: Row, graph: Source, least: int) -> bool:
    others = [cell for cell in row if cell and as_node(graph, cell) not in graph]
    has_data = any(NUMBER.fullmatch(x) and not all(map(is_count, row)) for x in others)
    return sum(map(bool, row)) >= len(others) + least and not has_data


def header_and_start(rows: list[Row], graph: Source) -> tuple[Row, int]:
    """Return the header, if any, and the number of rows that it and the title take."""
    first = [*(any(as_node(graph, x) in graph for x in row) for row in rows), True].index(True)
    top = header_row(rows[:100], None, set())
    for at, row in reversed(list(enumerate(rows[: min(first + 1, TITLE_ROWS + 1)]))):
        below = rows[at + 1 :]
        is_named = at < first and (matching(row, "|".join(_HEADINGS)) or at == top)
        # R writes no heading above its row names, and pandas an empty one.
        is_short = at < first and {*map(len, below)} == {len(row) + 1} and " " not in row[0]
        has_corner = not row[0] and (at < first or row[1] == "0")
        if is_named or is_short or has_corner:
            return ["", *row] if is_short else row, at + 1
    # A phrase above labels without spaces is a title, and not a seed that the graph lacks.
    has_spaces = any(" " in row[0] for row in rows[first:]) or first == len(rows)
    return [], 0 if has_spaces else next(at for at, row in enumerate(rows) if " " not in row[0])


def _seed_column(path: Path, table: Sample, graph: Source) -> int:
    """Return the column that holds the seeds: one of many nodes, with the likeliest heading."""
    header, columns = table.names or [], list(map(table.column, range(table.width)))
    found = [{graph.lookup(as_node(graph, x)) for x in column} - {None} for column in columns]
    rivals = [at for at, nodes in enumerate(found) if 2 * len(nodes) >= max(map(len, found))]
    for heading in _HEADINGS[:2]:
        rivals = [at for at in matching(header, heading) if at in rivals] or rivals
    # A rank or a row number is seldom meant, but without a header it may be.
    others = matching(header, f"{OTHER_NAMES.pattern}|rank|degree|size|")
    ranked = [at for at in rivals if not are_row_numbers(columns[at])] or rivals
    ranked = [at for at in matching(header, _HEADINGS[2]) if at in ranked] or ranked
    ranked = [at for at in ranked if at not in others] or ranked
    differing = [at for at in (ranked if header else rivals) if found[at] != found[ranked[0]]]
    if differing:
        at = differing[0]
        taken = f"{os.fspath(path)}: the seeds are taken from {table.title(ranked[0])}"
        warn(f"{taken}, though {table.title(at)} holds nodes too; to choose, head one 'seed'")
    return ranked[0]


def _rows(path: Path, graph: Source, encoding: str | None) -> tuple[dict[str, str], Sample]:
    """Return the lines by their places, and the table below any title and header."""
    lines, comment = seed_lines(path, graph, encoding)
    # R separates by spaces, and then quotes.
    rows = [cells_of(x, graph, "\t;, " if x[0] == '"' else "\t;,") for x in lines.values()]
    header, start = header_and_start(rows, graph)
    widths, names = set(map(len, rows[start:])), cells_of(comment, graph, "\t;,")
    header = names if not start and widths == {len(names)} != {1} else header
    return lines, Sample(header, rows[start:], len(header) or max(widths, default=1))


def read_seeds(path: Path, graph: Source, encoding: str | None) -> list[Any]:
    """Return the seeds of a file, be they in the graph or not: a column, or its only line."""
    lines, table = _rows(path, graph, encoding)
    lists, count = gene_sets(path, lines), len(table.rows)
    is_ragged = len(set(map(len, table.rows))) > 1
    if not lists and len(table.names or []) < 2 and (is_ragged or count == 1):
        below = {place: cells_of(line, graph) for place, line in [*lines.items()][-count:]}
        lists = {at: row for at, row in below.items() if _is_list(row, graph, min(2, len(below)))}
    if lists and count > 1:
        raise ValueError(f"{next(iter(lists))} has several nodes; for sets, use --seed-sets")
    at = 0 if lists else _seed_column(path, table, graph)
    cells = next(iter(lists.values()), [x for row in table.rows for x in row[at : at + 1]])
    seeds = [as_node(graph, cell) for cell in cells if cell]
    if not seeds:
        raise ValueError(f"{os.fspath(path)} has no seeds")
    return seeds


def read_weighted_seeds(
    path: Path, graph: Source, encoding: str | None, column: str | int, decimal: str | None
) -> dict[Any, float]:
    """Return the seeds of a table, each with its weight from `column`. An empty one is 1."""
    lines, table = _rows(path, graph, encoding)
    with error_prefix(os.fspath(path)):
        at = find_column("the seeds' weights", column, table.names, table.width)
    places = list(lines)[len(lines) - len(table.rows) :]
    reader = WeightReader(decimal, places.__getitem__)
    reader.add(table.cells(at), range(len(places)))
    rest = table._replace(rows=[[*row[:at], "", *row[at + 1 :]] for row in table.rows])
    own, weights = _seed_column(path, rest, graph), dict[Any, float]()
    for place, row, weight in zip(places, rest.rows, reader.values().tolist(), strict=True):
        for seed in (as_node(graph, cell) for cell in row[own : own + 1] if cell):
            if weights.setdefault(seed, weight) != weight:
                raise ValueError(f"{place}: {seed!r} has another weight on an earlier line")
    if not weights:
        raise ValueError(f"{os.fspath(path)} has no seeds")
    return weights
