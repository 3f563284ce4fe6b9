"""What a caller of `solve` sees, on real networks too."""

import ctypes
import json

import pytest

import solvers
from schemas import InvalidProblem, Problem, read_problem
from tests.solvers.oracle.judging import as_json, check_valid, solve
from tests.support.problems import endless_problem
from tests.support.small import edges, lines, small_problem

META = {"colour": "#f00", "nothing": None, "deep": [{"id": 7, "big": 2**70, "ž": 0.1}], "empty": {}}


def test_meta_and_a_candidates_fields_come_back_unchanged():
    fields = {"name": "<b>1</b>", "meta": META, "fixed_cost": 3, "max_vehicles": 9, "cycle_minutes": 40}
    problem = small_problem(
        name="Žilina",
        meta=META,
        stops=[{"id": stop, "meta": META} for stop in "abc"],
        edges=edges("abc", meta=META),
        lines=lines("abc", **fields),
    )
    solution = solve(problem)
    assert (solution["name"], solution["meta"]) == ("Žilina", META)
    assert {name: solution["lines"][0][name] for name in fields} == fields
    stored = json.loads(read_problem(problem).model_dump_json(exclude_none=True))
    assert [row["meta"] for row in [stored, *stored["stops"], *stored["edges"], *stored["lines"]]] == [
        META
    ] * 7


def test_a_problem_that_skipped_the_checks_is_still_refused():
    with pytest.raises(InvalidProblem, match="/lines/0/stops/1"):
        solvers.solve(Problem.model_validate(small_problem(lines=lines("ac", "abc"))))


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_nothing_is_printed(solver, capfd):
    """The command writes the solution to standard output, and the service its log."""
    assert solve(small_problem(objective="max_reserve"), solver=solver)["status"] == "optimal"
    ctypes.CDLL(None).fflush(None)
    assert capfd.readouterr() == ("", "")


def test_plans_are_told_as_they_are_found_and_never_get_worse():
    problem, plans, progress = endless_problem(seconds=3, side=6, lines=150), [], []
    final = solvers.solve(read_problem(problem), on_solution=plans.append, on_progress=progress.append)
    assert plans and progress
    assert final.final and not any(plan.final for plan in plans)
    for plan in [*plans, final]:
        check_valid(problem, [], as_json(plan))
        assert plan.bound is None or plan.bound >= final.reserve * (1 - 1e-9)
    reserves = [round(plan.reserve, 8) for plan in [*plans, final]]
    assert reserves == sorted(reserves)


@pytest.mark.parametrize(
    "name", ["athens", "goettingen", "mandl", "mumford0", "mumford1", "mumford3", "rivera"]
)
def test_real_networks_get_a_plan_that_the_contracts_checker_accepts(shared, contract_checker, name):
    problem = json.loads((shared / "instances" / f"{name}.json").read_text())
    # Patience starts with the first plan, so a crowded machine takes longer but does not fail.
    solution = solve(problem, stall_seconds=0.1, gap=0.2, time_limit_seconds=20)
    assert solution["status"] in ("optimal", "feasible")
    assert contract_checker.check(problem, solution)[1] == []
