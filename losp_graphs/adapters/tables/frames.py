"""From the frames of pandas, polars and Arrow to a `Table`. None of those is imported here."""

import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ...runtime.extras import is_instance
from .column import Column, Reading, declared_type
from .table import Table

# What pandas, Arrow and Dask call an index that has no name.
UNNAMED = re.compile(r"None|Unnamed: 0(\.\d)?|__index_level_\d+__|__null_dask_index__")
_PLACE = "row {} of the table".format


def _is_categorical(cells: Any) -> bool:
    return declared_type(cells).startswith(("categor", "enum", "dictionary"))


def table_of_arrays(
    names: Sequence[Any],
    arrays: Sequence[Any],
    reading: Reading,
    index_count: int = 0,
    categorical: Collection[Any] | None = None,
) -> Table:
    """Return the table. Unless their names are given, the arrays say which are `categorical`."""
    has_header = list(names[index_count:]) != list(range(len(names) - index_count))
    columns = []
    for name, cells in zip(names, arrays, strict=True):
        is_categorical = _is_categorical(cells) if categorical is None else name in categorical
        label = "" if UNNAMED.fullmatch(str(name)) else name
        columns.append(Column(label, cells, _PLACE, reading, is_categorical=is_categorical))
    return Table(columns, has_header, index_count)


def _pandas_table(frame: Any, reading: Reading) -> Table:
    index = frame.index
    levels = [index.get_level_values(at).array for at in range(index.nlevels)]
    arrays = [series.array for _, series in frame.items()]
    if index.name is None and index.dtype.kind == "i" and "Unnamed: 0" in frame.columns[:1]:
        return table_of_arrays(frame.columns, arrays, reading)  # It was read with its saved index.
    return table_of_arrays([*index.names, *frame.columns], levels + arrays, reading, len(levels))


def arrow_table(table: Any, reading: Reading, categorical: Collection[str] | None = None) -> Table:
    """Return the table, with any index of pandas first. A range is described, and not stored."""
    about = table.schema.pandas_metadata or {}
    names, arrays = table.column_names, table.columns
    order, ranges = list(range(len(names))), {}
    stored = [name for name in about.get("index_columns", []) if name in names]
    order.sort(key=lambda at: names[at] not in stored)
    for level in about.get("index_columns", []):
        if isinstance(level, dict) and level["name"] not in names:
            numbers = range(level["start"], level["stop"], level["step"])
            # The default range says nothing, and one of another length belongs to other rows.
            if len(numbers) == len(table) and (level["name"] or numbers != range(len(table))):
                ranges[level["name"]] = np.arange(numbers.start, numbers.stop, numbers.step)
    if categorical is not None:
        declared = (
            x["name"] for x in about.get("columns", []) if x["pandas_type"] == "categorical"
        )
        categorical = {*categorical, *declared}
    return table_of_arrays(
        [*ranges, *(names[at] for at in order)],
        [*ranges.values(), *(arrays[at] for at in order)],
        reading,
        len(ranges) + len(stored),
        categorical,
    ).without_total()


def table_of_frame(frame: Any, reading: Reading) -> Table:
    """Return the table of a frame of any of the three libraries."""
    if is_instance(frame, "pandas", "DataFrame"):
        return _pandas_table(frame, reading).without_total()
    if is_instance(frame, "polars", "DataFrame"):
        return table_of_arrays(frame.columns, frame.get_columns(), reading).without_total()
    if is_instance(frame, "pyarrow", "RecordBatch"):
        import pyarrow

        frame = pyarrow.Table.from_batches([frame])
    return arrow_table(frame, reading)
