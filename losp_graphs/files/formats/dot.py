"""DOT, the language of Graphviz."""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from ...adapters.tables.listing import Listing
from ...adapters.tables.meaning import ColumnKey
from ...checks import quoted
from ..attributes import Attributes, Edge, Nodes, check_one_graph, from_attributes
from ..document import Document, Match
from ..limits import check_count, check_depth
from ..text import line_at

_SKIPPED = r"\s+|//.*|#.*|/\*(?s:.*?)(?:\*/|\Z)"
_QUOTED = r'"[^"\\]*(?:\\(?s:.)[^"\\]*)*"'
_WORD = r"-?[\d.]+[eE][-+]?\d+|-?[\w.\x80-\U0010ffff]+"
_TOKEN = re.compile(rf"{_SKIPPED}|(?P<quoted>{_QUOTED})|(?P<word>{_WORD})|(?P<mark>--|->|.)")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_NAMES = ("name", "label")
Token = tuple[str, str, int]  # The kind ("id", a keyword or a mark), the text and the offset.


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if depth == 0:
            return bracket.end()
    return start + 1


def _tokens(text: str) -> Iterator[Token]:
    at = 0
    while token := _TOKEN.match(text, at):
        start, at = token.span()
        if token["quoted"]:
            yield "id", token[0][1:-1].replace("\\\n", "").replace('\\"', '"'), start
        elif token["word"]:
            yield token[0].lower() if token[0].lower() in _KEYWORDS else "id", token[0], start
        elif token["mark"] == "<" and (at := _end_of_html(text, start)) > start + 1:
            yield "id", text[start + 1 : at - 1], start
        elif token["mark"]:
            yield token[0], token[0], start
    while True:
        yield "end", "", len(text)


class _DotParser:
    """Graphviz's grammar, one method a rule."""

    def __init__(self, text: str, weight: ColumnKey = None, layer: ColumnKey = None) -> None:
        self._kept = "weight" if weight == "auto" else weight, layer
        self.nodes: Nodes = {}
        self.edges: list[Edge] = []
        self.restated: list[Attributes] = []  # For each edge, what its own statement says.
        self._text, self._tokens = text, _tokens(text)
        self._next = next(self._tokens)

    def accept(self, *kinds: str) -> bool:
        found = self._next[0] in kinds
        if found:
            self._next = next(self._tokens)
        return found

    def expect(self, *kinds: str) -> str:
        kind, text, offset = self._next
        if not self.accept(*kinds):
            found = "ends" if kind == "end" else f"has {quoted(text)}"
            raise ValueError(
                f"line {line_at(self._text, offset)} {found} where {kinds[0]!r} should be"
            )
        return text

    def opening(self) -> tuple[bool, bool]:
        """Read up to the graph's brace, and return whether it is strict, and directed."""
        is_strict = self.accept("strict")
        is_directed = self.expect("graph", "digraph").lower() == "digraph"
        self.accept("id")
        self.expect("{")
        return is_strict, is_directed

    def identifier(self) -> str:
        parts = [self.expect("id")]
        while self.accept("+"):
            parts.append(self.expect("id"))
        return "".join(parts)

    def attributes(self) -> Attributes:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.identifier()
                found[key] = self.identifier() if self.accept("=") else "true"
                self.accept(",", ";")
        return found

    def _weights(self, attributes: Attributes) -> Attributes:
        # Many edges may share these, so only those that count are kept.
        return {key: value for key, value in attributes.items() if key in self._kept}

    def statements(self, defaults: Attributes, depth: int) -> list[str]:
        """Read past the closing brace, and return the nodes that were mentioned."""
        check_depth(depth)
        mentioned: list[str] = []
        while not self.accept("}"):
            if self.accept("edge"):
                defaults = defaults | self._weights(self.attributes())
            elif self.accept("graph", "node"):
                self.attributes()
            elif not self.accept(";"):
                mentioned += self.statement(defaults, depth)
        return list(dict.fromkeys(mentioned))

    def statement(self, defaults: Attributes, depth: int) -> list[str]:
        is_node = self._next[0] == "id"
        groups = [self.group(defaults, depth)]
        while self.accept("--", "->"):
            groups.append(self.group(defaults, depth))
        attributes = self.attributes()
        if is_node and len(groups) == 1:
            names = {key: attributes[key] for key in _NAMES if attributes.get(key, r"\N") != r"\N"}
            for node in groups[0]:
                self.nodes[node] |= names
        own = self._weights(attributes)
        attributes = defaults | own
        for tails, heads in pairwise(groups):
            count = len(self.edges) + len(tails) * len(heads)
            check_count(count, "edges", len(self._text))
            self.edges += [(*ends, attributes) for ends in product(tails, heads)]
            self.restated += [own] * (len(tails) * len(heads))
        return [node for group in groups for node in group]

    def group(self, defaults: Attributes, depth: int) -> list[str]:
        """Read a subgraph, or nodes with commas between them, or a graph's attribute."""
        if self.accept("subgraph"):
            self.accept("id")
        if self.accept("{"):
            return self.statements(defaults, depth + 1)
        nodes = [self.identifier()]
        if self.accept("="):
            self.identifier()
            return []
        while self._next[0] in (":", ","):
            kind = self._next[0]
            self.accept(kind)
            node_or_port = self.identifier()
            if kind == ",":
                nodes.append(node_or_port)
        for node in nodes:
            self.nodes.setdefault(node, {})
        return nodes


def fit(document: Document) -> Match:
    """Look for "graph {" or its like."""
    try:
        _DotParser(document.head).opening()
    except ValueError:
        return Match.NO
    return Match.CERTAIN


def read(document: Document) -> Listing:
    """Read the one graph, with its subgraphs."""
    parser = _DotParser(document.text, document.weight, document.wanted.layer)
    is_strict, is_directed = parser.opening()
    parser.statements({}, 1)
    parser.accept(";")
    check_one_graph(1 + parser.accept("strict", "graph", "digraph"))
    parser.expect("end")
    edges = parser.edges
    if is_strict:  # An edge that comes again is the same edge.
        merged: dict[tuple[str, str], Attributes] = {}
        for (tail, head, attributes), own in zip(edges, parser.restated, strict=True):
            ends = (tail, head) if is_directed or tail < head else (head, tail)
            merged[ends] = merged.get(ends, attributes) | own
        edges = [(*ends, attributes) for ends, attributes in merged.items()]
    return from_attributes(document, parser.nodes, edges)
