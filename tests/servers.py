"""Databases on the throwaway servers that the tests are given."""

import uuid


def new_database(server_url):
    """Return the URL of a new, empty database on that server."""
    import sqlalchemy as sa

    name, server = f"test_{uuid.uuid4().hex}", sa.create_engine(server_url, poolclass=sa.NullPool)
    with server.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    return server.url.set(database=name).render_as_string(hide_password=False)
