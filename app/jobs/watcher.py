"""Reads jobs for any number of pollers and waiters, with one query at a time for them all."""

import asyncio
import time
from contextlib import suppress

from anyio import to_thread

from app.jobs.store import Row, Store
from schemas.job import ACTIVE

_POLL_SECONDS = 0.1
_MOST_IDS = 5000


class Watcher:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._loop = asyncio.get_running_loop()
        self._asked: list[tuple[str, asyncio.Future[Row | None]]] = []
        self._reader: asyncio.Task[None] | None = None
        self._next_look: asyncio.Future[None] | None = None
        self._closing = False

    async def find(self, job_id: str) -> Row | None:
        """Never stale: the query that answers starts after the call."""
        answer: asyncio.Future[Row | None] = self._loop.create_future()
        self._asked.append((job_id, answer))
        if self._reader is None or self._reader.done():
            self._reader = asyncio.create_task(self._read())
        return await answer

    async def wait(self, row: Row, seconds: float) -> Row | None:
        """The job as soon as it ends, or as it is after so long. A waiter holds no thread or connection."""
        deadline = time.monotonic() + seconds
        found: Row | None = row
        while found and found.status in ACTIVE and time.monotonic() < deadline and not self._closing:
            if self._next_look is None:
                self._next_look = self._loop.create_future()
                self._loop.call_later(_POLL_SECONDS, self._look, self._next_look)
            await asyncio.shield(self._next_look)
            found = await self.find(row.id)
        return found

    def nudge(self) -> None:
        """A job has ended in this process: look now. For any thread to call."""
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(lambda: self._look(self._next_look))

    def close(self) -> None:
        """Lets the waiters go, so that they do not hold up a stop."""
        self._closing = True

    def _look(self, due: asyncio.Future[None] | None) -> None:
        if due is not None and due is self._next_look:
            self._next_look = None
            due.set_result(None)

    async def _read(self) -> None:
        while self._asked:
            asked, self._asked = self._asked[:_MOST_IDS], self._asked[_MOST_IDS:]
            try:
                rows = await to_thread.run_sync(self._store.find, {job_id for job_id, _ in asked})
            except Exception as error:
                for _, answer in asked:
                    if not answer.done():
                        answer.set_exception(error)
            else:
                for job_id, answer in asked:
                    if not answer.done():
                        answer.set_result(rows.get(job_id))
