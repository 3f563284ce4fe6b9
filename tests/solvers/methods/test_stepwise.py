"""The paper's stepwise methods keep every rule, claim nothing false, and never beat the exact one."""

import json

import pytest

from tests.solvers.oracle.drawing import draw_case
from tests.solvers.oracle.enumeration import best_rank, is_complete
from tests.solvers.oracle.judging import check_valid, close, drawn, solve

# A line over each edge, and both 60 minutes round, so that a vehicle gives its capacity in places an hour.
TWO_LINES = {
    "edges": [
        {"from": "a", "to": "b", "minutes": 30, "load": 300},
        {"from": "b", "to": "c", "minutes": 30, "load": 100},
    ],
    "lines": [{"id": "busy", "stops": ["a", "b"]}, {"id": "quiet", "stops": ["b", "c"]}],
    "fleet": [{"id": "large", "capacity": 100, "count": 4}, {"id": "small", "capacity": 40, "count": 2}],
    "objective": "max_reserve",
}


def check_stepwise(problem, plans, solution):
    rank, best = check_valid(problem, plans, solution), best_rank(problem, plans)
    if rank and is_complete(problem):
        assert rank[0] >= best[0] or rank[0] == close(best[0])
    if solution["status"] == "unknown":
        assert "method_failed" in [warning["code"] for warning in solution["warnings"]]
    return rank


@pytest.mark.parametrize("method", ["capacities", "two_step"])
@drawn(30)
def test_mixed_sizes_with_any_other_requirement(method, random):
    problem, plans = draw_case(random, objective="max_reserve")
    solution = solve(problem, method=method, solver=random.choice(["highs", "cbc"]))
    assert bool(check_stepwise(problem, plans, solution)) == bool(plans)
    assert all(s["ideal_places_per_hour"] >= 0 for line in solution["lines"] for s in line["services"])


@drawn(30)
def test_greedy_direct_with_any_other_requirement(random):
    problem, plans = draw_case(random, demand=1, solvable=True)
    problem["requirements"]["min_direct_share"] = share = max(day["direct_share"] for day in plans) * 0.999
    plans = [day for day in plans if day["direct_share"] >= share]
    check_stepwise(
        problem, plans, solve(problem, direct_method="greedy", solver=random.choice(["highs", "cbc"]))
    )


@pytest.mark.parametrize("method", ["capacities", "two_step"])
def test_the_steps_by_hand(method):
    """480 places for loads of 300 and 100 are ideally 360 and 120.

    Real vehicles give 380 and 100, or 340 and 140. Both fall 20 short, and the second has the better ratio.
    """
    solution = solve(TWO_LINES, method=method)
    services = [line["services"][0] for line in solution["lines"]]
    assert [service["ideal_places_per_hour"] for service in services] == close([360, 120])
    answers = [[340, 140], [380, 100]] if method == "capacities" else [[340, 140]]
    assert [service["places_per_hour"] for service in services] in [close(places) for places in answers]
    assert solution["status"] == "feasible" or solution["bound"] == close(340 / 300)


@pytest.mark.parametrize(
    ("case", "options"),
    [
        ("rq04-sizes", {"method": "capacities"}),
        ("rq04-sizes", {"method": "two_step"}),
        ("rq05-direct", {"direct_method": "greedy"}),
    ],
)
def test_the_reference_cases(shared, contract_checker, case, options):
    problem = json.loads((shared / "cases" / f"{case}.json").read_text())["problem"]
    exact, stepwise = solve(problem), solve(problem, **options)
    assert contract_checker.check(problem, stepwise)[1] == []
    sign = -1 if problem["objective"] == "max_reserve" else 1
    assert sign * stepwise["objective_value"] >= sign * exact["objective_value"] - 1e-9
