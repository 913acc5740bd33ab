"""An Excel workbook's sheet as delimited text, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from ..adapters.tables.names import matching
from ..checks import quoted_list
from ..runtime.extras import require
from .limits import check_unpacked
from .tsv import quoted_rows

MAX_ROWS = 2**20  # Excel's own limit.


def is_workbook(raw: bytes) -> bool:
    """Return whether `raw` is a zip archive with a workbook in it."""
    return raw.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in raw


def _cells(sheet: Any, packed_size: int) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # The size that a sheet declares may be wrong, or vast.
    size = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        # A formula whose saved result is empty text has the type "str", and no value.
        values = tuple("" if x.data_type == "str" else x.value for x in row)
        check_unpacked(size := size + sum(8 + len(str(x or "")) for x in values), packed_size)
        if number > MAX_ROWS:
            raise ValueError(f"a sheet has over {MAX_ROWS:,} rows")
        yield values


def _rows(raw: bytes, openpyxl: Any, data_only: bool) -> list[tuple[Any, ...]]:
    """Return the rows of the one sheet with content, or else of that which is called edges."""
    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=data_only)
    with closing(book):
        sheets = [x for x in book.worksheets if any({*row} - {None} for row in _cells(x, len(raw)))]
        titles = [sheet.title for sheet in sheets]
        chosen = matching(titles, "edges?(list|table)?|links" if len(sheets) > 1 else ".*")
        if len(sheets) > 1 and len(chosen) != 1:
            raise ValueError(
                f"it has the sheets {quoted_list(titles)}; save one by itself, or read it with "
                "pandas.read_excel(path, sheet_name=...)"
            )
        return [row for at in chosen for row in _cells(sheets[at], len(raw))]


def _with_values(raw: bytes, openpyxl: Any) -> list[tuple[Any, ...]]:
    """Return the rows, with the result that was saved for each formula."""
    rows = _rows(raw, openpyxl, data_only=False)
    if not any(str(cell).startswith("=") for row in rows for cell in row):
        return rows
    results = _rows(raw, openpyxl, data_only=True)
    for number, (row, values) in enumerate(zip(rows, results, strict=True), 1):
        if row.count(None) != values.count(None):
            raise ValueError(f"row {number} has a formula without a result; save it from Excel")
    return results


def text_of(raw: bytes) -> str:
    """Return the sheet as tab-separated rows."""
    require("defusedxml", "excel")  # With it, openpyxl refuses XML that expands without bound.
    openpyxl = require("openpyxl", "excel")
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            check_unpacked(sum(member.file_size for member in archive.infolist()), len(raw))
        rows = _with_values(raw, openpyxl)
    except Exception as error:  # Damage comes out of zipfile and openpyxl as many kinds of error.
        raise ValueError(f"read as an Excel workbook: {str(error)[:300]}") from None
    # Excel writes a control character as _x000D_, and openpyxl leaves it so.
    return re.sub("_x00(0[1-9A-F]|1[0-9A-F])_", lambda x: chr(int(x[1], 16)), quoted_rows(rows))
