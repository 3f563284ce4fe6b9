"""On tiny problems with any mix of requirements, the answer is the one that enumeration gives."""

import pytest

import solvers
from schemas import Plan
from solvers.clock import Clock
from solvers.incumbent import Incumbent
from solvers.milp.solving import relax, solve_milp
from solvers.network import Network
from solvers.task import Task, objective_of
from tests.solvers.oracle.drawing import draw_case, draw_plan
from tests.solvers.oracle.enumeration import best_rank, is_complete
from tests.solvers.oracle.judging import as_json, check_best, check_valid, close, drawn, read, solve

both_solvers = pytest.mark.parametrize("solver", ["highs", "cbc"])


@both_solvers
@drawn(90)
def test_any_mix_of_requirements(solver, random):
    problem, plans = draw_case(random, rules=random.choice([0.05, 0.13, 0.25]))
    check_best(problem, plans, solve(problem, solver=solver, threads=random.choice([1, 1, 2])))


@both_solvers
@drawn(25)
def test_spare_vehicles_with_many_systems(solver, random):
    """Systems that share a section tie, and which of them is lifted first then matters."""
    systems = random.choice([3, 4])
    problem, plans = draw_case(random, solvable=True, objective="max_reserve", systems=systems, rules=0.05)
    problem["requirements"]["spare_vehicles"] = random.choice(["use", "use", "release"])
    check_best(problem, plans, solve(problem, solver=solver))


@both_solvers
@drawn(70)
def test_the_model_alone(solver, random):
    """The search finds tiny optima by itself, so it would hide a model that cuts off good plans."""
    problem, plans = draw_case(random, rules=random.choice([0.13, 0.25]))
    network = Network(read(problem, solver=solver))
    task, rank = Task(network, objective_of(network)), best_rank(problem, plans)

    relaxed = Incumbent(task, 0.0)
    relax(relaxed, Clock.of(120))
    if rank:
        assert not relaxed.infeasible
        assert task.sign * relaxed.bound <= rank[0] or task.sign * relaxed.bound == close(rank[0])

    best = Incumbent(task, 0.0)
    # With elasticity, or from a poor guess at the reserve, the model converges in a few solves.
    for _ in range(12):
        if not best.settled:
            assert solve_milp(best, Clock.of(120))
    assert best.settled
    if rank:
        value = task.sign * best.value
        assert value == close(rank[0]) or (value < rank[0] and not is_complete(problem))
    elif is_complete(problem):
        assert best.infeasible


@drawn(25)
def test_no_start_misleads(random):
    """A parent's plan may break every rule of its revision."""
    problem, plans = draw_case(random, solvable=True)
    start = Plan.model_validate({"lines": draw_plan(random, problem)})
    check_best(problem, plans, as_json(solvers.solve(read(problem), start=start)))


@drawn(40)
def test_a_hurried_answer_claims_nothing_false(random):
    problem, plans = draw_case(random)
    limit, solver = random.choice([1e-6, 0.003, 0.01, 0.03]), random.choice(["highs", "cbc"])
    solution = solve(problem, time_limit_seconds=limit, solver=solver)
    check_valid(problem, plans, solution)
    if solution["status"] == "unknown":
        assert "time_limit" in [warning["code"] for warning in solution["warnings"]]


@drawn(25)
def test_a_wide_gap_is_kept(random):
    problem, plans = draw_case(random, solvable=True)
    solution = solve(problem, gap=0.3)
    value, bound = solution["objective_value"], solution["bound"]
    assert solution["status"] == "optimal"
    assert abs(value - bound) == pytest.approx(solution["gap"] * max(value, bound))
    assert solution["gap"] <= 0.3
    check_valid(problem, plans, {**solution, "status": "feasible"})
