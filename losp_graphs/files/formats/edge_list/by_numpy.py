"""Reading an edge list quickly, with NumPy, if its quotes are plain and nothing is missing."""

import io
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ....adapters.edges import Ends
from ....adapters.tables.fields import WRAP
from ....core.arrays import Floats, Indices
from ....runtime.compiling import edge_kernel
from ...table import TextTable
from ...text import lines_of
from .layout import Layout

EdgeArrays = tuple[list[str], Ends, Floats | None]
Words = NDArray[np.uint64]
LABEL_WIDTHS = (8, 16, 32, 64)  # In bytes.


def _columns(text: str, layout: Layout, delimiter: str, width: int) -> NDArray[np.void]:
    kinds = {layout.source: f"S{width}", layout.target: f"S{width}", layout.weight: "f8"}
    table: NDArray[np.void] = np.loadtxt(
        # Latin-1 carries the bytes of UTF-8 through unchanged.
        io.TextIOWrapper(io.BytesIO(text.encode()), "latin-1", newline="\n"),
        dtype=[(str(column), kinds.get(column, "S1")) for column in range(layout.width)],
        delimiter=None if delimiter == " " and text.isascii() else delimiter,
        comments=None,
        quotechar='"',
        skiprows=layout.first_line,
        encoding="latin-1",
        ndmin=1,
    )
    return table


def _has_rows(text: str, layout: Layout) -> bool:
    """Return whether anything follows the header. If not, NumPy would warn."""
    return any(map(str.strip, islice(lines_of(text), layout.first_line, None)))


def _labels_and_weights(text: str, layout: Layout, delimiter: str) -> tuple[Words, Floats | None]:
    """Return the labels, end after end, each as a row of 8-byte words."""
    # A look at the top spares most files a full pass at too small a width.
    top = text[: text.rfind("\n", 0, 100_000) + 1]
    for width in LABEL_WIDTHS:
        for part in (top, text) if _has_rows(top, layout) else (text,):
            table = _columns(part, layout, delimiter, width)
            labels = np.stack([table[str(layout.source)], table[str(layout.target)]], axis=1)
            if labels.view(np.uint8).reshape(-1, width)[:, -1].any():
                break  # One may have been cut short.
        else:
            weights = None if layout.weight is None else table[str(layout.weight)].copy()
            return labels.view(np.uint64).reshape(-1, width // 8), weights
    raise ValueError("a label is too long")


@edge_kernel
def _number_labels(words: Words, table: Indices, distinct: Words, ends: Ends) -> int:
    """Collect the distinct rows of `words` by hashing; a dict is several times slower."""
    count = 0
    for row in range(len(words)):
        mixed = np.uint64(0)
        for column in range(words.shape[1]):
            mixed = (mixed ^ words[row, column]) * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(32)
        slot, is_found = np.int64(mixed % np.uint64(len(table))), False
        while table[slot] and not is_found:  # A slot holds a position plus one.
            ends[row], is_found = table[slot] - 1, True
            for column in range(words.shape[1]):
                is_found &= distinct[ends[row], column] == words[row, column]
            slot = (slot + 1) % len(table)
        if not is_found:
            for column in range(words.shape[1]):
                distinct[count, column] = words[row, column]
            ends[row], table[slot] = count, count + 1
            count += 1
    return count


def edges_by_numpy(table: TextTable, layout: Layout) -> EdgeArrays | None:
    """Return the distinct labels, the ends as positions in them, and the weights.

    Anything unusual gives None: `by_csv` then copes, or names the line.
    """
    text = table.text
    if not table.has_plain_quotes or WRAP in text or layout.weight in layout.columns[:2]:
        return None
    if not _has_rows(text, layout):
        return None
    try:
        words, weights = _labels_and_weights(text, layout, table.delimiter)
    except (ValueError, TypeError):
        return None
    if weights is not None and not (weights < np.inf).all():
        return None
    # Sized for the worst case, but only the pages that get used take memory.
    slots, distinct = np.zeros(2 * len(words) + 1, np.uint32), np.empty_like(words)
    ends = np.empty(len(words), np.int32)
    distinct = distinct[: _number_labels(words, slots, distinct, ends)]
    texts = [raw.decode() for raw in distinct.view(f"S{8 * words.shape[1]}").ravel().tolist()]
    return (texts, ends, weights) if all(map(str.strip, texts)) else None
