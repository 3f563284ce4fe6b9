"""Every read and write of jobs. Each change of status is one guarded statement, so a job ends only once."""

import uuid
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

import sqlalchemy as sa
from pydantic_core import from_json

from app.compute.documents import FORMAT_VERSION
from app.compute.solve_task import Solve
from app.compute.tasks import Admitted
from app.errors import KeyReused, NewerFormat, TooManyJobs
from app.jobs.database import lock
from app.jobs.tables import documents, jobs
from app.jobs.turns import next_turn, note_served
from schemas import Progress
from schemas.job import ACTIVE, JobError, JobStatus

Row = sa.Row[Any]
Kind = Literal["problem", "start", "solution", "ogc", "ogc_verdict"]

_ACTIVE = jobs.c.status.in_(ACTIVE)
_BY_IDS = sa.select(jobs).where(jobs.c.id.in_(sa.bindparam("ids", expanding=True)))


@dataclass
class Attempt:
    """The right to solve a job and write its results, until the job ends or is taken over."""

    job_id: str
    token: str
    takeovers: int
    solve: Solve
    stored: bytes | None
    """The plan that the database holds."""


class Store:
    def __init__(self, engine: sa.Engine) -> None:
        self.engine = engine

    def add(
        self,
        caller: str,
        admitted: Admitted,
        enqueue: Callable[[sa.Connection, str, int], None],
        *,
        max_waiting: int,
        parent_id: str | None = None,
        idempotency_key: str | None = None,
        ogc: bytes | None = None,
    ) -> Row:
        """Commits the job together with its place in the queue, or finds the one made with this key."""
        with self.engine.begin() as connection:
            lock(connection, f"jobs of {caller}")
            earlier = _admission(connection, caller, idempotency_key, max_waiting)
            if earlier is not None:
                if (earlier.fingerprint, earlier.parent_id) != (admitted.fingerprint, parent_id):
                    raise KeyReused("This Idempotency-Key was already used for another request.")
                return earlier
            new = jobs.insert().values(
                id=str(uuid.uuid4()),
                caller=caller,
                name=admitted.name,
                status="queued",
                parent_id=parent_id,
                created_at=datetime.now(UTC),
                progress=Progress(phase="queued").model_dump(),
                has_solution=False,
                time_limit_seconds=admitted.time_limit_seconds,
                crashes=0,
                takeovers=0,
                idempotency_key=idempotency_key,
                fingerprint=admitted.fingerprint,
                turn=next_turn(connection, caller),
            )
            row = connection.execute(new.returning(jobs)).one()
            _insert(connection, row.id, "problem", admitted.problem)
            if admitted.start:
                _insert(connection, row.id, "start", admitted.start)
            if ogc:
                _insert(connection, row.id, "ogc", ogc)
            enqueue(connection, row.id, row.turn)
            return row

    def check_room(self, caller: str, idempotency_key: str | None, max_waiting: int) -> None:
        """Refuses now what `add` would refuse after the work of reading a problem."""
        with self.engine.connect() as connection:
            _admission(connection, caller, idempotency_key, max_waiting)

    def find(self, ids: Collection[str]) -> dict[str, Row]:
        with self.engine.connect() as connection:
            return {row.id: row for row in connection.execute(_BY_IDS, {"ids": list(ids)})}

    def page(
        self, caller: str, statuses: Sequence[JobStatus], limit: int, before: tuple[datetime, str] | None
    ) -> Sequence[Row]:
        query = sa.select(jobs).where(jobs.c.caller == caller)
        if statuses:
            query = query.where(jobs.c.status.in_(statuses))
        if before:
            query = query.where(sa.tuple_(jobs.c.created_at, jobs.c.id) < before)
        query = query.order_by(jobs.c.created_at.desc(), jobs.c.id.desc()).limit(limit)
        with self.engine.connect() as connection:
            return connection.execute(query).all()

    def document(self, job_id: str, kind: Kind) -> bytes | None:
        query = sa.select(documents).where(documents.c.job_id == job_id, documents.c.kind == kind)
        with self.engine.connect() as connection:
            row = connection.execute(query).first()
        if row is not None and row.format_version > FORMAT_VERSION:
            raise NewerFormat(f"This job's {kind} was stored by a newer release of privol.")
        return None if row is None else row.content

    def documents_of(self, job_ids: Collection[str], kind: Kind) -> dict[str, bytes]:
        """For small documents only."""
        query = sa.select(documents.c.job_id, documents.c.content)
        query = query.where(documents.c.job_id.in_(job_ids), documents.c.kind == kind)
        with self.engine.connect() as connection:
            return {row.job_id: row.content for row in connection.execute(query)}

    def attach(self, job_id: str, kind: Kind, content: bytes) -> None:
        """Does nothing if the job is gone, or has such a document already."""
        with suppress(sa.exc.IntegrityError), self.engine.begin() as connection:
            _insert(connection, job_id, kind, content)

    def cancel(self, job_id: str) -> None:
        with self.engine.begin() as connection:
            connection.execute(jobs.update().where(jobs.c.id == job_id, _ACTIVE).values(_ending("cancelled")))

    def delete(self, job_id: str) -> None:
        with self.engine.begin() as connection:
            connection.execute(jobs.delete().where(jobs.c.id == job_id))

    def delete_ended_before(self, moment: datetime) -> int:
        """A batch at a time, so that no one waits long for the database."""
        old = sa.select(jobs.c.id).where(jobs.c.finished_at < moment).limit(200)
        with self.engine.begin() as connection:
            return connection.execute(jobs.delete().where(jobs.c.id.in_(old))).rowcount

    def active_turns(self) -> dict[str, int]:
        """The turn of each job that has not ended, oldest first."""
        query = sa.select(jobs.c.id, jobs.c.turn).where(_ACTIVE).order_by(jobs.c.created_at)
        with self.engine.connect() as connection:
            return {row.id: row.turn for row in connection.execute(query)}

    def count_by_status(self) -> dict[str, int]:
        query = sa.select(jobs.c.status, sa.func.count()).group_by(jobs.c.status)
        with self.engine.connect() as connection:
            return {row[0]: row[1] for row in connection.execute(query)}

    def oldest_waiting(self) -> datetime | None:
        with self.engine.connect() as connection:
            return connection.scalar(
                sa.select(sa.func.min(jobs.c.created_at)).where(jobs.c.status == "queued")
            )

    def claim(self, job_id: str) -> Attempt | None:
        """Starts an attempt and voids any earlier one. None if the job has ended or is gone."""
        token = str(uuid.uuid4())
        claim = jobs.update().where(jobs.c.id == job_id, _ACTIVE)
        claim = claim.values(
            status="running",
            attempt=token,
            takeovers=jobs.c.takeovers + sa.case((jobs.c.status == "running", 1), else_=0),
            started_at=sa.func.coalesce(
                jobs.c.started_at, sa.literal(datetime.now(UTC), jobs.c.started_at.type)
            ),
        )
        with self.engine.begin() as connection:
            row = connection.execute(claim.returning(jobs)).first()
            if row is not None:
                note_served(connection, row.caller, row.turn)
        if row is None or (problem := self.document(job_id, "problem")) is None:
            return None
        best = self.document(job_id, "solution")
        progress = Progress(**{**row.progress, "phase": "reading"})
        start = self.document(job_id, "start")
        solve = Solve(problem, row.time_limit_seconds, start, best, row.crashes, progress)
        return Attempt(job_id, token, row.takeovers, solve, stored=best)

    def save(self, attempt: Attempt) -> bool:
        """Stores the progress and any new plan. False if the attempt has lost its right to."""
        return self._update(attempt, {})

    def finish(self, attempt: Attempt, error: JobError | None) -> bool:
        ending = _ending("failed" if error else "succeeded")
        return self._update(attempt, {**ending, "error": error and error.model_dump()})

    def hand_back(self, attempt: Attempt) -> bool:
        """Leaves the job for the next worker, with its plan and its clock."""
        return self._update(attempt, {"status": "queued", "attempt": None})

    def _update(self, attempt: Attempt, changes: dict[str, Any]) -> bool:
        solve = attempt.solve
        update = jobs.update().where(jobs.c.id == attempt.job_id, jobs.c.attempt == attempt.token)
        update = update.values(
            # Through JSON text, which turns an infinite bound into null.
            progress=from_json(solve.progress.model_dump_json()),
            has_solution=solve.best is not None,
            crashes=solve.crashes,
            **changes,
        )
        with self.engine.begin() as connection:
            if not connection.execute(update).rowcount:
                return False
            if solve.best is not None and solve.best is not attempt.stored:
                earlier = documents.c.job_id == attempt.job_id, documents.c.kind == "solution"
                connection.execute(documents.delete().where(*earlier))
                _insert(connection, attempt.job_id, "solution", solve.best)
        attempt.stored = solve.best
        return True


def _ending(status: JobStatus) -> dict[str, Any]:
    return {"status": status, "finished_at": datetime.now(UTC), "attempt": None}


def _admission(connection: sa.Connection, caller: str, key: str | None, max_waiting: int) -> Row | None:
    """The job already made with this key; failing that, makes sure there is room for a new one."""
    own = jobs.c.caller == caller
    if key and (row := connection.execute(sa.select(jobs).where(own, jobs.c.idempotency_key == key)).first()):
        return row
    waiting = connection.execute(
        sa.select(sa.func.count()).where(own, jobs.c.status == "queued")
    ).scalar_one()
    if waiting >= max_waiting:
        raise TooManyJobs(
            f"You have as many jobs waiting as this service allows: {max_waiting} (PRIVOL_MAX_WAITING_JOBS). "
            "Cancel one, or try again later."
        )
    return None


def _insert(connection: sa.Connection, job_id: str, kind: Kind, content: bytes) -> None:
    row = {"job_id": job_id, "kind": kind, "format_version": FORMAT_VERSION, "content": content}
    connection.execute(documents.insert(), row)
