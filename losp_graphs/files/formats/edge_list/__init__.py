"""Edge lists: a source and a target in each row, among any other columns."""

import re
from functools import partial
from itertools import repeat

import numpy as np

from ....adapters.tables.fields import SAMPLE_ROWS
from ....adapters.tables.listing import Listing, by_text, complete_rows, from_columns, layers_of
from ....adapters.tables.plausibility import check_plausible
from ....checks import argument, quoted_list
from ...document import Document
from .by_csv import cells_in, checked_row, edges_by_csv, line_of_edge, pairs_in
from .by_numpy import edges_by_numpy
from .layout import find_layout


def has_ends(document: Document) -> bool:
    """Return whether the first rows all have both ends. It is an error if they are no edges."""
    table, layout, columns = find_layout(document)
    rows = list(map(checked_row, table.body, table.lines[table.start :], repeat(layout)))
    check_plausible(table.sample, columns)
    return all(row[0] and row[1] for row in rows)


def _may_have_header(listing: Listing) -> bool:
    """Return whether the first edge joins two words, touches no other, and is unlike the rest."""
    tails, heads, labels = listing.tails, listing.heads, listing.labels
    is_leaf = np.bincount(np.append(tails, heads)) == 1
    is_alone = is_leaf[tails] & is_leaf[heads]
    if len(tails) < 5 or not is_alone[0] or not isinstance(labels[0], str):
        return False
    words = [at for at, x in enumerate(labels[:SAMPLE_ROWS]) if not re.search(r"\d", str(x))]
    return is_alone.sum() == 1 or words == [0, 1]


def read(document: Document, with_symbols: bool = True) -> Listing:
    """Read the edges, with NumPy where it can."""
    table, layout, columns = find_layout(document)
    quick = None if document.decimal == "," else edges_by_numpy(table, layout)
    texts, ends, weights = quick or edges_by_csv(table, layout, document.decimal)
    if not texts:
        raise ValueError("the file has no edges")
    place = partial(line_of_edge, table, layout)
    listing = Listing(texts, ends[::2], ends[1::2], weights, place)
    listing, kept = complete_rows(listing, texts, document.skip_incomplete)
    listing = by_text(listing)
    if columns.layer is not None:
        cells = cells_in(table, layout, columns.layer)
        layers = layers_of([cells[at] for at in kept], listing.place or place, are_text=True)
        listing = listing._replace(layers=layers)
    symbols = pairs_in(table, layout, columns.symbols) if with_symbols and columns.symbols else {}
    listing = from_columns(listing, columns, table.sample, symbols)
    if not table.names and document.header is None and _may_have_header(listing):
        doubt = f"the row {quoted_list(table.body[0])} is taken as an edge, but may be a header"
        advice = f"give {argument('header', True)} or {argument('header', False)}"
        warnings = (*listing.warnings, f"{doubt}; {advice}")
        listing = listing._replace(warnings=warnings)
    return listing._replace(title="STRING table" if "combined_score" in (table.names or ()) else "")
