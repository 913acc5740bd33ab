"""BioGRID's TAB 2 and TAB 3 tables, whose genes have both an Entrez id and a symbol."""

from dataclasses import replace

import numpy as np

from ...adapters.tables.edge_table import edges_in
from ...adapters.tables.fields import is_missing
from ...adapters.tables.labels import distinct_aliases, typed_labels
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
    # Here "-" is only a missing id.
    table = replace(document, reading=document.reading._replace(missing=())).table
    sides = [document.wanting(source=f"{x} A", target=f"{x} B").wanted for x in (_IDS, _SYMBOLS)]
    by_id, by_symbol = (
        edges_in(table, choose_columns(table, wanted)._replace(symbols=()), False)
        for wanted in sides
    )
    ends = [np.r_[listing.tails, listing.heads] for listing in (by_id, by_symbol)]
    pairs, positions = np.unique(np.stack(ends, axis=1), axis=0, return_inverse=True)
    genes = [(str(by_id.labels[a]), str(by_symbol.labels[b])) for a, b in pairs.tolist()]
    # A gene without an id goes by its symbol.
    nodes = [symbol if is_missing(entrez) else entrez for entrez, symbol in genes]
    names = {node: symbol for node, (_, symbol) in zip(nodes, genes, strict=True)}
    place = {node: at for at, node in enumerate(names)}
    tails, heads = np.array([place[node] for node in nodes])[positions.ravel()].reshape(2, -1)
    labels = typed_labels(list(names))
    known = {at: name for at, name in enumerate(names.values()) if name != "-"}
    aliases, note = (
        distinct_aliases(labels, known),
        "ids from Entrez, names from the official symbols",
    )
    return by_id._replace(labels=labels, tails=tails, heads=heads, aliases=aliases, notes=[note])
