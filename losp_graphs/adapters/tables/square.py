"""A square frame of pandas, whose index and columns are the same nodes."""

from typing import Any

import numpy as np

from ...runtime.extras import is_instance
from .column import Column
from .listing import Listing
from .weights import no_weight


def _same_labels(first: Any, second: Any) -> bool:
    # Read from a file, a table's column labels are text, though its index holds numbers.
    return len(first) == len(second) and set(map(str, first)) == set(map(str, second))


def is_square(frame: Any) -> bool:
    """Return whether a frame is an adjacency matrix. It is an error if it only may be."""
    if not is_instance(frame, "pandas", "DataFrame") or frame.empty:
        return False
    if len(frame) > 1 and _same_labels(frame.iloc[:, 0], frame.columns[1:]):
        raise ValueError(
            "this looks like a square table with its labels in the first column; pass "
            f"table.set_index({frame.columns[0]!r}), or name a source and a target in prepare"
        )
    if not _same_labels(frame.index, frame.columns):
        return False
    is_named = list(frame.columns) != list(range(len(frame)))
    is_numeric = not is_named and all(dtype.kind in "biuf" for dtype in frame.dtypes)
    if is_numeric and len(frame) in (2, 3) and not np.array_equal(frame, frame.T):
        raise ValueError(
            "this table may be a few edges or a small matrix; for edges use "
            "prepare(table, source=0, target=1), and for a matrix pass table.to_numpy()"
        )
    return is_named or is_numeric


def square_listing(frame: Any, weight: Any) -> Listing:
    """Read the cells. A missing one is no edge."""
    if weight not in (None, "auto"):
        raise ValueError(f"a square table holds its own weights, and has no column {weight!r}")
    labels = frame.index.tolist()
    column_of = {str(label): at for at, label in enumerate(frame.columns)}
    if len(column_of) < len(labels):
        raise ValueError("the labels of a square table must be distinct")
    frame = frame.iloc[:, [column_of[str(label)] for label in labels]]
    cells = np.where(frame.isna(), 0, frame.to_numpy())
    tails, heads = np.nonzero((cells != 0) & ~np.eye(len(labels), dtype=bool))
    filled = Column("", cells[tails, heads], lambda at: f"row {labels[tails[at]]!r} of the table")
    weights = filled.numbers(no_weight)
    kept = (weights != 0) & ~np.isnan(weights)
    listing = Listing(labels, tails[kept], heads[kept], notes=["a square table"])
    return listing._replace(weights=weights[kept], weight_name="its cells") if weight else listing
