"""Seeds as users type them."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any

from ..adapters import Snapshot
from ..adapters.aliases import Aliased
from ..adapters.columns import plain_name
from ..checks import error_prefix
from .fields import PLAIN_INTEGER
from .rows import DELIMITERS, WRAP, split, unwrapped
from .text import decoded, is_comment, read_bytes
from .tsv import unguarded
from .unsupported import refuse_unsupported_bytes

Path = str | os.PathLike[str]
_HEADING = re.compile(r"(seed|node|vertex|gene|protein|user)?(id|name|label|symbol)?s?|x")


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


def as_node(graph: Snapshot, text: str) -> Any:
    """Return the node that `text` spells, by its label or else its alias; or else `text`."""
    text, table = text.replace(WRAP, "\n"), graph.table
    node = _spelt(text, table.labels.find) if isinstance(table, Aliased) else None
    node = _spelt(text, graph.__contains__) if node is None else node
    return text if node is None else node


def respelt(graph: Snapshot, nodes: list[Any]) -> list[Any]:
    """Return typed `nodes` in the spelling of their aliases, if the list means aliases."""
    if not isinstance(table := graph.table, Aliased):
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


def _lines(path: Path, graph: Snapshot, encoding: str | None) -> Iterator[tuple[str, str]]:
    """Yield each line that is neither blank nor a comment, after its place in the file."""
    with error_prefix(os.fspath(path)):
        refuse_unsupported_bytes(raw := read_bytes(path), "")
        text = unwrapped(decoded(raw, encoding), DELIMITERS)
    for number, line in enumerate(text.split("\n"), 1):
        firsts = (re.split(marks, line.strip())[0] for marks in (r"[\t;,]", r"[\s;,]"))
        is_note = is_comment(line) or (number == 1 and re.match('"?sep=', line))
        is_note = is_note and not any(as_node(graph, first) in graph for first in firsts)
        if line.strip(' \t,;"') and not is_note:
            yield f"{os.fspath(path)}: line {number}", line


def _seeds_on(line: str, graph: Snapshot) -> list[Any]:
    """Split `line` in the first way that gives nodes only, or else the most nodes."""
    ways = [[line.strip()], *(split(line, delimiter) for delimiter in "\t;, ")]
    options = [[as_node(graph, text) for text in way if text] for way in ways if any(way)]
    whole = (seeds for seeds in options if all(seed in graph for seed in seeds))
    return next(whole, None) or max(options, key=lambda seeds: sum(s in graph for s in seeds))


def read_seed_sets(
    path: Path, graph: Snapshot, encoding: str | None, skip_missing: bool
) -> list[list[Any]]:
    """Return the seed sets of a file that has one on each line."""
    seed_sets = []
    for place, line in _lines(path, graph, encoding):
        seed_sets.append(respelt(graph, _seeds_on(line, graph)))
        if not (skip_missing and any(seed in graph for seed in seed_sets[-1])):
            with error_prefix(place):
                graph.resolve(seed_sets[-1])
    if not seed_sets:
        raise ValueError(f"{os.fspath(path)} has no seed sets")
    return seed_sets


def _cells(line: str, graph: Snapshot) -> list[str]:
    """Return the cells of a spreadsheet's row; a label may hold a separator without quotes."""
    if as_node(graph, line.strip()) in graph:
        return [line.strip()]
    ways = [cells for delimiter in "\t;," if (cells := split(line, delimiter))]
    fitting = (cells for cells in ways if as_node(graph, cells[0]) in graph)
    return next(fitting, None) or min(ways, key=lambda row: len(row[0]), default=[line.strip()])


def _rows(path: Path, graph: Snapshot, encoding: str | None) -> list[tuple[str, list[str]]]:
    """Return each row's place and cells, without a header or a column of row numbers."""
    lines = list(_lines(path, graph, encoding))
    if not lines:
        return []
    first = _cells(lines[0][1], graph)[0]
    if not first:  # R and pandas leave the cell above their row numbers empty.
        delimiter = lines[0][1].lstrip('" ')[0]
        return [(place, split(line, delimiter)[1:]) for place, line in lines[1:]]
    if as_node(graph, first) not in graph and _HEADING.fullmatch(plain_name(first) or "?"):
        del lines[0]
    return [(place, _cells(line, graph)) for place, line in lines]


def read_seeds(path: Path, graph: Snapshot, encoding: str | None) -> list[Any]:
    """Return the seeds of a file that has one on each line, be they in the graph or not."""
    seeds = []
    for place, cells in _rows(path, graph, encoding):
        nodes = [as_node(graph, cell) for cell in cells]
        if len(nodes) > 1 and all(node in graph for node in nodes):
            raise ValueError(f"{place} has {len(nodes)} nodes; give one a line, or use --seed-sets")
        seeds += [node for node in nodes[:1] if node != ""]
    if not seeds:
        raise ValueError(f"{os.fspath(path)} has no seeds")
    return seeds
