"""Zeros, and the largest and smallest numbers that the schema lets in: no crash and no wrong answer."""

from copy import deepcopy

import pytest

from schemas import InvalidProblem
from tests.solvers.oracle.drawing import draw_case
from tests.solvers.oracle.enumeration import TooManyPlans, valid_plans
from tests.solvers.oracle.judging import check_best, check_valid, drawn, solve
from tests.support.small import edges, lines, small_problem

WHOLE = {"count", "min_vehicles", "max_vehicles", "max_lines", "max_changed_lines", "max_route_changes"}


def numbers_in(node, field=None):
    """Each number's container, its key there, and whether it must be whole."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        whole = key in WHOLE or field in WHOLE
        if isinstance(value, dict | list) and key != "current_plan":
            yield from numbers_in(value, key)
        elif type(value) in (int, float):
            yield node, key, whole


def with_extremes(random, problem):
    problem = deepcopy(problem)
    for node, key, whole in random.sample(list(numbers_in(problem)), random.randint(1, 3)):
        node[key] = random.choice([0, 1000, 100_000] if whole else [0, 1e-12, 1e-6, 1e-3, 1e4, 1e9, 1e15])
    return problem


@drawn(30)
def test_extreme_numbers(random):
    problem = with_extremes(random, draw_case(random, solvable=True, rules=0.2)[0])
    try:
        solution = solve(problem, solver=random.choice(["highs", "cbc"]), time_limit_seconds=2)
    except InvalidProblem:
        return
    try:
        plans = valid_plans(problem)
    except TooManyPlans:
        plans = []
    check_valid(problem, plans, solution)


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@pytest.mark.parametrize("objective", ["max_reserve", "min_vehicles"])
@pytest.mark.parametrize("trace", [1e-6, 1e-12, 1e-300])
def test_a_trace_of_load_beside_a_real_one_still_gets_a_line(solver, objective, trace):
    """A gravity model leaves such traces between distant stops."""
    streets = edges("ab", load=700) + edges("bc", load=trace)
    problem = small_problem(edges=streets, demand=[], lines=lines("ab", "bc"), objective=objective)
    check_best(problem, valid_plans(problem), solve(problem, solver=solver, time_limit_seconds=20))
