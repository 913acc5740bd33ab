"""GML: nested lists of keys and values."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from ...adapters.tables.listing import Listing
from ...checks import error_prefix, quoted
from ..attributes import Attributes, check_one_graph, distinct_values, from_attributes, nodes_of
from ..document import Document, Match, certain_if
from ..limits import check_depth
from ..text import line_at, unescaped

Pairs = list[tuple[str, Any]]  # A value is a token, or more pairs.
_TOKEN = re.compile(r'#.*|"[^"]*"?|[\[\]]|[^\s\[\]"#]+')
_KEY = re.compile(r"[A-Za-z_][\w.:-]*")
_NAMING = ("id", "source", "target", "label", "name")


def _tokens(text: str) -> Iterator[re.Match[str]]:
    return (token for token in _TOKEN.finditer(text) if text[token.start()] != "#")


def fit(document: Document) -> Match:
    """Look for "graph [" at the start of a line, or after some pairs such as the creator."""
    if re.search(r"(?m)^[ \t]*graph\s*\[\s*([\]#]|\w+[\s\[\"])", document.head[:10_000]):
        return Match.CERTAIN
    tokens = [token[0] for token in islice(_tokens(document.head), 20)]
    for key, value, after in zip(tokens[::2], tokens[1::2], tokens[2::2], strict=False):
        if value == "[" or not _KEY.fullmatch(key):
            return certain_if(key == "graph" and _KEY.fullmatch(after))
    return Match.NO


def _parse(text: str) -> Pairs:
    def error(token: re.Match[str], expected: str) -> ValueError:
        line = line_at(text, token.start())
        return ValueError(f"line {line} has {quoted(token[0])} where {expected} should be")

    open_lists: list[Pairs] = [[]]
    tokens = _tokens(text)
    for key in tokens:
        if key[0] == "]" and len(open_lists) > 1:
            open_lists.pop()
            continue
        if not _KEY.fullmatch(key[0]):
            raise error(key, "a key")
        value = next(tokens, None)
        if value is None:
            raise ValueError(f"the file ends after the key {quoted(key[0])}")
        if value[0] == "]" or value[0].count('"') == 1:
            raise error(value, "a value")
        inner: Pairs = []
        open_lists[-1].append((key[0], inner if value[0] == "[" else value[0]))
        if value[0] == "[":
            check_depth(len(open_lists))
            open_lists.append(inner)
    if len(open_lists) > 1:
        raise ValueError("the file ends before a closing ]")
    return open_lists[0]


def _text(key: str, token: str) -> str:
    if token.startswith('"'):
        return unescaped(" ".join(map(str.strip, token.split("\n")))[1:-1])
    if key in _NAMING:
        for number in (int, float):  # 01 and 1 are one id.
            with suppress(ValueError):
                return str(number(token))
    return token


def _lists(pairs: Pairs, name: str) -> list[Pairs]:
    return [value for key, value in pairs if key == name and isinstance(value, list)]


def _attributes(pairs: Pairs) -> Attributes:
    attributes = {key: _text(key, value) for key, value in pairs if isinstance(value, str)}
    # Other keys may repeat, but a second id or end means that two entries ran together.
    if len(attributes) < len(pairs):
        for key in _NAMING[:3]:
            if sum(name == key for name, _ in pairs) > 1:
                raise ValueError(f"a node or an edge has the key {key!r} twice")
    return attributes


def read(document: Document) -> Listing:
    """Read the one graph. The labels are "label" or "name" where distinct, and else the ids."""
    with error_prefix("not valid GML"):
        graphs = _lists(_parse(document.text), "graph")
    check_one_graph(len(graphs))
    listed, links = (map(_attributes, _lists(graphs[0], kind)) for kind in ("node", "edge"))
    nodes = nodes_of((node.pop("id", None), node) for node in listed)
    edges = [(edge.pop("source", None), edge.pop("target", None), edge) for edge in links]
    labels = distinct_values(nodes, "label") or distinct_values(nodes, "name")
    return from_attributes(document, nodes, edges, labels=labels, are_declared=True)
