"""A multiplex edge list: rows of a layer's number, two nodes and a weight, layer after layer."""

from itertools import pairwise

from ...adapters.tables.ends import rival_of_first_two
from ...adapters.tables.fields import are_counts, are_numbers
from ...adapters.tables.listing import Listing
from ..document import Document, Match
from . import edge_list


def fit(document: Document) -> Match:
    """Look for layers that count up from 1, before two columns that share their nodes."""
    rows = document.delimited.rows
    if not all(len(row) == 4 and are_counts(row[:1]) and are_numbers(row[3:]) for row in rows):
        return Match.NO
    layers = [int(row[0]) for row in rows]
    steps = {after - before for before, after in pairwise(layers)}
    are_layers = layers[0] == 1 and steps <= {0, 1} and 2 * len(set(layers)) < len(layers)
    is_sure = are_layers and rival_of_first_two(document.table, [0, 1, 2]) == (1, 2)
    return Match.CERTAIN if is_sure else Match.POSSIBLE


def read(document: Document) -> Listing:
    """Read the edges."""
    return edge_list.read(document.wanting(layer=0, source=1, target=2))
