"""The store and the queue, on SQLite and on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from app.compute.tasks import Admitted
from app.errors import CannotStart, NewerFormat, TooManyJobs
from app.jobs import tables
from app.jobs.database import connect, migrate
from app.jobs.heartbeat import Heartbeat, count_workers
from app.jobs.queue import Queue
from app.jobs.store import Store

ADMITTED = Admitted(problem=b"{}", name="a\0b", time_limit_seconds=30, fingerprint=None)


@pytest.fixture
def store(database_url):
    engine = connect(database_url)
    migrate(engine)
    yield Store(engine)
    engine.dispose()


def add(store, enqueue=lambda connection, job_id, turn: None, max_waiting=100, caller="caller"):
    return store.add(caller, ADMITTED, enqueue, max_waiting=max_waiting).id


def row(store, job_id):
    return store.find([job_id]).get(job_id)


def test_the_migrations_make_the_tables_that_the_code_reads(store):
    with store.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": "privol_version"})
        assert compare_metadata(context, tables.metadata) == []


def test_a_job_and_its_place_in_the_queue_are_stored_together_or_not_at_all(store):
    queue = Queue(store.engine)

    def enqueue_and_fail(connection, job_id, turn):
        queue.enqueue(connection, job_id, turn)
        raise OSError

    with pytest.raises(OSError):
        add(store, enqueue_and_fail)
    job_id = add(store, queue.enqueue)
    queue.enqueue_again(job_id, 1)
    assert queue.open_ids() == set(store.active_turns()) == {job_id}


def serve_next(store):
    """Starts and deletes the job that is due, and gives its caller."""
    turns = store.active_turns()
    job = row(store, min(turns, key=turns.get))
    store.claim(job.id)
    store.delete(job.id)
    return job.caller


def test_a_caller_saves_up_no_turns_by_staying_away_and_loses_none_by_cancelling(store):
    for job_id in [add(store, caller="b") for _ in range(9)]:
        store.cancel(job_id)
    for _ in range(7):
        add(store, caller="a")
    assert [serve_next(store) for _ in range(4)] == list("aaaa")
    for _ in range(4):
        add(store, caller="b")
    assert [serve_next(store) for _ in range(7)] == list("bababab")


def test_callers_that_keep_coming_back_do_not_starve_a_batch(store):
    for caller in "aaabcd":
        add(store, caller=caller)
    order = ""
    for _ in range(12):
        order += serve_next(store)
        if order[-1] != "a":
            add(store, caller=order[-1])
    assert order == "abcd" * 3


def test_simultaneous_requests_cannot_pass_the_limit_on_waiting_jobs(store):
    with ThreadPoolExecutor(8) as threads:
        futures = [threads.submit(add, store, max_waiting=3) for _ in range(8)]
    assert sum(isinstance(future.exception(), TooManyJobs) for future in futures) == 5


def test_a_takeover_keeps_plan_and_clock_and_silences_the_earlier_attempt(store):
    job_id = add(store)
    first = store.claim(job_id)
    first.solve.best, first.solve.progress.seconds = b"early", 7
    assert store.save(first)
    second = store.claim(job_id)
    assert (second.solve.best, second.solve.progress.seconds, second.takeovers) == (b"early", 7, 1)
    first.solve.best = b"late"
    assert not any([store.save(first), store.finish(first, None), store.hand_back(first)])
    assert (row(store, job_id).status, store.document(job_id, "solution")) == ("running", b"early")


def test_a_clean_stop_is_no_takeover(store):
    job_id = add(store)
    store.hand_back(store.claim(job_id))
    assert row(store, job_id).status == "queued"
    assert store.claim(job_id).takeovers == 0


@pytest.mark.parametrize("rival", ["cancel", "delete"])
def test_a_race_with_completion_has_one_winner(store, rival):
    for _round in range(20):
        job_id = add(store)
        attempt = store.claim(job_id)
        attempt.solve.best = b"plan"
        with ThreadPoolExecutor(2) as threads:
            finished = threads.submit(store.finish, attempt, None)
            threads.submit(getattr(store, rival), job_id).result()
        outcome = row(store, job_id) and row(store, job_id).status, store.document(job_id, "solution")
        if rival == "delete":
            assert outcome == (None, None)
        else:
            assert outcome == (("succeeded", b"plan") if finished.result() else ("cancelled", None))
        assert store.claim(job_id) is None


def test_retention_removes_only_jobs_that_ended_long_ago(store):
    old, recent, waiting = add(store), add(store), add(store)
    store.cancel(old)
    line = datetime.now(UTC)
    store.cancel(recent)
    assert store.delete_ended_before(line) == 1
    assert set(store.find([old, recent, waiting])) == {recent, waiting}
    assert store.document(old, "problem") is None


def test_what_a_newer_release_stored_is_refused_and_not_misread(store):
    job_id = add(store)
    with store.engine.begin() as connection:
        connection.execute(tables.documents.update().values(format_version=99))
        connection.execute(sa.text("UPDATE privol_version SET version_num = '9999'"))
    with pytest.raises(NewerFormat):
        store.document(job_id, "problem")
    with pytest.raises(CannotStart, match="newer release"):
        migrate(store.engine)


def test_a_silent_worker_is_dead_until_it_beats_again(store):
    watcher, other = Heartbeat(store.engine, 60), Heartbeat(store.engine, 60)
    watcher.beat()
    other.beat()
    assert watcher.living() == {watcher.worker_id, other.worker_id}
    with store.engine.begin() as connection:
        silence = tables.workers.update().where(tables.workers.c.id == other.worker_id)
        connection.execute(silence.values(seen_at=datetime.now(UTC) - timedelta(seconds=70)))
    assert count_workers(store.engine, 60) == 1
    assert watcher.living() == {watcher.worker_id}
    other.beat()
    assert other.worker_id in watcher.living()
