"""A table in Parquet."""

from ..adapters.tables.column import Reading
from ..adapters.tables.frames import arrow_table
from ..adapters.tables.table import Table
from .limits import CELL_BYTES, check_unpacked


def is_parquet(raw: bytes) -> bool:
    """Return whether `raw` has Parquet's signature, and is no text that begins so."""
    return raw.startswith(b"PAR1") and b"\0" in raw


def table_of(raw: bytes, reading: Reading) -> Table:
    """Return the table."""
    import pyarrow
    from pyarrow import parquet

    try:
        about = parquet.read_metadata(pyarrow.BufferReader(raw))
        groups = list(map(about.row_group, range(about.num_row_groups)))
        cells = sum(g.column(at).num_values for g in groups for at in range(g.num_columns))
        check_unpacked(CELL_BYTES * cells + sum(g.total_byte_size for g in groups), len(raw))
        # As dictionaries, repeated texts are held once.
        paths = [about.schema.column(at).path for at in range(about.num_columns)]
        table = parquet.ParquetFile(pyarrow.BufferReader(raw), read_dictionary=paths).read(
            use_threads=False
        )
        table.validate(full=True)
        stored = about.schema.to_arrow_schema()
        categorical = [field.name for field in stored if pyarrow.types.is_dictionary(field.type)]
        return arrow_table(table, reading, categorical)
    except (pyarrow.ArrowException, OSError, KeyError) as error:
        raise ValueError(f"read as Parquet: {str(error)[:200]}") from None
