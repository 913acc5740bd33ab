"""Files of seeds: a list of them, with or without weights; sets of them; and their labels."""

import os
import re
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..adapters import Source
from ..adapters.tables.column import Coded, Holds, Reading, cell_text
from ..adapters.tables.edge_table import weights_in
from ..adapters.tables.fields import NUMBER, Row, are_counts, are_row_numbers
from ..adapters.tables.labels import labels_in
from ..adapters.tables.meaning import ColumnKey
from ..adapters.tables.names import LABEL_NAMES, ending_in, matching, plain_names
from ..adapters.tables.table import Table
from ..checks import argument, error_prefix, quoted_list, warn
from . import json_lines, parquet
from .delimited import Delimited, delimited
from .nodes import (
    Path,
    as_node,
    columns_of_nodes,
    nodes_in,
    only_column,
    respelt,
    spells_node,
)
from .tables import read_table, reading_of, table_of_rows, text_of
from .text import extension_of, read_bytes


class SeedSet(NamedTuple):
    """A set of seeds, as the file spells them."""

    name: str
    seeds: list[Any]
    place: str


class SeedFile:
    """A file of seeds, which is either a table or has a list on each line."""

    def __init__(self, path: Path, graph: Source, reading: Reading, *columns: ColumnKey) -> None:
        self.name, self.graph, self.is_node = os.fspath(path), graph, spells_node(graph)
        self._wanted, self._is_gmt = plain_names(columns), extension_of(path) == "gmt"
        self._raw = read_bytes(path)
        self._reading = reading_of(self._raw, reading)
        self.rows: Delimited | None = None  # Parquet and JSON Lines are only tables.
        text = None if parquet.is_parquet(self._raw) else text_of(self._raw, reading.encoding)
        if text is not None and not json_lines.is_json(text):
            own = self._reading._replace(delimiter="\t") if self._is_gmt else self._reading
            self.rows = delimited(text, own, self._wanted, self.is_node)

    def table(self) -> Table:
        """Return the file as a table."""
        if self.rows is None:
            return read_table(self._raw, self._reading, self._wanted, self.is_node)
        return table_of_rows(self.rows, self._reading, self.is_node)

    def lines(self) -> dict[int, Row]:
        """Return the cells of each line that has any."""
        lines = dict(self.rows.all_rows()) if self.rows else {}
        for row in lines.values():
            name, colon, seed = row[0].rpartition(": ")
            if colon and self.is_node(seed) and not self.is_node(row[0]):  # As in "first: a, b".
                row[:1] = name, seed
        return lines

    def is_list(self, row: Row) -> bool:
        """Return whether a `row` has several labels, and not one with its scores."""
        return len(row) > 1 and (are_counts(row) or not all(map(NUMBER.fullmatch, row[1:])))

    def cells_in(self, cell: str) -> Row:
        """Return the nodes in a cell that was typed as a list of its own, or else the cell."""
        parts = list(filter(None, re.split(r"[\s,;]+", cell)))
        return parts if not self.is_node(cell) and all(map(self.is_node, parts)) else [cell]

    def sets(self, lines: dict[int, Row], start: int) -> list[SeedSet]:
        """Return a set for each of the `lines`, whose seeds begin with the cell at `start`."""
        sets = []
        for line, row in lines.items():
            cells = chain.from_iterable(map(self.cells_in, row[start:]))
            sets.append(SeedSet(row[0], [as_node(self.graph, x) for x in cells], f"line {line}"))
        return sets

    def gene_sets(self) -> list[SeedSet]:
        """Return the sets of GMT, whose lines have a name, a description and the seeds; or none."""
        sample = self.rows.rows if self.rows and self.rows.delimiter == "\t" else []
        begins_so = not any(any(map(self.is_node, row[:2])) for row in sample)
        seeds = sample[0][2:50] if sample else []
        has_lists = sum(map(self.is_node, seeds)) > 1 and not are_counts(seeds)
        if not (self._is_gmt or (begins_so and has_lists)):
            return []
        lines = self.lines()
        seconds = ["".join(row[1:2]) for row in lines.values()]
        if not all(map(self.is_node, seconds)):
            return self.sets(lines, 2)
        if not are_counts(seconds):  # The descriptions were left out.
            return self.sets(lines, 1)
        warn(f"{self.name}: the second cell of each line is GMT's description, and no seed")
        return self.sets(lines, 2)


def _seed_column(table: Table, graph: Source, given: ColumnKey, taken: list[int]) -> int:
    """Return the column that holds the seeds. Without any node, it is the first."""
    if given is not None:
        return table.position("the seeds", given)
    rivals = columns_of_nodes(table, graph, taken)
    if len(rivals) > 1 and table.is_index(0) and are_row_numbers(table.columns[0].texts):
        rivals = [at for at in rivals if at != 0]
    if rivals:
        return only_column(table, graph, rivals, "seed_column")
    others = [at for at in range(len(table.columns)) if at not in taken]
    return next((at for at in others if not table.is_numbering(at)), 0)


def _several(place: str) -> ValueError:
    return ValueError(f"{place} has several nodes; for sets, use --seed-sets")


def _one_line(file: SeedFile) -> list[Any] | None:
    """Return the seeds if they stand side by side on the only line, and else None."""
    sets, rows = file.gene_sets(), file.rows
    if not sets and rows and len(rows.top.names or ()) < 2:
        body = dict(zip(rows.lines[::-1], rows.body[::-1], strict=False))
        lists = {at: row for at, row in body.items() if file.is_list(row)}
        if len(body) == 1:
            return file.sets(lists, 0)[0].seeds if lists else None
        if len(set(map(len, rows.body))) > 1:
            for at in sorted(lists):
                if sum(map(file.is_node, lists[at])) > 1:
                    raise _several(f"line {at}")
    if len(sets) > 1:
        raise _several(sets[0].place)
    return sets[0].seeds if sets else None


def read_seeds(path: Path, graph: Source, reading: Reading, column: ColumnKey = None) -> list[Any]:
    """Return the seeds of a file, be they in the graph or not: a column, or its only line."""
    with error_prefix(os.fspath(path)):
        file = SeedFile(path, graph, reading, column)
        seeds = _one_line(file) if column is None else None
        if seeds is None:
            table = file.table()
            at = _seed_column(table, graph, column, [])
            nodes = nodes_in(table.columns[at], graph).cells() if table.height else []
            seeds = [node for node in nodes if node is not None]
        if not seeds:
            raise ValueError("the file has no seeds")
    return seeds


def read_weighted_seeds(
    path: Path, graph: Source, reading: Reading, column: ColumnKey, weight: ColumnKey
) -> dict[Any, float]:
    """Return the seeds of a table, each with its weight from the column `weight`."""
    weights: dict[Any, float] = {}
    with error_prefix(os.fspath(path)):
        table = SeedFile(path, graph, reading, column, weight).table()
        at = table.position("the seeds' weights", weight)
        seeds = nodes_in(table.columns[_seed_column(table, graph, column, [at])], graph).cells()
        for row, own in enumerate(weights_in(table.columns[at]).tolist()):
            if seeds[row] is None:
                continue
            if np.isnan(own):
                raise ValueError(f"{table.place(row)} has no weight; fill it in, or drop the row")
            if weights.setdefault(seeds[row], own) != own:
                said = f"{seeds[row]!r} has another weight on an earlier line"
                raise ValueError(f"{table.place(row)}: {said}")
        if not weights:
            raise ValueError("the file has no seeds")
    return weights


def _label_column(table: Table, node: int) -> int:
    """Return the column of the labels: the one besides the nodes', or the one that is named so."""
    names, columns = table.names, table.columns
    rivals = [at for at, x in enumerate(columns) if at != node and x.holds != Holds.NOTHING]
    counts = {at: len(columns[at].written.values) for at in rivals}
    headed = matching(names, "labels?")
    rules = [
        [at for at in rivals if not table.is_numbering(at)],
        [at for at in rivals if at in headed or columns[at].holds != Holds.FRACTIONS],
        [at for at in rivals if at in headed or counts[at] > 1],
    ]
    for rule in rules:
        rivals = [at for at in rivals if at in rule] or rivals
    named = [at for at in ending_in(names, LABEL_NAMES) if at in rivals]
    if names[:2] == ["Id", "Label"] and counts.get(1) == table.height:
        named = named[1:] or named  # Gephi's column Label has a name for each node.
    rivals = [at for at in headed if at in named] or named or rivals
    if not rivals:
        raise ValueError("the file has no row with a node and its label")
    if len(rivals) > 1:
        raise ValueError(
            f"the labels may be in any of {quoted_list(list(map(table.title, rivals)), 8)}; "
            f"give, for example, {argument('label_column', table.key(rivals[0]))}"
        )
    return rivals[0]


def _labelled(file: SeedFile, column: ColumnKey, label: ColumnKey) -> list[SeedSet]:
    """Return the sets in a table of nodes and their labels. A row without a label is no seed."""
    table, graph = file.table(), file.graph
    if not table.height:
        return []
    taken = [] if label is None else [table.position("the labels", label)]
    # A column that is named for labels holds no seeds, though its numbers may be nodes.
    named = [
        at for at in ending_in(table.names, LABEL_NAMES) if table.columns[at].holds != Holds.TEXT
    ]
    node = _seed_column(table, graph, column, taken or named)
    labels = table.columns[taken[0] if taken else _label_column(table, node)]
    coded = labels_in(labels)
    are_nodes = labels.holds == Holds.TEXT and all(map(file.is_node, map(str, coded.values)))
    if label is None and are_nodes:
        raise ValueError(
            f"several columns hold nodes; if one of them has the labels or the names of the sets, "
            f"give {argument('label_column')}, and else write a set on each line, without a header"
        )
    if len(set(coded.values) - set(labels.doubtful_words())) > 1:  # Or it is one of two classes.
        labels.check_no_doubt()
    names = Coded(list(map(cell_text, coded.values)), coded.codes).cells()
    sets: dict[str, SeedSet] = {}
    for name, seed in zip(names, nodes_in(table.columns[node], graph).cells(), strict=True):
        if name is not None and seed is not None:
            sets.setdefault(name, SeedSet(name, [], f"the set {name!r}")).seeds.append(seed)
    return list(sets.values())


def read_labelled_seeds(
    path: Path, graph: Source, reading: Reading, column: ColumnKey, label: ColumnKey
) -> dict[str, list[Any]]:
    """Return the seeds of each label, be they in the graph or not."""
    with error_prefix(os.fspath(path)):
        file = SeedFile(path, graph, reading, column, label)
        sets = file.gene_sets() or _labelled(file, column, label)
        if not sets:
            raise ValueError("the file has no row with a node and its label")
    nodes = iter(respelt(graph, [seed for own in sets for seed in own.seeds]))
    seeds: dict[str, list[Any]] = {}
    for own in sets:
        seeds.setdefault(own.name, []).extend(next(nodes) for _ in own.seeds)
    return seeds


def _are_named(file: SeedFile, lines: dict[int, Row]) -> bool:
    """Return whether the first cell of each line names its set."""
    firsts = [row[0] for row in lines.values()]
    if len(lines) < 2 or not all(row[1:] for row in lines.values()):
        return False
    if not any(map(file.is_node, firsts)):
        return True
    steps = {int(b) - int(a) for a, b in pairwise(firsts)} if are_counts(firsts) else {2}
    if len(lines) > 2 and firsts[0] in ("0", "1") and 1 in steps and steps <= {0, 1}:
        raise ValueError(
            "the first cell of each line may be a seed, or may number the set; "
            f"give {argument('set_names', True)} or {argument('set_names', False)}"
        )
    return False


def _seed_sets(
    file: SeedFile, column: ColumnKey, label: ColumnKey, are_named: bool | None
) -> list[SeedSet]:
    """Return the sets of GMT, of a table with a row for each seed, or of a list on each line."""
    sets, rows, lines = file.gene_sets(), file.rows, file.lines()
    if sets:
        return sets
    is_table = column is not None or label is not None or rows is None
    if rows and rows.body and are_named is None:
        has_header = len(rows.top.names or ()) > 1 and not rows.top.is_open
        ends_in_names = all(len(row) == 2 and not file.is_node(row[1]) for row in rows.body)
        repeats = len({row[-1] for row in rows.body}) < len(rows.body)
        is_table = is_table or has_header or (ends_in_names and repeats)
    if is_table:
        return _labelled(file, column, label)
    if not (_are_named(file, lines) if are_named is None else are_named):
        return file.sets(lines, 0)
    merged: dict[str, SeedSet] = {}  # A table may have a row for each seed of a set.
    for own in file.sets(lines, 1):
        merged.setdefault(own.name, own._replace(seeds=[])).seeds.extend(own.seeds)
    return list(merged.values())


def read_seed_sets(
    path: Path,
    graph: Source,
    reading: Reading,
    columns: tuple[ColumnKey, ColumnKey],
    are_named: bool | None,
    skip_missing: bool,
) -> list[list[Any]]:
    """Return the seed sets. With `skip_missing`, one that has no node of the graph is empty."""
    sets = []
    with error_prefix(os.fspath(path)):
        for own in _seed_sets(SeedFile(path, graph, reading, *columns), *columns, are_named):
            seeds = respelt(graph, own.seeds)
            if not skip_missing:
                with error_prefix(own.place):
                    graph.resolve(seeds)
            elif not any(seed in graph for seed in seeds):
                warn(
                    f"{os.fspath(path)}: {own.place} has no node of the graph, and so no community"
                )
                seeds = []
            sets.append(seeds)
        if not any(sets):
            raise ValueError("the file has no seed set with a node of the graph")
    return sets
