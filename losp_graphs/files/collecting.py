"""Edges gathered line by line, in the two ways that most plain formats share."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, islice

import numpy as np

from ..adapters.tables.fields import Row, is_count, is_zero
from ..adapters.tables.labels import distinct_aliases, typed_labels
from ..adapters.tables.listing import Listing, by_text
from ..adapters.tables.weights import WeightReader
from ..checks import quoted
from ..core.arrays import Floats
from .document import Document
from .limits import check_count

Lines = Iterable[tuple[int, str]]  # With their numbers.
CHUNK = 1000  # Weights that are converted at a time.


def count_of(text: str, what: str, line: int) -> int:
    """Return the number of `what` that a file declares."""
    if not is_count(text):
        raise ValueError(f"line {line} should give the number of {what}, not {quoted(text)}")
    return int(text)


def check_complete(found: int, declared: int, what: str) -> None:
    """Refuse a file that has fewer or more of `what` than it declares."""
    if found != declared:
        raise ValueError(f"the file declares {declared:,} {what}, but has {found:,}")


def check_square(rows: int, columns: int) -> int:
    """Return the number of nodes of an adjacency matrix with this shape."""
    if rows != columns:
        raise ValueError(f"an adjacency matrix must be square, not {rows:,} by {columns:,}")
    if not rows:
        raise ValueError("the matrix has no nodes")
    return rows


class EdgeCollector:
    """Edges between positions, with the text of their weights and the numbers of their lines."""

    def __init__(self, document: Document) -> None:
        self._tails, self._heads, self._lines = array("i"), array("i"), array("q")
        self._texts: list[str] = []
        self._weights = WeightReader(document.reading.decimal)
        self._ignores_weights, self._has_weights = document.weight is None, False

    def __len__(self) -> int:
        return len(self._tails)

    def add(self, line: int, tail: int, heads: Sequence[int], weights: Row | None = None) -> None:
        """Add the edges from `tail` to each of the `heads`."""
        self._tails.extend([tail] * len(heads))
        self._heads.extend(heads)
        if self._ignores_weights:
            return
        self._lines.extend([line] * len(heads))
        self._texts += weights or ["1"] * len(heads)
        self._has_weights |= bool(weights)
        if len(self._texts) >= CHUNK:
            self._convert()

    def add_row(self, line: int, tail: int, heads: Sequence[int], cells: Row) -> None:
        """Add the edges in a matrix's row, which has one of the `cells` for each of the `heads`."""
        pairs = zip(heads, cells, strict=True)
        found = {
            head: x
            for head, x in pairs
            if x not in ("0", "0.0") and head != tail and not is_zero(x)
        }
        self.add(line, tail, list(found), list(found.values()))

    def add_cells(self, lines: Lines, rows: Iterable[Sequence[int]]) -> None:
        """Add a matrix whose cells run on from line to line. Each of the `rows` has their heads."""
        cells = ((number, cell) for number, line in lines for cell in line.split())
        for tail, heads in enumerate(rows):
            row = list(islice(cells, len(heads)))
            if len(row) < len(heads):
                raise ValueError(f"the matrix ends in its row {tail + 1}")
            if row:
                self.add_row(row[0][0], tail, heads, [cell for _, cell in row])
        extra = next(cells, None)
        if extra:
            raise ValueError(f"line {extra[0]} goes on past the matrix's last cell")

    def _convert(self) -> None:
        self._weights.add(self._texts, self._lines[len(self._lines) - len(self._texts) :])
        self._texts = []

    def _values(self) -> Floats | None:
        self._convert()
        return self._weights.values() if self._has_weights else None

    def between(self, labels: list[str] | range) -> Listing:
        """Return the listing, given the text or the number of the node at each position."""
        edges = np.asarray(self._tails), np.asarray(self._heads), self._values()
        listing = Listing(labels, *edges, lambda at: f"line {self._lines[at]}")
        return listing if isinstance(labels, range) else by_text(listing)


class LabelledEdges:
    """Edges between nodes that a file knows by their text."""

    def __init__(self, document: Document) -> None:
        self._edges = EdgeCollector(document)
        self._position: defaultdict[str, int] = defaultdict(count().__next__)

    def add(self, line: int, node: str, others: Row, weights: Row | None = None) -> None:
        """Add `node`, and its edges to the `others`."""
        if not node or "" in others:
            raise ValueError(f"line {line} has an empty label")
        position = self._position
        self._edges.add(line, position[node], list(map(position.__getitem__, others)), weights)

    def listing(self) -> Listing:
        """Return all that was added."""
        return self._edges.between(list(self._position))


class NumberedEdges(EdgeCollector):
    """Edges between nodes that a file numbers in turn, and may name."""

    def __init__(self, document: Document, node_count: int, first: int = 1) -> None:
        super().__init__(document)
        self.nodes = range(first, first + check_count(node_count, "nodes", len(document.text)))
        self.names: dict[int, str] = {}

    def position(self, line: int, number: str) -> int:
        """Return the position of the node with this `number`."""
        if not (is_count(number) and int(number) in self.nodes):
            span = f"{self.nodes.start} to {self.nodes.stop - 1}"
            raise ValueError(f"line {line} has {quoted(number)} for a node; they go from {span}")
        return int(number) - self.nodes.start

    def join(self, line: int, node: str, others: Row, weights: Row | None = None) -> None:
        """Add the edges from `node` to the `others`, which are given by number."""
        self.add(line, self.position(line, node), [self.position(line, x) for x in others], weights)

    def listing(self) -> Listing:
        """Return all that was added. Names are the labels if each node has its own."""
        listing, names = self.between(self.nodes), self.names
        if not names:
            return listing
        if len(set(names.values())) < len(self.nodes):
            return listing._replace(aliases=distinct_aliases(self.nodes, names))
        labels = [names[at] for at in range(len(names))]
        numbers = {} if any(map(is_count, labels)) else dict(enumerate(self.nodes))
        return listing._replace(labels=typed_labels(labels), aliases=numbers)
