"""Reading through an engine whose one connection is also the caller's, as for SQLite in memory.

Such a pool rolls back whatever is pending each time that the connection is given back, and closes
it after Ctrl-C. So the connection is borrowed past the pool, behind a stand-in that does neither.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...runtime.extras import require

_IN_USE = threading.RLock()  # Threads may share the connection too.


def shares_connection(engine: Any) -> bool:
    """Return whether `engine.connect()` may give a connection that someone else is using."""
    pools = require("sqlalchemy", "sql").pool
    return isinstance(engine.pool, pools.StaticPool | pools.SingletonThreadPool)


def _is_idle(driver: Any) -> bool:
    """Return whether no transaction is open, if the driver can tell: sqlite3 and psycopg can."""
    status = getattr(getattr(driver, "info", None), "transaction_status", None)
    return getattr(driver, "in_transaction", None) is False or status == 0


class Borrowed:
    """A driver's connection that cannot be closed, and ends no transaction of the caller's."""

    def __init__(self, driver: Any) -> None:
        self.driver, self._was_idle = driver, _is_idle(driver)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.driver, name)

    def begin(self) -> None:
        """Do nothing: DuckDB, which alone is told to begin, may have begun already."""

    def rollback(self) -> None:
        """Roll back, if the transaction is ours."""
        if self._was_idle:
            self.driver.rollback()

    close = rollback


@contextmanager
def borrowed_connection(engine: Any) -> Iterator[Any]:
    """Give a SQLAlchemy connection over the one that `engine` has for this thread."""
    sqlalchemy = require("sqlalchemy", "sql")
    with _IN_USE:
        # This is the hook that each kind of pool implements. It checks nothing out.
        driver = Borrowed(engine.pool._do_get().get_connection())
        own = sqlalchemy.Engine(sqlalchemy.NullPool(lambda: driver), engine.dialect, engine.url)
        with own.connect() as connection:
            yield connection
