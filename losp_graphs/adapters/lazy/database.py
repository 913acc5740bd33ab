"""Connections to a database: read-only, consistent, and with errors that show no password."""

import errno
import os
import re
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from ...runtime.extras import is_instance, require
from ...runtime.interrupts import on_ctrl_c
from .sharing import Borrowed, borrowed_connection, shares_connection

# What makes a transaction see one state. SQLite and DuckDB need no option for that.
_CONSISTENT: dict[str, dict[str, Any]] = {
    "postgresql": {"isolation_level": "REPEATABLE READ", "postgresql_readonly": True},
    "mysql": {"isolation_level": "REPEATABLE READ"},
    "mariadb": {"isolation_level": "REPEATABLE READ"},
    "oracle": {"isolation_level": "SERIALIZABLE"},
}
_SECRET_KEY = re.compile("(?i)pass|pwd|secret|token|key|odbc_connect")


def _names_a_file(url: Any) -> bool:
    if url.get_backend_name() == "duckdb":
        return not re.match(r"\w{2,}:|:memory:.", url.database or "")  # Those name a service.
    return url.get_backend_name() == "sqlite" and "uri" not in url.query


def _identity(path: str) -> tuple[int, int] | None:
    """Return what tells a file from another that takes its place, or None if there is none."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _parsed_url(given: Any) -> Any:
    sqlalchemy = require("sqlalchemy", "sql")
    if isinstance(given, os.PathLike) or (isinstance(given, str) and os.path.isfile(given)):
        given = sqlalchemy.URL.create("sqlite", database=os.fspath(given))
    try:
        url = sqlalchemy.make_url(given)
    except (sqlalchemy.exc.ArgumentError, ValueError):
        url = None  # The error may quote the URL, so it must not even be the context of ours.
    # With a bare @, the rest of a password passes for the host or the database.
    if url is None or (url.password and "@" in f"{url.host}{url.database}"):
        raise ValueError(
            "database must be an SQLite file that exists, a SQLAlchemy engine, or a URL such as "
            "postgresql://user:password@host/name, in which an @ of the password is written %40"
        )
    if not _names_a_file(url):
        return url
    if url.database in (None, "", ":memory:"):
        raise ValueError("a new database in memory has no table; pass your own engine")
    return url.set(database=os.path.abspath(url.database))  # A worker may start elsewhere.


def _dispose(engine: Any, process: int) -> None:
    # A forked child shares its parent's connections, and must neither use nor close them.
    engine.dispose(close=process == os.getpid())


class Database:
    """An engine of the caller's, or a URL from which each process makes its own."""

    def __init__(self, given: Any) -> None:
        sqlalchemy = require("sqlalchemy", "sql")
        if not isinstance(given, str | os.PathLike | sqlalchemy.URL | sqlalchemy.Engine):
            raise TypeError(
                f"database must be a URL, a path or an engine, not a {type(given).__name__}"
            )
        self._given_engine = given if isinstance(given, sqlalchemy.Engine) else None
        self._url = _parsed_url(given) if self._given_engine is None else self._given_engine.url
        self._engines: dict[int, Any] = {}  # By process.
        name = self._url.get_backend_name() in ("sqlite", "duckdb") and self._url.database
        self._path = os.path.abspath(name.removeprefix("file:")) if name else ""
        self._file = _identity(self._path)  # Of the one that was last read, if any.
        self.is_shared = self._given_engine is not None and shares_connection(self._given_engine)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._given_engine is not None:
            raise TypeError(
                "a LazyGraph that was made from an engine cannot go to another process; "
                "give from_sql the database's URL, and each process will connect for itself"
            )
        return Database, (self._url.render_as_string(hide_password=False),)

    def __repr__(self) -> str:
        return str(self._url.set(query={}).render_as_string(hide_password=True))

    def _engine(self) -> Any:
        if self._given_engine is not None:
            return self._given_engine
        url, process = self._url, os.getpid()
        if _names_a_file(url) and not os.path.exists(url.database):  # To connect would create it.
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), url.database)
        if process not in self._engines:
            sqlalchemy = require("sqlalchemy", "sql")
            try:
                engine = sqlalchemy.create_engine(url, pool_pre_ping=True)
            except (ImportError, sqlalchemy.exc.NoSuchModuleError) as error:
                raise ImportError(f"{self!r} needs its driver to be installed: {error}") from None
            weakref.finalize(self, _dispose, engine, process)
            self._engines.setdefault(process, engine)
        return self._engines[process]

    def _connect(self) -> Any:
        engine = self._engine()
        # An open connection goes on reading a file that has been deleted or replaced.
        file = _identity(self._path) if self._file else None
        if self._file and file != self._file:
            if file is None:
                raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), self._path)
            if self.is_shared:
                raise OSError(f"{self!r} has been replaced; make a new engine and LazyGraph for it")
            engine.dispose()  # This closes only the connections that are not in use.
            self._file = file
        return borrowed_connection(engine) if self.is_shared else engine.connect()

    def translated(self, schema: str | None) -> str | None:
        """Return the schema that the engine's ``schema_translate_map`` makes of `schema`."""
        names = self._engine().get_execution_options().get("schema_translate_map") or {}
        found: str | None = names.get(schema, schema)
        return found

    def _without_secrets(self, text: str) -> str:
        query = self._url.normalized_query
        secrets = [value for key in query if _SECRET_KEY.search(key) for value in query[key]]
        for secret in filter(None, [self._url.password, *secrets]):
            text = text.replace(str(secret), "***")
        return text

    @contextmanager
    def errors(self) -> Iterator[None]:
        """Turn SQLAlchemy's errors, which quote the statement and its nodes, into short ones."""
        kinds = require("sqlalchemy", "sql").exc
        try:
            yield
        except kinds.SQLAlchemyError as error:
            cause = " ".join(self._without_secrets(str(getattr(error, "orig", error))).split())
            is_lost = isinstance(error, kinds.DBAPIError) and (
                error.connection_invalidated or error.statement is None
            )
            shown = error if self._without_secrets(str(error)) == str(error) else None
            kind = ConnectionError if is_lost else OSError
            if self.is_shared and not self._file and "no such table" in cause:
                cause += "; a database in memory exists only in the thread that made it"
            raise kind(f"{self!r} could not be read: {cause}") from shown

    @contextmanager
    def transaction(self) -> Iterator[Any]:
        """Give a connection that sees one state of the database, where that is offered."""
        with self.errors(), self._connect() as connection, ExitStack() as stack:
            if not self.is_shared:  # The caller's settings stay as they are.
                connection.execution_options(**_CONSISTENT.get(connection.dialect.name, {}))
            stack.callback(connection.begin().close)  # This rolls back.
            sqlite = _sqlite_driver(connection)
            if sqlite:
                stack.enter_context(on_ctrl_c(lambda: _interrupt(sqlite)))
                if not sqlite.in_transaction:  # It would begin one only before it writes.
                    connection.exec_driver_sql("BEGIN")
            yield connection


def _sqlite_driver(connection: Any) -> Any:
    """Return the connection of Python's sqlite3, or None if this is another driver."""
    driver = connection.connection.dbapi_connection
    driver = driver.driver if isinstance(driver, Borrowed) else driver
    return driver if is_instance(driver, "sqlite3", "Connection") else None


def _interrupt(sqlite: Any) -> None:
    with suppress(sqlite.ProgrammingError):  # It has been closed.
        sqlite.interrupt()


def parameter_limit(connection: Any) -> int:
    """Return the most parameters that a statement may have."""
    sqlite = _sqlite_driver(connection)
    if sqlite:
        import sqlite3  # Not every build of Python has it.

        return int(sqlite.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER))
    return int(connection.dialect.insertmanyvalues_max_parameters)
