"""Seeds as users type them."""

import os
import re
from collections.abc import Callable
from typing import Any
from unicodedata import normalize

from ..adapters import PreparedGraph, Source
from ..adapters.aliases import Aliased
from ..adapters.tables.fields import PLAIN_INTEGER, SPREADSHEET_ERROR, WRAP, Row, are_row_numbers
from ..checks import error_prefix, warn
from . import text_of
from .rows import DELIMITERS, split, unwrapped
from .text import extension_of, is_comment, read_bytes
from .tsv import unguarded

Path = str | os.PathLike[str]


def _spelt(text: str, find: Callable[[Any], Any]) -> Any:
    """Return the spelling of `text` that `find` knows, be it a string or an int, or else None."""
    # Keyboards and files differ in how they compose an accented letter.
    spellings: list[Any] = [text, normalize("NFC", text), normalize("NFD", text), unguarded(text)]
    if PLAIN_INTEGER.fullmatch(text):
        spellings.append(int(text))
    return next(filter(find, spellings), None)


def _with_kind(graph: PreparedGraph, text: str) -> Any:
    """Return the node that is spelt as account:17, or as 17 if only one kind has that."""

    def nodes(cells: dict[Any, str]) -> list[Any]:
        found = ((x, _spelt(y, lambda z: (x, z) in graph)) for x, y in cells.items())  # noqa: B023
        return [node for node in found if node[1] is not None]

    named = {x: text[len(f"{x}:") :] for x in graph.kinds if text.startswith(f"{x}:")}
    found = nodes(named) or nodes(dict.fromkeys(graph.kinds, text))
    if len(found) > 1:
        first, second = (f"{kind}:{value}" for kind, value in found[:2])
        raise ValueError(f"{text!r} is ambiguous, as it may be {first} or {second}; give the kind")
    return found[0] if found else None


def as_node(graph: Source, text: str) -> Any:
    """Return the node that `text` spells, by its label or else its alias; or else `text`."""
    text, table = text.replace(WRAP, "\n"), getattr(graph, "table", None)
    node = _spelt(text, table.labels.find) if isinstance(table, Aliased) else None
    node = _spelt(text, graph.__contains__) if node is None else node
    node = _with_kind(graph, text) if node is None and isinstance(graph, PreparedGraph) else node
    return text if node is None else node


def respelt(graph: Source, nodes: list[Any]) -> list[Any]:
    """Return typed `nodes` in the spelling of their aliases, if the list means aliases."""
    table = getattr(graph, "table", None)
    if not isinstance(table, Aliased):
        return nodes
    aliases = {node: _spelt(str(node), table.find_alias) for node in nodes if node in graph}
    if table.are_aliases(aliases.keys(), aliases.values()):
        return [aliases.get(node, node) for node in nodes]
    # The query itself warns of those that have one spelling.
    table.warn_of_two_meanings((node, alias) for node, alias in aliases.items() if alias != node)
    return nodes


def as_shown(graph: PreparedGraph, nodes: set[Any]) -> set[Any]:
    """Return `nodes` by their names, if the file had names beside its ids."""
    if not isinstance(graph.table, Aliased) or graph.table.aliases.integers:
        return nodes
    return set(graph.labels_of(list(map(graph.find, nodes)), True))


def seed_lines(path: Path, graph: Source, encoding: str | None) -> tuple[dict[str, str], str]:
    """Return the lines that are not blank or comments, by place; and the last comment above."""
    with error_prefix(os.fspath(path)):
        text = unwrapped(text_of(read_bytes(path), encoding), DELIMITERS)
    lines: dict[str, str] = {}
    comment = ""
    for number, line in enumerate(text.split("\n"), 1):
        firsts = [re.split(marks, line.strip())[0] for marks in (r"[\t;,]", r"[\s;,]")]
        is_note = is_comment(line) and not SPREADSHEET_ERROR.fullmatch(firsts[0])
        is_note = is_note or (number == 1 and bool(re.match('"?sep=', line)))
        if is_note and not any(as_node(graph, first) in graph for first in firsts):
            comment = comment if lines else line.lstrip("#% ")
        elif line.strip(' \t,;"'):
            lines[f"{os.fspath(path)}: line {number}"] = line
    return lines, comment


def cells_of(line: str, graph: Source, delimiters: str = "\t;, ") -> Row:
    """Split `line` in the first way that gives nodes only, or else the most nodes and cells."""
    ways = [[line.strip()], *filter(any, (split(line, delimiter) for delimiter in delimiters))]

    def merit(row: Row) -> tuple[bool, int, int]:
        found = [as_node(graph, cell) in graph for cell in row if cell]
        return (True, 0, 0) if all(found) else (False, sum(found), len(row))

    return max(ways, key=merit)


def gene_sets(path: Path, lines: dict[str, str]) -> dict[str, Row]:
    """Return the genes on each line if the file is GMT, whose first two cells tell of the set."""
    is_gmt = extension_of(path) == "gmt"
    return {place: split(line, "\t")[2:] for place, line in lines.items() if is_gmt}


def read_seed_sets(
    path: Path, graph: Source, encoding: str | None, skip_missing: bool
) -> list[list[Any]]:
    """Return the seed sets of a file that has one on each line."""
    lines, _ = seed_lines(path, graph, encoding)
    rows = gene_sets(path, lines) or {place: cells_of(x, graph) for place, x in lines.items()}
    sets = {place: [as_node(graph, x) for x in row if x] for place, row in rows.items()}
    if not sets:
        raise ValueError(f"{os.fspath(path)} has no seed sets")
    firsts = [str(seeds[0]) for seeds in sets.values() if any(x in graph for x in seeds[1:])]
    if len(firsts) == len(sets) > 1 and all(as_node(graph, x) not in graph for x in firsts):
        warn(f"{os.fspath(path)}: no line begins with a node, so those cells name the sets")
        sets = {place: seeds[1:] for place, seeds in sets.items()}
    elif len(firsts) == len(sets) > 2 and are_row_numbers(firsts):
        warn(f"{os.fspath(path)}: the first column is taken as seeds, but may number the sets")
    for place, seeds in sets.items():
        sets[place] = respelt(graph, seeds)
        if not (skip_missing and any(seed in graph for seed in sets[place])):
            with error_prefix(place):
                graph.resolve(sets[place])
    return list(sets.values())
