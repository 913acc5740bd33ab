"""KONECT: an edge list below a comment that says whether its two columns are two sides."""

import re
from dataclasses import replace

import numpy as np

from ...adapters.tables.listing import Listing
from ..document import Document, Match, certain_if
from . import edge_list

_KIND = re.compile(r"%[ \t]*(sym|asym|bip)(?:[ \t,;]+[\w-]+)?[ \t,;]*\n")


def fit(document: Document) -> Match:
    """Look for a first line such as "% bip unweighted"."""
    return certain_if(_KIND.match(document.head))


def read(document: Document) -> Listing:
    """Read the edges. Two sides that use the same numbers become L1, L2 ... and R1, R2 ..."""
    document = replace(document, reading=document.reading._replace(header=False))
    if not document.has_given_ends:
        document = document.wanting(source=0, target=1)
    if document.weight == "auto":  # A fourth column has times.
        document = document.wanting(weight=2 if len(document.delimited.rows[0]) > 2 else None)
    listing = edge_list.read(document)
    kind = _KIND.match(document.head)
    if not kind or kind[1] != "bip":
        return listing
    left, tails = np.unique(listing.tails, return_inverse=True)
    right, heads = np.unique(listing.heads, return_inverse=True)
    if len(left) + len(right) == len(listing.labels):
        return listing
    sides = {"L": left.tolist(), "R": right.tolist()}
    labels = [f"{side}{listing.labels[at]}" for side, nodes in sides.items() for at in nodes]
    note = "two sides, named L1, L2 ... and R1, R2 ..."
    return listing._replace(labels=labels, tails=tails, heads=heads + len(left), notes=[note])
