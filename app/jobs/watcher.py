"""Reads jobs for any number of pollers and waiters, with one query at a time for them all."""

import asyncio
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
        self._waiters: dict[asyncio.Event, str] = {}
        self._poller: asyncio.Task[None] | None = None
        self._nudged = asyncio.Event()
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
        if row.status not in ACTIVE or not seconds or self._closing:
            return row
        ended = asyncio.Event()
        self._waiters[ended] = row.id
        if self._poller is None or self._poller.done():
            self._poller = asyncio.create_task(self._poll())
        try:
            await _set_within(ended, seconds)
        finally:
            del self._waiters[ended]
        return await self.find(row.id)

    def nudge(self) -> None:
        """A job has ended in this process: look now. For any thread to call."""
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._nudged.set)

    def close(self) -> None:
        """Lets the waiters go, so that they do not hold up a stop."""
        self._closing = True
        for waiter in self._waiters:
            waiter.set()

    async def _poll(self) -> None:
        while self._waiters:
            await _set_within(self._nudged, _POLL_SECONDS)
            self._nudged.clear()
            ids = list(set(self._waiters.values()))
            # A failed look ends no wait: the database may be back before the time is up.
            rows = await asyncio.gather(*map(self.find, ids), return_exceptions=True)
            ended = {
                job_id
                for job_id, row in zip(ids, rows, strict=True)
                if not isinstance(row, BaseException) and (row is None or row.status not in ACTIVE)
            }
            for waiter, job_id in self._waiters.items():
                if job_id in ended:
                    waiter.set()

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


async def _set_within(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        await asyncio.wait_for(event.wait(), seconds)
