"""No job is lost: real processes are killed, paused and cut off from their database."""

import http.client
import json
import sqlite3
import time

import psutil

from app.stopping import GRACE_SECONDS
from tests.support.postgres import running_postgres
from tests.support.problems import endless_problem, quick_problem
from tests.support.processes import is_running, until


def assert_resumed(client, job, worker, earlier):
    """The job is with this worker, its clock has run on, and its plan is no worse."""
    until(lambda: worker.solvers_of(job))
    assert client.job(job)["progress"]["seconds"] >= earlier["progress"]["seconds"]
    until(lambda: client.job(job)["progress"]["seconds"] > earlier["progress"]["seconds"] + 1)
    now = client.job(job, include="solution")
    assert (now["status"], now["started_at"]) == ("running", earlier["started_at"])
    assert now["solution"]["reserve"] >= earlier["solution"]["reserve"]


def under_way(client):
    job = client.submit(endless_problem())
    client.first_plan(job)
    until(lambda: client.job(job)["progress"]["seconds"] > 1)
    return client.job(job, include="solution")


def test_a_lone_server_resumes_after_kill_9_and_after_a_clean_stop(start):
    """The timeout is long, so the takeover shows that a restart does not wait for it."""
    first = start("serve", worker_timeout_seconds=3600).ready()
    done = first.client.ended(first.client.submit(quick_problem()))
    answer = first.client.get(done["links"]["solution"]).content
    running, waiting = under_way(first.client), first.client.submit(quick_problem())
    children = first.descendants()
    first.kill()
    until(lambda: not any(map(is_running, children)))

    second = start("serve", worker_timeout_seconds=3600).ready()
    until(lambda: second.solvers_of(running))
    assert_resumed(second.client, running, second, running)
    running, children = second.client.job(running, include="solution"), second.descendants()
    assert second.stop() == 0
    until(lambda: not any(map(is_running, children)))
    assert [event for event in second.events() if event["level"] == "error"] == []

    third = start("serve", worker_timeout_seconds=3600).ready()
    assert_resumed(third.client, running, third, running)
    third.client.post(running["links"]["cancel"])
    assert third.client.ended(waiting)["status"] == "succeeded"
    assert third.client.job(done) == done
    assert third.client.get(done["links"]["solution"]).content == answer


def test_workers_take_over_from_a_paused_one_and_from_a_killed_one(start, database_url):
    """All four start at once on an empty database, so their migrations race too."""
    settings = {"database_url": database_url, "worker_timeout_seconds": 4}
    api, other_api = (start("serve", "--no-worker", **settings) for _ in range(2))
    workers = [start("worker", **settings) for _ in range(2)]
    for process in (api, other_api, *workers):
        process.ready()
    client = api.client
    job = under_way(client)
    (holder,) = [worker for worker in workers if worker.solvers_of(job)]
    (other,) = set(workers) - {holder}

    stale_solver, paused = psutil.Process(holder.solvers_of(job)[0]), psutil.Process(holder.process.pid)
    pause_outside_a_write(paused, database_url)
    assert_resumed(client, job, other, job)
    paused.resume()
    until(lambda: holder.events("The job was cancelled, deleted or taken over"))
    assert not is_running(stale_solver)

    job, orphan = client.job(job, include="solution"), psutil.Process(other.solvers_of(job)[-1])
    other.kill()
    until(lambda: len(holder.solvers_of(job)) == 2 and not is_running(orphan))
    assert_resumed(client, job, holder, job)

    waiting = client.submit(quick_problem())
    children = api.descendants()
    api.kill()
    until(lambda: not any(map(is_running, children)))
    client = other_api.client
    assert client.post(job["links"]["cancel"]).json()["status"] == "cancelled"
    assert client.ended(waiting)["status"] == "succeeded"


def test_a_worker_stops_although_another_has_taken_over_its_job(start, postgres):
    settings = {"database_url": postgres.new_database(), "worker_timeout_seconds": 2}
    first = start("worker", **settings).ready()
    server = start("serve", **settings)
    paused = psutil.Process(first.process.pid)
    jobs = [server.ready().client.submit(endless_problem()) for _ in range(2)]
    (job,) = until(lambda: [job for job in jobs if first.solvers_of(job)])
    paused.suspend()
    for other in jobs:
        if other != job:
            server.client.post(other["links"]["cancel"])
    until(lambda: server.solvers_of(job))
    paused.resume()
    until(lambda: first.events("The job was cancelled, deleted or taken over"))
    first.process.terminate()
    assert first.process.wait(3 * GRACE_SECONDS) == 0
    assert server.client.job(job)["status"] == "running"


def test_callers_take_turns(start, database_url):
    settings = {"database_url": database_url, "api_keys": "a:a,b:b,c:c"}
    server = start("serve", **settings).ready()
    clients = {caller: server.connect(caller) for caller in "abc"}
    running = clients["a"].submit(endless_problem())
    until(lambda: server.solvers_of(running))
    jobs = [(caller, clients[caller].submit(quick_problem())) for caller in "aaaabbc"]
    clients["a"].post(running["links"]["cancel"])
    starts = sorted((clients[caller].ended(job)["started_at"], caller) for caller, job in jobs)
    assert "".join(caller for _, caller in starts) == "bcabaaa"


def pause_outside_a_write(process, database_url):
    """SQLite has one write lock, and nothing can take it from a paused process."""
    if not database_url.startswith("sqlite"):
        return process.suspend()
    with sqlite3.connect(database_url.removeprefix("sqlite:///"), timeout=60) as connection:
        connection.execute("BEGIN IMMEDIATE")
        process.suspend()
        return until(lambda: process.status() == psutil.STATUS_STOPPED)


def test_two_jobs_run_at_once_and_a_crash_of_one_leaves_the_other_alone(start):
    server = start("serve", workers=2, max_attempts=1).ready()
    doomed, spared = jobs = [server.client.submit(endless_problem()) for _ in range(2)]
    for job in jobs:
        server.client.first_plan(job)
    psutil.Process(server.solvers_of(doomed)[0]).kill()
    assert server.client.ended(doomed)["status"] == "succeeded"
    assert server.client.job(spared)["status"] == "running"
    (solver,) = server.solvers_of(spared)
    assert is_running(psutil.Process(solver))


def test_an_outage_loses_no_job_leaves_no_long_pause_and_holds_up_no_stop(start):
    with running_postgres() as postgres:
        server = start("serve", database_url=postgres.new_database()).ready()
        client = server.client
        job, waiting = client.submit(endless_problem(seconds=4)), client.submit(quick_problem())
        early = client.first_plan(job)
        solver = psutil.Process(server.solvers_of(job)[0])
        with postgres.outage():
            refusal = client.post("/v1/jobs", json=quick_problem())
            assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "5")
            assert [client.get(path).status_code for path in ("/readyz", "/healthz")] == [503, 200]
            assert "privol_database_up 0" in client.get("/metrics").text
            until(lambda: not is_running(solver) or solver.cpu_percent(0.5) == 0)
            time.sleep(3)
        until(lambda: client.get("/readyz").status_code == 200)
        assert [client.ended(each)["status"] for each in (job, waiting)] == ["succeeded"] * 2
        assert client.solution(job)["reserve"] >= early["reserve"]
        assert len(server.solvers_of(job)) == 1
        assert len(client.get("/v1/jobs").json()["items"]) == 2
        # DBOS logs each pause that it makes, and each further attempt doubles it.
        pauses = [event["message"] for event in server.events("Database connection failed")]
        assert pauses
        assert all(pause.endswith("(attempt 1)") for pause in pauses)

        client.first_plan(client.submit(endless_problem()))
        upload = http.client.HTTPConnection(client.base_url.host, client.base_url.port, timeout=60)
        upload.request("POST", "/v1/validate", b"{", {"Content-Length": "2"})
        children = server.descendants()
        with postgres.outage():
            server.process.terminate()
            answer = upload.getresponse()
            assert (answer.status, answer.headers["Content-Type"]) == (503, "application/problem+json")
            assert json.load(answer)["detail"] == "The service is stopping. Try again."
            assert server.process.wait(3 * GRACE_SECONDS) == 0
        until(lambda: not any(map(is_running, children)))


def test_upkeep_finds_lost_jobs_gives_up_on_deadly_ones_and_removes_old_ones(start, tmp_path):
    api = start("serve", "--no-worker").ready()
    lost, deadly, old = (api.client.submit(quick_problem()) for _ in range(3))
    api.client.post(old["links"]["cancel"])
    with sqlite3.connect(tmp_path / "privol.db") as database:
        database.execute("UPDATE workflow_status SET status = 'ERROR' WHERE workflow_uuid = ?", [lost["id"]])
        database.execute("UPDATE jobs SET status = 'running', takeovers = 10 WHERE id = ?", [deadly["id"]])
        database.execute("UPDATE jobs SET finished_at = '2001-01-01 00:00:00' WHERE id = ?", [old["id"]])
    start("worker", retention_days=30)
    assert api.client.ended(lost)["status"] == "succeeded"
    assert api.client.ended(deadly)["error"]["code"] == "interrupted"
    until(lambda: api.client.get(old["links"]["self"]).status_code == 404)
    until(lambda: database.execute("SELECT count(*) FROM workflow_status").fetchone() == (0,))
