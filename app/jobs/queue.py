"""The durable queue, and the only module that knows it is DBOS. An entry is a job's id and nothing more."""

import threading
from collections.abc import Callable
from contextlib import suppress

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions, error

from app.jobs.database import IDLE_TRANSACTION_SECONDS

# These four are stored with every entry. A release that changed one would strand the waiting jobs.
_APPLICATION, _VERSION, _QUEUE, _WORKFLOW = "privol", "1", "jobs", "solve_job"

_POLL_SECONDS = 0.25
_OPEN = ["ENQUEUED", "PENDING"]
_CLOSED = ["SUCCESS", "ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"]


class Queue:
    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine
        self._url = engine.url.render_as_string(hide_password=False)
        self._consuming = False
        DBOS.migrate(self._url)
        self._client = DBOSClient(
            system_database_engine=engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=_APPLICATION,
            retry_connection_errors=False,
        )

    def enqueue(self, connection: sa.Connection, job_id: str) -> None:
        options = EnqueueOptions(
            workflow_name=_WORKFLOW, queue_name=_QUEUE, workflow_id=job_id, app_version=_VERSION
        )
        self._client.enqueue_in_transaction(connection, options, job_id)

    def enqueue_again(self, job_id: str) -> None:
        self._client.delete_workflow(job_id)
        with self._engine.begin() as connection:
            self.enqueue(connection, job_id)

    def wake(self) -> None:
        """Spares a worker in this process the wait for its next poll."""
        if self._consuming:
            with suppress(error.DBOSException):
                DBOS.wake_queue(_QUEUE)

    def consume(self, worker_id: str, at_once: int, handle: Callable[[str], None]) -> None:
        """Calls `handle` with each job's id, in a thread. It may be called again for the same job."""

        # The store counts a job's tries, since DBOS would count clean restarts too and give up in silence.
        @DBOS.workflow(name=_WORKFLOW, max_recovery_attempts=None)
        def solve_job(job_id: str) -> None:
            try:
                handle(job_id)
            finally:
                # The slot is free only a moment after this returns.
                for delay in (0.02, 0.08):
                    threading.Timer(delay, self.wake).start()

        DBOS(
            config={
                "name": _APPLICATION,
                "application_version": _VERSION,
                "executor_id": worker_id,
                "system_database_url": self._url,
                "sys_db_pool_size": 5,
                "sys_db_idle_transaction_timeout_sec": IDLE_TRANSACTION_SECONDS,
                "serializer": DBOSPortableJSONSerializer(),
                "run_migrations": False,
                "log_level": "WARNING",
            }
        )
        # Registered before the launch, the queue is polled from the first moment.
        self._client.register_queue(_QUEUE, worker_concurrency=at_once, polling_interval_sec=_POLL_SECONDS)
        DBOS.launch()
        self._consuming = True

    def stop_consuming(self) -> None:
        self._consuming = False
        DBOS.destroy(destroy_registry=True)
        # Entries in hand must stay unfinished, and DBOS would log each as an error.
        DBOS.logger.setLevel("CRITICAL")

    def holders(self) -> set[str]:
        """The workers that have taken an entry and not finished it."""
        taken = self._client.list_workflows(status="PENDING", load_input=False, load_output=False)
        return {entry.executor_id for entry in taken if entry.executor_id}

    def take_from(self, worker_ids: set[str]) -> None:
        """Puts these workers' entries back, in their old place."""
        DBOS.recover_workflows(sorted(worker_ids))
        self.wake()

    def open_ids(self) -> set[str]:
        return set(self._ids(_OPEN))

    def forget_closed(self) -> None:
        if closed := self._ids(_CLOSED, limit=1000):
            self._client.delete_workflows(closed)

    def _ids(self, statuses: list[str], limit: int | None = None) -> list[str]:
        entries = self._client.list_workflows(
            status=statuses, limit=limit, load_input=False, load_output=False
        )
        return [entry.workflow_id for entry in entries]
