"""GraphML, with the labels of yEd and yFiles."""

from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from ...adapters.tables.listing import Listing
from ..attributes import (
    Attributes,
    Nodes,
    check_one_graph,
    distinct_values,
    from_attributes,
    nodes_of,
)
from ..document import Document, Match, certain_if
from ..limits import check_depth
from ..markup import children, name_of, parse, root_name

Keys = dict[str | None, Element]  # By id.
_LABEL_TAGS = ("NodeLabel", "EdgeLabel", "Label.Text", "Label")


def fit(document: Document) -> Match:
    """Look at the root element."""
    return certain_if(root_name(document.head) == "graphml")


def _keys(root: Element, domain: str) -> Keys:
    """Return the keys by id. Cytoscape uses one id for a node's key and for an edge's."""
    keys = list(children(root, "key"))
    own = [key for key in keys if key.get("for", "all") in (domain, "all")]
    return {key.get("id"): key for key in keys + own}


def _defaults(keys: Keys) -> Attributes:
    return {
        key.get("attr.name", str(key_id)): default.text or ""
        for key_id, key in keys.items()
        if key.get("for", "all") in ("edge", "all")
        for default in children(key, "default")
        if not len(default)
    }


def _drawn_label(data: Element) -> str:
    labels = (part for part in data.iter() if name_of(part) in _LABEL_TAGS)
    return next(filter(None, (x.get("Text", x.text or "").strip() for x in labels)), "")


def _attributes(element: Element, keys: Keys) -> Attributes:
    attributes: Attributes = {}
    for data in children(element, "data"):
        key_id = data.get("key", "")
        key = keys.get(key_id, data)
        if len(data):
            label = _drawn_label(data)
            if label:
                attributes.setdefault("label", label)
        else:
            attributes[key.get("attr.name", key_id)] = data.text or ""
    return attributes


def _parts(graph: Element, depth: int) -> Iterator[Element]:
    """Yield the nodes and edges of `graph`, and of the graphs inside them."""
    check_depth(depth)
    for part in graph:
        if name_of(part) in ("hyperedge", "locator"):
            raise ValueError(f"it has a <{name_of(part)}>, which is not supported")
        if name_of(part) in ("node", "edge"):
            yield part
            for inner in children(part, "graph"):
                yield from _parts(inner, depth + 1)


def _igraph_names(nodes: Nodes, keys: Keys) -> list[str] | None:
    """Return the names of nodes whose ids are n0, n1 ..., as igraph writes them."""
    if any(node != f"n{at}" for at, node in enumerate(nodes)):
        return None
    types = {key.get("attr.type") for key in keys.values() if key.get("attr.name") == "name"}
    if types and types <= {"float", "double"}:  # Then "1" is the label "1.0".
        for attributes in nodes.values():
            with suppress(KeyError, ValueError):
                attributes["name"] = str(float(attributes["name"]))
    return distinct_values(nodes, "name")


def read(document: Document) -> Listing:
    """Read the one graph. A group counts as a node."""
    root = parse(document.text, "GraphML")
    graphs = list(children(root, "graph"))
    check_one_graph(len(graphs))
    node_keys, edge_keys = _keys(root, "node"), _keys(root, "edge")
    parts = list(_parts(graphs[0], 1))
    listed, links = ([x for x in parts if name_of(x) == kind] for kind in ("node", "edge"))
    nodes = nodes_of(((x.get("id"), _attributes(x, node_keys)) for x in listed), may_repeat=True)
    edges = [(x.get("source"), x.get("target"), _attributes(x, edge_keys)) for x in links]
    labels = _igraph_names(nodes, node_keys)
    types = {
        key.get("attr.name", ""): key.get("attr.type")
        for key in edge_keys.values()
        if key.get("for") != "node"
    }
    strings = [name for name, kind in types.items() if kind == "string"]
    return from_attributes(document, nodes, edges, _defaults(edge_keys), labels, strings)
