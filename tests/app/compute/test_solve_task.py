"""A solver that hangs, crashes or takes too much memory, in a real server."""

import signal

import psutil
import pytest

from tests.support.problems import endless_problem, quick_problem
from tests.support.processes import Privol, is_running, until


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    process = Privol(
        tmp_path_factory.mktemp("solving"), "serve", max_memory_mb=600, max_attempts=2, max_threads=9999
    )
    try:
        yield process.ready()
    finally:
        process.stop()


def solver(server, job, attempt=1):
    until(lambda: len(server.solvers_of(job)) >= attempt)
    return psutil.Process(server.solvers_of(job)[attempt - 1])


def test_a_solver_that_hangs_is_killed_and_its_best_plan_stands(server):
    job = server.client.submit(endless_problem(seconds=4))
    early = server.client.first_plan(job)
    process = solver(server, job)
    process.suspend()
    assert server.client.ended(job)["status"] == "succeeded"
    solution = server.client.solution(job)
    assert (solution["status"], solution["final"]) == ("feasible", True)
    assert solution["reserve"] >= early["reserve"]
    assert solution["warnings"][-1]["code"] == "solver_stopped"
    assert not is_running(process)


def test_a_solver_that_hangs_before_any_plan_gives_unknown(server):
    """The waiting process is stopped before the job reaches it."""
    solver(server, server.client.ended(server.client.submit(quick_problem()))).suspend()
    solution = server.client.solve(quick_problem(meta={"a": 1}), time_limit_seconds=0.1)
    assert (solution["status"], solution["final"], solution["meta"]) == ("unknown", True, {"a": 1})
    assert "before it had found a plan" in solution["warnings"][0]["message"]


def test_a_crash_is_tried_again_and_then_gives_the_best_plan_and_the_cause(server):
    job, behind = server.client.submit(endless_problem()), server.client.submit(quick_problem())
    early = server.client.first_plan(job)
    solver(server, job).kill()
    second = solver(server, job, attempt=2)
    assert server.client.job(job)["status"] == "running"
    second.send_signal(signal.SIGILL)
    assert server.client.ended(job)["status"] == "succeeded"
    solution = server.client.solution(job)
    assert solution["reserve"] >= early["reserve"]
    assert solution["warnings"][-1]["code"] == "solver_stopped"
    assert all(words in solution["warnings"][-1]["message"] for words in ("SIGILL", "CBCBOX_BUILD=generic"))
    assert server.client.ended(behind)["status"] == "succeeded"


def test_a_job_gets_no_more_threads_than_there_are_processors(server):
    solution = server.client.solve(quick_problem(), threads=9999)
    assert solution["vehicles"] == 4
    assert [warning["code"] for warning in solution["warnings"]] == ["fewer_threads"]


def test_a_waiting_process_that_dies_costs_no_job_a_try(server):
    process = solver(server, server.client.ended(server.client.submit(quick_problem())))
    process.kill()
    until(lambda: not is_running(process))
    assert len(server.solvers_of(server.client.ended(server.client.submit(quick_problem())))) == 1


def test_a_job_over_the_memory_cap_fails_and_harms_no_other(server):
    """Small to read, but every line, type and period together make millions of variables."""
    problem = endless_problem(lines=2000)
    problem["periods"] = [{"id": number} for number in range(60)]
    problem["fleet"] = [{"id": number, "capacity": 50 + number, "count": 5} for number in range(100)]
    job, behind = server.client.submit(problem), server.client.submit(quick_problem())
    assert "600 MB" in server.client.ended(job)["error"]["message"]
    assert server.client.job(job)["error"]["code"] == "out_of_memory"
    assert server.client.ended(behind)["status"] == "succeeded"
