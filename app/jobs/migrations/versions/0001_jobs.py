"""Jobs, their documents, and the workers' heartbeats."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    moment = sa.DateTime(timezone=True)
    op.create_table(
        "jobs",
        sa.Column("id", sa.String(36), primary_key=True),
        *(sa.Column(name, sa.String(36)) for name in ("parent_id", "attempt")),
        *(sa.Column(name, sa.String(64)) for name in ("idempotency_key", "fingerprint")),
        *(sa.Column(name, sa.JSON) for name in ("name", "error")),
        *(sa.Column(name, moment) for name in ("started_at", "finished_at")),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("crashes", "takeovers")),
        sa.Column("caller", sa.Text, nullable=False),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.Column("progress", sa.JSON, nullable=False),
        sa.Column("has_solution", sa.Boolean, nullable=False),
        sa.Column("time_limit_seconds", sa.Double, nullable=False),
    )
    op.create_index("jobs_by_caller", "jobs", ["caller", "created_at", "id"])
    op.create_index("jobs_by_status", "jobs", ["status", "caller"])
    op.create_index("jobs_by_end", "jobs", ["finished_at"])
    op.create_index("jobs_by_idempotency_key", "jobs", ["caller", "idempotency_key"], unique=True)
    op.create_table(
        "job_documents",
        sa.Column("job_id", sa.String(36), sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("kind", sa.String(16), primary_key=True),
        sa.Column("format_version", sa.Integer, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "workers",
        sa.Column("id", sa.String(36), primary_key=True),
        sa.Column("machine", sa.Text, nullable=False),
        sa.Column("pid", sa.Integer, nullable=False),
        sa.Column("seen_at", moment, nullable=False),
    )
