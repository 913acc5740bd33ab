"""graph6 and sparse6, through NetworkX's decoders."""

import re

import networkx as nx
import numpy as np

from ...adapters.tables.listing import Listing
from ..attributes import check_one_graph
from ..document import Document, Match

_BANNERS = (">>graph6<<", ">>sparse6<<")


def fit(document: Document) -> Match:
    """Look for the banner. Without one, the extension has to tell."""
    if document.head.startswith(_BANNERS):
        return Match.CERTAIN
    return Match.POSSIBLE if re.fullmatch(r"[?-~:\n]+", document.head) else Match.NO


def read(document: Document) -> Listing:
    """Read the one graph."""
    lines = document.text.split(maxsplit=1)
    check_one_graph(len(lines))
    code = lines[0].removeprefix(_BANNERS[0]).removeprefix(_BANNERS[1])
    body = code.removeprefix(":")
    if not body or min(body) < "?" or max(body) > "~":
        raise ValueError("the code should have only characters from ? to ~")
    if body.startswith("~~"):
        raise ValueError("the graph has more nodes than the limit of 258,047")
    try:
        graph = (nx.from_graph6_bytes if body == code else nx.from_sparse6_bytes)(code.encode())
    except (nx.NetworkXError, IndexError):
        raise ValueError("the code is cut short, or too long") from None
    ends = np.array(list(graph.edges()), np.int64).reshape(-1, 2)
    return Listing(range(len(graph)), ends[:, 0], ends[:, 1])
