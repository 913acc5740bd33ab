"""Tables of edges in memory: the frames of pandas, polars and Arrow. None is imported here."""

import re
from collections import defaultdict
from collections.abc import Hashable
from itertools import count
from numbers import Real
from typing import Any, NamedTuple
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from ...checks import argument
from ...core.arrays import Ints
from ...runtime.extras import is_instance
from ..labels import as_integer, is_integer
from ..layers import EdgeLayers
from .ends import share_nodes
from .fields import PLAIN_INTEGER, SAMPLE_ROWS, Sample
from .labels import merged
from .listing import Listing, by_text, complete_rows, from_columns, layers_of
from .names import name_pairs, weight_columns
from .plausibility import STACK, check_plausible
from .resolver import Columns, choose_with_layer, uncertain_ends
from .weights import WeightReader

SAMPLE_COLUMNS = 200
_UNNAMED = re.compile(r"None|Unnamed: 0|__index_level_\d+__|__null_dask_index__")


class Frame(NamedTuple):
    """Columns that can be sliced, and that NumPy can convert."""

    labels: list[Any]
    columns: list[Any]
    index_count: int = 0  # So many come first that pandas holds in the index.


def _values(column: Any) -> NDArray[Any]:
    values = np.asarray(column)
    kind = str(getattr(column, "type", ""))  # Arrow's.
    if kind.startswith("dictionary") and column.null_count:  # NumPy gets a real value for a null.
        values = np.where(np.asarray(column.is_null()), np.array(None), values)
    if kind in ("extension<arrow.uuid>", "fixed_size_binary[16]"):
        return np.array([x and str(UUID(bytes=x)) for x in values], object)
    return values if values.dtype.kind in "iufO" else np.asarray(column, object)


def cell_text(cell: Any) -> str:
    """Return a cell as a file would have it."""
    if isinstance(cell, Real) and not isinstance(cell, int | np.integer):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    is_null = not isinstance(cell, str) and str(cell) in ("None", "<NA>", "NaT")
    return "" if is_null else str(cell)


def sample_of(frame: Frame, count: int | None = SAMPLE_ROWS) -> Sample:
    """Return the first rows, as a file would have them."""
    tops = (_values(column[:count]).tolist() for column in frame.columns[:SAMPLE_COLUMNS])
    rows = [[cell_text(cell).strip() for cell in row] for row in zip(*tops, strict=True)]
    names = ["" if _UNNAMED.fullmatch(str(label)) else str(label) for label in frame.labels]
    return Sample(None if frame.labels == [*range(len(names))] else names, rows, len(names))


def _same_labels(first: Any, second: Any) -> bool:
    # Read from a file, a table's column labels are text, though its index holds numbers.
    return len(first) == len(second) and set(map(str, first)) == set(map(str, second))


def _is_square(table: Any) -> bool:
    if table.empty or not _same_labels(table.index, table.columns):
        return False
    is_named = list(table.columns) != list(range(len(table)))
    is_numeric = not is_named and all(dtype.kind in "biuf" for dtype in table.dtypes)
    if is_numeric and len(table) in (2, 3) and not np.array_equal(table, table.T):
        raise ValueError(
            "this table may be a few edges or a small matrix; for edges use "
            "prepare(table, source=0, target=1), and for a matrix pass table.to_numpy()"
        )
    return is_named or is_numeric


def weights_in(column: Any, place: Any) -> NDArray[Any]:
    """Return the weights as a file would give them: a missing one is 1."""
    values = _values(column)
    if values.dtype.kind != "O":
        return np.where(np.isnan(values), 1.0, values.astype(np.float64))
    reader = WeightReader(None, place)
    reader.add(list(map(cell_text, values.tolist())), range(len(values)))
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
    weights = weights_in(cells[tails, heads], lambda at: f"row {labels[tails[at]]!r} of the table")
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
    has_two = len(labels) > 1 and not weight_columns(list(map(str, labels[:2])))
    if name_pairs(sample.names or []) or not has_two:
        return whole
    if not is_pivoted and share_nodes(sample.column(count), sample.column(count + 1)):
        return own
    if count == 1 and is_numeric and index.is_unique:
        raise ValueError(
            "this looks like a crosstab or biadjacency matrix, with one kind of node in its rows "
            f"and another in its columns; if so, use {STACK}; else name a source and a target"
        )
    return whole


def arrow_frame(table: Any) -> Frame:
    """Return the columns, after any named range, which pandas describes but does not store."""
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    ranges = {
        x["name"]: np.arange(len(table)) * x["step"] + x["start"]
        for x in index
        if isinstance(x, dict) and x["name"] not in (None, *table.column_names)
        if len(range(x["start"], x["stop"], x["step"])) == len(table)
    }
    return Frame([*ranges, *table.column_names], [*ranges.values(), *table.columns], len(ranges))


def _check_not_a_matrix(frame: Frame, sample: Sample) -> None:
    """Refuse the matrices that only the whole of a table tells from edges."""
    first = frame.columns[0]
    if len(first) == sample.width - 1 > 1 and _same_labels(_values(first), frame.labels[1:]):
        raise ValueError(
            "this looks like a square table with its labels in the first column; with pandas, "
            f"pass table.set_index({frame.labels[0]!r}), or name a source and a target in prepare"
        )
    if name_pairs(sample.names or []) or sample.width < 3 or len(first) <= max(4, sample.width):
        return
    columns = map(_values, frame.columns)
    if all(len(set(row[1:])) == len(row) - 1 for row in sample.rows) and all(
        x.dtype.kind in "iu" and -1 <= x.min() <= x.max() <= len(x) < 3 * len(np.unique(x))
        for x in columns
    ):
        way = "prepare(dict(enumerate(table.to_numpy().tolist())))"
        raise uncertain_ends(sample, f"row i may list the nearest neighbours of i, as {way} reads")


def _end_values(column: Any, role: str, label: Any) -> NDArray[Any]:
    values = _values(column)
    if values.dtype.kind == "f":
        is_blank = np.isnan(values)
        if not (is_blank | ((values == np.floor(values)) & (abs(values) < 2**63))).all():
            raise ValueError(
                f"the {role} column {label!r} holds fractions, not nodes; name the right ones "
                f"with {argument('source')} and {argument('target')}, "
                "or give a matrix the same index and columns"
            )
        if not is_blank.any():
            return values.astype(np.int64)
        cells = column.to_pylist() if hasattr(column, "to_pylist") else column  # Not rounded.
        return np.array([None if no else int(x) for x, no in zip(cells, is_blank, strict=True)])
    if not isinstance(values[0], Hashable) or values.ndim > 1:
        raise TypeError(
            f"the {role} column {label!r} holds lists, not nodes; "
            f"table.explode({label!r}) gives each item a row of its own"
        )
    fits = values.dtype.kind in "iu" and values.max() < 2**63
    return values.astype(np.int64 if fits else object)


def nodes_in(frame: Frame, roles: dict[str, int]) -> tuple[list[Any], Ints, list[str]]:
    """Return the labels in some columns, that of each cell, and as text unless all are ints."""
    sides = [_end_values(frame.columns[at], role, frame.labels[at]) for role, at in roles.items()]
    values = np.concatenate(sides)
    if values.dtype.kind == "i":
        distinct, ends = np.unique(values, return_inverse=True)
        return distinct.tolist(), ends, []
    position: defaultdict[Any, int] = defaultdict(count().__next__)
    ends = np.fromiter(map(position.__getitem__, values.tolist()), np.int64, len(values))
    labels = list(map(as_integer, position))
    return labels, ends, list(map(cell_text, labels))


def layers_in(column: Any, place: Any, are_text: bool) -> EdgeLayers:
    """Return the layers that a column names."""
    cells = [as_integer(x) if cell_text(x).strip() else "" for x in _values(column).tolist()]
    return layers_of(cells, place, are_text=are_text)


def listing_of(frame: Frame, columns: Columns, sample: Sample, skip: bool) -> Listing:
    """Read these `columns`. Labels keep their type, unless a file would make one node of two."""
    labels, ends, texts = nodes_in(frame, {"source": columns.source, "target": columns.target})
    place = "row {} of the table".format
    at = columns.weight
    weights = None if at is None else weights_in(frame.columns[at], place)
    tails, heads = ends.reshape(2, -1)
    listing, kept = complete_rows(Listing(labels, tails, heads, weights, place), texts, skip)
    if listing.labels is not labels:
        labels, texts = list(listing.labels), list(map(cell_text, listing.labels))
    has_numerals = any(isinstance(x, str) and PLAIN_INTEGER.fullmatch(x) for x in labels if texts)
    if (has_numerals and any(map(is_integer, labels))) or len(merged(texts)[0]) < len(texts):
        listing = by_text(listing._replace(labels=texts))
    if columns.layer is not None:
        column = _values(frame.columns[columns.layer])[kept]
        listing = listing._replace(layers=layers_in(column, listing.place or place, False))
    symbols: dict[str, str] = {}
    for pair in columns.symbols:
        ids, named = (map(cell_text, _values(frame.columns[at]).tolist()) for at in pair)
        symbols.update(row for row in zip(ids, named, strict=True) if row[1])
    return from_columns(listing, columns, sample, symbols)


def frame_of_table(table: Any, ends: list[Any], layer: Any) -> Frame:
    """Return the columns of a table that has rows. It has the index if that may hold `ends`."""
    if is_instance(table, "pandas", "DataFrame"):
        in_index = [name for name in table.index.names if name == layer and name is not None]
        frame = _pandas_frame(table, ends + in_index)
    elif is_instance(table, "polars", "DataFrame"):
        frame = Frame(table.columns, table.get_columns())
    else:
        frame = table if isinstance(table, Frame) else arrow_frame(table)
    if len(frame.labels) < 2:
        raise ValueError(f"a table of edges needs two columns, but has {frame.labels}")
    if len(frame.columns[0]) == 0:
        raise ValueError("the table has no rows, and so no edges")
    return frame


def column_position(frame: Frame, given: Any) -> Any:
    """Return the position of the column with this very label, or at this place; or `given`."""
    own = frame.labels[frame.index_count :]
    at = own.index(given) if given not in (None, "auto") and given in own else given
    return at + frame.index_count if is_integer(at) and at >= 0 else at


def read_frame(
    table: Any, source: Any, target: Any, weight: Any, skip: bool, layer: Any
) -> Listing:
    """Read a table. With `source` or `target` it is one of edges, even if it is square."""
    given_ends = [end for end in (source, target) if end is not None]
    is_guess = not given_ends and layer is None
    if is_guess and is_instance(table, "pandas", "DataFrame") and _is_square(table):
        return _square_listing(table, weight)
    frame = frame_of_table(table, given_ends, layer)
    sample = sample_of(frame)
    given = (column_position(frame, column) for column in (source, target, weight, layer))
    columns = choose_with_layer(sample, *given)
    if is_guess:
        _check_not_a_matrix(frame, sample)
        check_plausible(sample, columns)
    return listing_of(frame, columns, sample, skip)
