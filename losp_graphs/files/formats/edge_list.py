"""Edge lists: a source and a target in each row, among any other columns."""

from ...adapters.tables.edge_table import read_edges
from ...adapters.tables.listing import Listing
from ...adapters.tables.meaning import choose_columns
from ...checks import argument
from ..document import Document
from ..parsing import RaggedError


def has_ends(document: Document) -> bool:
    """Return whether the text is a table of edges, whose first rows all have both ends."""
    try:
        columns = choose_columns(document.table, document.wanted)
    except ValueError:
        return False
    is_whole = all(len(row) > max(columns[:2]) for row in document.delimited.body)
    return is_whole or document.wanted.skip_incomplete


def read(document: Document) -> Listing:
    """Read the edges."""
    try:
        table = document.table
    except RaggedError as error:
        advice = f"or for lists of neighbours give {argument('format', 'adjlist')}"
        raise ValueError(f"{error}, {advice}") from None
    listing = read_edges(table, document.wanted)
    return listing._replace(title="STRING table") if "combined_score" in table.names else listing
