"""From nodes and edges with attributes, as GraphML, GEXF, GML, JSON and DOT have, to a listing."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from ..adapters.tables.column import Column
from ..adapters.tables.edge_table import layers_in
from ..adapters.tables.fields import SAMPLE_ROWS, Row, is_missing
from ..adapters.tables.labels import distinct_aliases, typed_labels
from ..adapters.tables.listing import Listing, edge_name
from ..adapters.tables.meaning import weight_by_name
from ..adapters.tables.names import find_column, plain_name
from ..adapters.tables.weights import WeightReader
from ..checks import argument, quoted, unweighted
from ..core.arrays import Floats
from .document import Document

Attributes = dict[str, str]
Nodes = dict[str, Attributes]  # By id.
Edge = tuple[Any, Any, Attributes]  # An end is a node's id, or None if the file lacks it.
NAME_ATTRIBUTES = ("displayname", "name", "label", "sharedname")  # Plain, the likeliest first.


def nodes_of(listed: Iterable[tuple[str | None, Attributes]], may_repeat: bool = False) -> Nodes:
    """Return the nodes by their ids, which each must have."""
    nodes: Nodes = {}
    for node, attributes in listed:
        if node is None:
            raise ValueError(f"node number {len(nodes) + 1} has no id")
        if node in nodes and not may_repeat:
            raise ValueError(f"two nodes have the id {quoted(node)}")
        nodes.setdefault(node, {}).update(attributes)
    return nodes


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
    document: Document, edges: list[Edge], defaults: Mapping[str, str], strings: Collection[str]
) -> tuple[str, Floats | None, str]:
    """Return the attribute that holds the weights, its values, and any doubt."""
    cells: dict[str, Row] = {}
    for name, value in chain(defaults.items(), (x for *_, data in edges for x in data.items())):
        column, value = cells.setdefault(name, []), value.strip()
        if len(column) < SAMPLE_ROWS and not is_missing(value):
            column.append(value)
    names, at, warning = sorted(cells), None, ""
    if document.weight == "auto":
        columns = {at: cells[name] for at, name in enumerate(names)}
        at, warning = weight_by_name(
            names, {at: x for at, x in columns.items() if names[at] not in strings}
        )
        text = weight_by_name(names, columns)[0] if at is None else None
        if text is not None:
            warning = f"{names[text]!r} is declared as text, so every edge weighs 1; "
            warning += f"give {argument('weight', names[text])} to use it, "
            warning += f"or {unweighted()} to ignore it"
    elif document.weight is not None:
        at = find_column("weight", str(document.weight), names, len(names))
    if at is None:
        return "", None, warning
    name, default = names[at], defaults.get(names[at], "1")
    reader = WeightReader(document.reading.decimal, lambda at: edge_name(*edges[at][:2]))
    texts = ["1" if u == v else data.get(name, "").strip() or default for u, v, data in edges]
    reader.add(texts, range(len(texts)))
    return name, reader.values(), warning


def from_attributes(
    document: Document,
    nodes: Nodes,
    edges: list[Edge],
    defaults: Mapping[str, str] = {},
    labels: list[str] | None = None,
    strings: Collection[str] = (),
    are_declared: bool = False,
) -> Listing:
    """Return the listing. Without other `labels` the ids serve.

    `strings` are the edges' attributes that the file declares as text. Unless all the nodes
    `are_declared`, an edge may add one.
    """
    for number, edge in enumerate(edges, 1):
        for role, end in (("source", edge[0]), ("target", edge[1])):
            if end is None:
                raise ValueError(f"edge number {number} has no {role}")
            if are_declared and end not in nodes:
                raise ValueError(f"{edge_name(*edge[:2])}: no node has the id {quoted(end)}")
    position = {node: at for at, node in enumerate(nodes)}
    ends = [position.setdefault(end, len(position)) for edge in edges for end in edge[:2]]
    texts = labels if labels and len(labels) == len(position) else list(position)
    typed, (attribute, names) = typed_labels(texts), _names(nodes, texts)
    layers = None
    if document.wanted.layer is not None:
        known = sorted({name for *_, data in edges for name in data})
        name = known[find_column("layer", str(document.wanted.layer), known, len(known))]
        cells = [data.get(name, defaults.get(name, "")) for *_, data in edges]
        reading = document.reading._replace(missing=())
        column = Column(
            name,
            np.array(cells, object),
            lambda at: edge_name(*edges[at][:2]),
            reading,
            is_text=True,
        )
        layers = layers_in(column)
        edges = [(u, v, {k: x for k, x in data.items() if k != name}) for u, v, data in edges]
    weight_name, weights, warning = _weights(document, edges, defaults, strings)
    return Listing(
        typed,
        np.array(ends[::2], np.int64),
        np.array(ends[1::2], np.int64),
        weights,
        aliases=distinct_aliases(typed, names) if names else {},
        layers=layers,
        weight_name=weight_name,
        warnings=(warning,) if warning else (),
        notes=[f"names from {attribute}"] if names else [],
    )
