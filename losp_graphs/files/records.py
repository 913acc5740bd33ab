"""A file of records, whose columns `kinds` hold the nodes."""

from functools import partial

import numpy as np

from ..adapters.tables.frames import Frame
from ..adapters.tables.listing import Listing
from ..adapters.tables.records import read_records
from .document import Document
from .formats import json_graph


def read(document: Document) -> Listing:
    """Read JSON Lines, or delimited rows."""
    listed = partial(
        read_records, kinds=document.kinds, weight=document.weight, layer=document.layer
    )
    if json_graph.are_lines(document):
        return listed(json_graph.table_of_lines(document), are_text=True)
    table = document.table
    rows, width = dict(table.all_rows(table.first_line)), table.sample.width
    if not table.names:  # Its commonest width may lack the empty cells at the end.
        width = max(map(len, rows.values()))
    cells = np.full((len(rows), width), "", object)
    for at, (line, row) in enumerate(rows.items()):
        if len(row) > width or (len(row) < width and table.delimiter == " "):
            raise ValueError(f"line {line} has {len(row)} fields, where the table has {width}")
        cells[at, : len(row)] = row
    frame, lines = Frame(table.names or list(range(width)), list(cells.T)), list(rows)
    return listed(frame, place=lambda at: f"line {lines[at]}", are_text=True)
