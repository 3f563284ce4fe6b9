"""`privol solve`, as a shell sees it."""

import json
import signal
import subprocess

import pytest

from tests.support.problems import endless_problem, quick_problem
from tests.support.processes import PRIVOL, environment, run_privol


def solve(problem, *options, **settings):
    return run_privol("solve", "-", *options, input=json.dumps(problem).encode("utf-16"), **settings)


def test_the_table_shows_names_as_text_while_the_file_gets_the_solution(tmp_path):
    problem = quick_problem(name="[/red] town\x1b[2J")
    problem["lines"][0]["id"] = "[bold]:bus:"
    result = solve(problem, "--output", tmp_path / "plan.json")
    lines = [line.split() for line in result.stdout.decode().splitlines()]
    assert result.returncode == 0
    assert " ".join(lines[0]) == "[/red] town\\x1b[2J: Optimal plan"
    assert "[bold]:bus: Station – Hospital (3 stops) 2 × bus 18 36 233.3" in map(" ".join, lines)
    assert json.loads((tmp_path / "plan.json").read_text())["vehicles"] == 4


def test_json_is_all_that_is_printed_even_by_cbc():
    result = solve(quick_problem(options={"solver": "cbc"}), "--json")
    solution = json.loads(result.stdout)
    assert (result.returncode, solution["final"], solution["solver"]["name"]) == (0, True, "cbc")


def test_an_export_goes_to_standard_output():
    result = solve(quick_problem(), "--format", "csv")
    assert result.returncode == 0
    assert b"short" in result.stdout


def test_no_plan_exits_with_1():
    result = solve(quick_problem(fleet=[{"id": "bus", "capacity": 70, "count": 1}]))
    assert result.returncode == 1
    assert b"No plan exists" in result.stdout


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"layover_minutes": -1}, [], b"/layover_minutes: layover_minutes must not be negative"),
        ({}, ["--time-limit", "0"], b"/options/time_limit_seconds"),
        ({}, ["--format", "pdf"], b"--format must be one of"),
        ({}, ["--output", "no/such/folder.json"], b"a folder that exists"),
    ],
)
def test_bad_input_exits_with_2(changes, options, words):
    result = solve(quick_problem(**changes), *options)
    assert (result.returncode, result.stdout) == (2, b"")
    assert words in result.stderr


def test_a_missing_file_exits_with_2(tmp_path):
    result = run_privol("solve", "nothing.json", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (2, b"nothing.json: No such file or directory\n")


def test_ctrl_c_keeps_the_best_plan(tmp_path):
    (tmp_path / "city.json").write_text(json.dumps(endless_problem()))
    with subprocess.Popen(
        [*PRIVOL, "solve", tmp_path / "city.json", "--json"],
        env=environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(b"best" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert json.loads(process.stdout.read())["status"] == "feasible"
    assert process.returncode == 0
