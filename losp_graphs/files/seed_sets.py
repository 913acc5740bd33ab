"""Seeds as users type them."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any

from ..adapters import Snapshot, Source
from ..adapters.aliases import Aliased
from ..adapters.tables.fields import PLAIN_INTEGER, WRAP
from ..checks import error_prefix
from . import text_of
from .rows import DELIMITERS, split, unwrapped
from .text import is_comment, read_bytes
from .tsv import unguarded

Path = str | os.PathLike[str]
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])(?![^\t;,])")  # A cell, and no comment.


def _spelt(text: str, find: Callable[[Any], Any]) -> Any:
    """Return the spelling of `text` that `find` knows, be it a string or an int, or else None."""
    # Keyboards and files differ in how they compose an accented letter.
    spellings: list[Any] = [
        text,
        unicodedata.normalize("NFC", text),
        unicodedata.normalize("NFD", text),
        unguarded(text),
    ]
    if PLAIN_INTEGER.fullmatch(text):
        spellings.append(int(text))
    return next(filter(find, spellings), None)


def as_node(graph: Source, text: str) -> Any:
    """Return the node that `text` spells, by its label or else its alias; or else `text`."""
    text, table = text.replace(WRAP, "\n"), getattr(graph, "table", None)
    node = _spelt(text, table.labels.find) if isinstance(table, Aliased) else None
    node = _spelt(text, graph.__contains__) if node is None else node
    return text if node is None else node


def respelt(graph: Source, nodes: list[Any]) -> list[Any]:
    """Return typed `nodes` in the spelling of their aliases, if the list means aliases."""
    if not isinstance(table := getattr(graph, "table", None), Aliased):
        return nodes
    aliases = {node: _spelt(str(node), table.find_alias) for node in nodes if node in graph}
    if table.are_aliases(aliases.keys(), aliases.values()):
        return [aliases.get(node, node) for node in nodes]
    # The query itself warns of those that have one spelling.
    table.warn_of_two_meanings((node, alias) for node, alias in aliases.items() if alias != node)
    return nodes


def as_shown(graph: Snapshot, nodes: set[Any]) -> set[Any]:
    """Return `nodes` by their names, if the file had names beside its ids."""
    if not isinstance(graph.table, Aliased) or graph.table.aliases.integers:
        return nodes
    return set(graph.labels_of(list(map(graph.find, nodes)), True))


def seed_lines(path: Path, graph: Source, encoding: str | None) -> Iterator[tuple[str, str]]:
    """Yield each line that is neither blank nor a comment, after its place in the file."""
    with error_prefix(os.fspath(path)):
        text = unwrapped(text_of(read_bytes(path), encoding), DELIMITERS)
    for number, line in enumerate(text.split("\n"), 1):
        firsts = (re.split(marks, line.strip())[0] for marks in (r"[\t;,]", r"[\s;,]"))
        is_note = is_comment(line) and not _SPREADSHEET_ERROR.match(line)
        is_note = is_note or (number == 1 and bool(re.match('"?sep=', line)))
        is_note = is_note and not any(as_node(graph, first) in graph for first in firsts)
        if line.strip(' \t,;"') and not is_note:
            yield f"{os.fspath(path)}: line {number}", line


def _seeds_on(line: str, graph: Source) -> list[Any]:
    """Split `line` in the first way that gives nodes only, or else the most nodes."""
    ways = [[line.strip()], *(split(line, delimiter) for delimiter in "\t;, ")]
    options = [[as_node(graph, text) for text in way if text] for way in ways if any(way)]
    whole = (seeds for seeds in options if all(seed in graph for seed in seeds))
    return next(whole, None) or max(options, key=lambda seeds: sum(s in graph for s in seeds))


def read_seed_sets(
    path: Path, graph: Source, encoding: str | None, skip_missing: bool
) -> list[list[Any]]:
    """Return the seed sets of a file that has one on each line."""
    seed_sets = []
    for place, line in seed_lines(path, graph, encoding):
        seed_sets.append(respelt(graph, _seeds_on(line, graph)))
        if not (skip_missing and any(seed in graph for seed in seed_sets[-1])):
            with error_prefix(place):
                graph.resolve(seed_sets[-1])
    if not seed_sets:
        raise ValueError(f"{os.fspath(path)} has no seed sets")
    return seed_sets
