"""GraphML and GML through NetworkX's parsers, and Matrix Market through SciPy's."""

import io
import re
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx

from ..adapters import Snapshot, adapt
from ..adapters.columns import weight_column
from .text import typed_labels

_PARSE_ERRORS = (nx.NetworkXError, ParseError, LookupError, TypeError, AttributeError, ValueError)


def _distinct_values(G: Any, attribute: str) -> list[str] | None:
    values = [value for _, value in G.nodes(data=attribute)]
    texts = list(map(str, values))
    return texts if None not in values and len(set(texts)) == len(texts) else None


def _snapshot(G: Any, names: list[str] | None, weight: Any, min_weight: float | None) -> Snapshot:
    labels = typed_labels(names or list(map(str, G)))
    G = nx.relabel_nodes(G, dict(zip(G, labels, strict=True)))
    defaults = G.graph.get("edge_default", {})
    attributes = sorted({name for *_, data in G.edges(data=True) for name in data} | {*defaults})
    if weight == "auto":
        position = weight_column(attributes)
        weight = None if position is None else attributes[position]
    elif weight is not None and weight not in attributes:
        raise ValueError(f"no edge has the attribute {weight!r}; there are {attributes}")
    for *_, data in G.edges(data=True) if weight is not None else []:
        with suppress(ValueError, TypeError):  # The adapter names the edge at fault.
            data[weight] = float(data.get(weight, defaults.get(weight, 1)))
    return adapt(G, weight, min_weight).snapshot()


def read_graphml(content: str | bytes, weight: Any, min_weight: float | None) -> Snapshot:
    """Read GraphML. Ids are the labels, unless they are igraph's n0, n1 ... beside names."""
    try:
        G = nx.parse_graphml(content.lstrip())
    except _PARSE_ERRORS as error:
        raise ValueError(f"not valid GraphML: {error}") from None
    numbered = all(node == f"n{position}" for position, node in enumerate(G))
    return _snapshot(G, _distinct_values(G, "name") if numbered else None, weight, min_weight)


def read_gml(text: str, weight: Any, min_weight: float | None) -> Snapshot:
    """Read GML. The labels are "label" or "name" where those are distinct, else the ids."""
    if not re.search(r"\bmultigraph\s+1", text):  # NetworkX would refuse a repeated edge.
        text = re.sub(r"(?m)^([ \t]*graph\s*\[)", r"\1 multigraph 1 ", text, count=1)
    try:
        G = nx.parse_gml(text, label=None)
    except _PARSE_ERRORS as error:
        raise ValueError(f"not valid GML: {error}") from None
    return _snapshot(
        G, _distinct_values(G, "label") or _distinct_values(G, "name"), weight, min_weight
    )


def read_matrix_market(text: str, weight: Any, min_weight: float | None) -> Snapshot:
    """Read a Matrix Market file as an adjacency matrix."""
    from scipy.io import mmread

    if weight not in (None, "auto"):
        raise ValueError(f"a matrix has one set of weights, and no column {weight!r}")
    # SciPy would read the decimal comma of "2,5" as the end of "2".
    if comma := re.search(r"(?m)^[ \t]*[0-9][^\n,]*,", text):
        line = text.count("\n", 0, comma.start()) + 1
        raise ValueError(f"line {line} has a comma, which Matrix Market does not allow")
    try:
        matrix = mmread(io.BytesIO(text.strip().encode() + b"\n"), spmatrix=False)
    except (ValueError, OverflowError, RuntimeError) as error:
        raise ValueError(f"not valid Matrix Market: {error}") from None
    return adapt(matrix, weight and "weight", min_weight).snapshot()
