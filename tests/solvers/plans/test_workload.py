"""The bound that a large city gets when there is no time for the LP."""

from math import inf

import pytest

from solvers.network.candidates import Network
from solvers.plans.goals import Task, objective_of
from solvers.plans.workload import workload_bound
from tests.solvers.oracle.drawing import draw_case
from tests.solvers.oracle.enumeration import best_rank
from tests.solvers.oracle.judging import close, drawn, read
from tests.support.small import lines, small_problem


def bound_of(problem):
    network = Network(read(problem))
    task = Task(network, objective_of(network))
    return task.sign, workload_bound(task)


@pytest.mark.parametrize(("objective", "bound"), [("min_vehicles", 7 / 3), ("max_reserve", 12 / 7)])
def test_by_hand(objective, bound):
    """500 and 200 places, 20 minutes there and back, are 14,000 place-minutes. A bus gives 6,000."""
    assert bound_of(small_problem(objective=objective))[1] == close(bound)


@pytest.mark.parametrize(("buses", "bound"), [(2, inf), (3, 7 / 3)])
def test_too_small_a_fleet_is_proved_so(buses, bound):
    assert bound_of(small_problem(fleet=[{"id": "bus", "capacity": 100, "count": buses}]))[1] == close(bound)


@pytest.mark.parametrize(("limit", "possible"), [(1, False), (2, True)])
def test_too_few_lines_are_proved_so(limit, possible):
    problem = small_problem(lines=lines("ab", "bc"), requirements={"max_lines": limit})
    assert (bound_of(problem)[1] < inf) == possible


@drawn(20)
def test_no_plan_beats_it(random):
    problem, plans = draw_case(random, solvable=True)
    sign, bound = bound_of(problem)
    best = best_rank(problem, plans)[0]
    assert bound is None or sign * bound <= best or sign * bound == close(best)
