"""Connecting to SQLite or PostgreSQL, and bringing the tables up to date."""

import sqlite3
import time
import zlib
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.util import CommandError

from app.errors import CannotStart

OUTAGE = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.InternalError, sa.exc.TimeoutError)
"""What a database that is down, full, read-only or overloaded raises. Worth trying again."""

# A database that vanishes without a word must become an error, not a wait.
_POSTGRES_TIMEOUTS = {"connect_timeout": "5", "tcp_user_timeout": "15000", "keepalives_idle": "5"}
IDLE_TRANSACTION_SECONDS = 10
"""PostgreSQL then frees the locks of a process that froze in mid-transaction."""
_BUSY_SECONDS = 30


def connect(address: str) -> sa.Engine:
    url = _url(address)
    options: dict[str, Any] = {"pool_size": 5, "max_overflow": 5, "pool_timeout": 10, "hide_parameters": True}
    if url.get_backend_name() == "sqlite":
        engine = sa.create_engine(url, connect_args={"timeout": _BUSY_SECONDS}, **options)
        sa.event.listen(engine, "connect", _prepare_sqlite)
    else:
        engine = sa.create_engine(url, pool_pre_ping=True, **options)
        sa.event.listen(engine, "connect", _prepare_postgres)
    return engine


def migrate(engine: sa.Engine) -> None:
    """Safe when several processes start at once: they take turns."""
    config = Config()
    config.set_main_option("script_location", "app.jobs:migrations")
    try:
        with engine.begin() as connection:
            lock(connection, "migrations")
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except sa.exc.DBAPIError as error:
        place = engine.url.set(query={})
        raise CannotStart(f"The database {place} cannot be used: {error.orig}") from None
    except CommandError as error:
        raise CannotStart(f"The database was written by a newer release of privol. {error}") from None


def lock(connection: sa.Connection, name: str) -> None:
    """Until the transaction ends, no other that locks this name runs. Call it first."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        key = zlib.crc32(f"privol {name}".encode())
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.literal(key, sa.BigInteger))))


def _url(address: str) -> sa.URL:
    try:
        url = sa.make_url(address)
    except (sa.exc.ArgumentError, ValueError):
        url = sa.URL.create("unknown")
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg", query={**_POSTGRES_TIMEOUTS, **url.query})
    if url.get_backend_name() == "sqlite" and url.database and url.database != ":memory:":
        return url.set(drivername="sqlite", database=str(Path(url.database).absolute()))
    raise CannotStart("PRIVOL_DATABASE_URL must be sqlite:///FILE or postgresql://USER:PASSWORD@HOST/NAME.")


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.execute("PRAGMA foreign_keys=ON")
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            return
        except sqlite3.OperationalError as error:
            # Of two processes that switch a new file at once, one is refused without the usual wait.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _prepare_postgres(connection: Any, _record: Any) -> None:
    connection.execute(f"SET idle_in_transaction_session_timeout = '{IDLE_TRANSACTION_SECONDS}s'")
    connection.commit()
