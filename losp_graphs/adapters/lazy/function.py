"""A caller's function as a graph: what it replies is checked here."""

import reprlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from typing import Any

from ...runtime.extras import is_frame
from ..labels import plain
from ..source import is_collection
from ..tables.names import weight_columns
from .source import Ask, Provider, Reply, checked_weight


def _neighbours(node: Any, given: Any) -> dict[Any, float]:
    """Return the distinct neighbours that are `given` for `node`, each with a weight of 1."""
    if not is_collection(given) or is_frame(given):
        raise TypeError(
            f"the neighbours of {node!r} must be an iterable of nodes, or a mapping from them "
            f"to weights, not {reprlib.repr(given)}"
        )
    neighbours = {}
    for other in map(plain, given):
        try:
            neighbours[other] = 1.0
        except TypeError:
            raise TypeError(
                f"the neighbours of {node!r} hold {reprlib.repr(other)}, which cannot be hashed, "
                "and so is no node"
            ) from None
        if other is None or other != other:
            raise ValueError(f"the neighbours of {node!r} hold {other!r}, which is no node")
    return neighbours


def _weight(value: Any, node: Any, other: Any, warnings: dict[str, str]) -> float:
    """Return the weight in `value`, which may be a dict of attributes, as NetworkX has."""
    if isinstance(value, Mapping) and not any(isinstance(x, Mapping) for x in value.values()):
        names = [] if "weight" in value else list(map(str, value))
        if names and weight_columns(names):
            warnings["attribute"] = (
                f"edges with the attributes {names} weigh 1, as none is called 'weight'; "
                "map each neighbour to its weight, or pass weight=None"
            )
        value = value.get("weight", 1.0)
    return checked_weight(value, node, other)


def _check_absent(absent: list[Any], reply: Mapping[Any, Any], pairs: dict[Any, Any]) -> None:
    """Refuse a reply that lacks nodes because of a misunderstanding."""
    for node in absent:
        if node in pairs:
            raise ValueError(
                f"the neighbours of {pairs[node]!r} hold {node!r}, which is no node; "
                "to give weights, return a mapping such as dict(pairs)"
            )
        if not isinstance(node, str) and str(node) in reply:
            raise ValueError(
                f"neighbors was asked for {node!r}, but its reply has the text {str(node)!r}; "
                "the keys must be the nodes as they were given"
            )


def _is_like_weighted_pair(value: Any) -> bool:
    return type(value) is tuple and len(value) == 2 and isinstance(value[1], Real)


class Function(Provider):
    """The function takes a list of nodes, and returns a mapping from those that exist."""

    def __init__(self, neighbors: Callable[[list[Any]], Any]) -> None:
        self._neighbors = neighbors

    def __repr__(self) -> str:
        # The repr of a partial or a method would show its arguments, which may hold a password.
        return str(getattr(self._neighbors, "__name__", type(self._neighbors).__name__))

    @contextmanager
    def session(self, is_weighted: bool, warnings: dict[str, str]) -> Iterator[Ask]:
        pairs: dict[Any, Any] = {}  # Neighbours that may be (node, weight), and who listed each.

        def ask(nodes: list[Any]) -> Reply:
            reply = self._neighbors(list(nodes))
            if not isinstance(reply, Mapping):
                raise TypeError(
                    "neighbors must return a mapping from nodes to their neighbours, "
                    f"but for {reprlib.repr(nodes)} it returned a {type(reply).__name__}"
                )
            _check_absent([node for node in nodes if node not in reply], reply, pairs)
            given = {node: reply[node] for node in nodes if node in reply}
            rows = {node: _neighbours(node, others) for node, others in given.items()}
            for node, others in given.items():
                if not isinstance(others, Mapping):
                    listed = () if type(node) is tuple else rows[node]
                    pairs.update(dict.fromkeys(filter(_is_like_weighted_pair, listed), node))
                elif is_weighted:
                    rows[node] = {
                        plain(other): _weight(value, node, other, warnings)
                        for other, value in others.items()
                    }
            return rows

        yield ask
