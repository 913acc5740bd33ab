"""Tables of records, in which each of some columns holds one kind of node."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...checks import quoted, quoted_list
from ..edges import Ends
from ..layers import EdgeLayers
from ..source import is_collection
from .fields import PLAIN_INTEGER, SPREADSHEET_ERROR, is_missing
from .frames import (
    Frame,
    cell_text,
    column_position,
    frame_of_table,
    layers_in,
    nodes_in,
    sample_of,
    weights_in,
)
from .listing import Listing, by_text
from .names import find_column
from .resolver import choose_weight
from .weights import Place


def checked_kinds(kinds: Any, source: Any = None, target: Any = None) -> list[Any]:
    """Return the argument `kinds`, given the arguments that it replaces."""
    if not is_collection(kinds) or isinstance(kinds, set | frozenset):
        raise TypeError(f"kinds must be a list of columns, not {kinds!r}")
    columns = list(kinds)
    if len(columns) < 2:
        raise ValueError(
            f"kinds needs two columns or more, to link the first to the others: {kinds}"
        )
    if source is not None or target is not None:
        raise ValueError("kinds says which columns hold the nodes, so it takes no source or target")
    return columns


def _values_of_kind(frame: Frame, at: int, are_text: bool) -> tuple[list[Any], Any, list[str]]:
    """Return a column's nodes, that of each row or else -1, and the words that stood for none."""
    labels, ends, texts = nodes_in(frame, {"kind's": at})
    texts = [text.strip() for text in texts]
    blank = [
        x for x, text in enumerate(texts) if is_missing(text) or SPREADSHEET_ERROR.fullmatch(text)
    ]
    is_kept = np.ones(len(labels), bool)
    is_kept[blank] = False
    labels = [label for label, kept in zip(labels, is_kept, strict=True) if kept]
    numbers: Ends = np.arange(len(labels))
    if are_text or len({type(label) for label in labels}) > 1:
        cells = [cell_text(label).strip() for label in labels]
        # pandas writes the integers of a column with empty cells as floats.
        if all(PLAIN_INTEGER.fullmatch(cell.removesuffix(".0")) for cell in cells):
            cells = [cell.removesuffix(".0") for cell in cells]
        merged = by_text(Listing(cells, numbers, numbers))
        labels, numbers = list(merged.labels), merged.tails
    number_of = np.full(len(is_kept), -1)
    number_of[is_kept] = numbers
    return labels, number_of[ends], [texts[x] for x in blank if texts[x]]


def read_records(
    table: Any,
    kinds: Sequence[Any],
    weight: Any,
    layer: Any,
    *,
    place: Place = "row {} of the table".format,
    are_text: bool = False,
) -> Listing:
    """Link the node in each row's first column of `kinds` to those in the others."""
    frame = frame_of_table(table, list(kinds), layer)
    sample = sample_of(frame)

    def column(role: str, given: Any) -> int:
        return find_column(role, column_position(frame, given), sample.names, sample.width)

    columns = [column("kinds", kind) for kind in kinds]
    if len(set(columns)) < len(columns):
        raise ValueError(f"kinds names a column twice: {kinds}")
    labels: list[Any] = []
    ends, warnings = [], []
    for kind, at in zip(kinds, columns, strict=True):
        values, own, words = _values_of_kind(frame, at, are_text)
        ends.append(np.where(own < 0, -1, own + len(labels)))
        name = kind if isinstance(kind, str) else frame.labels[at]
        labels += [(name, value) for value in values]
        if words:  # They might be real: NA is also Namibia.
            warnings.append(f"in the column {name!r}, {quoted(words[0])} is taken as an empty cell")
    others, rows = np.nonzero((np.array(ends[1:]) >= 0) & (ends[0] >= 0))
    listing = Listing(labels, ends[0][rows], np.array(ends[1:])[others, rows])
    if weight == "auto":  # Records have many other numbers, so only a name counts.
        rest = {at: sample.column(at) for at in range(sample.width) if at not in columns}
        weight = choose_weight(sample.names or [], rest)[0]
    elif weight is not None:
        weight = column("weight", weight)
    if weight is not None:
        weights = weights_in(frame.columns[weight], place)[rows]
        listing = listing._replace(weights=weights, weight_name=sample.title(weight))
    if layer is not None:
        names, numbers = layers_in(frame.columns[column("layer", layer)], place, are_text)
        listing = listing._replace(layers=EdgeLayers(names, numbers[rows]))
    if not len(rows):
        raise ValueError(f"there are no edges: no row has a {kinds[0]!r} and another of the kinds")
    return listing._replace(
        place=lambda at: place(int(rows[at])),
        title="table of records",
        notes=[f"kinds {quoted_list(list(map(sample.title, columns)), 8)}"],
        warnings=tuple(warnings),
    )
