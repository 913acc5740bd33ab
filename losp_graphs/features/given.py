"""`Features`: what a caller knows of the nodes, out of whichever container held it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..adapters.labels import plain
from ..adapters.source import is_collection
from ..adapters.tables.column import Column, Holds, Reading, cell_text
from ..adapters.tables.fields import NUMBER, SPREADSHEET_ERRORS, are_mostly_numbers
from ..adapters.tables.frames import table_of_arrays, table_of_frame
from ..adapters.tables.labels import labels_in
from ..adapters.tables.table import Table
from ..adapters.tables.weights import no_number
from ..checks import argument, quoted, warn
from ..runtime.extras import is_frame, is_instance


class Features(NamedTuple):
    """A row for each node."""

    labels: list[Any] | None  # None if the rows are in the graph's order.
    numbers: Any  # A matrix, dense or in CSR. NaN stands for a missing value.
    categories: NDArray[np.int64]  # A number for each category of a column, or -1 if missing.


def _as_array(values: Any) -> NDArray[Any]:
    """Return `values` with no number turned into text, and no masked one brought back."""
    if np.ma.isMaskedArray(values):
        return np.asarray(np.ma.filled(values.astype(float), np.nan))
    if isinstance(values, list | tuple):
        return np.fromiter(values, object, len(values))
    return np.asarray(values)


def _stacked(vectors: Sequence[Any], names: Sequence[Any]) -> NDArray[Any]:
    """Return a row for each vector, of one value if it is a scalar. An absent one is all NaN."""
    rows = {}
    for at, vector in enumerate(vectors):
        if isinstance(vector, Mapping | set | frozenset):
            raise TypeError(
                f"the features of {names[at]!r} are a {type(vector).__name__}, and not a vector; "
                "for named values, give pandas.DataFrame.from_dict(features, orient='index')"
            )
        if sparse.issparse(vector):
            vector = vector.toarray()
        if is_collection(vector):
            row = np.ravel(vector)
            rows[at] = row if row.dtype.kind not in "US" else _as_array(list(vector))
        elif cell_text(vector):
            rows[at] = _as_array([vector])
    first = next(iter(rows), 0)
    is_numeric = all(row.dtype.kind in "biuf" for row in rows.values())
    shape = len(vectors), len(rows.get(first, ()))
    matrix = np.full(shape, np.nan, float if is_numeric else object)
    for at, row in rows.items():
        if len(row) != shape[1]:
            raise ValueError(
                f"the features differ in length: {names[first]!r} has {shape[1]}, "
                f"and {names[at]!r} has {len(row)}"
            )
        matrix[at] = row
    return matrix


def _categories(column: Column, is_alone: bool) -> NDArray[np.int64]:
    """Return a number for each category, in the order of their text, or -1 if it is missing."""
    values, codes = labels_in(column)
    texts = list(map(cell_text, values))
    if not is_alone:  # If the word is all that its row says, it is a value.
        column.check_no_doubt()
    is_open = column.reading.missing is None and not column.is_categorical
    words = [text for text in texts if not NUMBER.fullmatch(text)]
    if is_open and words and len(words) < len(texts) - len(words) and are_mostly_numbers(texts):
        raise ValueError(
            f"the feature {column.name!r} has {quoted(words[0])} among its numbers; give "
            f"{argument('missing', words[:5])} if such text means an empty cell, "
            f"or {argument('missing', [])} to take the column as categories"
        )
    if len(values) == np.count_nonzero(codes >= 0) > 1:
        warn(
            f"the feature {column.name!r} is left out, as no two nodes have the same text in it; "
            "if it names the nodes, make it the index, and if it is prose, count its words first"
        )
        return np.full(len(codes), -1)
    return np.append(np.argsort(np.argsort(np.array(texts, object))), -1)[codes]


def _is_text_in_frame(column: Column) -> bool:
    if column.is_text or column.holds not in (Holds.INTEGERS, Holds.FRACTIONS):
        return False
    is_plain = column.array.dtype.kind != "O"
    return not is_plain and all(isinstance(value, str) for value in column.written.values)


def _converted(column: Column, are_numerals_numbers: bool, is_alone: bool) -> NDArray[Any]:
    """Return a column's numbers as a matrix of floats, or its categories as a vector of ints."""
    holds = column.holds
    if holds in (Holds.LISTS, Holds.TEXT) and not (column.is_text and holds == Holds.TEXT):
        cells = column.array.tolist()
        if any(map(is_collection, cells)):  # As a frame holds embeddings.
            return _stacked(cells, range(len(cells))).astype(float)
        if any(isinstance(cell, complex) for cell in cells):
            raise TypeError(f"the feature {column.name!r} holds complex numbers; give their parts")
    seconds = column.seconds() if holds == Holds.DATES else None
    if seconds is not None:
        return seconds[:, np.newaxis]
    if holds in (Holds.TEXT, Holds.DATES) or (
        _is_text_in_frame(column) and not are_numerals_numbers
    ):
        return _categories(column, is_alone)
    if holds == Holds.NOTHING:
        return np.empty((len(column.cells), 0))
    return column.numbers(no_number, SPREADSHEET_ERRORS)[:, np.newaxis]


def from_columns(labels: list[Any] | None, columns: list[Column], row_count: int) -> Features:
    """Return the features in these `columns`."""
    # Whole numbers that a frame holds as text are codes, unless it holds its fractions so too.
    is_all_text = any(x.holds == Holds.FRACTIONS and _is_text_in_frame(x) for x in columns)
    parts = [_converted(column, is_all_text, len(columns) == 1) for column in columns]
    numbers = np.hstack([np.empty((row_count, 0)), *(x for x in parts if x.ndim == 2)])
    codes = [part for part in parts if part.ndim == 1]
    return Features(labels, numbers, np.array(codes, np.int64).reshape(len(codes), row_count).T)


def _from_matrix(labels: list[Any] | None, matrix: Any, reading: Reading) -> Features:
    if matrix.ndim not in (1, 2):
        raise ValueError(f"features must have a row for each node, not the shape {matrix.shape}")
    count = matrix.shape[0]
    matrix = matrix.reshape(count, 1) if matrix.ndim == 1 else matrix
    if matrix.dtype.kind == "c":
        raise TypeError("the features are complex numbers; give their parts")
    if matrix.dtype.kind in "biuf":
        numbers = sparse.csr_array(matrix) if sparse.issparse(matrix) else matrix
        return Features(labels, numbers, np.empty((count, 0), np.int64))
    table = table_of_arrays(range(matrix.shape[1]), list(matrix.T), reading)
    return from_columns(labels, table.columns, count)


def as_features(X: Any, reading: Reading) -> Features | Table:
    """Return the features in `X`, or its table if it is a frame."""
    if is_instance(X, "pandas", "Series"):
        X = X.to_frame()
    if is_frame(X):
        return table_of_frame(X, reading)
    if isinstance(X, Mapping):
        labels = list(map(plain, X))
        return _from_matrix(labels, _stacked(list(X.values()), labels), reading)
    if isinstance(X, list | tuple):
        return _from_matrix(None, _stacked(X, range(len(X))), reading)
    if sparse.issparse(X) or hasattr(X, "__array__"):
        return _from_matrix(None, X if sparse.issparse(X) else _as_array(X), reading)
    raise TypeError(
        "features must be a matrix, a frame, a mapping from nodes to vectors, or a path, "
        f"not {type(X).__name__}"
    )
