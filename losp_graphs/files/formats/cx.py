"""NDEx's CX and CX2: a list of aspects, each of which may come in several pieces."""

import re
from collections import defaultdict

from ...adapters.tables.listing import Listing
from ..attributes import Attributes, check_one_graph, from_attributes, nodes_of
from ..document import Document, Match, certain_if
from ..json_lines import parsed
from .json_graph import Record, as_text, records_of

_FIRST_ASPECT = re.compile(
    r'\[\s*\{\s*"(?:(?:CXVersion|hasFragments)"|(?:numberVerification|metaData|nodes|edges)"\s*:\s*\[)'
)
Aspects = defaultdict[str, list[Record]]


def fit(document: Document) -> Match:
    """Look at the first aspect's name."""
    return certain_if(_FIRST_ASPECT.match(document.head))


def _plain(values: Record) -> Attributes:
    return {key: text for key, value in values.items() if (text := as_text(value)) is not None}


def _first_version(aspects: Aspects, kind: str) -> list[tuple[Attributes, Attributes]]:
    """Return each node or edge, and its attributes, which CX keeps in an aspect of their own."""
    attributes: defaultdict[str | None, Attributes] = defaultdict(dict)
    for entry in aspects[f"{kind}Attributes"]:
        owners = entry.get("po")
        if not isinstance(owners, list):
            owners = [owners]
        for owner in owners:
            attributes[as_text(owner)] |= _plain({str(entry.get("n")): entry.get("v")})
    return [
        (item, attributes[item.get("@id")] | _plain({"name": item.get("n")}))
        for item in map(_plain, aspects[f"{kind}s"])
    ]


def _second_version(aspects: Aspects, kind: str) -> list[tuple[Attributes, Attributes]]:
    """Return the same for CX2, which declares each attribute's short name and default."""
    names, defaults = {}, {}
    for group in records_of(
        [x.get(f"{kind}s", {}) for x in aspects["attributeDeclarations"]], kind
    ):
        for name, declared in zip(group, records_of([*group.values()], kind), strict=True):
            names[as_text(declared.get("a", name))], defaults[name] = name, declared.get("v")
    items = aspects[f"{kind}s"]
    values = records_of([item.get("v", {}) for item in items], "attributes")
    return [
        (
            _plain(item),
            _plain(defaults | {names.get(key, key): value for key, value in own.items()}),
        )
        for item, own in zip(items, values, strict=True)
    ]


def read(document: Document) -> Listing:
    """Read the network. Its nodes go by their ids, and also by their names."""
    pieces, aspects = records_of(parsed(document.text), "aspects"), Aspects(list)
    for name, content in (aspect for piece in pieces for aspect in piece.items()):
        if re.fullmatch("(node|edge)(s|Attributes)|attributeDeclarations|cySubNetworks", name):
            aspects[name] += records_of(content, name)
    check_one_graph(max(1, len({x.get("@id") for x in map(_plain, aspects["cySubNetworks"])})))
    is_second = any("CXVersion" in piece for piece in pieces)
    items = _second_version if is_second else _first_version
    nodes = nodes_of((x.get("id" if is_second else "@id"), y) for x, y in items(aspects, "node"))
    edges = [(edge.get("s"), edge.get("t"), values) for edge, values in items(aspects, "edge")]
    if not nodes:
        raise ValueError("the network has no nodes")
    listing = from_attributes(document, nodes, edges, are_declared=True)
    return listing._replace(title="CX2" if is_second else "CX")
