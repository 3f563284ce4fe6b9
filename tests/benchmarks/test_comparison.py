"""The benchmark runs, and its baseline is a fair one. Its figures are not judged here."""

import json
import subprocess
import sys

from benchmarks.cities import city, suite
from benchmarks.plain import covers, solve_plainly
from schemas import read_problem
from solvers.network.candidates import Network
from solvers.plans.goals import objective_of
from solvers.plans.outcome import Outcome
from solvers.runtime.clock import Clock
from tests.solvers.oracle.drawing import draw_case
from tests.solvers.oracle.enumeration import best_rank, is_complete
from tests.solvers.oracle.judging import close, drawn, read
from tests.support.processes import PATIENCE, ROOT
from tests.support.small import small_problem


@drawn(12)
def test_the_plain_model_finds_the_optimum_given_time(random):
    problem, plans = draw_case(random, solvable=True)
    while not (is_complete(problem) and covers(read(problem))):
        problem, plans = draw_case(random, solvable=True)
    network, found = Network(read(problem)), []
    assert solve_plainly(network, Clock.of(120), found.append)
    value = objective_of(network).value(Outcome(network, found[-1]))
    assert value == close(abs(best_rank(problem, plans)[0]))


def test_made_up_cities_are_sound_problems_of_the_size_asked_for():
    problem = read_problem(city(30, 100, 500, seed=3))
    assert (len(problem.stops), len(problem.demand)) == (30, 500)
    assert 100 <= len(problem.lines) < 110
    assert all(covers(read_problem(data)) for data in suite().values())


def test_a_folder_gives_a_table_and_a_plot(tmp_path):
    rows = {"two-lines": {"file": "small.json", "patch": {"objective": "max_reserve"}}}
    (tmp_path / "benchmarks.json").write_text(json.dumps(rows))
    (tmp_path / "small.json").write_text(json.dumps(small_problem()))
    command = [sys.executable, "-m", "benchmarks", tmp_path, "--seconds", "60", "--out", tmp_path / "out"]
    subprocess.run(command, cwd=ROOT, check=True, timeout=2 * PATIENCE)
    row = (tmp_path / "out" / "table.md").read_text().splitlines()[2]
    assert row.startswith(
        "| two-lines | `max_reserve` | 1.5 (proved) | 1.5 (proved) | 1.5 (proved) | 1.000 |"
    )
    assert (tmp_path / "out" / "quality.png").read_bytes().startswith(b"\x89PNG")
