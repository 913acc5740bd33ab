"""The format of the multinet library: sections of actors, layers and edges."""

import re
from collections import defaultdict

from ...adapters.tables.fields import Row
from ...adapters.tables.listing import Listing
from ...checks import quoted_list
from ..attributes import Attributes, from_attributes
from ..document import Document, Match
from ..rows import fields_of
from ..text import content_lines

_SECTION = re.compile(r"(?m)^#(TYPE|LAYERS|ACTORS|(ACTOR|NODE|VERTEX|EDGE) ATTRIBUTES)\b")
_LAYER = "\0layer"  # No attribute of a file has this name.


def fit(document: Document) -> Match:
    """Look for the titles of its sections. A file of edges alone needs none."""
    has_sections = _SECTION.search(document.head) and re.search(r"(?m)^#EDGES\s*$", document.text)
    return Match.CERTAIN if has_sections else Match.POSSIBLE


def _sections(text: str) -> dict[str, list[tuple[int, Row]]]:
    sections: dict[str, list[tuple[int, Row]]] = defaultdict(list)
    title = "EDGES"
    for number, line in content_lines(text, "--"):
        if line.startswith("#"):
            title, *rest = re.split(r"(?<=^TYPE)\s+", line[1:].strip().upper())
            sections[title] += [(number, rest)] * len(rest)
        else:
            sections[title].append((number, fields_of(line, ",", number)))
    return sections


def read(document: Document) -> Listing:
    """Read the actors, and the edges with their layers. An edge that comes again is the same."""
    sections = _sections(document.text)
    is_multilayer = any(row[0].upper() == "MULTILAYER" for _, row in sections["TYPE"])
    directed = {row[0] for _, row in sections["LAYERS"] if "DIRECTED" in map(str.upper, row[1:])}
    declared = [row for _, row in sections["EDGE ATTRIBUTES"]]
    edges: dict[tuple[str, str, str], Attributes] = {}
    for number, row in sections["EDGES"]:
        if len(row) < 3 + is_multilayer or not all(row[: 3 + is_multilayer]):
            raise ValueError(f"line {number} is not two actors with a layer: {quoted_list(row)}")
        tail, head, layer, *values = row
        if is_multilayer:  # Each actor is followed by its layer.
            head, layer = row[2], "-".join(sorted({row[1], values.pop(0)}))
        # The attributes of the edge's own layer come first, and then those of all layers.
        names = [x[-2] for x in declared if len(x) > 2 and "-".join(sorted({*x[:-2]})) == layer]
        names += [x[0] for x in declared if len(x) == 2]
        ends = (tail, head) if layer in directed or tail < head else (head, tail)
        edges[(*ends, layer)] = dict(zip(names, values, strict=False)) | {_LAYER: layer}
    listed = [row[0] for title in ("ACTORS", "VERTICES", "NODES") for _, row in sections[title]]
    return from_attributes(
        document.wanting(layer=_LAYER),
        {actor: {} for actor in listed},
        [(tail, head, values) for (tail, head, _), values in edges.items()],
    )
