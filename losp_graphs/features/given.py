"""`Features`: what a caller knows of the nodes, out of whichever container held it."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..adapters.edges import NUMERIC
from ..adapters.labels import as_integer, plain
from ..adapters.source import is_collection
from ..adapters.tables.fields import NUMBER
from ..checks import quoted, warn
from ..runtime.extras import is_frame, is_instance


class Features(NamedTuple):
    """A row for each node."""

    labels: list[Any] | None  # None if the rows are in the graph's order.
    numbers: Any  # A matrix, dense or in CSR. NaN stands for a missing value.
    categories: NDArray[np.int64]  # A number for each category of a column, or -1 if missing.


class FeatureTable(NamedTuple):
    """Named columns, of which the first may hold the nodes."""

    names: list[Any]
    columns: list[Any]


def _is_missing(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell
    return str(cell) in ("None", "<NA>", "NaT") or (isinstance(cell, Real) and cell != cell)


def _as_array(values: Any) -> NDArray[Any]:
    """Return `values` with no number turned into text, and no masked one brought back."""
    if np.ma.isMaskedArray(values):
        return np.asarray(np.ma.filled(values.astype(float), np.nan))
    if hasattr(values, "to_pylist") and values.null_count:  # NumPy would fill in a category.
        return np.fromiter(values.to_pylist(), object)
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
        elif not _is_missing(vector):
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


def _category_numbers(name: Any, cells: list[Any]) -> NDArray[np.int64]:
    texts = [None if _is_missing(cell) else str(as_integer(cell)) for cell in cells]
    number_of = {text: at for at, text in enumerate(sorted({*texts} - {None}, key=str))}
    if len(number_of) == len(texts) - texts.count(None) > 1:
        warn(
            f"the feature {name!r} is left out, as no two nodes have the same text in it; if it "
            "names the nodes, make it the index, and if it is prose, count its words first"
        )
        return np.full(len(cells), -1)
    return np.array([number_of.get(text, -1) for text in texts], np.int64)


def _converted(name: Any, column: Any) -> NDArray[Any]:
    """Return a column's numbers as a matrix of floats, or its categories as a vector of ints."""
    kind, values = str(getattr(column, "dtype", getattr(column, "type", ""))), _as_array(column)
    if kind.lower().startswith(("categor", "enum", "dictionary")):
        return _category_numbers(name, values.tolist())
    if values.dtype.kind in "mM":
        values = np.where(np.isnat(values), np.nan, values.astype(np.int64))
    if values.dtype.kind in "biuf":
        return values.astype(float).reshape(len(values), -1)
    cells = values.tolist()
    present = [cell for cell in cells if not _is_missing(cell)]
    if any(map(is_collection, present)):  # As a frame holds embeddings.
        return _stacked(cells, range(len(cells))).astype(float)
    texts = [cell for cell in present if not isinstance(cell, NUMERIC)]
    if not texts:
        return np.array([[np.nan if _is_missing(cell) else cell] for cell in cells], float)
    if isinstance(texts[0], complex):
        raise TypeError(f"the feature {name!r} holds complex numbers; give their parts")
    words = [cell for cell in texts if not NUMBER.fullmatch(str(cell))]
    if 0 < 2 * len(words) < len(present):
        warn(
            f"the feature {name!r} is taken as categories, as it has text such as "
            f"{quoted(str(words[0]))} among its numbers; leave a missing value empty"
        )
    return _category_numbers(name, cells)


def from_table(labels: list[Any] | None, table: FeatureTable, row_count: int) -> Features:
    """Return the features in all the columns of `table`."""
    parts = list(map(_converted, *table))
    numbers = np.hstack([np.empty((row_count, 0)), *(x for x in parts if x.ndim == 2)])
    codes = [part for part in parts if part.ndim == 1]
    return Features(labels, numbers, np.array(codes, np.int64).reshape(len(codes), row_count).T)


def _from_matrix(labels: list[Any] | None, matrix: Any) -> Features:
    if matrix.ndim not in (1, 2):
        raise ValueError(f"features must have a row for each node, not the shape {matrix.shape}")
    count = matrix.shape[0]
    matrix = matrix.reshape(count, 1) if matrix.ndim == 1 else matrix
    if matrix.dtype.kind in "biuf":
        numbers = sparse.csr_array(matrix) if sparse.issparse(matrix) else matrix
        return Features(labels, numbers, np.empty((count, 0), np.int64))
    columns = list((matrix.toarray() if sparse.issparse(matrix) else matrix).T)
    return from_table(labels, FeatureTable(list(range(len(columns))), columns), count)


def as_features(X: Any) -> Features | FeatureTable:
    """Return the features in `X`, or only its columns if it is a table without an index."""
    if is_instance(X, "pandas", "Series", "DataFrame"):
        frame = X.to_frame() if X.ndim == 1 else X
        table = FeatureTable(frame.columns.tolist(), [column for _, column in frame.items()])
        return from_table(frame.index.tolist(), table, len(frame))
    if is_frame(X):
        names = list(getattr(X, "column_names", X.columns))
        return FeatureTable(names, [X[name] for name in names])
    if isinstance(X, Mapping):
        labels = list(map(plain, X))
        return _from_matrix(labels, _stacked(list(X.values()), labels))
    if isinstance(X, list | tuple):
        return _from_matrix(None, _stacked(X, range(len(X))))
    if sparse.issparse(X) or hasattr(X, "__array__"):
        return _from_matrix(None, X if sparse.issparse(X) else _as_array(X))
    raise TypeError(
        "features must be a matrix, a frame, a mapping from nodes to vectors, or a path, "
        f"not {type(X).__name__}"
    )
