"""Tables of edges in memory: the frames of pandas, polars and Arrow. None is imported here."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import count
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.extras import is_instance
from ..labels import is_integer
from .ends import Sample, ends_by_names, share_nodes, uncertain_ends
from .fields import PLAIN_INTEGER, SAMPLE_ROWS, have_fraction
from .labels import merged
from .listing import Listing, by_text, from_columns
from .names import weight_columns
from .plausibility import STACK, check_plausible
from .resolver import Columns, choose_columns
from .weights import WeightReader

SAMPLE_COLUMNS = 200


class Frame(NamedTuple):
    """Columns that can be sliced, and that NumPy can convert."""

    labels: list[Any]
    columns: list[Any]
    index_count: int = 0  # So many come first that pandas holds in the index.


def _values(column: Any) -> NDArray[Any]:
    values = np.asarray(column)
    return values if values.dtype.kind in "iufO" else np.asarray(column, object)


def _text(cell: Any) -> str:
    """Return a cell as a file would have it."""
    if isinstance(cell, Real) and not isinstance(cell, int | np.integer):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    is_null = not isinstance(cell, str) and str(cell) in ("None", "<NA>", "NaT")
    return "" if is_null else str(cell)


def sample_of(frame: Frame) -> Sample:
    """Return the first rows, as a file would have them."""
    tops = (_values(column[:SAMPLE_ROWS]).tolist() for column in frame.columns[:SAMPLE_COLUMNS])
    rows = [[_text(cell).strip() for cell in row] for row in zip(*tops, strict=True)]
    names = ["" if label in (None, "Unnamed: 0") else str(label) for label in frame.labels]
    return Sample(None if frame.labels == [*range(len(names))] else names, rows, len(names))


def _same_labels(first: Any, second: Any) -> bool:
    # Read from a file, a table's column labels are text, though its index holds numbers.
    return len(first) == len(second) and set(map(str, first)) == set(map(str, second))


def _is_square(table: Any) -> bool:
    if table.empty or not _same_labels(table.index, table.columns):
        return False
    is_numbered = list(table.columns) == list(range(len(table)))
    if is_numbered and not all(dtype.kind in "biuf" for dtype in table.dtypes):
        return False
    if is_numbered and len(table) in (2, 3) and not np.array_equal(table, table.T):
        raise ValueError(
            "this table may be a few edges or a small matrix; for edges use "
            "prepare(table, source=0, target=1), and for a matrix pass table.to_numpy()"
        )
    return True


def _weights(values: NDArray[Any], place: Any) -> NDArray[Any]:
    """Return the weights as a file would give them: a missing one is 1."""
    if values.dtype.kind != "O":
        return np.where(np.isnan(values), 1.0, values.astype(np.float64))
    reader = WeightReader(None, place)
    reader.add(list(map(_text, values.tolist())), range(len(values)))
    return reader.values()


def _square_listing(table: Any, weight: Any) -> Listing:
    if weight not in (None, "auto"):
        raise ValueError(f"a square table holds its own weights, and has no column {weight!r}")
    labels = table.index.tolist()
    column_of = {str(label): at for at, label in enumerate(table.columns)}
    if len(column_of) < len(labels):
        raise ValueError("the labels of a square table must be distinct")
    table = table.iloc[:, [column_of[str(label)] for label in labels]]
    cells = np.where(table.isna(), 0, table.to_numpy())
    tails, heads = np.nonzero((cells != 0) & ~np.eye(len(labels), dtype=bool))
    weights = _weights(cells[tails, heads], lambda at: f"row {labels[tails[at]]!r} of the table")
    kept = weights != 0
    listing = Listing(labels, tails[kept], heads[kept], notes=["a square table"])
    return listing._replace(weights=weights[kept], weight_name="its cells") if weight else listing


def _pandas_frame(table: Any, given: list[Any]) -> Frame:
    """Return the columns, after those of the index if that may hold an end."""
    index, labels = table.index, table.columns.tolist()
    own = Frame(labels, [table.iloc[:, at].array for at in range(len(labels))])
    levels = [index.get_level_values(at).array for at in range(index.nlevels)]
    whole = Frame([*index.names, *labels], levels + own.columns, index.nlevels)
    if given:
        return whole if any(end in index.names for end in given) else own
    is_numeric = all(dtype.kind in "biuf" for dtype in table.dtypes)
    is_pivoted = is_numeric and table.columns.name is not None
    if index.name is None and index.dtype.kind in "iu" and not is_pivoted:
        return own
    sample, count = sample_of(whole), index.nlevels
    if ends_by_names(sample):
        return whole
    first, second = sample.column(count), sample.column(count + 1)
    has_two = len(labels) > 1 and not weight_columns(list(map(str, labels[:2])))
    if has_two and not is_pivoted and share_nodes(first, second):
        return own
    if count == 1 and has_two and is_numeric and index.is_unique:
        raise ValueError(
            "this looks like a crosstab or biadjacency matrix, with one kind of node in its rows "
            f"and another in its columns; if so, use {STACK}; else name a source and a target"
        )
    is_pair = share_nodes(sample.column(0), sample.column(1)) or (count == 1 and index.is_unique)
    if has_two and not (is_pair or sample.start or have_fraction(first + second)):
        raise uncertain_ends(sample, "the index may or may not hold an end")
    return whole


def _check_not_a_matrix(frame: Frame, sample: Sample) -> None:
    """Refuse the matrices that only the whole of a table tells from edges."""
    first = frame.columns[0]
    if len(first) == sample.width - 1 > 1 and _same_labels(_values(first), frame.labels[1:]):
        raise ValueError(
            "this looks like a square table with its labels in the first column; with pandas, "
            f"pass table.set_index({frame.labels[0]!r}), or name a source and a target in prepare"
        )
    if ends_by_names(sample) or sample.width < 3 or len(first) <= max(4, sample.width):
        return
    columns = map(_values, frame.columns)
    if all(len(set(row[1:])) == len(row) - 1 for row in sample.rows) and all(
        x.dtype.kind in "iu" and -1 <= x.min() <= x.max() <= len(x) < 3 * len(np.unique(x))
        for x in columns
    ):
        raise uncertain_ends(
            sample,
            "row i may list the nearest neighbours of node i, which "
            "prepare(dict(enumerate(table.to_numpy().tolist()))) reads",
        )


def _end_values(column: Any, role: str, label: Any) -> NDArray[Any]:
    values = _values(column)
    if values.dtype.kind == "f" and not np.isnan(values).any():
        if not ((values == np.floor(values)) & (abs(values) < 2**63)).all():
            raise ValueError(
                f"the {role} column {label!r} holds fractions, not nodes; name the right ones "
                "with source= and target= in prepare, or give a matrix the same index and columns"
            )
        return values.astype(np.int64)
    if not isinstance(values[0], Hashable) or values.ndim > 1:
        raise TypeError(
            f"the {role} column {label!r} holds lists, not nodes; "
            f"table.explode({label!r}) gives each item a row of its own"
        )
    fits = values.dtype.kind in "iu" and values.max() < 2**63
    return values.astype(np.int64 if fits else object)


def listing_of(frame: Frame, columns: Columns, names: list[str] | None) -> Listing:
    """Read these `columns`. Labels keep their type, unless a file would make one node of two."""
    roles = {"source": columns.source, "target": columns.target}
    values = np.concatenate(
        [_end_values(frame.columns[c], r, frame.labels[c]) for r, c in roles.items()]
    )
    if values.dtype.kind == "i":
        distinct, ends = np.unique(values, return_inverse=True)
        labels, texts = distinct.tolist(), []
    else:
        position: defaultdict[Any, int] = defaultdict(count().__next__)
        ends = np.fromiter(map(position.__getitem__, values.tolist()), np.int64, len(values))
        labels, texts = list(position), list(map(_text, position))
    for blank in (at for at, text in enumerate(texts) if not text.strip()):
        side, row = divmod(int(np.argmax(ends == blank)), len(ends) // 2)
        raise ValueError(f"row {row} of the table has no {[*roles][side]}")
    place = "row {} of the table".format
    weights = (
        None if columns.weight is None else _weights(_values(frame.columns[columns.weight]), place)
    )
    listing = Listing(labels, ends[: len(ends) // 2], ends[len(ends) // 2 :], weights)
    has_numerals = any(isinstance(x, str) and PLAIN_INTEGER.fullmatch(x) for x in labels if texts)
    if (has_numerals and any(map(is_integer, labels))) or len(merged(texts)[0]) < len(texts):
        listing = by_text(texts, *listing[1:4])
    symbols: dict[str, str] = {}
    for pair in columns.symbols:
        ids, named = (map(_text, _values(frame.columns[at]).tolist()) for at in pair)
        symbols.update(row for row in zip(ids, named, strict=True) if row[1])
    return from_columns(listing, columns, names, symbols, place)


def read_frame(table: Any, source: Any, target: Any, weight: Any) -> Listing:
    """Read a table. With `source` or `target` it is one of edges, even if it is square."""
    given_ends = [end for end in (source, target) if end is not None]
    if is_instance(table, "pandas", "DataFrame"):
        if not given_ends and _is_square(table):
            return _square_listing(table, weight)
        frame = _pandas_frame(table, given_ends)
    elif is_instance(table, "polars", "DataFrame"):
        frame = Frame(table.columns, table.get_columns())
    else:
        frame = Frame(table.column_names, table.columns)
    if len(frame.labels) < 2:
        raise ValueError(f"a table of edges needs two columns, but has {frame.labels}")
    if len(frame.columns[0]) == 0:
        raise ValueError("the table has no rows, and so no edges")
    sample, own = sample_of(frame), frame.labels[frame.index_count :]

    def position(given: Any) -> Any:
        """Return the position of the column with this very label, or at this place; or `given`."""
        at = own.index(given) if given not in (None, "auto") and given in own else given
        return at + frame.index_count if is_integer(at) and at >= 0 else at

    if not given_ends:
        _check_not_a_matrix(frame, sample)
    columns = choose_columns(sample, *map(position, (source, target, weight)))
    if not given_ends:
        check_plausible(sample, columns)
    return listing_of(frame, columns, sample.names)
