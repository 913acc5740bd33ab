"""A multiplex edge list: rows of a layer's number, two nodes and a weight, layer after layer."""

import re
from dataclasses import replace
from itertools import pairwise

from ...adapters.tables.ends import find_ends
from ...adapters.tables.fields import are_counts, are_numbers
from ...adapters.tables.listing import Listing
from ..document import Document, Match
from . import edge_list


def fit(document: Document) -> Match:
    """Look for layers that count up from 1, and that the rule for the ends passes over."""
    sample = document.table.sample
    layers, tails, heads, weights = map(sample.cells, range(4))
    if sample.names or sample.width != 4 or not (are_counts(layers) and are_numbers(weights)):
        return Match.NO
    steps = {int(b) - int(a) for a, b in pairwise(layers)}
    # The rows of a long first layer do not tell it from a hub. But a hub's neighbours differ, and
    # a list that is sorted by its sources ends with a high one.
    last = re.findall(r"(?m)^\d{1,9}", document.text[-200:])[-1:] or ["0"]
    is_first = steps == {0} and are_counts(heads) and 2 * len(set(tails)) < len(tails)
    is_first = is_first and int(last[0]) < len(set(heads)) < len(heads)
    are_layers = layers[0] == "1" and steps <= {0, 1} and 2 * len(set(layers)) < len(layers)
    is_sure = are_layers and (is_first or find_ends(sample)[0] == (1, 2))
    return Match.CERTAIN if is_sure else Match.POSSIBLE


def read(document: Document) -> Listing:
    """Read the edges."""
    return edge_list.read(replace(document, layer=0, source=1, target=2))
