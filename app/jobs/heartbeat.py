"""Which workers are alive. A wrong verdict costs time only: the attempt token keeps the job safe."""

import os
import socket
import time
import uuid
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

import psutil
import sqlalchemy as sa

from app.jobs.tables import Moment, workers

# The database's clock, so that the machines' clocks need not agree.
_NOW = sa.func.current_timestamp(type_=Moment)


class Heartbeat:
    def __init__(self, engine: sa.Engine, timeout_seconds: float) -> None:
        self.worker_id = str(uuid.uuid4())
        self._engine = engine
        self._timeout = timeout_seconds
        self._machine = _machine()
        self._renewal = workers.update().where(workers.c.id == self.worker_id).values(seen_at=_NOW)
        self._last_beat: float | None = None
        self._lenient_until = 0.0

    def beat(self) -> None:
        with self._engine.begin() as connection:
            if not connection.execute(self._renewal).rowcount:
                row = {"id": self.worker_id, "machine": self._machine, "pid": os.getpid(), "seen_at": _NOW}
                connection.execute(workers.insert().values(row))
        now = time.monotonic()
        if self._last_beat is not None and now - self._last_beat > self._timeout / 2:
            # What kept this worker from the database may have kept the others too.
            self._lenient_until = now + self._timeout
        self._last_beat = now

    def try_writing(self) -> None:
        """Raises while the database is down or read-only. For any thread to call."""
        with self._engine.begin() as connection:
            connection.execute(self._renewal)

    def living(self) -> set[str]:
        """Also strikes the dead off the list."""
        with self._engine.connect() as connection:
            rows = connection.execute(sa.select(workers, _NOW.label("now"))).all()
        dead = {row.id for row in rows if row.id != self.worker_id and self._is_dead(row)}
        if dead:
            self._strike_off(dead)
        return {row.id for row in rows} - dead

    def leave(self) -> None:
        self._strike_off({self.worker_id})

    def _is_dead(self, row: sa.Row) -> bool:
        if row.machine == self._machine and not _runs(row.pid):
            return True
        return time.monotonic() > self._lenient_until and _is_silent(row, self._timeout)

    def _strike_off(self, ids: set[str]) -> None:
        with self._engine.begin() as connection:
            connection.execute(workers.delete().where(workers.c.id.in_(ids)))


def count_workers(engine: sa.Engine, timeout_seconds: float) -> int:
    with engine.connect() as connection:
        rows = connection.execute(sa.select(workers.c.seen_at, _NOW.label("now")))
        return sum(not _is_silent(row, timeout_seconds) for row in rows)


def _is_silent(row: sa.Row, timeout_seconds: float) -> bool:
    return row.now - row.seen_at > timedelta(seconds=timeout_seconds)


def _machine() -> str:
    """Equal for two workers only if a process id means the same to both, which containers undo."""
    parts = [socket.gethostname()]
    with suppress(OSError):
        parts.append(str(Path("/proc/self/ns/pid").readlink()))
        parts.append(Path("/proc/sys/kernel/random/boot_id").read_text().strip())
    return " ".join(parts)


def _runs(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return psutil.pid_exists(pid)
