"""A table of edges in Parquet, through pyarrow."""

from typing import Any

from ...adapters.tables.frames import arrow_frame, read_frame, sample_of
from ...adapters.tables.listing import Listing
from ...runtime.extras import require
from ..document import Document
from ..limits import CELL_BYTES, check_unpacked
from ..tsv import quoted_rows


def is_parquet(raw: bytes) -> bool:
    """Return whether `raw` has Parquet's signature, and is no text that begins so."""
    return raw.startswith(b"PAR1") and b"\0" in raw


def table_of(raw: bytes) -> Any:
    """Return the table, as pyarrow holds it."""
    arrow, parquet = (require(name, "parquet") for name in ("pyarrow", "pyarrow.parquet"))
    try:
        about = parquet.read_metadata(arrow.BufferReader(raw))
        groups = list(map(about.row_group, range(about.num_row_groups)))
        cells = sum(g.column(at).num_values for g in groups for at in range(g.num_columns))
        check_unpacked(CELL_BYTES * cells + sum(g.total_byte_size for g in groups), len(raw))
        # As dictionaries, repeated texts are held once.
        paths = [about.schema.column(at).path for at in range(about.num_columns)]
        table = parquet.ParquetFile(arrow.BufferReader(raw), read_dictionary=paths).read()
        table.validate(full=True)
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    except (arrow.ArrowException, OSError, KeyError) as error:
        raise ValueError(f"read as Parquet: {str(error)[:200]}") from None
    # pandas stores its index last. It comes first, as in a CSV file.
    return table.select(sorted(table.column_names, key=lambda name: name not in index))


def text_of(raw: bytes) -> str:
    """Return the rows, below a comment that names the columns."""
    sample = sample_of(arrow_frame(table_of(raw)), None)
    return "#" + quoted_rows([sample.names or [], *sample.rows])


def read(raw: bytes, document: Document) -> Listing:
    """Read the edges."""
    return read_frame(table_of(raw), *document.columns)._replace(title="Parquet table")
