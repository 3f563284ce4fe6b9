"""PostgreSQL as cities run it: each setup works, or is refused in one line that gives the remedy."""

import json
import signal
from contextlib import ExitStack

import pytest
from alembic import command
from alembic.config import Config
from dbos import DBOS

from app.compute.tasks import Admitted
from app.errors import CannotStart
from app.jobs.database import connect
from app.running import open_database
from app.settings import Settings
from app.stopping import GRACE_SECONDS
from tests.support.postgres import PGBOUNCER, changed, run_sql
from tests.support.problems import endless_problem, quick_problem

ADMITTED = Admitted(problem=b"{}", name="Plzeň", time_limit_seconds=30, fingerprint=None)
needs_pgbouncer = pytest.mark.skipif(not PGBOUNCER, reason="pgbouncer is not installed")


@pytest.fixture
def install():
    """Opens a database as a starting process does, and queues a job. Gives its id, and the queue."""
    with ExitStack() as stack:

        def install_one(url, **settings):
            store, queue = open_database(Settings(database_url=url, **settings))
            stack.callback(store.engine.dispose)
            job = store.add("úřad", ADMITTED, queue.enqueue, max_waiting=9)
            assert (job.caller, job.name) == ("úřad", "Plzeň")
            return job.id, queue

        yield install_one


def in_schema(url, schema):
    run_sql(url, f'CREATE SCHEMA IF NOT EXISTS "{schema}"')
    return changed(url, options=f'-csearch_path="{schema}"')


def queue_schemas(url):
    return {name for (name,) in run_sql(url, "SELECT schemaname FROM pg_tables WHERE tablename = 'queues'")}


def make_first_releases_tables(url):
    engine, config = connect(url), Config()
    config.set_main_option("script_location", "app.jobs:migrations")
    with engine.begin() as config.attributes["connection"]:
        command.upgrade(config, "0001")
    engine.dispose()
    DBOS.migrate(url)


def refusal(install, url, **settings):
    with pytest.raises(CannotStart) as raised:
        install(url, **settings)
    (line,) = str(raised.value).splitlines()
    return line


def test_a_url_without_a_name_uses_the_roles_database_and_creates_none(postgres, install):
    role, url = postgres.new_role(), postgres.new_database()
    run_sql(url, f"ALTER ROLE {role} CREATEDB", f"CREATE DATABASE {role} OWNER {role}")
    before = run_sql(url, "SELECT datname FROM pg_database ORDER BY 1")
    job_id, _ = install(changed(url, username=role, database=None))
    assert run_sql(changed(url, database=role), "SELECT id FROM jobs") == [(job_id,)]
    assert run_sql(url, "SELECT datname FROM pg_database ORDER BY 1") == before


def test_a_role_needs_one_schema_to_create_tables_in_and_is_told_so(postgres, install):
    role, owners_url = postgres.new_role(), postgres.new_database()
    url = changed(owners_url, username=role)
    assert "needs USAGE and CREATE on its schema" in refusal(install, url)
    assert "CREATE SCHEMA" in refusal(install, changed(url, options="-csearch_path=missing"))
    run_sql(owners_url, f"GRANT CREATE ON SCHEMA public TO {role}")
    first, _ = install(url)
    # A right that is granted later must not move the queue.
    run_sql(owners_url, f"ALTER ROLE {role} SUPERUSER")
    second, queue = install(url)
    assert (queue.open_ids(), queue_schemas(url)) == ({first, second}, {"public"})


def test_another_programs_table_is_left_alone(postgres, install):
    url = postgres.new_database()
    run_sql(url, "CREATE TABLE jobs AS SELECT 'driver' AS title")
    assert "its own schema" in refusal(install, url)
    assert run_sql(url, "SELECT * FROM jobs") == [("driver",)]


def test_a_caller_whom_the_encoding_cannot_hold_is_refused_at_the_start(postgres, install):
    url = postgres.new_database("LATIN2")
    assert "PRIVOL_API_KEYS" in refusal(install, url, api_keys="Київ:key")
    install(url, api_keys="úřad:key")


def test_installations_in_one_database_have_a_queue_each(postgres, install):
    url = postgres.new_database()
    urls = [in_schema(url, "Trams"), url, in_schema(url, "buses")]
    first_jobs = [install(each)[0] for each in urls]
    for each, first in zip(urls, first_jobs, strict=True):
        second, queue = install(each)
        assert queue.open_ids() == {first, second}
    assert queue_schemas(url) == {"Trams", "dbos", "buses"}


def test_a_lone_installation_of_the_first_release_keeps_its_queue(postgres, install):
    url = in_schema(postgres.new_database(), "trams")
    make_first_releases_tables(url)
    install(url)
    assert queue_schemas(url) == {"dbos"}


def test_installations_that_shared_a_queue_are_parted_and_their_waiting_jobs_run(postgres, install, start):
    url = postgres.new_database()
    trams, buses = in_schema(url, "trams"), in_schema(url, "buses")
    for each in (trams, buses):
        make_first_releases_tables(each)
    job = {"id": "0" * 36}
    problem = json.dumps(quick_problem()).encode().hex()
    run_sql(
        trams,
        "INSERT INTO jobs (id, caller, status, created_at, progress, has_solution, time_limit_seconds,"
        " crashes, takeovers)"
        f" VALUES ('{job['id']}', 'default', 'queued', now(), '{{}}', false, 30, 0, 0)",
        f"INSERT INTO job_documents VALUES ('{job['id']}', 'problem', 1, decode('{problem}', 'hex'))",
    )
    client = start("serve", database_url=trams).ready().client
    others_job, others_queue = install(buses)
    assert client.ended(job)["status"] == "succeeded"
    assert (queue_schemas(url), others_queue.open_ids()) == ({"trams", "dbos"}, {others_job})


@needs_pgbouncer
def test_what_pgbouncer_cannot_do_is_refused(postgres, install):
    with postgres.pgbouncer(postgres.new_database(), "statement") as (_, url):
        assert "pool_mode to transaction" in refusal(install, url)
        assert "ALTER ROLE" in refusal(install, changed(url, options="-csearch_path=trams"))


@needs_pgbouncer
def test_jobs_run_behind_pgbouncer_in_sql_ascii_and_its_silence_holds_up_no_stop(postgres, start):
    role, owners_url = postgres.new_role(), postgres.new_database("SQL_ASCII")
    run_sql(owners_url, f"CREATE SCHEMA AUTHORIZATION {role}")
    with postgres.pgbouncer(changed(owners_url, username=role)) as (pgbouncer, url):
        # They start at once, so their migrations race.
        processes = [start(*command, database_url=url) for command in (["serve", "--no-worker"], ["worker"])]
        api, worker = (process.ready() for process in processes)
        for job in [api.client.submit(quick_problem(name="Plzeň 🚋")) for _ in range(12)]:
            ended = api.client.ended(job)
            assert (ended["status"], ended["name"]) == ("succeeded", "Plzeň 🚋")
        assert [event for each in processes for event in each.events() if event["level"] != "info"] == []
        assert run_sql(url, "SHOW idle_in_transaction_session_timeout") == [("0",)]

        api.client.first_plan(api.client.submit(endless_problem()))
        pgbouncer.send_signal(signal.SIGSTOP)
        worker.process.terminate()
        assert worker.process.wait(3 * GRACE_SECONDS) == 0
