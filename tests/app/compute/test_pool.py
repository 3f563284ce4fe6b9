"""Solver processes that cannot start, in a real server and in the command."""

import json
import shutil

import psutil
import pytest

from tests.support.problems import quick_problem
from tests.support.processes import run_privol, until

# While the file `trouble` is there, each new child runs the code in it.
HOOK = """
import os, pathlib
trouble = pathlib.Path(__file__).with_name("trouble")
os.register_at_fork(after_in_child=lambda: trouble.exists() and exec(trouble.read_text()))
"""
ILLEGAL_INSTRUCTION = "import signal; signal.raise_signal(signal.SIGILL)"


@pytest.fixture
def trouble(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(HOOK)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return tmp_path / "trouble"


def kill_children(server):
    (fork_server,) = psutil.Process(server.process.pid).children()
    for child in fork_server.children():
        child.kill()
    return fork_server


def test_a_server_outlives_its_temporary_folder_and_its_fork_server(start, tmp_path, monkeypatch):
    """The folder is also too deep for a socket."""
    temporary = tmp_path / ("deep" * 30)
    temporary.mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    server = start("serve").ready()
    shutil.rmtree(temporary)
    for lose_fork_server in (False, True):
        fork_server = kill_children(server)
        if lose_fork_server:
            fork_server.kill()
        until(lambda: server.client.post("/v1/validate", json=quick_problem()).status_code == 200)
        until(lambda: server.client.get("/readyz").status_code == 200)
        assert server.client.solve(quick_problem())["vehicles"] == 4


def test_a_server_that_cannot_start_a_solver_says_why_holds_no_job_and_recovers(start, trouble):
    server = start("serve").ready()
    client = server.client
    solver = psutil.Process(server.solvers_of(client.ended(client.submit(quick_problem())))[0])
    trouble.write_text(ILLEGAL_INSTRUCTION)
    solver.kill()
    until(lambda: client.get("/readyz").status_code == 503)
    assert "could not start: it ended with signal 4 (SIGILL" in client.get("/readyz").json()["detail"]
    job = client.submit(quick_problem())
    until(lambda: "privol_workers 0" in client.get("/metrics").text)
    assert client.job(job, wait=1)["status"] == "queued"

    kill_children(server)
    until(lambda: "SIGILL" in client.post("/v1/validate", json=quick_problem()).text)
    trouble.unlink()
    assert client.ended(job)["status"] == "succeeded"
    until(lambda: client.get("/readyz").status_code == 200)


def test_the_command_says_why_no_solver_starts(trouble):
    trouble.write_text("import solvers.warming; solvers.warming.warm_up = lambda: open('/no/such/cache')")
    result = run_privol("solve", "-", input=json.dumps(quick_problem()).encode())
    assert result.returncode == 4
    assert result.stderr.decode().splitlines()[-1] == (
        "A solver process could not start: it ended with "
        "FileNotFoundError: [Errno 2] No such file or directory: '/no/such/cache'."
    )


@pytest.mark.parametrize(("plans", "exit_code"), [(True, 0), (False, 4)])
def test_a_solver_that_raises_is_named_and_leaves_its_best_plan(trouble, plans, exit_code):
    trouble.write_text(
        "import solvers\n"
        "def solve(*arguments, on_solution, real=solvers.solve, **options):\n"
        f"    {plans} and on_solution(real(*arguments, **options))\n"
        "    raise ZeroDivisionError('no\\nbuses')\n"
        "solvers.solve = solve"
    )
    result = run_privol("solve", "-", "--json", input=json.dumps(quick_problem()).encode())
    assert result.returncode == exit_code
    said = json.loads(result.stdout)["warnings"][-1]["message"] if plans else result.stderr.decode()
    assert "The solver crashed with ZeroDivisionError: no buses" in said
