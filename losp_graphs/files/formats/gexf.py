"""GEXF, the format of Gephi, in any version."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ...adapters.tables.listing import Listing
from ..attributes import Attributes, Edge, check_one_graph, from_attributes, nodes_of
from ..document import Document, Match, certain_if
from ..limits import check_depth
from ..markup import children, name_of, parse, root_name


def fit(document: Document) -> Match:
    """Look at the root element."""
    return certain_if(root_name(document.head) == "gexf")


def _declared(graph: Element, domain: str) -> tuple[dict[str, str], Attributes]:
    """Return the attributes' titles by id, and their defaults by title."""
    titles, defaults = {}, {}
    for group in children(graph, "attributes"):
        if group.get("class") != domain:
            continue
        for attribute in children(group, "attribute"):
            key = attribute.get("id", "")
            titles[key] = "weight" if key == "weight" else attribute.get("title", key)
            for default in children(attribute, "default"):
                defaults[titles[key]] = default.text or ""
    return titles, defaults


def _values(element: Element, titles: dict[str, str]) -> list[tuple[str, str]]:
    pairs = []
    for group in children(element, "attvalues"):
        for value in children(group, "attvalue"):
            key = value.get("for", value.get("id", ""))
            pairs.append((titles.get(key, key), value.get("value", "")))
    return pairs


def _parts(parent: Element, depth: int) -> Iterator[Element]:
    """Yield the nodes and edges of a graph or a node, and of the nodes inside it."""
    check_depth(depth)
    for group in parent:
        if name_of(group) not in ("nodes", "edges"):
            continue
        for part in group:
            if name_of(part) in ("node", "edge"):
                yield part
                yield from _parts(part, depth + 1)


def read(document: Document) -> Listing:
    """Read the one graph, over all time: the weights that an edge has in turn add up."""
    graphs = list(children(parse(document.text, "GEXF"), "graph"))
    check_one_graph(len(graphs))
    node_titles, _ = _declared(graphs[0], "node")
    edge_titles, defaults = _declared(graphs[0], "edge")
    nodes = []
    edges: list[Edge] = []
    for part in _parts(graphs[0], 0):
        own = {key: part.attrib[key] for key in ("label", "weight") if key in part.attrib}
        if name_of(part) == "node":
            nodes.append((part.get("id"), dict(_values(part, node_titles)) | own))
            continue
        values = _values(part, edge_titles)
        edge = part.get("source"), part.get("target"), own | dict(values)
        spells = [value for title, value in values if title == "weight"]
        arcs = [edge]
        if len(spells) > 1 and document.weight in ("auto", "weight"):
            arcs = [(*edge[:2], {"weight": weight}) for weight in spells]
        edges += arcs * (1 + (part.get("type", graphs[0].get("defaultedgetype")) == "mutual"))
    return from_attributes(document, nodes_of(nodes), edges, defaults)
