"""Takes jobs from the queue and solves them; between times, finds the jobs that others have dropped."""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import TypeVar

from app import logs
from app.compute import quotas
from app.compute.pool import Closed, NoProcess, Pool
from app.compute.solve_task import supervise
from app.jobs.database import OUTAGE
from app.jobs.heartbeat import Heartbeat
from app.jobs.queue import Queue
from app.jobs.store import Attempt, Store
from app.settings import Settings
from schemas.job import JobError

T = TypeVar("T")
log = logging.getLogger(__name__)

_SAVE_SECONDS = 0.25
# Losing a worker is seldom the job's fault, but a job that kills every worker must not go round for ever.
_MOST_TAKEOVERS = 10


class _Withdrawn(Exception):
    """The job was cancelled, deleted or taken over."""


class Worker:
    def __init__(
        self, settings: Settings, store: Store, queue: Queue, on_end: Callable[[], None] = lambda: None
    ) -> None:
        self.ready = threading.Event()
        self._settings, self._store, self._queue, self._on_end = settings, store, queue, on_end
        self.pool = Pool(settings.workers)
        # The queue keeps one limit for all workers, so this one's own is held here.
        self._slots = threading.Semaphore(settings.workers)
        self._heartbeat = Heartbeat(store.engine, settings.worker_timeout_seconds)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._live, name="worker", daemon=True)

    def start(self) -> None:
        workers, processors = self._settings.workers, quotas.own().processors()
        if workers > math.ceil(processors):
            log.warning("PRIVOL_WORKERS is %d, but its solves must share %g processors", workers, processors)
        self.pool.start()
        self._thread.start()

    def stop(self) -> None:
        """Hands running jobs back, to be resumed from their best plans. It may wait for the database."""
        # First the queue: it would take an interrupted job for a finished one.
        self._queue.stop_consuming()
        self._stopping.set()
        self.pool.close()
        for _slot in range(self._settings.workers):
            self._slots.acquire()
        self._thread.join()
        with suppress(*OUTAGE):
            self._heartbeat.leave()

    def _live(self) -> None:
        while not self.pool.warm.wait(0.05):
            if self._stopping.is_set():
                return
        pause = min(self._settings.worker_timeout_seconds / 5, 2)
        while not self._stopping.is_set():
            try:
                self._keep_up()
            except OUTAGE as error:
                log.warning("The database is unavailable: %s", error)
            except Exception:
                log.exception("The worker's upkeep failed")
            self._stopping.wait(pause)

    def _keep_up(self) -> None:
        if self.pool.failure:
            # The others then take over its entries, and the metrics do not count it.
            self._heartbeat.leave()
            return
        self._heartbeat.beat()
        if not self.ready.is_set():
            worker_id = self._heartbeat.worker_id
            self._queue.consume(worker_id, self._settings.workers, self._handle, self._await_database)
            self.ready.set()
            log.info("The worker is ready", extra={"worker_id": worker_id})
        self._take_over()
        self._tidy()

    def _await_database(self) -> None:
        with suppress(Closed):
            self._insist(self._heartbeat.try_writing)

    def _take_over(self) -> None:
        # Holders first: a worker beats before it takes anything, so a newcomer is never taken for dead.
        if dead := self._queue.holders() - self._heartbeat.living():
            log.warning("Taking over from lost workers", extra={"worker_ids": sorted(dead)})
            self._queue.take_from(dead)

    def _tidy(self) -> None:
        # A job ends before its entry closes, so one that is still active after that is adrift.
        if unlisted := self._store.active_turns().keys() - self._queue.open_ids():
            for job_id, turn in self._store.active_turns().items():
                if job_id in unlisted:
                    log.warning("Queueing a job again that had lost its place", extra={"job_id": job_id})
                    self._queue.enqueue_again(job_id, turn)
        self._queue.forget_closed()
        days = self._settings.retention_days
        if days and (count := self._store.delete_ended_before(datetime.now(UTC) - timedelta(days=days))):
            log.info("Removed old jobs", extra={"count": count})

    def _handle(self, job_id: str) -> None:
        context = logs.job_id.set(job_id)
        try:
            with self._slots, suppress(Closed):
                if not self.pool.failure and (attempt := self._insist(lambda: self._store.claim(job_id))):
                    self._run(attempt)
            # To return would bring the next job, which this worker could not solve either.
            while self.pool.failure and not self._stopping.wait(0.2):
                pass
        except Exception:
            log.exception("The job could not be handled, and will be queued again")
        finally:
            logs.job_id.reset(context)

    def _run(self, attempt: Attempt) -> None:
        error: JobError | None
        try:
            if attempt.takeovers > _MOST_TAKEOVERS:
                message = f"The job's worker was lost {attempt.takeovers} times, so it is not tried again."
                error = JobError(code="interrupted", message=message)
            else:
                error = supervise(attempt.solve, self.pool, self._settings, self._saver(attempt))
            if not self._insist(lambda: self._store.finish(attempt, error)):
                raise _Withdrawn
        except _Withdrawn:
            log.info("The job was cancelled, deleted or taken over")
        except (Closed, NoProcess):
            log.info("Handing the job back")
            self._insist(lambda: self._store.hand_back(attempt))
        else:
            self._on_end()
            outcome = "failed" if error else "succeeded"
            log.info("The job %s", outcome, extra={"seconds": attempt.solve.progress.seconds})

    def _saver(self, attempt: Attempt) -> Callable[[], None]:
        """Stores each plan at once and the progress now and then, which is also how a cancel is noticed."""
        due = time.monotonic() + _SAVE_SECONDS
        reachable = True

        def save() -> None:
            nonlocal due, reachable
            if time.monotonic() < due and not (reachable and attempt.solve.best is not attempt.stored):
                return
            try:
                if not self._store.save(attempt):
                    raise _Withdrawn
                reachable = True
            except OUTAGE:
                # The solver goes on, and its best plan is stored when the database is back.
                reachable = False
            due = time.monotonic() + (_SAVE_SECONDS if reachable else 2)

        return save

    def _insist(self, write: Callable[[], T]) -> T:
        while True:
            try:
                return write()
            except OUTAGE:
                if self._stopping.wait(1):
                    raise Closed from None
