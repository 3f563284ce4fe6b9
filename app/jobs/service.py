"""What a caller can do with jobs, whatever the protocol. Another caller's job does not exist here."""

import asyncio
import base64
import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial

from anyio import to_thread

from app import logs
from app.compute import tasks
from app.compute.documents import with_final
from app.compute.requests import RequestRunner
from app.errors import NoSolution, NotFound, Unavailable, Unprocessable
from app.formats.exporting import Export
from app.jobs.queue import Queue
from app.jobs.store import Row, Store
from app.jobs.watcher import Watcher
from app.jobs.worker import Worker
from app.settings import Settings
from schemas.job import ACTIVE, Job, JobLinks, JobPage, JobStatus

_JOB_ID = re.compile(r"[0-9a-f-]{36}")
_NO_SUCH_JOB = "There is no such job."


class Service:
    """The parts of one serving process. Made inside its event loop."""

    def __init__(self, settings: Settings, store: Store, queue: Queue, *, with_worker: bool) -> None:
        self.settings, self.store, self.queue = settings, store, queue
        self.runner = RequestRunner(settings)
        self.watcher = Watcher(store)
        self.worker = Worker(settings, store, queue, self.watcher.nudge) if with_worker else None

    def start(self) -> None:
        self.runner.pool.start()
        if self.worker:
            self.worker.start()

    def check_solvers(self) -> None:
        """Raises Unavailable unless this process can do its work."""
        if failure := self.runner.pool.failure or (self.worker and self.worker.pool.failure):
            raise Unavailable(failure)
        if not self.runner.pool.warm.is_set() or (self.worker and not self.worker.ready.is_set()):
            raise Unavailable("The solvers are warming up. The first start compiles them.")

    async def stop_jobs(self) -> None:
        """Lets waiting callers go, and hands running jobs back."""
        self.watcher.close()
        if self.worker:
            await asyncio.to_thread(self.worker.stop)


@dataclass
class CallerJobs:
    service: Service
    caller: str

    async def check_room(self, idempotency_key: str | None = None) -> None:
        """Raises TooManyJobs before a body is read in vain."""
        most = self.service.settings.max_waiting_jobs
        await to_thread.run_sync(self.service.store.check_room, self.caller, _digest(idempotency_key), most)

    async def submit(
        self,
        body: bytes,
        idempotency_key: str | None = None,
        *,
        unwrap: tasks.Unwrap | None = None,
        ogc: bytes | None = None,
    ) -> Job:
        """`unwrap`, a module-level function, picks the problem out of a parsed body that holds more."""
        settings, keyed = self.service.settings, idempotency_key is not None
        admitted = await self.service.runner.run(tasks.admit, body, settings, keyed, unwrap)
        return await self._add(admitted, None, idempotency_key, ogc)

    async def revise(self, job_id: str, body: bytes, idempotency_key: str | None = None) -> Job:
        problem = await self.problem(job_id)
        solution = await to_thread.run_sync(self.service.store.document, job_id, "solution")
        settings, keyed = self.service.settings, idempotency_key is not None
        admitted = await self.service.runner.run(tasks.revise, body, problem, solution, settings, keyed)
        return await self._add(admitted, job_id, idempotency_key)

    async def get(self, job_id: str, wait: float = 0) -> Job:
        row = await self.service.watcher.wait(await self._row(job_id), wait)
        if row is None:
            raise NotFound(_NO_SUCH_JOB)
        return self._job(row)

    async def page(
        self, statuses: Sequence[JobStatus] = (), limit: int = 50, cursor: str | None = None
    ) -> JobPage:
        before = _place(cursor) if cursor else None
        rows = await to_thread.run_sync(self.service.store.page, self.caller, statuses, limit + 1, before)
        more = _cursor(rows[limit - 1]) if len(rows) > limit else None
        return JobPage(items=[self._job(row) for row in rows[:limit]], next=more)

    async def cancel(self, job_id: str) -> Job:
        """A job that has ended stays as it is."""
        await self._row(job_id)
        await to_thread.run_sync(self.service.store.cancel, job_id)
        return await self.get(job_id)

    async def delete(self, job_id: str) -> None:
        await self._row(job_id)
        await to_thread.run_sync(self.service.store.delete, job_id)

    async def problem(self, job_id: str) -> bytes:
        await self._row(job_id)
        content = await to_thread.run_sync(self.service.store.document, job_id, "problem")
        if content is None:
            raise NotFound(_NO_SUCH_JOB)
        return content

    async def solution(self, job_id: str) -> bytes:
        # The job is read first, so a plan that is called final is never one that was replaced since.
        row = await self._row(job_id)
        content = await to_thread.run_sync(self.service.store.document, job_id, "solution")
        if content is None:
            state = (
                f"is {row.status} and has no solution yet"
                if row.status in ACTIVE
                else "ended with no solution"
            )
            raise NoSolution(f"The job {job_id} {state}.")
        return with_final(content, row.status not in ACTIVE)

    async def export(self, job_id: str, format: str) -> Export:
        solution = await self.solution(job_id)
        return await self.service.runner.run(tasks.export, format, await self.problem(job_id), solution)

    async def compare(self, job_id: str, other: str | None) -> bytes:
        """`other` is "before": a job's id, `current`, or None for the parent."""
        other = other or (await self._row(job_id)).parent_id
        if other is None:
            raise Unprocessable("This job is no revision. Name another job in `with`, or say with=current.")
        after = await self.solution(job_id)
        if other == "current":
            return await self.service.runner.run(
                tasks.compare_with_current, await self.problem(job_id), after
            )
        try:
            before = await self.solution(other)
        except NotFound:
            raise NotFound("The job to compare with does not exist.") from None
        finally:
            logs.job_id.set(job_id)
        return await self.service.runner.run(tasks.compare, before, after)

    async def _add(
        self,
        admitted: tasks.Admitted,
        parent_id: str | None,
        idempotency_key: str | None,
        ogc: bytes | None = None,
    ) -> Job:
        add = partial(
            self.service.store.add,
            *(self.caller, admitted, self.service.queue.enqueue),
            max_waiting=self.service.settings.max_waiting_jobs,
            parent_id=parent_id,
            idempotency_key=_digest(idempotency_key),
            ogc=ogc,
        )
        row = await to_thread.run_sync(add)
        self.service.queue.wake()
        logs.job_id.set(row.id)
        return self._job(row)

    async def _row(self, job_id: str) -> Row:
        row = await self.service.watcher.find(job_id) if _JOB_ID.fullmatch(job_id) else None
        if row is None or row.caller != self.caller:
            raise NotFound(_NO_SUCH_JOB)
        logs.job_id.set(job_id)
        return row

    def _job(self, row: Row) -> Job:
        base = f"{self.service.settings.root_path}/v1/jobs"
        links = JobLinks(
            self=f"{base}/{row.id}",
            parent=row.parent_id and f"{base}/{row.parent_id}",
            **{name: f"{base}/{row.id}/{name}" for name in ("problem", "solution", "cancel", "revisions")},
        )
        progress = row.progress
        if row.status != "running":
            progress = {**progress, "phase": "queued" if row.status == "queued" else "finished"}
        return Job.model_validate({**row._mapping, "progress": progress, "links": links})


def _digest(idempotency_key: str | None) -> str | None:
    return None if idempotency_key is None else hashlib.sha256(idempotency_key.encode()).hexdigest()


def _cursor(row: Row) -> str:
    return base64.urlsafe_b64encode(f"{row.created_at:%Y%m%dT%H%M%S.%f}Z {row.id}".encode()).decode()


def _place(cursor: str) -> tuple[datetime, str]:
    try:
        moment, job_id = base64.urlsafe_b64decode(cursor).decode().split(" ")
        if _JOB_ID.fullmatch(job_id):
            return datetime.fromisoformat(moment).astimezone(UTC), job_id
    except (ValueError, OverflowError):
        pass
    raise Unprocessable("cursor must be the `next` of an earlier page.")
