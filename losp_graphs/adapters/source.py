"""What the stages need from a graph, whichever library holds it."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any, NamedTuple, Protocol, Self

import networkx as nx
import numpy as np

from ..core.arrays import Ints, Rows
from ..runtime.extras import is_frame, is_instance
from .labels import is_integer
from .layers import Layers
from .spelling import near_labels

MAX_LISTED = 8  # Absent nodes that a message lists.
MAX_SEARCHED = 50_000  # Labels, for one that is near an absent node.


class NoSuchNodeError(nx.NodeNotFound, ValueError, IndexError):  # type: ignore[misc]
    """A node is not in the graph. Each host library's usual `except` catches it."""


class Resolved(NamedTuple):
    """Distinct nodes, as a source's own keys, and whether names were given."""

    keys: list[Any]
    by_name: bool


class Reader(Protocol):
    """One query's access to a graph, in which each node has a number that it keeps."""

    def numbers(self, keys: list[Any]) -> Ints:
        """Return the numbers of these nodes, in the order that breaks ties."""

    def keys(self, nodes: Ints) -> list[Any]:
        """Return the keys of the nodes with these numbers."""

    def fetch(self, nodes: Ints) -> Rows:
        """Return rows that include those of `nodes`."""

    def within_reach(self, nodes: Ints) -> Ints:
        """Return those of `nodes` whose rows can be fetched: all, unless reads are limited."""

    def labels(self, nodes: Ints, by_name: bool) -> list[Any]:
        """Return the nodes as the caller knows them."""

    def node_count(self, limit: int) -> int:
        """Return the graph's number of nodes, or `limit` if that is less."""

    def volume_up_to(self, enough: float) -> float:
        """Return the graph's volume, or any part of it that reaches `enough`."""


class SourceBase(ABC):
    """What a snapshot and a live graph share: finding the nodes that a caller names."""

    layer_rows: Layers | None = None  # Only a prepared graph may have them.
    is_for_one_thread = False  # Whether a batch must run in the caller's thread.

    def __enter__(self) -> Self:
        """Begin a call. Only a lazy graph holds anything, such as a connection, until its end."""
        return self

    def __exit__(self, kind: Any, *_: Any) -> None:
        return None

    @contextmanager
    def for_one_query(self, given: list[Any], warnings: dict[str, str]) -> Iterator[Self]:
        """Give the source for one query of a batch, which adds its `warnings` by their kind."""
        yield self

    @abstractmethod
    def reader(self, excluded: Sequence[Any] = ()) -> Reader:
        """Return a reader for one query, whose rows bar the nodes with the `excluded` keys."""

    @abstractmethod
    def find(self, node: Any) -> Any:
        """Return the key of `node`, or None if the graph has no such node."""

    @abstractmethod
    def node_count(self, limit: int) -> int:
        """Return the number of nodes, or `limit` if that is less."""

    @abstractmethod
    def names(self, limit: int) -> list[Any]:
        """Return the labels, or else igraph's names, of up to `limit` nodes."""

    def knows_node_count(self) -> bool:
        """Return whether `node_count` is true. Otherwise it always returns its limit."""
        return True

    def has_names(self) -> bool:
        """Return whether strings are second names for numbered nodes."""
        return False

    def near(self, absent: list[Any], searched: int) -> list[Any]:
        """Return the label, or None, that each node may stand for, among so many `searched`."""
        return near_labels(absent, self.find, lambda: self.names(searched))

    def why_absent(self, node: Any) -> str:
        """Return a hint on a node that was not found, and has no near label."""
        return ""

    def labels_of(self, keys: list[Any], by_name: bool) -> list[Any]:
        """Return the nodes with these keys as the caller knows them, in the order of ties."""
        graph = self.reader()
        return graph.labels(graph.numbers(keys), by_name)

    def lookup(self, node: Any) -> Any:
        """Return what `find` does, or None for a value that cannot be a node."""
        try:
            hash(node)
        except TypeError:
            return None
        return self.find(node)

    def __contains__(self, node: Any) -> bool:
        return self.lookup(node) is not None

    def lookup_as(self, node: Any, by_name: bool) -> Any:
        """Return what `lookup` does. If `node` is one node's id and another's name, choose."""
        return self.lookup(node)

    def listed(self, nodes: Any, role: str) -> list[Any]:
        """Return one node, or an iterable of nodes, as a list. A mask is an error."""
        if type(nodes) is list:
            given = nodes
        elif isinstance(nodes, np.ndarray) or is_instance(
            nodes, "pyarrow", "Array", "ChunkedArray"
        ):
            given = np.atleast_1d(nodes).tolist()
        elif not is_collection(nodes) or self.lookup(nodes) is not None:
            given = [nodes]
        else:
            check_not_a_table(nodes, f"{role}s")
            given = list(nodes)
        if self._is_mask(given) or (
            isinstance(nodes, dict) and any(x is False for x in nodes.values())
        ):
            raise ValueError(
                f"the {role}s are booleans, or a 0 or 1 for each node, and not nodes; convert a "
                "mask with numpy.flatnonzero(mask) for positions, "
                "or with [node for node, is_in in zip(G, mask) if is_in]"
            )
        return given

    def _is_mask(self, given: list[Any]) -> bool:
        if given and all(map(_is_boolean, given)):
            keys = [key for key in map(self.lookup, (False, True)) if key is not None]
            return not (keys and any(map(_is_boolean, self.labels_of(keys, False))))
        are_bits = len(given) > 2 and all(isinstance(x, Real) and x in (0, 1) for x in given)
        return are_bits and self.node_count(len(given) + 1) == len(given)

    def resolve_some(self, given: list[Any]) -> tuple[Resolved, list[Any]]:
        """Resolve those of the `given` nodes that are in the graph, and list the others."""
        keys, absent = dict.fromkeys(map(self.lookup, given)), []
        if None in keys:
            del keys[None]
            absent = [node for node in given if self.lookup(node) is None]
            given = [node for node in given if self.lookup(node) is not None]
        by_name = self.has_names() and all(isinstance(node, str) for node in given)
        return Resolved(list(keys), by_name), absent

    def resolve(self, nodes: Any, role: str = "seed") -> Resolved:
        """Resolve one node or an iterable of nodes, which must all be in the graph."""
        found, absent = self.resolve_some(self.listed(nodes, role))
        if absent:
            raise self.absence(absent, nodes, role, "")
        if not found.keys:
            raise ValueError(f"no {role}s were given; at least one node is needed")
        return found

    def absence(
        self, absent: list[Any], given: Any, role: str, advice: str, searched: int = MAX_SEARCHED
    ) -> NoSuchNodeError:
        """Return the error for the `absent` nodes among those `given`."""
        absent = list({repr(node): node for node in absent}.values())
        near = self.near(absent[:MAX_LISTED], searched)
        if len(absent) == 1:
            message = f"{role} {absent[0]!r} is not in the graph{_did_you_mean(absent[0], near[0])}"
        else:
            pairs = zip(absent, near, strict=False)
            named = [f"{a!r}" if b is None else f"{a!r} (did you mean {b!r}?)" for a, b in pairs]
            more = f" and {len(absent) - MAX_LISTED} more" if len(absent) > MAX_LISTED else ""
            message = f"{len(absent)} {role}s are not in the graph: {', '.join(named)}{more}"
        if near[0] is None:
            message += self.why_absent(absent[0])
        if isinstance(given, tuple):
            message += f" (nor is {reprlib.repr(given)} itself a node)"
        return NoSuchNodeError(message + advice)


def _did_you_mean(node: Any, near: Any) -> str:
    if near is None:
        return ""
    is_alike = isinstance(near, str) and isinstance(node, str)
    return f"; did you mean {'' if is_alike else f'the {type(near).__name__} '}{near!r}?"


def _is_boolean(value: Any) -> bool:
    return isinstance(value, bool | np.bool_)


def check_not_a_table(given: Any, what: str) -> None:
    """Refuse a frame or a dict of lists, which would be taken for its header or its keys."""
    if is_frame(given):
        raise TypeError(f"the {what} are a table; give one of its columns, or a list of its rows")
    if isinstance(given, dict) and any(
        is_collection(x) and not isinstance(x, Mapping) for x in given.values()
    ):
        raise TypeError(
            f"the {what} are a dict of collections; give its values() to losp_communities, "
            "or its keys as a list"
        )


def is_collection(value: Any) -> bool:
    """Return whether `value` can be iterated, and is neither text nor a vertex."""
    if isinstance(value, str | bytes) or is_vertex(value):
        return False
    try:
        iter(value)  # Unlike `Iterable`, this knows igraph's sequences.
    except TypeError:
        return False
    return True


def is_vertex(node: Any) -> bool:
    """Return whether `node` is an `igraph.Vertex`, without importing igraph."""
    return is_instance(node, "igraph", "Vertex")


def index_hint(node: Any, count: int) -> str:
    """Explain why `node` is not one of `count` numbered nodes."""
    if is_vertex(node):
        return "; it is a vertex of another graph"
    if is_integer(node) and count:
        return f"; an int is an index, from 0 to {count - 1}"
    return ""


def ambiguous_name(name: Any, indices: Iterable[int]) -> ValueError:
    """Return the error for a name that several igraph vertices share."""
    first, second = sorted(indices)[:2]
    return ValueError(
        f"the vertex name {name!r} is ambiguous: vertices {first} and {second} both "
        "have it; give the seeds as indices, or make the names unique"
    )


def check_distinct(names: list[Any], indices: list[int]) -> list[Any]:
    """Return `names`, unless a set of them would merge two vertices."""
    if len(set(names)) < len(names):
        seen: dict[Any, int] = {}
        for name, index in zip(names, indices, strict=True):
            if seen.setdefault(name, index) != index:
                raise ambiguous_name(name, [seen[name], index])
    return names
