"""Which PostgreSQL schema holds an installation's queue. No two installations may share one."""

import sqlalchemy as sa

from app.errors import CannotStart

_SEPARATE = "dbos"

_SCHEMAS_WITH = sa.text(
    "SELECT nspname FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace WHERE relname = :table"
)
_INSTALLED_IN = sa.text(f"{_SCHEMAS_WITH.text} AND pg_table_is_visible(pg_class.oid)")
_MAY_FILL = sa.text(
    "SELECT coalesce(has_schema_privilege(to_regnamespace(:schema), 'CREATE'),"
    " has_database_privilege(current_database(), 'CREATE'))"
)


def queue_schema(connection: sa.Connection) -> str:
    """`dbos` where that is this installation's alone, and otherwise the schema of its other tables.

    Release 1.0.0 always used `dbos`. A queue that moves starts empty, and the workers fill it from the jobs.
    """
    installed = connection.scalar(_INSTALLED_IN, {"table": "privol_version"})
    home = installed or connection.scalar(sa.select(sa.func.current_schema()))
    if home is None:
        path = connection.scalar(sa.select(sa.func.current_setting("search_path")))
        remedy = "CREATE SCHEMA ... AUTHORIZATION this role, or GRANT it USAGE and CREATE on one."
        raise CannotStart(f"The search_path ({path}) names no schema that the role may use. {remedy}")
    queues = set(connection.scalars(_SCHEMAS_WITH, {"table": "dbos_migrations"}))
    others = set(connection.scalars(_SCHEMAS_WITH, {"table": "privol_version"})) - queues - {home}
    if home in queues or others:
        return home
    if installed and _SEPARATE in queues:
        return _SEPARATE
    return _SEPARATE if home == "public" and connection.scalar(_MAY_FILL, {"schema": _SEPARATE}) else home
