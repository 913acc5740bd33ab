"""A matrix as `scipy.sparse.save_npz` or NumPy writes it. A graph's must be sparse."""

import io
import re
import zipfile
from typing import Any

import numpy as np
from scipy import sparse

from ...adapters.matrix import from_matrix
from ...adapters.tables.listing import Listing
from ...adapters.tables.meaning import ColumnKey
from ..collecting import check_square
from ..limits import check_count, check_unpacked


def is_npz(raw: bytes) -> bool:
    """Return whether `raw` is a zip archive that begins with a NumPy array."""
    return bool(re.match(rb"PK\x03\x04.{26}[\w ./-]{1,200}\.npy", raw, re.DOTALL))


def _sparse_matrix(raw: bytes, shape: Any) -> Any:
    for count in shape:
        check_count(int(count), "nodes", len(raw))
    matrix = sparse.load_npz(io.BytesIO(raw))
    if matrix.format not in ("csr", "csc", "coo"):
        raise ValueError(f"the matrix is stored as {matrix.format}; save its tocsr()")
    if matrix.format != "coo":
        matrix.check_format(full_check=True)  # SciPy's own loops trust the indices.
    if matrix.dtype.kind not in "biuf":
        raise ValueError(f"the entries are {matrix.dtype}, and not real numbers")
    return matrix


def _load(raw: bytes) -> Any:
    if not is_npz(raw):
        return np.load(io.BytesIO(raw), allow_pickle=False)
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), len(raw))
    with np.load(io.BytesIO(raw), allow_pickle=False) as arrays:
        if "format" in arrays:
            return _sparse_matrix(raw, arrays["shape"])
        if len(arrays) > 1:
            raise ValueError(f"it has the arrays {list(arrays)}; store one matrix alone")
        return arrays[arrays.files[0]]


def matrix_of(raw: bytes) -> Any:
    """Return the one matrix, sparse or dense, in a .npz or .npy file."""
    try:
        return _load(raw)
    except Exception as error:  # Damage comes out of zipfile and NumPy as a dozen kinds of error.
        raise ValueError(f"read as .np{'z' if is_npz(raw) else 'y'}: {str(error)[:200]}") from None


def read(raw: bytes, weight: ColumnKey) -> Listing:
    """Read the matrix of a graph."""
    matrix = matrix_of(raw)
    if not sparse.issparse(matrix):
        raise ValueError("it has no sparse matrix; store one with scipy.sparse.save_npz")
    check_square(*matrix.shape)
    return from_matrix(matrix.tocoo(), weight is not None)._replace(title="SciPy .npz")
