"""`Features`: what a caller knows of the nodes, out of whichever container held it."""

from collections.abc import Mapping, Sequence
from itertools import filterfalse
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..adapters.labels import plain
from ..adapters.source import is_collection
from ..adapters.tables.column import Column, Holds, Reading, cell_text
from ..adapters.tables.fields import NUMBER, SPREADSHEET_ERRORS, are_mostly_numbers
from ..adapters.tables.frames import table_of_arrays
from ..adapters.tables.labels import labels_in
from ..adapters.tables.weights import no_number
from ..checks import argument, error_prefix, quoted, warn

# Chinese and Japanese have no spaces, so each of their characters is a word.
WORD = r"[^\W\u3040-\u9fff]{2,}|[\u3040-\u9fff]"
WORDS_SCALE = 6.0  # So that words weigh as a few measurements do, once they are reduced.


class Features(NamedTuple):
    """A row for each node."""

    labels: list[Any] | None  # None if the rows are in the graph's order.
    numbers: Any  # A matrix, dense or in CSR. NaN stands for a missing value.
    # Sparse matrices, of categories and of words, in which an empty row is a missing value.
    encoded: tuple[Any, ...] = ()

    def rows(self, rows: Any) -> "Features":
        """Return some of the rows."""
        labels = self.labels and [self.labels[at] for at in rows]
        return Features(labels, self.numbers[rows], tuple(part[rows] for part in self.encoded))

    def are_given(self) -> NDArray[np.bool_]:
        """Return which rows have any value. A 0 is one."""
        numbers = self.numbers
        if sparse.issparse(numbers):
            gaps = sparse.csr_array(
                (np.isnan(numbers.data), numbers.indices, numbers.indptr), numbers.shape
            )
        else:
            gaps = np.isnan(numbers)
        are_given: NDArray[np.bool_] = gaps.sum(axis=1) < numbers.shape[1]
        for part in self.encoded:
            are_given |= np.diff(part.indptr) > 0
        return are_given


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


def _categories(column: Column, is_alone: bool) -> Any:
    """Return a column of 0 and 1 for each category."""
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
    rows = np.flatnonzero(codes >= 0)
    if len(rows) > 1 and 2 * np.count_nonzero(np.bincount(codes[rows]) == 1) > len(rows):
        warn(
            f"the feature {column.name!r} is left out, as most nodes have a text of their own in "
            f"it; if it is prose, give {argument('text', column.name or 0)}, "
            f"and if it names the nodes, {argument('node_column')}"
        )
        rows = rows[:0]
    return sparse.csr_array((np.ones(len(rows)), (rows, codes[rows])), (len(codes), len(values)))


def _tags(cells: list[Any]) -> Any:
    """Return a column of 0 and 1 for each word in the lists."""
    from sklearn.preprocessing import MultiLabelBinarizer

    lists = [list(map(cell_text, cell)) if is_collection(cell) else [] for cell in cells]
    return sparse.csr_array(
        MultiLabelBinarizer(sparse_output=True).fit_transform(lists), dtype=float
    )


def _words(columns: list[Column]) -> Any:
    """Return the tf-idf of the words that several rows have."""
    from sklearn.feature_extraction.text import TfidfVectorizer

    documents = map(" ".join, zip(*(column.texts for column in columns), strict=True))
    words = TfidfVectorizer(
        strip_accents="unicode", token_pattern=WORD, min_df=2, sublinear_tf=True
    )
    try:
        return WORDS_SCALE * sparse.csr_array(words.fit_transform(documents))
    except ValueError:
        raise ValueError(f"no two nodes share a word in the text {columns[0].name!r}") from None


def _lists(column: Column, cells: list[Any]) -> Any:
    """Return the numbers in a column of vectors, or the words in one of lists of tags."""
    items = (x for cell in cells if is_collection(cell) and not sparse.issparse(cell) for x in cell)
    first = next(items, None)
    are_named = any(isinstance(cell, Mapping) for cell in cells)
    if (
        isinstance(first, str)
        and not are_named
        and not (column.is_text and NUMBER.fullmatch(first))
    ):
        return _tags(cells)
    with error_prefix(f"the feature {column.name!r}"):
        return _stacked(cells, range(len(cells))).astype(float)


def _is_text_in_frame(column: Column) -> bool:
    if column.is_text or column.holds not in (Holds.INTEGERS, Holds.FRACTIONS):
        return False
    is_plain = column.array.dtype.kind != "O"
    return not is_plain and all(isinstance(value, str) for value in column.written.values)


def _converted(column: Column, are_numerals_numbers: bool, is_alone: bool) -> Any:
    """Return a column's numbers as a dense matrix, or its categories as a sparse one."""
    holds = column.holds
    if holds in (Holds.LISTS, Holds.TEXT) and not (column.is_text and holds == Holds.TEXT):
        cells = column.array.tolist()
        if any(map(is_collection, cells)):  # As a frame holds embeddings.
            return _lists(column, cells)
        if any(isinstance(cell, complex) for cell in cells):
            raise TypeError(f"the feature {column.name!r} holds complex numbers; give their parts")
    seconds = column.seconds() if holds == Holds.DATES else None
    if seconds is not None:
        return seconds[:, np.newaxis]
    are_codes = _is_text_in_frame(column) and not are_numerals_numbers
    if holds in (Holds.TEXT, Holds.DATES) or are_codes:
        return _categories(column, is_alone)
    if holds == Holds.NOTHING:
        return np.empty((len(column.cells), 0))
    return column.numbers(no_number, SPREADSHEET_ERRORS)[:, np.newaxis]


def from_columns(
    labels: list[Any] | None, columns: list[Column], prose: list[Column], row_count: int
) -> Features:
    """Return the features in these `columns`, some of which hold `prose`."""
    others = [column for column in columns if column not in prose]
    # Whole numbers that a frame holds as text are codes, unless it holds its fractions so too.
    is_all_text = any(x.holds == Holds.FRACTIONS and _is_text_in_frame(x) for x in others)
    parts = [_converted(column, is_all_text, len(columns) == 1) for column in others]
    numbers = np.hstack([np.empty((row_count, 0)), *filterfalse(sparse.issparse, parts)])
    categories = list(filter(sparse.issparse, parts))
    encoded = [sparse.hstack(categories, format="csr")] if categories else []
    if prose:
        encoded.append(_words(prose))
    return Features(labels, numbers, tuple(encoded))


def _from_matrix(
    labels: list[Any] | None, matrix: Any, reading: Reading, text: list[Any]
) -> Features:
    if matrix.ndim not in (1, 2):
        raise ValueError(f"features must have a row for each node, not the shape {matrix.shape}")
    count = matrix.shape[0]
    matrix = matrix.reshape(count, 1) if matrix.ndim == 1 else matrix
    if matrix.dtype.kind == "c":
        raise TypeError("the features are complex numbers; give their parts")
    if sparse.issparse(matrix) and not text:
        numbers = sparse.csr_array(matrix, dtype=float, copy=True)  # SciPy sorts a matrix in place.
        numbers.sum_duplicates()
        return Features(labels, numbers)
    if matrix.dtype.kind in "biuf":
        if text:
            raise ValueError(f"the features are numbers, and have no text {text[0]!r}")
        return Features(labels, matrix)
    table = table_of_arrays(range(matrix.shape[1]), list(matrix.T), reading)
    prose = [table.columns[table.position("the text", key)] for key in text]
    return from_columns(labels, table.columns, prose, count)


def as_features(X: Any, reading: Reading, text: list[Any]) -> Features:
    """Return the features in a mapping, a list or a matrix."""
    if isinstance(X, Mapping) and not sparse.issparse(X):  # A DOK matrix is a dict too.
        labels = list(map(plain, X))
        return _from_matrix(labels, _stacked(list(X.values()), labels), reading, text)
    if isinstance(X, list | tuple):
        return _from_matrix(None, _stacked(X, range(len(X))), reading, text)
    if sparse.issparse(X) or hasattr(X, "__array__"):
        return _from_matrix(None, X if sparse.issparse(X) else _as_array(X), reading, text)
    raise TypeError(
        "features must be a matrix, a frame, a mapping from nodes to vectors, a name or a path, "
        f"not {type(X).__name__}"
    )
