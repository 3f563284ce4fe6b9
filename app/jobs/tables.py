"""The tables as the code reads them. `migrations/` makes them."""

from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa


class Moment(sa.TypeDecorator[datetime]):
    """A time that comes back in UTC, although SQLite forgets the zone and PostgreSQL picks its own."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Any) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


metadata = sa.MetaData()

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", sa.String(36), primary_key=True),
    sa.Column("caller", sa.Text, nullable=False),
    # JSON, because a name may hold NUL and PostgreSQL's text may not.
    sa.Column("name", sa.JSON(none_as_null=True)),
    sa.Column("status", sa.String(16), nullable=False),
    sa.Column("parent_id", sa.String(36)),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("started_at", Moment),
    sa.Column("finished_at", Moment),
    sa.Column("progress", sa.JSON, nullable=False),
    sa.Column("has_solution", sa.Boolean, nullable=False),
    sa.Column("error", sa.JSON(none_as_null=True)),
    sa.Column("time_limit_seconds", sa.Double, nullable=False),
    # Names the one attempt that may write. Ending the job, or taking it over, changes it.
    sa.Column("attempt", sa.String(36)),
    sa.Column("crashes", sa.Integer, nullable=False),
    sa.Column("takeovers", sa.Integer, nullable=False),
    sa.Column("idempotency_key", sa.String(64)),
    sa.Column("fingerprint", sa.String(64)),
    # Its place in the queue; see turns.py. 0 for a job of release 1.0.0, which so goes first.
    sa.Column("turn", sa.Integer, nullable=False, server_default="0"),
    sa.Index("jobs_by_caller", "caller", "created_at", "id"),
    sa.Index("jobs_by_status", "status", "caller"),
    sa.Index("jobs_by_end", "finished_at"),
    sa.Index("jobs_by_idempotency_key", "caller", "idempotency_key", unique=True),
)

# Apart from `jobs`, so that polling and progress never touch megabytes.
documents = sa.Table(
    "job_documents",
    metadata,
    sa.Column("job_id", sa.String(36), sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("kind", sa.String(16), primary_key=True),
    sa.Column("format_version", sa.Integer, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
)

# Apart from `jobs`, so that a caller cannot win a turn by deleting the job that had it.
turns = sa.Table(
    "caller_turns",
    metadata,
    sa.Column("caller", sa.Text, primary_key=True),
    sa.Column("served", sa.Integer, nullable=False),
)

workers = sa.Table(
    "workers",
    metadata,
    sa.Column("id", sa.String(36), primary_key=True),
    sa.Column("machine", sa.Text, nullable=False),
    sa.Column("pid", sa.Integer, nullable=False),
    sa.Column("seen_at", Moment, nullable=False),
)
