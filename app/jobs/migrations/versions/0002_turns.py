"""Callers take turns. Release 1.0.0, while it still runs during an upgrade, can go on adding jobs."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("turn", sa.Integer, nullable=False, server_default="0"))
    op.create_table(
        "caller_turns",
        sa.Column("caller", sa.Text, primary_key=True),
        sa.Column("served", sa.Integer, nullable=False),
    )
