"""From nodes and edges with attributes, as GraphML, GEXF, GML, JSON and DOT have, to a listing."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from ..adapters.columns import plain_name, weight_column
from ..checks import quoted, quoted_list, suggestion
from ..core.arrays import Floats
from .document import Document
from .labels import distinct_aliases, typed_labels
from .listing import Listing, edge_name
from .weights import WeightReader

Attributes = dict[str, str]
Nodes = dict[str, Attributes]  # By id.
Edge = tuple[str, str, Attributes]
NAME_ATTRIBUTES = ("displayname", "name", "label", "sharedname")  # Plain, the likeliest first.


def checked_edge(
    source: str | None, target: str | None, attributes: Attributes, number: int
) -> Edge:
    """Return the file's edge with this `number`, which must have both its ends."""
    if source is None or target is None:
        raise ValueError(f"edge number {number} has no {'source' if source is None else 'target'}")
    return source, target, attributes


def checked_id(node: str | None, number: int) -> str:
    """Return the id of the file's node with this `number`, which must have one."""
    if node is None:
        raise ValueError(f"node number {number} has no id")
    return node


def add_node(nodes: Nodes, node: str | None, attributes: Attributes) -> None:
    """Add a node whose id must be new."""
    if (node := checked_id(node, len(nodes) + 1)) in nodes:
        raise ValueError(f"two nodes have the id {quoted(node)}")
    nodes[node] = attributes


def check_declared(nodes: Nodes, edges: list[Edge]) -> None:
    """Refuse an edge to a node that the file does not list."""
    for source, target, _ in edges:
        for end in (source, target):
            if end not in nodes:
                raise ValueError(f"{edge_name(source, target)}: no node has the id {quoted(end)}")


def check_one_graph(count: int) -> None:
    """Refuse a file that holds no graph, or several."""
    if count != 1:
        advice = "; save the one that you want in a file of its own" if count else ""
        raise ValueError(f"the file holds {'several graphs' if count else 'no graph'}{advice}")


def distinct_values(nodes: Nodes, attribute: str) -> list[str] | None:
    """Return each node's value of `attribute`, if each has its own."""
    values = [attributes[attribute] for attributes in nodes.values() if attribute in attributes]
    return values if len(set(values)) == len(nodes) else None


def _names(nodes: Nodes, labels: list[str]) -> tuple[str, dict[int, str]]:
    """Return the attribute that names the most nodes otherwise than `labels`, and its values."""
    found: dict[str, dict[int, str]] = {}
    for at, attributes in enumerate(nodes.values()):
        for key, value in attributes.items():
            if value.strip():
                found.setdefault(key, {})[at] = value
    keys = [key for name in NAME_ATTRIBUTES for key in found if plain_name(key) == name]

    def usable(key: str) -> int:
        counts = Counter(found[key].values())
        is_new = any(name != labels[at] for at, name in found[key].items())
        return is_new * list(counts.values()).count(1)

    best = max(keys, key=usable, default="")
    if not (best and usable(best)):
        return "", {}
    return best, {at: " ".join(name.split()) for at, name in found[best].items()}


def _weights(
    document: Document, edges: list[Edge], defaults: Mapping[str, str]
) -> tuple[str, Floats | None]:
    """Return the attribute that holds the weights, and its values."""
    known = sorted({name for *_, attributes in edges for name in attributes} | {*defaults})
    name = document.weight
    if name == "auto":
        name = None if (at := weight_column(known)) is None else known[at]
    if name is None:
        return "", None
    if not isinstance(name, str) or name not in known:
        others = f"{quoted_list(known, 12)}{suggestion(name, known)}"
        raise ValueError(f"no edge has the attribute {name!r}; there are {others}")
    default = defaults.get(name, "1")
    reader = WeightReader(document.decimal, lambda at: edge_name(*edges[at][:2]))
    texts = ["1" if u == v else data.get(name, "").strip() or default for u, v, data in edges]
    reader.add(texts, range(len(texts)))
    return name, reader.values()


def from_attributes(
    document: Document,
    nodes: Nodes,
    edges: list[Edge],
    defaults: Mapping[str, str] = {},
    labels: list[str] | None = None,
) -> Listing:
    """Return the listing. Without other `labels` the ids serve, and an edge may add a node."""
    position = {node: at for at, node in enumerate(nodes)}
    ends = [position.setdefault(end, len(position)) for edge in edges for end in edge[:2]]
    texts = labels if labels and len(labels) == len(position) else list(position)
    typed, (attribute, names) = typed_labels(texts), _names(nodes, texts)
    weight_name, weights = _weights(document, edges, defaults)
    return Listing(
        typed,
        np.array(ends[::2], np.int64),
        np.array(ends[1::2], np.int64),
        weights,
        aliases=distinct_aliases(typed, names) if names else {},
        weight_name=weight_name,
        notes=[f"names from {attribute}"] if names else [],
    )
