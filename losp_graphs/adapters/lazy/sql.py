"""A table of edges in a database as a graph: the statement that reads some nodes' edges."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

from ...checks import unweighted
from ...runtime.extras import require
from ..labels import as_integer
from ..tables.weights import number_in
from .database import Database, parameter_limit
from .keys import ADDRESSES, INTEGERS, UUIDS, fits, label_of, parameters_of
from .schema import Schema, read_schema, selectable
from .source import Ask, Provider, Reply, checked_weight

# Oracle allows no longer list, and with a longer one a planner may prefer to scan the table.
MAX_NODES_A_STATEMENT = 1000
ROWS_AT_ONCE = 256  # With thousands alive, Python's garbage collector doubles a query's time.
MAX_COUNTED_ROWS = 2000  # Each query reads so small a table whole, at about the cost of the query.


def _weight(value: Any, node: Any, other: Any, has_counts: bool) -> float:
    """Read a cell as in any table: a numeral is a number, and a missing count is 1."""
    if isinstance(value, str):
        weight = number_in(value.strip())
        value = value if weight is None else weight
    if value is not None and value == value:
        return checked_weight(value, node, other)
    if not has_counts:
        raise ValueError(
            f"the edge from {node!r} to {other!r} has no weight; fill it in, "
            f"leave out such rows in a view, or give {unweighted()}"
        )
    return 1.0


def _table(schema: Schema) -> tuple[Any, list[Any]]:
    """Return the table, and its two ends as they are to be selected."""
    rtrim = require("sqlalchemy", "sql").func.rtrim
    ends = [schema.source, schema.target]
    table = selectable(schema.schema, schema.table, [*ends, *filter(None, [schema.weight])])
    return table, [rtrim(table.c[x]) if x in schema.padded else table.c[x] for x in ends]


def _parameter(kind: str) -> str:
    """Return the name of the list of nodes. Each column gets only those that it can hold."""
    return "integers" if kind == INTEGERS else "nodes"


def _statement(schema: Schema, is_weighted: bool) -> Any:
    """Select (node, neighbour, weight) from both sides, so that each can use its index."""
    sqlalchemy, (table, ends) = require("sqlalchemy", "sql"), _table(schema)
    types = {INTEGERS: sqlalchemy.BigInteger(), UUIDS: sqlalchemy.Uuid(as_uuid=False)}
    weight = (
        table.c[schema.weight] if is_weighted and schema.weight else sqlalchemy.literal_column("1")
    )

    def side(at: int, name: str) -> Any:
        kind = schema.kinds[at]
        nodes = sqlalchemy.bindparam(_parameter(kind), type_=types.get(kind), expanding=True)
        return sqlalchemy.select(ends[at], ends[1 - at], weight).where(table.c[name].in_(nodes))

    return sqlalchemy.union_all(side(0, schema.source), side(1, schema.target))


class EdgeTable(Provider):
    """Each row is an edge, in either direction. Repeated ones add up, as in any table."""

    def __init__(self, database: Any, table: str, source: Any, target: Any, weight: Any) -> None:
        self._database = Database(database)
        self.is_for_one_thread = self._database.is_shared
        with self._database.transaction() as connection:
            translated = self._database.translated
            self._schema = read_schema(connection, table, translated, source, target, weight)
            self._count_nodes(connection)
        kind = self._schema.kinds[0]
        if kind:
            self.absence_hint = f"; the nodes of the table {table!r} are {kind}"
            if kind in (UUIDS, ADDRESSES):
                self.absence_hint += ", given as text"
            if self._schema.padded:
                self.absence_hint += ", without the spaces that pad them"

    def __repr__(self) -> str:
        _, table, source, target, weight, *_ = self._schema
        weights = f", weights from {weight}" if weight else ""
        return f"{table} in {self._database!r}; ends from {source} and {target}{weights}"

    def _count_nodes(self, connection: Any) -> None:
        """Set `node_count`, to None if the table is not small."""
        ends = require("sqlalchemy", "sql").select(*_table(self._schema)[1])
        rows = connection.execute(ends.limit(MAX_COUNTED_ROWS + 1)).all()
        nodes = set(map(label_of, chain.from_iterable(rows))) - {None}
        self.node_count = len(nodes) if len(rows) <= MAX_COUNTED_ROWS else None

    @contextmanager
    def session(self, is_weighted: bool, warnings: dict[str, str]) -> Iterator[Ask]:
        def ask(nodes: list[Any]) -> Reply:
            reply: Reply = {}
            for first in range(0, len(nodes), step):
                chunk = list(map(as_integer, nodes[first : first + step]))
                lists = {x: parameters_of([y for y in chunk if fits(y, x)], x) for x in {*kinds}}
                if not any(lists.values()):
                    continue
                sides = {_parameter(kind): own or [None] for kind, own in lists.items()}
                asked = set(chunk)
                with self._database.errors(), connection.execute(statement, sides) as found:
                    for rows in found.partitions(ROWS_AT_ONCE):
                        self._add_rows(rows, asked, reply)
            # Each node that a row has named is in that row, so the database must find it.
            for node in (node for node in nodes if node in named and node not in reply):
                warnings["lost"] = (
                    f"the table {self._schema.table!r} has the node {node!r}, but does not find it "
                    "when asked, so the answer may be wrong; cast both ends to text in a view"
                )
            named.update(*reply.values())
            return reply

        named: set[Any] = set()
        with self._database.transaction() as connection:
            if self.node_count is not None:  # A table that was large is not counted again.
                self._count_nodes(connection)
            # SQLite holds any value in any column.
            kinds = ("", "") if connection.dialect.name == "sqlite" else self._schema.kinds
            statement = _statement(self._schema._replace(kinds=kinds), is_weighted)
            step = min(MAX_NODES_A_STATEMENT, parameter_limit(connection) // 2)
            yield ask

    def _add_rows(self, rows: list[Any], asked: set[Any], reply: Reply) -> None:
        for node, other, weight in rows:
            node, other = label_of(node), label_of(other)
            # A database may take "Ada" for "ada", or "1" for 1, which are two nodes to us.
            if node in asked:
                if other is None or other == "" or other != other:
                    table = self._schema.table
                    raise ValueError(f"a row of {table!r} joins {node!r} to no other node")
                neighbours = reply.setdefault(node, {})
                own = _weight(weight, node, other, self._schema.has_counts)
                neighbours[other] = neighbours.get(other, 0.0) + own
