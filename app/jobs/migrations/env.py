"""Alembic runs this, on the connection that `app.jobs.database.migrate` has locked."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], version_table="privol_version")
context.run_migrations()
