"""The durable queue, and the only module that knows it is DBOS. An entry is a job's id and nothing more."""

import threading
from collections.abc import Callable
from contextlib import suppress

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSConfig, DBOSPortableJSONSerializer, EnqueueOptions, _migration, error

from app.jobs.database import OUTAGE, alone, connect, starting_on
from app.jobs.queue_schema import queue_schema

# These four are stored with every entry. A release that changed one would strand the waiting jobs.
_APPLICATION, _VERSION, _QUEUE, _WORKFLOW = "privol", "1", "jobs", "solve_job"

_POLL_SECONDS = 0.25
_OPEN = ["ENQUEUED", "PENDING"]
_CLOSED = ["SUCCESS", "ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"]


class Queue:
    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine
        self._url = engine.url.render_as_string(hide_password=False)
        self._consuming = self._stopped = False
        with starting_on(engine):
            self._schema = self._migrate()
            self._client = DBOSClient(
                system_database_engine=engine,
                dbos_system_schema=self._schema,
                serializer=DBOSPortableJSONSerializer(),
                application_name=_APPLICATION,
                retry_connection_errors=False,
            )

    def _migrate(self) -> str | None:
        if self._engine.dialect.name == "sqlite":
            # Our own connection first, since it turns on the write-ahead log.
            self._engine.connect().close()
            DBOS.migrate(self._url)
            return None
        # DBOS.migrate would create databases, and needs a session of its own, which PgBouncer does not give.
        with alone(self._engine, "queue migrations"):
            with self._engine.connect() as connection:
                schema = queue_schema(connection)
            if _migration.should_migrate(self._engine, schema, use_listen_notify=True):
                _migration.ensure_dbos_schema(self._engine, schema)
                _migration.run_dbos_migrations(self._engine, schema, use_listen_notify=True)
        return schema

    def enqueue(self, connection: sa.Connection, job_id: str, turn: int) -> None:
        """Entries are taken by their turn, and within a turn by their age."""
        options = EnqueueOptions(
            workflow_name=_WORKFLOW, queue_name=_QUEUE, workflow_id=job_id, app_version=_VERSION
        )
        if turn:
            options["priority"] = turn
        self._client.enqueue_in_transaction(connection, options, job_id)

    def enqueue_again(self, job_id: str, turn: int) -> None:
        self._client.delete_workflow(job_id)
        with self._engine.begin() as connection:
            self.enqueue(connection, job_id, turn)

    def wake(self) -> None:
        """Spares a worker in this process the wait for its next poll."""
        if self._consuming:
            with suppress(error.DBOSException):
                DBOS.wake_queue(_QUEUE)

    def consume(
        self, worker_id: str, at_once: int, handle: Callable[[str], None], await_database: Callable[[], None]
    ) -> None:
        """Calls `handle` with each job's id, in a thread. It may be called again for the same job."""

        # The store counts a job's tries, since DBOS would count clean restarts too and give up in silence.
        @DBOS.workflow(name=_WORKFLOW, max_recovery_attempts=None)
        def solve_job(job_id: str) -> None:
            if not self._stopped:
                handle(job_id)
            if self._stopped:
                # To return would close the entry, and it must stay for the next worker.
                threading.Event().wait()
            # The slot is free only a moment after this returns.
            for delay in (0.02, 0.08):
                threading.Timer(delay, self.wake).start()

        config: DBOSConfig = {
            "name": _APPLICATION,
            "application_version": _VERSION,
            "executor_id": worker_id,
            "serializer": DBOSPortableJSONSerializer(),
            "run_migrations": False,
            "use_listen_notify": False,
            "log_level": "WARNING",
        }
        if self._schema:
            config["system_database_engine"] = self._patient_engine(await_database)
            config["dbos_system_schema"] = self._schema
        else:
            config["system_database_url"] = self._url
        try:
            DBOS(config=config)
            # Registered before the launch, the queue is polled from the first moment.
            self._client.register_queue(
                _QUEUE, worker_concurrency=at_once, polling_interval_sec=_POLL_SECONDS
            )
            DBOS.launch()
        except Exception:
            DBOS.destroy(destroy_registry=True)
            raise
        self._consuming = True

    def _patient_engine(self, await_database: Callable[[], None]) -> sa.Engine:
        """Holds back each error until the outage is over.

        DBOS doubles its pause after every failure, up to a minute. This way it meets only one.
        """
        engine = connect(self._engine.url)

        @sa.event.listens_for(engine, "handle_error")
        def hold_back(context: sa.engine.ExceptionContext) -> None:
            if isinstance(context.sqlalchemy_exception, OUTAGE) and not context.is_pre_ping:
                await_database()

        return engine

    def stop_consuming(self) -> None:
        """For a process that is about to exit. Its entries stay open, to be taken from it."""
        self._stopped = True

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
