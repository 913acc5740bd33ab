"""A sparse matrix as `scipy.sparse.save_npz` writes it. It is the one format that is not text."""

import io
import re
import zipfile
from typing import Any

import numpy as np
from scipy import sparse

from ...adapters.matrix import from_matrix
from ...adapters.tables.listing import Listing
from ...adapters.tables.resolver import Column
from ..collecting import check_square
from ..limits import check_count, check_unpacked


def is_npz(raw: bytes) -> bool:
    """Return whether `raw` is a zip archive that begins with a NumPy array."""
    return bool(re.match(rb"PK\x03\x04.{26}[\w ./-]{1,200}\.npy", raw, re.DOTALL))


def _load(raw: bytes) -> Any:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), len(raw))
        if "format.npy" not in archive.namelist():
            raise ValueError("it has no sparse matrix; store one with scipy.sparse.save_npz")
    with np.load(io.BytesIO(raw), allow_pickle=False) as arrays:
        check_count(check_square(*map(int, arrays["shape"])), "nodes", len(raw))
    matrix = sparse.load_npz(io.BytesIO(raw))
    if matrix.format not in ("csr", "csc", "coo"):
        raise ValueError(f"the matrix is stored as {matrix.format}; save its tocsr()")
    if matrix.format != "coo":
        matrix.check_format(full_check=True)  # SciPy's own loops trust the indices.
    if matrix.dtype.kind not in "biuf":
        raise ValueError(f"the entries are {matrix.dtype}, and not real numbers")
    return matrix.tocoo()


def read(raw: bytes, weight: Column) -> Listing:
    """Read the matrix."""
    try:
        matrix = _load(raw)
    except Exception as error:  # Damage comes out of zipfile and NumPy as a dozen kinds of error.
        raise ValueError(f"read as .npz: {str(error)[:200]}") from None
    return from_matrix(matrix, weight is not None)._replace(title="SciPy .npz")
