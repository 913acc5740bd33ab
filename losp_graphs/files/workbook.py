"""An Excel workbook's sheet as delimited text."""

import io
import re
import zipfile
from typing import Any

from ..adapters.tables.names import matching
from ..checks import quoted_list
from .limits import CELL_BYTES, check_unpacked
from .tsv import quoted_rows

# A script that writes a formula may save no result, which calamine takes for an empty cell.
# A result that is empty text has the type "str".
_NO_RESULT = re.compile(
    rb'<c r="[A-Z]+(\d+)"(?![^>]*"str")[^>]*><f[^<]*(</f>)?(<v ?/>|<v></v>)?</c>'
)


def is_workbook(raw: bytes) -> bool:
    """Return whether `raw` is a zip archive with a workbook in it."""
    return raw.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in raw


def _check_archive(raw: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), len(raw))
        for name in archive.namelist():
            cell = name.startswith("xl/worksheets/") and _NO_RESULT.search(archive.read(name))
            if cell:
                row = int(cell[1])
                raise ValueError(f"row {row} has a formula without a result; save it from Excel")


def _chosen_sheet(book: Any) -> Any:
    """Return the one sheet with content, or else that which is called edges."""
    sheets = [book.get_sheet_by_name(name, load_merged_cells=False) for name in book.sheet_names]
    filled = [sheet for sheet in sheets if sheet.height] or sheets[:1]
    if len(filled) == 1:
        return filled[0]
    titles = [sheet.name for sheet in filled]
    chosen = matching(titles, "edges?(list|table)?|links")
    if len(chosen) != 1:
        raise ValueError(
            f"it has the sheets {quoted_list(titles)}; save one by itself, or read it with "
            "pandas.read_excel(path, sheet_name=...)"
        )
    return filled[chosen[0]]


def _plain(cell: Any) -> Any:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return int(cell)  # Excel holds every number as a float.
    return getattr(cell, "value", cell)  # An error has a value, such as #N/A.


def text_of(raw: bytes) -> str:
    """Return the sheet as tab-separated rows."""
    from python_calamine import CalamineWorkbook

    try:
        _check_archive(raw)
        sheet = _chosen_sheet(CalamineWorkbook.from_filelike(io.BytesIO(raw)))
        check_unpacked(CELL_BYTES * (sheet.total_height + 1) * (sheet.total_width + 1), len(raw))
        rows = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    except Exception as error:  # Damage comes out of zipfile and calamine as many kinds of error.
        raise ValueError(f"read as an Excel workbook: {str(error)[:300]}") from None
    text = quoted_rows(map(_plain, row) for row in rows)
    check_unpacked(len(text), len(raw))
    return text
