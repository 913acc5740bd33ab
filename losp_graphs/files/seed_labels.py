"""A file of named sets of seeds: a table of nodes and their labels, or GMT."""

import os
from collections.abc import Iterator
from typing import Any

from ..adapters import Source
from ..adapters.tables.fields import WRAP, Row, Sample, is_missing
from ..adapters.tables.names import matching
from ..checks import quoted, warn
from .rows import split
from .seed_list import header_and_start
from .seed_sets import Path, as_node, gene_sets, respelt, seed_lines

_LABEL_NAMES = ".*(label|type|class|cluster|group|set|category|annotation|community|module)s?"


def _table(lines: dict[str, str], graph: Source) -> Sample:
    """Return the rows, split at the delimiter that gives most of them several cells."""
    ways = [[split(line, delimiter) for line in lines.values()] for delimiter in "\t;, "]
    rows = max(ways, key=lambda way: sum(len(row) > 1 for row in way))
    header, start = header_and_start(rows, graph)
    is_heading = matching(rows[0], _LABEL_NAMES) and all(
        as_node(graph, cell) not in graph for cell in rows[0]
    )
    header, start = (rows[0], 1) if is_heading and not start else (header, start)
    width = max(2, len(header))
    for place, row in [*zip(lines, rows, strict=True)][start:]:
        if not row or any(row[width:]):
            raise ValueError(f"{place} must have {width} cells, with a node and its label")
    return Sample(header, rows[start:], width)


def _columns(path: Path, table: Sample, graph: Source) -> tuple[int, int]:
    """Return the columns of the nodes and of the labels. Labels repeat, and nodes do not."""
    named = matching(table.names or [], _LABEL_NAMES)
    columns = [at for at in range(table.width) if named != [at]]
    counts = [sum(as_node(graph, x) in graph for x in {*table.column(at)}) for at in columns]
    most = max(counts)
    node, *rivals = (at for at, count in zip(columns, counts, strict=True) if count == most)
    others = [at for at in range(table.start, table.width) if at != node]
    labels = [at for at in others if at in named] or others
    if len(labels) != 1:
        raise ValueError(f"{os.fspath(path)}: keep one column of labels, and head it 'label'")
    if rivals and most:
        warn(
            f"{os.fspath(path)}: the nodes are taken from {table.title(node)}, though "
            f"{table.title(rivals[0])} holds nodes too; to choose, head the labels 'label'"
        )
    return node, labels[0]


def _pairs(path: Path, lines: dict[str, str], graph: Source) -> Iterator[Row]:
    sets = gene_sets(path, lines)
    if sets:
        for place, genes in sets.items():
            yield from ([gene, split(lines[place], "\t")[0]] for gene in genes if gene)
        return
    table = _table(lines, graph)
    columns, words = _columns(path, table, graph), set()
    for row in table.rows:
        node, label = ("".join(row[at : at + 1]) for at in columns)
        if label and is_missing(label):
            words.add(label)
        elif node and label:
            yield [node, label]
    for word in sorted(words):
        warn(f"{os.fspath(path)}: {quoted(word)} is taken as no label")


def read_labelled_seeds(path: Path, graph: Source, encoding: str | None) -> dict[str, list[Any]]:
    """Return the seeds of each label, be they in the graph or not. A row without one is no seed."""
    lines, _ = seed_lines(path, graph, encoding)
    pairs = list(_pairs(path, lines, graph)) if lines else []
    if not pairs:
        raise ValueError(f"{os.fspath(path)} has no row with a node and its label")
    sets: dict[str, list[Any]] = {}
    nodes = respelt(graph, [as_node(graph, node) for node, _ in pairs])
    for node, (_, label) in zip(nodes, pairs, strict=True):
        sets.setdefault(label.replace(WRAP, "\n"), []).append(node)
    return sets
