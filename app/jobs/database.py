"""Connecting to SQLite or PostgreSQL, and bringing the tables up to date."""

import sqlite3
import time
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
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
# PostgreSQL then frees the locks of a process that froze in mid-transaction.
_IDLE_TRANSACTION_SECONDS = 10
_BUSY_SECONDS = 30
_LONGEST_MIGRATION_SECONDS = 600
# By a part of the error's text, or by its SQLSTATE.
_REMEDIES = {
    "unsupported startup parameter": (
        "PgBouncer passes on no options: take them out of the URL, and use ALTER ROLE ... SET instead."
    ),
    "statement pooling mode": "Set PgBouncer's pool_mode to transaction or session.",
    "42501": "The role needs USAGE and CREATE on its schema, and must own privol's tables there.",
    "42P07": "The schema holds a table of another program: give privol its own schema, by search_path.",
}


def connect(address: str | sa.URL) -> sa.Engine:
    url = _url(address)
    options: dict[str, Any] = {"pool_size": 5, "max_overflow": 5, "pool_timeout": 10, "hide_parameters": True}
    if url.get_backend_name() == "sqlite":
        engine = sa.create_engine(url, connect_args={"timeout": _BUSY_SECONDS}, **options)
        sa.event.listen(engine, "connect", _prepare_sqlite)
    else:
        # Nothing may outlast a transaction, since PgBouncer gives the next one to another session.
        # Without an encoding, a SQL_ASCII database would answer in bytes.
        arguments = {"prepare_threshold": None, "client_encoding": "utf8"}
        engine = sa.create_engine(url, pool_pre_ping=True, connect_args=arguments, **options)
        sa.event.listen(engine, "begin", _limit_idling)
    return engine


def migrate(engine: sa.Engine) -> None:
    """Safe when several processes start at once: they take turns."""
    config = Config()
    config.set_main_option("script_location", "app.jobs:migrations")
    try:
        with starting_on(engine), engine.begin() as connection:
            lock(connection, "migrations")
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except CommandError as error:
        raise CannotStart(f"The database was written by a newer release of privol. {error}") from None


def check_callers(engine: sa.Engine, callers: Collection[str]) -> None:
    with starting_on(engine), engine.connect() as connection:
        for caller in callers:
            try:
                connection.execute(sa.select(sa.literal(caller)))
            except sa.exc.DataError:
                remedy = "Rename the caller in PRIVOL_API_KEYS, or use a UTF8 database."
                raise CannotStart(f'The database\'s encoding cannot hold "{caller}". {remedy}') from None


@contextmanager
def starting_on(engine: sa.Engine) -> Iterator[None]:
    """Turns the database's refusal into one line, with the remedy where it is known."""
    try:
        yield
    except sa.exc.DBAPIError as error:
        without_statement = getattr(getattr(error.orig, "diag", None), "message_primary", None)
        cause = " ".join((without_statement or str(error.orig)).split()).rstrip(".")
        state = getattr(error.orig, "sqlstate", None)
        remedies = [remedy for sign, remedy in _REMEDIES.items() if sign == state or sign in cause]
        place = engine.url.set(query={})
        raise CannotStart(" ".join([f"The database {place} cannot be used: {cause}.", *remedies])) from None


@contextmanager
def alone(engine: sa.Engine, name: str) -> Iterator[None]:
    """A PostgreSQL lock for work on other connections.

    No one waits inside the database: CREATE INDEX CONCURRENTLY would in turn wait for them.
    """
    while True:
        with engine.begin() as connection:
            # A statement with parameters would keep its snapshot, and be waited for too.
            if connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_key(name)})").scalar():
                _limit_idling(connection, _LONGEST_MIGRATION_SECONDS)
                yield
                return
        time.sleep(0.1)


def lock(connection: sa.Connection, name: str) -> None:
    """Until the transaction ends, no other that locks this name runs. Call it first."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.literal(_key(name), sa.BigInteger))))


def _key(name: str) -> int:
    return zlib.crc32(f"privol {name}".encode())


def _url(address: str | sa.URL) -> sa.URL:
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


def _limit_idling(connection: sa.Connection, seconds: int = _IDLE_TRANSACTION_SECONDS) -> None:
    if connection.get_execution_options().get("isolation_level") != "AUTOCOMMIT":
        connection.exec_driver_sql(f"SET LOCAL idle_in_transaction_session_timeout = '{seconds}s'")
