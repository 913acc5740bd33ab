"""XML, parsed by expat with nothing fetched and nothing expanded without bound."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..checks import quoted
from .limits import MAX_ENTITY

_PROLOG = re.compile(
    r"""\s+|<\?.*?\?>|<!--.*?-->|<!(?:"[^"]*"|'[^']*'|[^>\["'])*[>\[]|\]\s*>|%\w+;""", re.S
)
_START_TAG = re.compile(r"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)(?=[\s/>])")


def root_name(head: str) -> str | None:
    """Return the name of the root element, if `head` is the start of XML."""
    at = 0
    while skipped := _PROLOG.match(head, at):
        at = skipped.end()
    tag = _START_TAG.match(head, at)
    return tag[1] if tag else None


def name_of(element: Element) -> str:
    """Return an element's name without its prefix. Files get their namespaces wrong too often."""
    return element.tag.rpartition(":")[2]


def children(element: Element, name: str) -> Iterator[Element]:
    """Yield the children that have this `name`."""
    return (child for child in element if name_of(child) == name)


def _check_entity(name: str, is_parameter: bool, value: str | None, *_: Any) -> None:
    if value is None:
        raise ValueError(
            f"the XML entity {quoted(name)} points outside the file, which is not read"
        )
    if is_parameter or "&" in value or len(value) > MAX_ENTITY:
        raise ValueError(
            f"the XML entity {quoted(name)} is past the limit: "
            f"{MAX_ENTITY} characters of plain text"
        )


def _refuse_undefined(name: str, _: bool) -> None:
    raise ValueError(f"the XML entity {quoted(name)} is not defined in the file")


def parse(text: str, root: str) -> Element:
    """Return the root element, which must be called `root`, in lower case."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler, parser.SkippedEntityHandler = _check_entity, _refuse_undefined
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise ValueError(f"not valid {root}: {error}") from None
    element = builder.close()
    if name_of(element) != root.lower():
        raise ValueError(f"the root element is {quoted(name_of(element))}, not {root.lower()!r}")
    return element
