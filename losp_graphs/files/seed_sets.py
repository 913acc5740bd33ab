"""Seeds as users type them."""

import os
import unicodedata
from collections.abc import Container
from typing import Any

from .layout import split
from .text import PLAIN_INTEGER, decoded, is_comment, read_bytes


def as_node(graph: Container[Any], text: str) -> Any:
    """Return the node that `text` spells, be it a string or an int; or else `text`."""
    # Keyboards and files differ in how they compose an accented letter.
    spellings: list[Any] = [
        text,
        unicodedata.normalize("NFC", text),
        unicodedata.normalize("NFD", text),
    ]
    if PLAIN_INTEGER.fullmatch(text):
        spellings.append(int(text))
    return next((node for node in spellings if node in graph), text)


def _seeds_on(line: str, graph: Container[Any]) -> list[Any]:
    """Split `line` in the first way that gives nodes only."""
    ways = [[line.strip()], *(split(line, delimiter) for delimiter in "\t;, ")]
    options = [[as_node(graph, text) for text in way if text] for way in ways if any(way)]
    for seeds in options:
        if all(seed in graph for seed in seeds):
            return seeds
    nearest = max(options, key=lambda seeds: sum(seed in graph for seed in seeds))
    raise ValueError(f"seed {next(s for s in nearest if s not in graph)!r} is not in the graph")


def read_seed_sets(
    path: str | os.PathLike[str], graph: Container[Any], encoding: str | None
) -> list[list[Any]]:
    """Return the seed sets of a file that has one on each line."""
    seed_sets, place = [], os.fspath(path)
    try:
        for number, line in enumerate(decoded(read_bytes(path), encoding).split("\n"), 1):
            place = f"{os.fspath(path)}: line {number}"
            if line.strip(' \t,;"') and not is_comment(line):
                seed_sets.append(_seeds_on(line, graph))
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None
    if not seed_sets:
        raise ValueError(f"{os.fspath(path)} has no seed sets")
    return seed_sets
