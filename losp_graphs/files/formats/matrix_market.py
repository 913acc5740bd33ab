"""Matrix Market. SciPy's parser stops at the first odd character of a number, or crashes."""

import io
import re
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...adapters.matrix import from_matrix
from ...adapters.tables.listing import Listing
from ...checks import error_prefix, quoted, quoted_list
from ..collecting import check_complete, check_square, count_of
from ..document import Document, Match, certain_if
from ..limits import check_count
from ..text import content_lines

_BANNER = re.compile(r"\s*%+ ?MatrixMarket\b(.*)", re.IGNORECASE)
_NUMBERS = ("real", "double", "integer", "unsigned-integer")
_VALUE_COLUMNS = {"pattern": 0, **dict.fromkeys(_NUMBERS, 1), "complex": 2}
_MIRRORED = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


def is_matrix_market(text: str) -> bool:
    """Return whether `text` begins with the banner."""
    return bool(_BANNER.match(text))


def fit(document: Document) -> Match:
    """Look for the banner."""
    return certain_if(is_matrix_market(document.head))


def _banner(text: str) -> tuple[bool, str, str]:
    """Return whether the matrix is dense, the type of its values, and its symmetry."""
    banner = _BANNER.match(text)
    if not banner:
        raise ValueError("the first line should begin with %%MatrixMarket")
    match banner[1].lower().split()[:4]:
        case ["matrix", "coordinate" | "array" as form, field, symmetry] if (
            field in _VALUE_COLUMNS
            and symmetry in _MIRRORED
            and (form, field) != ("array", "pattern")
        ):
            return form == "array", field, symmetry
    raise ValueError(f"the banner {quoted(banner[1].strip())} names no known kind of matrix")


def _entries(text: str, after: int, width: int) -> NDArray[np.float64]:
    """Return the `width` numbers of each line past the line `after`."""
    text = text.replace("D", "e").replace("d", "e")  # Fortran's exponents.
    if all(number <= after for number, _ in content_lines(text, "%")):
        return np.empty((0, width))  # NumPy would warn.
    try:
        stream = io.BytesIO(text.encode("ascii", "replace"))
        entries = np.loadtxt(stream, comments="%", skiprows=after, ndmin=2)
        if entries.shape[1] == width:
            return entries
    except ValueError:
        pass
    for number, line in islice(content_lines(text, "%"), 1, None):
        fields = line.partition("%")[0].split()
        if "," in line:
            raise ValueError(f"line {number} has a comma, which Matrix Market does not allow")
        if len(fields) != width or not all(map(_is_float, fields)):
            raise ValueError(f"line {number} should have {width} numbers: {quoted_list(fields)}")
    raise ValueError("an entry is not a number")


def _is_float(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _dense_places(shape: tuple[int, int], mirrored: int, found: int) -> tuple[Any, Any]:
    """Return the rows and columns of an array's entries, which run down each column in turn."""
    height, width = shape
    declared = height * (height + mirrored) // 2 if mirrored else height * width
    check_complete(found, declared, "entries")
    if mirrored:
        return np.triu_indices(height, mirrored < 0)[::-1]
    return np.divmod(np.arange(found), height)[::-1]


def _sparse_places(shape: tuple[int, int], places: NDArray[np.float64]) -> tuple[Any, Any]:
    is_sound = ((places >= 1) & (places <= shape) & (places == np.floor(places))).all(axis=1)
    if not is_sound.all():
        raise ValueError(
            f"entry number {is_sound.argmin() + 1} has a row that is not from 1 to {shape[0]}, "
            f"or a column that is not from 1 to {shape[1]}"
        )
    rows, columns = (places - 1).astype(np.int32).T
    return rows, columns


def _matrix(text: str, is_dense: bool, field: str, mirrored: int, is_square: bool) -> Any:
    line, sizes = next(content_lines(text, "%"), (2, ""))
    counts = [count_of(count, "rows, columns and entries", line) for count in sizes.split()]
    if len(counts) != 3 - is_dense:
        raise ValueError(f"line {line} should have the matrix's size in {3 - is_dense} numbers")
    shape = counts[0], counts[1]
    if is_square or mirrored:
        check_square(*shape)
    check_count(max(shape), "nodes", len(text))
    first = 0 if is_dense else 2
    entries = _entries(text, line, first + _VALUE_COLUMNS[field])
    if is_dense:
        rows, columns = _dense_places(shape, mirrored, len(entries))
    else:
        check_complete(len(entries), counts[2], "entries")
        rows, columns = _sparse_places(shape, entries[:, :2])
    values = np.ones(len(entries)) if field == "pattern" else entries[:, first]
    if field == "complex":
        values = entries[:, first:].any(axis=1).astype(float)
    if "integer" in field:
        is_fraction = values != np.floor(values)
        if is_fraction.any():
            at = is_fraction.argmax()
            raise ValueError(f"the banner says integer, but entry number {at + 1} is {values[at]}")
    if mirrored:
        values = np.r_[values, mirrored * values]
        rows, columns = np.r_[rows, columns], np.r_[columns, rows]
    matrix = sparse.coo_array((values, (rows, columns)), shape=shape)
    if is_dense:
        matrix.eliminate_zeros()
    return matrix


def matrix_of(text: str, is_square: bool) -> tuple[Any, str]:
    """Return the matrix, and the type of its values."""
    with error_prefix("not valid Matrix Market"):
        is_dense, field, symmetry = _banner(text)
        return _matrix(text, is_dense, field, _MIRRORED[symmetry], is_square), field


def read(document: Document) -> Listing:
    """Read the matrix. Its nodes are numbered from 0, as in SciPy."""
    matrix, field = matrix_of(document.text, is_square=True)
    if field == "complex" and document.weight is not None:
        raise ValueError("the entries are complex; ignore the weights to read it")
    listing = from_matrix(matrix, document.weight is not None and field != "pattern")
    return listing._replace(notes=["nodes numbered from 0"])
