"""JSON: node-link as NetworkX and D3 have it, NetworkX's adjacency data, and Cytoscape's."""

import re
from collections.abc import Sequence
from typing import Any

from ...adapters.tables.fields import is_count
from ...adapters.tables.listing import Listing
from ..attributes import Attributes, Edge, Nodes, distinct_values, from_attributes, nodes_of
from ..document import Document, Match, certain_if
from ..json_lines import flattened, parsed
from ..limits import check_depth

Record = dict[str, Any]
_UNKNOWN = "it has neither 'nodes' with 'links', 'edges' or 'adjacency', nor Cytoscape's 'elements'"


def fit(document: Document) -> Match:
    """Look for the start of an object, or of a list of objects or lists."""
    return certain_if(re.match(r'\{\s*("[^"]*"\s*:|\}\s*$)|\[\s*([{\[]|\]\s*$)', document.head))


def as_text(value: Any, depth: int = 1) -> str | None:
    """Return an id or a value as text. A list was a tuple, and an object stands for its id."""
    check_depth(depth)
    if isinstance(value, dict):
        return as_text(value.get("id", value.get("name")), depth + 1)
    if isinstance(value, list):
        return f"({', '.join(str(as_text(part, depth + 1)) for part in value)})"
    return None if value is None else str(value)


def records_of(entries: Any, what: str) -> list[Record]:
    """Return `entries`, which must be a list of objects."""
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise ValueError(f"the {what} should be a list of objects")
    return entries


def _attributes(record: Record) -> Attributes:
    """Return the plain values, with those that Cytoscape and others keep one level down."""
    pairs = ((key, as_text(value)) for key, value in flattened(record).items())
    return {key: text for key, text in pairs if text is not None}


def _edge(attributes: Attributes) -> Edge:
    source = attributes.pop("source" if "source" in attributes else "from", None)
    target = attributes.pop("target" if "target" in attributes else "to", None)
    return source, target, attributes


def _from_adjacency(graph: Record, nodes: list[Record]) -> list[Record]:
    rows = graph["adjacency"]
    if not isinstance(rows, list) or len(rows) != len(nodes):
        raise ValueError("the adjacency should have one list for each node")
    edges = [
        entry | {"source": as_text(node), "target": as_text(entry)}
        for node, row in zip(nodes, rows, strict=True)
        for entry in records_of(row, "neighbours")
    ]
    is_listed_twice = graph.get("directed") is False
    return [x for x in edges if not is_listed_twice or str(x["source"]) <= str(x["target"])]


def _parts(graph: Any) -> tuple[list[Attributes], list[Attributes]]:
    """Return the nodes and the edges, wherever this dialect keeps them."""
    for wrapper in ("elements", "graph"):
        if isinstance(graph, dict) and "nodes" not in graph and graph.get(wrapper):
            graph = graph[wrapper]
    if isinstance(graph, list):  # Nodes and edges together, or edges alone.
        entries = list(map(_attributes, records_of(graph, "elements")))
        is_edge = [bool(entry.keys() & {"source", "target", "from", "to"}) for entry in entries]
        if not any(is_edge):
            raise ValueError(_UNKNOWN)
        pairs = list(zip(entries, is_edge, strict=True))
        return [x for x, edge in pairs if not edge], [x for x, edge in pairs if edge]
    if not isinstance(graph, dict) or not graph.keys() & {"links", "edges", "adjacency"}:
        raise ValueError(_UNKNOWN)
    nodes = graph.get("nodes", [])
    if isinstance(nodes, dict):
        entries = records_of(list(nodes.values()), "nodes")
        nodes = [entry | {"id": node} for node, entry in zip(nodes, entries, strict=True)]
    elif isinstance(nodes, list):
        nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    nodes = records_of(nodes, "nodes")
    edges = graph.get("links", graph.get("edges"))
    edges = _from_adjacency(graph, nodes) if edges is None and "adjacency" in graph else edges
    return list(map(_attributes, nodes)), list(map(_attributes, records_of(edges, "edges")))


def _ids(records: list[Attributes]) -> Sequence[str | None]:
    """Return the nodes' ids. Without any, distinct names serve, or else positions."""
    for key in ("id", "key"):
        if any(key in record for record in records):
            return [record.get(key) for record in records]
    numbered = {str(at): record for at, record in enumerate(records)}
    return distinct_values(numbered, "name") or distinct_values(numbered, "label") or [*numbered]


def _by_id(nodes: Nodes, edges: list[Edge]) -> list[Edge]:
    """Return the edges between ids. NetworkX 1 and early D3 give positions in the list of nodes."""
    ends, ids = {end for edge in edges for end in edge[:2]}, list(nodes)
    if ends <= nodes.keys() or not all(is_count(str(end)) and int(end) < len(ids) for end in ends):
        return edges
    return [(ids[int(source)], ids[int(target)], data) for source, target, data in edges]


def read(document: Document) -> Listing:
    """Read the graph."""
    content = parsed(document.text)
    records, links = _parts(content)
    nodes = nodes_of(zip(_ids(records), records, strict=True))
    edges = _by_id(nodes, list(map(_edge, links)))
    is_cytoscape = isinstance(content, dict) and "elements" in content
    listing = from_attributes(document, nodes, edges, are_declared=bool(nodes))
    return listing._replace(title="Cytoscape JSON" if is_cytoscape else "node-link JSON")
