"""A table of edges in a database: which columns it has, and whether they are indexed."""

import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...checks import argument, quoted_list, suggestion, unweighted, warn
from ...core.arrays import Floats
from ...runtime.extras import require
from ..tables.column import UNTOLD
from ..tables.ends import uncertain_ends
from ..tables.fields import SAMPLE_ROWS
from ..tables.frames import table_of_arrays
from ..tables.meaning import Wanted, choose_columns
from ..tables.weights import is_missing_one, no_weight
from .keys import INTEGERS, NUMBERS, kind_of_cell, kind_of_type

_HAVE_INDEXES = ("sqlite", "postgresql", "mysql", "mariadb", "mssql", "oracle")
# MySQL indexes only the start of a column that may have more characters than the first of these.
_MYSQL_LONGEST, _MYSQL_PREFIX = 768, 191


class Schema(NamedTuple):
    """The names that the statements need, as the database spells them."""

    schema: str | None
    table: str
    source: str
    target: str
    weight: str | None
    kinds: tuple[str, str]  # Of the source and of the target, as `keys` has them.
    padded: tuple[str, ...] = ()  # The columns whose values come with spaces at their end.
    has_counts: bool = True  # Whether a missing weight is 1, to judge by the first rows.


def selectable(schema: str | None, table: str, names: list[str]) -> Any:
    """Return the table for a statement. Its columns have no types, so values come as they are."""
    sqlalchemy = require("sqlalchemy", "sql")
    return sqlalchemy.table(table, *map(sqlalchemy.column, names), schema=schema)


def _located(inspector: Any, name: str, translated: Callable[[Any], Any]) -> tuple[str | None, str]:
    """Return the schema and the table: a dot divides them, unless a table has that very name."""
    prefix, _, table = name.partition(".")
    usual = translated(None)
    if inspector.has_table(name, usual):
        return usual, name
    # DuckDB's names of schemas begin with that of the database.
    schema, schemas = translated(prefix), inspector.get_schema_names() if table else []
    is_known = any(schema in (None, x, x.partition(".")[2]) for x in schemas)
    if is_known and inspector.has_table(table, schema):
        return schema, table
    names = [*inspector.get_table_names(usual), *inspector.get_view_names(usual)]
    raise ValueError(
        f"the database has no table or view {name!r}{suggestion(name, names)}; "
        f"it has {quoted_list(names, 12)}"
    )


def _columns(inspector: Any, schema: str | None, table: str) -> dict[str, tuple[str, Any]]:
    """Return each column's kind and declared type. If that type is unknown, the first row tells."""
    sqlalchemy, dialect = require("sqlalchemy", "sql"), inspector.dialect.name
    # DuckDB's dialect reflects as PostgreSQL's does, which fails with recent SQLAlchemy.
    declared = [] if dialect == "duckdb" else inspector.get_columns(table, schema)
    types = {column["name"]: column["type"] for column in declared}
    cells: Any = {}
    is_unknown = any(isinstance(own, sqlalchemy.types.NullType) for own in types.values())
    if dialect == "duckdb" or (is_unknown and dialect != "sqlite"):
        first = sqlalchemy.select(sqlalchemy.text("*")).select_from(selectable(schema, table, []))
        found = inspector.bind.execute(first.limit(1))
        types, cells = types or dict.fromkeys(found.keys()), found.mappings().first() or {}
    return {x: (kind_of_type(own) or kind_of_cell(cells.get(x)), own) for x, own in types.items()}


def _chosen(connection: Any, table: Any, wanted: Wanted) -> tuple[list[Any], bool]:
    """Return the source, the target and the weight, and whether a missing weight is 1."""
    names, rows = table.c.keys(), []
    is_unweighted = wanted.weight is None or (wanted.weight == "auto" and len(names) == 2)
    if wanted.source is None or wanted.target is None or not is_unweighted:
        rows = connection.execute(table.select().limit(SAMPLE_ROWS)).all()
    cells = [np.fromiter((row[at] for row in rows), object) for at in range(len(names))]
    sample = table_of_arrays(names, cells, UNTOLD)
    columns = choose_columns(sample, wanted)
    if columns.has_edge_names:
        raise uncertain_ends(sample, "both ends are in one column, which no index can look up")
    for warning in columns.warnings:
        warn(warning)
    weights: Floats = np.empty(0)
    if columns.weight is not None:
        with suppress(ValueError):  # A query names the edge, if it comes to it.
            weights = sample.columns[columns.weight].numbers(no_weight)
        if wanted.weight == "auto" and (weights == 0).any():
            warn(
                f"edges that have 0 in {names[columns.weight]} are dropped; if those are not "
                f"weights, name others with {argument('weight')}, or give {unweighted()}"
            )
    return [None if at is None else names[at] for at in columns[:3]], is_missing_one(weights)


def _indexed(inspector: Any, schema: str | None, table: str) -> set[str]:
    """Return the columns with which an index of all the rows begins."""
    starts = inspector.get_pk_constraint(table, schema)["constrained_columns"][:1]
    automatic = {"include_auto_indexes": True} if inspector.dialect.name == "sqlite" else {}
    for index in inspector.get_indexes(table, schema, **automatic):
        if not any(option.endswith("_where") for option in index.get("dialect_options", {})):
            starts += index["column_names"][:1]
    return set(starts)


def _index_statement(dialect: Any, found: Schema, name: str, declared: Any) -> str:
    sqlalchemy = require("sqlalchemy", "sql")
    column = sqlalchemy.Column(name)
    sqlalchemy.Table(found.table, sqlalchemy.MetaData(), column, schema=found.schema)
    # Names are cut short, and must still differ throughout a schema.
    title = re.sub(r"(?a)\W", "_", f"ix_{found.table[:8]}_{name[:9]}")
    title += f"_{zlib.crc32(ascii((found.table, name)).encode()):08x}"
    is_long = (getattr(declared, "length", None) or np.inf) > _MYSQL_LONGEST
    is_long &= isinstance(declared, sqlalchemy.String) or "BLOB" in type(declared).__name__
    needs_prefix = is_long and dialect.name in ("mysql", "mariadb")
    prefix = {f"{dialect.name}_length": _MYSQL_PREFIX} if needs_prefix else {}
    statement = sqlalchemy.schema.CreateIndex(sqlalchemy.Index(title, column, **prefix))
    # With named parameters, a percent sign is not doubled for the driver.
    return f"{statement.compile(dialect=type(dialect)(paramstyle='named'))};"


def _warn_of_scans(inspector: Any, found: Schema, types: dict[str, Any]) -> None:
    dialect, (schema, table) = inspector.dialect, found[:2]
    # A view uses the indexes of its tables, which cannot be told from here.
    if dialect.name not in _HAVE_INDEXES or table.lower() in map(
        str.lower, inspector.get_view_names(schema)
    ):
        return
    indexed = _indexed(inspector, schema, table)
    ends = [end for end in (found.source, found.target) if end not in indexed]
    statements = {end: _index_statement(dialect, found, end, types[end]) for end in ends}
    if statements:
        warn(
            f"the table {table!r} has no index on {' or '.join(map(repr, statements))}, so each "
            f"step of a query will read all of it; run: {' '.join(statements.values())}"
        )


def read_schema(
    connection: Any, name: str, translated: Callable[[Any], Any], *columns: Any
) -> Schema:
    """Find the table and choose its source, target and weight, from its first rows at most."""
    sqlalchemy = require("sqlalchemy", "sql")
    inspector = sqlalchemy.inspect(connection)
    schema, table = _located(inspector, name, translated)
    declared = _columns(inspector, schema, table)
    types = {x: own for x, (_, own) in declared.items()}
    whole = selectable(schema, table, list(types))
    (source, target, weight), has_counts = _chosen(connection, whole, Wanted(*columns))
    kinds = declared[source][0], declared[target][0]
    if len({*kinds} - {""}) > 1 and {*kinds} != {INTEGERS, NUMBERS}:
        raise ValueError(
            f"the column {source!r} holds {kinds[0]} and {target!r} {kinds[1]}, so they "
            "cannot be compared; give them one type, or name the right source and target"
        )
    kinds, pads = (kinds[0] or kinds[1], kinds[1] or kinds[0]), connection.dialect.name != "sqlite"
    fixed = sqlalchemy.CHAR | sqlalchemy.NCHAR
    padded = [end for end in (source, target) if pads and isinstance(types[end], fixed)]
    found = Schema(schema, table, source, target, weight, kinds, tuple(padded), has_counts)
    _warn_of_scans(inspector, found, types)
    return found
