"""pandas DataFrames: a table of edges, or a square one. A caller with either has pandas."""

import sys
from typing import Any

import numpy as np

from ..runtime.extras import is_instance
from .columns import find_column, find_ends, weight_column
from .edges import checked_weights, no_weights
from .snapshot import Snapshot, from_edges


def is_frame(G: Any) -> bool:
    """Return whether `G` is a DataFrame, without importing pandas."""
    return is_instance(G, "pandas", "DataFrame")


def _snapshot(labels: list[Any], tails: Any, heads: Any, values: Any, min_weight: Any) -> Snapshot:
    """Return what `from_edges` does, once `values` have passed as weights."""
    weights = None
    if values is not None:
        weights = checked_weights(
            values, tails == heads, lambda at: (labels[tails[at]], labels[heads[at]]), min_weight
        )
    elif min_weight is not None:
        raise no_weights()
    return from_edges(labels, tails, heads, weights)


def _same_labels(first: Any, second: Any) -> bool:
    # Read from a file, a table's column labels are text, though its index holds numbers.
    return len(first) == len(second) and set(map(str, first)) == set(map(str, second))


def _is_square(frame: Any) -> bool:
    if frame.empty or not _same_labels(frame.index, frame.columns):
        return False
    is_numbered = list(frame.columns) == list(range(len(frame)))
    if is_numbered and not all(dtype.kind in "biuf" for dtype in frame.dtypes):
        return False
    if is_numbered and len(frame) in (2, 3) and not np.array_equal(frame, frame.T):
        raise ValueError(
            "this table may be a few edges or a small matrix; for edges use "
            "prepare(table, source=0, target=1), and for a matrix pass table.to_numpy()"
        )
    return True


def _square_snapshot(frame: Any, weight: Any, min_weight: float | None) -> Snapshot:
    if not (weight is None or (isinstance(weight, str) and weight == "weight")):
        raise ValueError(f"a square table holds its own weights, and has no column {weight!r}")
    labels = frame.index.tolist()
    column_of = {str(label): at for at, label in enumerate(frame.columns)}
    if len(column_of) < len(labels):
        raise ValueError("the labels of a square table must be distinct")
    cells = frame.iloc[:, [column_of[str(label)] for label in labels]].to_numpy(na_value=np.nan)
    tails, heads = np.nonzero(cells != 0)
    values = None if weight is None else cells[tails, heads]
    return _snapshot(labels, tails, heads, values, min_weight)


def _names(frame: Any) -> list[str] | None:
    """Return the columns' names as a file's header would have them, if they have any."""
    if list(frame.columns) == list(range(frame.shape[1])):
        return None
    return ["" if name == "Unnamed: 0" else str(name) for name in frame.columns]


def _position(frame: Any, given: Any) -> Any:
    """Return the position of the column with this very label, or else `given`."""
    labels = frame.columns.tolist()
    return labels.index(given) if given is not None and given in labels else given


def _weight_position(frame: Any, weight: Any, ends: tuple[int, int]) -> int | None:
    names, width = _names(frame), frame.shape[1]
    if weight is None:
        return None
    if not isinstance(weight, str | int):
        raise TypeError(f"for a table, weight must name a column or be None, not {weight!r}")
    if weight != "weight":
        return find_column("weight", _position(frame, weight), names, width)
    if names:
        return weight_column(["" if at in ends else name for at, name in enumerate(names)])
    return 2 if width > 2 and 2 not in ends and frame.dtypes.iloc[2].kind in "iuf" else None


def _checked_ends(frame: Any, role: str, position: int) -> Any:
    column = frame.iloc[:, position]
    if column.isna().any():
        raise ValueError(f"row {frame.index[column.isna().argmax()]} of the table has no {role}")
    if column.dtype.kind == "f" and (column % 1 != 0).any():
        raise ValueError(
            f"the {role} column {column.name!r} holds fractions, not nodes; name the right ones "
            "in prepare(table, source=..., target=...), or give a matrix the same index and columns"
        )
    return column.astype(np.int64) if column.dtype.kind == "f" else column


def frame_snapshot(
    frame: Any, weight: Any, min_weight: float | None, source: Any, target: Any
) -> Snapshot:
    """Snapshot a DataFrame. With `source` or `target` it is a table of edges, even if square."""
    if source is None and target is None:
        if _is_square(frame):
            return _square_snapshot(frame, weight, min_weight)
        if frame.shape[1] > 2 and _same_labels(frame.iloc[:, 0], frame.columns[1:]):
            raise ValueError(
                "this looks like a square table with its labels in the first column; pass "
                f"table.set_index({frame.columns[0]!r}), or name a source and a target in prepare"
            )
    if frame.shape[1] < 2:
        raise ValueError(f"a table of edges needs two columns, but has {list(frame.columns)}")
    pandas = sys.modules["pandas"]
    ends = find_ends(
        _names(frame), frame.shape[1], *(_position(frame, x) for x in (source, target))
    )
    columns = map(_checked_ends, [frame] * 2, ("source", "target"), ends)
    codes, labels = pandas.factorize(pandas.concat(columns, ignore_index=True))
    position = _weight_position(frame, weight, ends)
    values = None if position is None else frame.iloc[:, position].to_numpy()
    return _snapshot(labels.tolist(), codes[: len(frame)], codes[len(frame) :], values, min_weight)
