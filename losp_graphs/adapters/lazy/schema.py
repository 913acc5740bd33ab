"""A table of edges in a database: which columns it has, and whether they are indexed."""

import re
from typing import Any, NamedTuple

import numpy as np

from ...checks import quoted_list, suggestion, warn
from ...runtime.extras import require
from ..tables.fields import SAMPLE_ROWS, is_zero
from ..tables.frames import Frame, sample_of
from ..tables.plausibility import check_plausible
from ..tables.resolver import choose_columns, uncertain_ends

_HAVE_INDEXES = ("sqlite", "postgresql", "mysql", "mariadb", "mssql", "oracle")


class Schema(NamedTuple):
    """The names that the statements need, as the database spells them."""

    schema: str | None
    table: str
    source: str
    target: str
    weight: str | None
    kind: str  # Of the nodes: "integers", "text", "UUIDs", or "" if it is not declared.


def selectable(schema: str | None, table: str, names: list[str]) -> Any:
    """Return the table for a statement. Its columns have no types, so values come as they are."""
    sqlalchemy = require("sqlalchemy", "sql")
    return sqlalchemy.table(table, *map(sqlalchemy.column, names), schema=schema)


def _located(inspector: Any, name: str) -> tuple[str | None, str]:
    """Return the schema and the table: a dot divides them, unless a table has that very name."""
    schema, _, table = name.partition(".")
    if inspector.has_table(name):
        return None, name
    if table and schema in inspector.get_schema_names() and inspector.has_table(table, schema):
        return schema, table
    names = [*inspector.get_table_names(), *inspector.get_view_names()]
    raise ValueError(
        f"the database has no table or view {name!r}{suggestion(name, names)}; "
        f"it has {quoted_list(names, 12)}"
    )


def _kind(declared: Any) -> str:
    types = require("sqlalchemy", "sql").types
    if isinstance(declared, types.Integer | types.Numeric | types.Float):
        return "integers"
    if isinstance(declared, types.Uuid):
        return "UUIDs"
    return "text" if isinstance(declared, types.String) else ""


def _chosen(connection: Any, table: Any, source: Any, target: Any, weight: Any) -> list[Any]:
    """Return the names of the source, the target and the weight, as for any other table."""
    names, rows = table.c.keys(), []
    if len(names) < 2:
        raise ValueError(f"a table of edges needs two columns, but has {names}")
    is_told = source is not None and target is not None and (weight != "auto" or len(names) == 2)
    if not is_told:
        rows = connection.execute(table.select().limit(SAMPLE_ROWS)).all()
    cells = [np.fromiter((row[at] for row in rows), object) for at in range(len(names))]
    sample = sample_of(Frame(names, cells))
    columns = choose_columns(sample, source, target, weight)
    if columns.has_edge_names:
        raise uncertain_ends(sample, "both ends are in one column, which no index can look up")
    if source is None and target is None:
        check_plausible(sample, columns)
    for warning in columns.warnings:
        warn(warning)
    if (
        weight == "auto"
        and columns.weight is not None
        and any(map(is_zero, sample.column(columns.weight)))
    ):
        warn(
            f"edges that have 0 in {names[columns.weight]} are dropped; if those are not "
            "weights, name others with weight=, or give weight=None"
        )
    return [None if at is None else names[at] for at in columns[:3]]


def _indexed(inspector: Any, schema: str | None, table: str) -> set[str]:
    """Return the columns with which an index of all the rows begins."""
    starts = inspector.get_pk_constraint(table, schema)["constrained_columns"][:1]
    automatic = {"include_auto_indexes": True} if inspector.dialect.name == "sqlite" else {}
    for index in inspector.get_indexes(table, schema, **automatic):
        if not any(option.endswith("_where") for option in index.get("dialect_options", {})):
            starts += index["column_names"][:1]
    return set(starts)


def _warn_of_scans(inspector: Any, found: Schema) -> None:
    sqlalchemy, dialect = require("sqlalchemy", "sql"), inspector.dialect
    schema, table = found[:2]
    # A view uses the indexes of its tables, which cannot be told from here.
    if dialect.name not in _HAVE_INDEXES or table.lower() in map(
        str.lower, inspector.get_view_names(schema)
    ):
        return
    indexed, statements = _indexed(inspector, schema, table), {}
    for name in (found.source, found.target):
        if name not in indexed:
            column = sqlalchemy.Column(name)
            sqlalchemy.Table(table, sqlalchemy.MetaData(), column, schema=schema)
            index = sqlalchemy.Index(re.sub(r"\W", "_", f"ix_{table[:14]}_{name[-12:]}"), column)
            # With named parameters, a percent sign is not doubled for the driver.
            plain = type(dialect)(paramstyle="named")
            statements[name] = f"{sqlalchemy.schema.CreateIndex(index).compile(dialect=plain)};"
    if statements:
        warn(
            f"the table {table!r} has no index on {' or '.join(map(repr, statements))}, so each "
            f"step of a query will read all of it; run: {' '.join(statements.values())}"
        )


def read_schema(connection: Any, name: str, source: Any, target: Any, weight: Any) -> Schema:
    """Find the table and choose its columns, from its first rows at most."""
    inspector = require("sqlalchemy", "sql").inspect(connection)
    schema, table = _located(inspector, name)
    kinds = {x["name"]: _kind(x["type"]) for x in inspector.get_columns(table, schema)}
    source, target, weight = _chosen(
        connection, selectable(schema, table, list(kinds)), source, target, weight
    )
    if len({kinds[source], kinds[target]} - {""}) > 1:
        raise ValueError(
            f"the column {source!r} holds {kinds[source]} and {target!r} {kinds[target]}, so they "
            "cannot be compared; give them one type, or name the right source and target"
        )
    found = Schema(schema, table, source, target, weight, kinds[source] or kinds[target])
    _warn_of_scans(inspector, found)
    return found
