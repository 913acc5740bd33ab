"""What the stages need from a graph, whichever library holds it."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import networkx as nx
import numpy as np

from ..core.arrays import Ints, Rows
from .labels import is_integer

if TYPE_CHECKING:
    from .snapshot import Snapshot


class NoSuchNodeError(nx.NodeNotFound, ValueError, IndexError):  # type: ignore[misc]
    """A node is not in the graph. Each host library's usual `except` catches it."""


class Resolved(NamedTuple):
    """Distinct nodes, as a source's own keys, and whether igraph names were given."""

    keys: list[Any]
    by_name: bool


class Reader(Protocol):
    """One query's access to a graph, in which each node has a number that it keeps."""

    def numbers(self, keys: list[Any]) -> Ints:
        """Return the numbers of these nodes, in the order that breaks ties."""

    def fetch(self, nodes: Ints) -> Rows:
        """Return rows that include those of `nodes`."""

    def labels(self, nodes: Ints, by_name: bool) -> list[Any]:
        """Return the nodes as the caller knows them."""

    def node_count(self, limit: int) -> int:
        """Return the graph's number of nodes, or `limit` if that is less."""

    def volume_up_to(self, enough: float) -> float:
        """Return the graph's volume, or any part of it that reaches `enough`."""


class Source(ABC):
    """A graph that can be queried."""

    @abstractmethod
    def reader(self) -> Reader:
        """Return a reader for one query."""

    @abstractmethod
    def snapshot(self) -> "Snapshot":
        """Return a snapshot of the whole graph."""

    @abstractmethod
    def find(self, node: Any) -> Any:
        """Return the key of `node`, or None if the graph has no such node."""

    @abstractmethod
    def node_count(self, limit: int) -> int:
        """Return the number of nodes, or `limit` if that is less."""

    def has_names(self) -> bool:
        """Return whether strings are second names for numbered nodes."""
        return False

    def why_absent(self, node: Any) -> str:
        """Return a hint on a node that was not found."""
        twin: Any = str(node) if is_integer(node) else None
        if (isinstance(node, str) and node.strip().removeprefix("-").isdecimal()) or (
            isinstance(node, float) and node.is_integer()
        ):
            twin = int(node)
        if twin is not None and self.find(twin) is not None:
            return f"; did you mean the {type(twin).__name__} {twin!r}?"
        return ""

    def lookup(self, node: Any) -> Any:
        """Return what `find` does, or None for a value that cannot be a node."""
        try:
            hash(node)
        except TypeError:
            return None
        return self.find(node)

    def resolve(self, seeds: Any, role: str = "seed") -> Resolved:
        """Resolve one node or an iterable of nodes."""
        if type(seeds) is list:
            given = seeds
        elif isinstance(seeds, np.ndarray):
            given = np.atleast_1d(seeds).tolist()
        elif not is_collection(seeds) or self.lookup(seeds) is not None:
            given = [seeds]
        else:
            given = list(seeds)
        if not given:
            raise ValueError(f"no {role}s were given; at least one node is needed")
        keys = dict.fromkeys(map(self.lookup, given))
        if None in keys:
            absent = next(node for node in given if self.lookup(node) is None)
            message = f"{role} {absent!r} is not in the graph{self.why_absent(absent)}"
            if isinstance(seeds, tuple):
                message += f" (nor is {seeds!r} itself a node)"
            raise NoSuchNodeError(message)
        by_name = self.has_names() and all(isinstance(node, str) for node in given)
        return Resolved(list(keys), by_name)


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
    return "igraph" in sys.modules and isinstance(node, sys.modules["igraph"].Vertex)


def index_hint(node: Any, count: int) -> str:
    """Explain why `node` is not one of `count` numbered nodes."""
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
