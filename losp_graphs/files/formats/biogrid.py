"""BioGRID's TAB 2 and TAB 3 tables, whose genes have both an Entrez id and a symbol."""

from dataclasses import replace

import numpy as np

from ...adapters.tables.edge_table import edges_in
from ...adapters.tables.fields import is_missing
from ...adapters.tables.labels import distinct_aliases
from ...adapters.tables.listing import Listing
from ...adapters.tables.meaning import choose_columns
from ..document import Document, Match, certain_if
from . import edge_list

_IDS, _SYMBOLS = "Entrez Gene Interactor", "Official Symbol Interactor"


def fit(document: Document) -> Match:
    """Look for its columns in the first line."""
    top = document.head.partition("\n")[0]
    return certain_if(all(name in top for name in ("BioGRID Interaction ID", _IDS, _SYMBOLS)))


def read(document: Document) -> Listing:
    """Read the interactions. Scores are on many scales, so they count only if asked for."""
    if document.weight == "auto":
        document = document.wanting(weight=None)
    if document.has_given_ends:
        return edge_list.read(document)
    table = document.table
    columns = list(table.columns)
    named: dict[str, str] = {}
    for side in "AB":
        at, symbol_at = (table.position("BioGRID", f"{name} {side}") for name in (_IDS, _SYMBOLS))
        ids, symbols = columns[at].texts, columns[symbol_at].written.cells("")
        # A gene without an id goes by its symbol.
        nodes = [
            symbol if is_missing(own) else own for own, symbol in zip(ids, symbols, strict=True)
        ]
        named.update(zip(nodes, symbols, strict=True))
        reading = document.reading._replace(missing=())
        columns[at] = replace(columns[at], cells=np.array(nodes, object), reading=reading)
    wanted = document.wanted._replace(source=f"{_IDS} A", target=f"{_IDS} B")
    table = replace(table, columns=columns)
    chosen = choose_columns(table, wanted)._replace(symbols=())
    listing = edges_in(table, chosen, wanted.skip_incomplete)
    symbols = [named.get(str(label), "") for label in listing.labels]
    known = {at: symbol for at, symbol in enumerate(symbols) if symbol not in ("", "-")}
    note = "ids from Entrez, names from the official symbols"
    return listing._replace(aliases=distinct_aliases(listing.labels, known), notes=[note])
