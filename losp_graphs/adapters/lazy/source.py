"""What one query has learnt of a lazy graph, and the reader that turns it into rows."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from itertools import chain
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np

from ...checks import argument, warn
from ...core.arrays import Floats, Ints, Rows
from ..edges import NUMERIC, rule_for_weights
from ..labels import label_order, plain
from ..live import UNREAD, IncidentEdges, LiveReader, LiveSource
from ..source import Resolved

# From each node that exists to its neighbours, and from those to their checked weights.
Reply = dict[Any, dict[Any, float]]
Ask = Callable[[list[Any]], Reply]
READ_AHEAD_FROM = 2000  # Nodes. By then, to sort them at every step of a chain costs too much.
READ_AHEAD_SHARE = 8  # Past that, at most one in so many reads is of a node that is not yet needed.


class Provider(ABC):
    """A function or a table, which many queries may use at once."""

    absence_hint = ""  # What to add to the error for a seed that is not there.
    node_count: int | None = None  # If it has learnt that, at the start of its latest session.
    is_for_one_thread = False

    @abstractmethod
    def session(self, is_weighted: bool, warnings: dict[str, str]) -> AbstractContextManager[Ask]:
        """Begin one query. A warning goes into `warnings`, under a name for its kind."""


class Settings(NamedTuple):
    """All that a `LazyGraph` holds."""

    provider: Provider
    node_count: int | None
    max_reads: int | None


def checked_weight(value: Any, node: Any, other: Any) -> float:
    """Return the weight of the edge that `node` reports to `other`."""
    is_number = type(value) is float or isinstance(value, NUMERIC)
    if is_number and value == value and 0 <= value < 1e308:
        return float(value)
    edge = f"the edge between {node!r} and {other!r}"
    raise ValueError(f"the weight of {edge} is {value!r}; {rule_for_weights()}")


def refuse_whole(what: str) -> NoReturn:
    """Raise the error for something that a lazy graph cannot do."""
    raise TypeError(
        f"{what} needs the whole graph, which a LazyGraph never reads; "
        "load the graph instead, with prepare or read_graph"
    )


class LazySource(LiveSource):
    """It remembers every reply, so it serves one query, inside a `with` block."""

    def __init__(self, settings: Settings, is_weighted: bool) -> None:
        self._settings, self._is_weighted = settings, is_weighted
        self._session = ExitStack()
        self._ask: Ask | None = None
        self._asked: set[Any] = set()
        self._present: dict[Any, Any] = {}  # From each node that a reply held, to itself.
        self._links: defaultdict[Any, dict[Any, float]] = defaultdict(dict)  # In both directions.
        self.revised: list[Any] = []  # Nodes whose links changed after they had been asked for.
        self.warnings: dict[str, str] = {}
        self.is_for_one_thread = settings.provider.is_for_one_thread

    def __reduce__(self) -> tuple[Any, ...]:
        return LazySource, (self._settings, self._is_weighted)

    def __exit__(self, kind: Any, *_: Any) -> None:
        self.close()
        if kind is None:
            for warning in self.warnings.values():
                warn(warning)

    def close(self) -> None:
        """End the session, as by giving a connection back."""
        self._ask = None
        self._session.close()

    @contextmanager
    def for_one_query(self, given: list[Any], warnings: dict[str, str]) -> Iterator[Self]:
        with closing(type(self)(self._settings, self._is_weighted)) as own:
            own.ask_first(given)
            own.resolve(given)  # The graph may have changed since the nodes were checked.
            yield own
        warnings.update(own.warnings)

    def ask(self, nodes: Iterable[Any]) -> None:
        """Ask, in one call, for those of the `nodes` that have not been asked for."""
        fresh = self._fresh(nodes)
        if not fresh:
            return
        if self._ask is None:
            session = self._settings.provider.session(self._is_weighted, self.warnings)
            self._ask = self._session.enter_context(session)
        reply = self._ask(fresh)
        self._asked.update(fresh)
        for node, neighbours in reply.items():
            self._present[node] = node
            self._enter(node, neighbours)
        count = self._settings.node_count
        if count is not None and len(self._links) > count:
            self.warnings["count"] = f"node_count is {count:,}, but the graph has more nodes"

    def _fresh(self, nodes: Iterable[Any]) -> list[Any]:
        distinct = dict.fromkeys(plain(node) for node in nodes if _can_be_node(node))
        return [node for node in distinct if node not in self._asked]

    def _enter(self, node: Any, neighbours: dict[Any, float]) -> None:
        """Enter each link at both ends, and once, whether one end reports it or both do."""
        own = self._links[node]
        for other, weight in neighbours.items():
            known = own.get(other)
            if known is not None:
                if known == weight or math.isclose(known, weight):
                    continue
                self.warnings.setdefault(
                    "weights",
                    f"{node!r} and {other!r} give their edge different weights, so it has the "
                    "mean of the two; so has any other such edge",
                )
                weight = known / 2 + weight / 2
            own[other] = self._links[other][node] = weight
            if other in self._asked:
                self.revised.append(other)

    def ask_first(self, nodes: list[Any]) -> None:
        """Ask for the nodes that a query is given, which `max_reads` must leave room for."""
        fresh = self._fresh(nodes)
        if len(fresh) > self.reads_left():
            raise ValueError(
                f"{argument('max_reads', self._settings.max_reads)} is less than the "
                f"{len(self._asked) + len(fresh)} nodes that the query is given and has to read"
            )
        self.ask(fresh)

    def reads_left(self) -> float:
        """Return how many more nodes may be asked for."""
        most = self._settings.max_reads
        return math.inf if most is None else max(0, most - len(self._asked))

    def was_asked(self, key: Any) -> bool:
        """Return whether the node's links are at hand."""
        return key in self._asked

    def note_limit(self) -> None:
        """Note that a node was wanted, but left unread."""
        self.warnings["limit"] = (
            f"a query reached {argument('max_reads', self._settings.max_reads)}, and its answer is "
            "the best among the nodes that it had read; a higher limit may give a better one"
        )

    def find(self, node: Any) -> Any:
        if isinstance(node, range):  # It can be hashed, but is always meant as several nodes.
            return None
        self.ask([node])
        return self._present.get(node)

    def resolve_some(self, given: list[Any]) -> tuple[Resolved, list[Any]]:
        self.ask(given)
        return super().resolve_some(given)

    def near(self, absent: list[Any], searched: int) -> list[Any]:
        return [None] * len(absent)  # To look for them would be to ask for nodes that we made up.

    def why_absent(self, node: Any) -> str:
        return self._settings.provider.absence_hint

    def _count(self) -> int | None:
        return self._settings.node_count or self._settings.provider.node_count

    def node_count(self, limit: int) -> int:
        count = self._count()
        return limit if count is None else min(limit, max(count, len(self._links)))

    def knows_node_count(self) -> bool:
        return self._count() is not None

    def names(self, limit: int) -> list[Any]:
        return []

    def snapshot(self) -> NoReturn:
        refuse_whole("a snapshot")

    def all_keys(self) -> Iterator[Any]:
        """Yield the nodes that have been met."""
        yield from list(self._links)

    def edges_at(self, keys: list[Any]) -> IncidentEdges:
        self.ask(keys)
        rows = [self._links[key] for key in keys]
        weights = list(chain.from_iterable(row.values() for row in rows))
        return IncidentEdges(list(map(len, rows)), list(chain.from_iterable(rows)), weights)

    def order(self, keys: list[Any]) -> Ints | None:
        return label_order(keys)

    def labels(self, keys: list[Any], by_name: bool) -> list[Any]:
        return keys

    def reader(self, excluded: Sequence[Any] = ()) -> "LazyReader":
        return LazyReader(self, excluded)

    def volume_up_to(self, enough: float) -> float:
        """Read on from the nodes so far until they have `enough`, or else estimate the rest."""
        count = self._count()
        if count is None:
            return enough
        while True:
            read = [node for node in self._links if node in self._asked]
            volume = sum(
                weight
                for node in read
                for other, weight in self._links[node].items()
                if other != node
            )
            room = int(min(self.reads_left(), len(read)))
            unread = self._fresh(self._links)[:room] if volume < enough else []
            if not unread:
                return volume * max(1, count / len(read))
            self.ask(unread)


def _can_be_node(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return value is not None


class LazyReader(LiveReader):
    """It keeps to `max_reads`, and renews a row once the other end has reported more of it."""

    _source: LazySource
    _revised = 0  # How many of the source's revisions are in the rows.

    def fetch(self, nodes: Ints) -> Rows:
        super().fetch(self.within_reach(nodes))
        keys, self._revised = self._source.revised[self._revised :], len(self._source.revised)
        stale = np.unique([self._number[key] for key in keys if key in self._number]).astype(int)
        stale = stale[self._bounds[0, stale] != UNREAD]
        if len(stale):
            self._append(stale, *self._edges_at(stale))
        return super().fetch(nodes[:0])

    def within_reach(self, nodes: Ints) -> Ints:
        source, keys = self._source, self._keys
        room = source.reads_left()
        if room == math.inf:
            return nodes
        wanted = np.unique([at for at in nodes.tolist() if not source.was_asked(keys[at])])
        if len(wanted) > room:
            source.note_limit()
            # The last reads go to the nodes with the most links to those that were read.
            links = np.bincount(self._indices, minlength=len(keys))[wanted]
            wanted = wanted[np.lexsort((self._ranks[wanted], -links))[: int(room)]]
        source.ask(keys[at] for at in wanted.tolist())
        return nodes.compress([source.was_asked(keys[at]) for at in nodes.tolist()])

    def _read(self, nodes: Ints, ahead: int) -> tuple[Ints, Ints, Ints, Floats]:
        # To read ahead saves no calls, and asks for nodes that the query may never need.
        is_worth_it = self._source.reads_left() == math.inf and ahead > READ_AHEAD_FROM
        return super()._read(nodes, max(READ_AHEAD_FROM, ahead // READ_AHEAD_SHARE) * is_worth_it)

    def volume_up_to(self, enough: float) -> float:
        return self._source.volume_up_to(enough * self._unit) / self._unit
