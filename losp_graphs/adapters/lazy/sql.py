"""A table of edges in a database as a graph: the statement that reads some nodes' edges."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import Any
from uuid import UUID

from ...runtime.extras import require
from ..labels import as_integer, is_integer
from ..tables.fields import TRUTHS, is_missing
from .database import Database, parameter_limit
from .schema import Schema, read_schema, selectable
from .source import Ask, Provider, Reply, checked_weight

# Oracle allows no longer list, and with a longer one a planner may prefer to scan the table.
MAX_NODES_A_STATEMENT = 1000
ROWS_AT_ONCE = 256  # With thousands alive, Python's garbage collector doubles a query's time.
_UUID = re.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def _label(value: Any) -> Any:
    """Return a cell as a node: whole numbers are ints, and UUIDs are text."""
    if type(value) is int or type(value) is str:
        return value
    if isinstance(value := as_integer(value), Decimal):
        return float(value)
    return str(value) if isinstance(value, UUID) else value


def _weight(value: Any, node: Any, other: Any) -> float:
    """Read a cell as in any table: a numeral is a number, and a missing weight is 1."""
    if isinstance(value, str):
        text = value.strip().lower()
        value = None if is_missing(text) else TRUTHS.get(text, value)
        with suppress(ValueError, TypeError):
            value = float(value)
    return 1.0 if value is None or value != value else checked_weight(value, node, other)


def _fits(node: Any, kind: str) -> bool:
    """Return whether a column of this kind could hold `node`. If not, to ask is an error."""
    if isinstance(node, str):
        is_text = kind != "integers" and not _UNSTORABLE.search(node)
        return bool(_UUID.fullmatch(node)) if kind == "UUIDs" else is_text
    if is_integer(node):
        return kind in ("integers", "") and -(2**63) <= node < 2**63
    return kind == "" and isinstance(node, float | bytes)


def _statement(schema: Schema, is_weighted: bool) -> Any:
    """Select (node, neighbour, weight) from both sides, so that each can use its index."""
    sqlalchemy = require("sqlalchemy", "sql")
    weights = [schema.weight] if is_weighted and schema.weight else []
    table = selectable(schema.schema, schema.table, [schema.source, schema.target, *weights])
    types = {"integers": sqlalchemy.BigInteger(), "UUIDs": sqlalchemy.Uuid(as_uuid=False)}
    nodes = sqlalchemy.bindparam("nodes", type_=types.get(schema.kind), expanding=True)
    source, target = table.c[schema.source], table.c[schema.target]
    weight = table.c[weights[0]] if weights else sqlalchemy.null()
    return sqlalchemy.union_all(
        sqlalchemy.select(source, target, weight).where(source.in_(nodes)),
        sqlalchemy.select(target, source, weight).where(target.in_(nodes)),
    )


class EdgeTable(Provider):
    """Each row is an edge, in either direction. Repeated ones add up, as in any table."""

    def __init__(self, database: Any, table: str, source: Any, target: Any, weight: Any) -> None:
        self._database = Database(database)
        with self._database.transaction() as connection:
            self._schema = read_schema(connection, table, source, target, weight)
        if self._schema.kind:
            kind = self._schema.kind.replace("UUIDs", "UUIDs, given as text")
            self.absence_hint = f"; the nodes of the table {table!r} are {kind}"

    def __repr__(self) -> str:
        _, table, source, target, weight, _ = self._schema
        weights = f", weights from {weight}" if weight else ""
        return f"{table} in {self._database!r}; ends from {source} and {target}{weights}"

    @contextmanager
    def session(self, is_weighted: bool, warnings: dict[str, str]) -> Iterator[Ask]:
        def ask(nodes: list[Any]) -> Reply:
            labels = [label for label in map(_label, nodes) if _fits(label, kind)]
            reply: Reply = {}
            for first in range(0, len(labels), step):
                chunk = labels[first : first + step]
                asked = set(chunk)
                with (
                    self._database.errors(),
                    connection.execute(statement, {"nodes": chunk}) as found,
                ):
                    for rows in found.partitions(ROWS_AT_ONCE):
                        self._add_rows(rows, asked, reply)
            return reply

        with self._database.transaction() as connection:
            # SQLite holds any value in any column.
            kind = "" if connection.dialect.name == "sqlite" else self._schema.kind
            statement = _statement(self._schema._replace(kind=kind), is_weighted)
            step = min(MAX_NODES_A_STATEMENT, parameter_limit(connection) // 2)
            yield ask

    def _add_rows(self, rows: list[Any], asked: set[Any], reply: Reply) -> None:
        for node, other, weight in rows:
            node, other = _label(node), _label(other)
            # A database may take "Ada" for "ada", or "1" for 1, which are two nodes to us.
            if node in asked:
                if other is None or other == "" or other != other:
                    table = self._schema.table
                    raise ValueError(f"a row of {table!r} joins {node!r} to no other node")
                neighbours = reply.setdefault(node, {})
                neighbours[other] = neighbours.get(other, 0.0) + _weight(weight, node, other)
