"""The search and the MILP together, on a problem that neither can finish."""

import threading

import pytest

import solvers
from schemas import read_problem
from tests.solvers.oracle.judging import as_json, check_valid, solve
from tests.support.problems import endless_problem


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_stall_seconds_ends_a_solve_long_before_its_limit(solver, threads):
    problem, running = endless_problem(seconds=3600, side=6, lines=150), threading.active_count()
    solution = solve(problem, stall_seconds=0.1, solver=solver, threads=threads)
    check_valid(problem, [], solution)
    assert solution["status"] == "feasible"
    assert solution["reserve"] < solution["bound"]
    assert threading.active_count() == running


def test_a_solve_never_ends_below_its_start():
    problem = endless_problem(seconds=1, side=6, lines=150)
    good = solvers.solve(read_problem(problem))
    problem["options"]["time_limit_seconds"] = 0.001
    hurried = solvers.solve(read_problem(problem), start=good.as_plan())
    check_valid(problem, [], as_json(hurried))
    assert hurried.reserve >= good.reserve
