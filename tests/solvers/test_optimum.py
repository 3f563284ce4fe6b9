"""On tiny problems with any mix of requirements, the answer is the one that enumeration gives."""

from dataclasses import replace

import pytest

import solvers
from schemas import Plan
from solvers.clock import Clock
from solvers.incumbent import Incumbent
from solvers.methods.ties import tie_goals
from solvers.milp.solving import relax, solve_milp
from solvers.network import Network
from solvers.result import Result, write_solution
from solvers.task import Task, objective_of
from tests.solvers.oracle.drawing import draw_case, draw_plan
from tests.solvers.oracle.judging import as_json, check_best, check_valid, drawn, read, solve
from tests.solvers.oracle.reference import Reference, lines_of, plan_of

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


def by_the_model(task, start=None):
    best = Incumbent(task, 0.0)
    if start is not None:
        assert best.offer(start.vehicles)
    # With elasticity, or from a poor guess at the reserve, the model converges in a few solves.
    for _ in range(12):
        if not best.settled:
            assert solve_milp(best, Clock.of(120))
    assert best.settled
    return best


@both_solvers
@drawn(70)
def test_the_model_alone(solver, random):
    """The search finds tiny optima by itself, so it would hide a model that cuts off good plans."""
    many_systems = {"objective": "max_reserve", "systems": 3, "rules": 0.05}
    problem, plans = draw_case(random, **random.choice([{"rules": 0.13}, {"rules": 0.25}, many_systems]))
    asked = read(problem, solver=solver)
    network = Network(asked)
    task = Task(network, objective_of(network))

    relaxed = Incumbent(task, 0.0)
    relax(relaxed, Clock.of(120))
    check_valid(problem, plans, as_json(write_solution(asked, Result.of(relaxed), [], 0, final=True)))

    result = Result.of(by_the_model(task))
    for goal in tie_goals(network) if result.plan else []:
        task = task.then(goal, result.plan)
        result = replace(result, plan=by_the_model(task, result.plan).plan)
    check_best(problem, plans, as_json(write_solution(asked, result, [], 0, final=True)))


@drawn(25)
def test_no_start_misleads(random):
    """A parent's plan may break every rule of its revision."""
    problem, plans = draw_case(random, solvable=True)
    start = Plan.model_validate({"lines": draw_plan(random, problem)})
    check_best(problem, plans, as_json(solvers.solve(read(problem), start=start)))


def check_no_needless_vehicle(problem, solution):
    reference = Reference(problem)
    plan = plan_of(solution["lines"], reference.hours)
    for period, running in plan.items():
        for line, kind in [(line, kind) for line, vehicles in running.items() for kind in vehicles]:
            fewer = lines_of(
                plan | {period: running | {line: running[line] | {kind: running[line][kind] - 1}}}
            )
            day = reference.figures(plan_of(fewer, reference.hours))
            pairs = zip(reference.rank(day), reference.rank(reference.figures(plan)), strict=True)
            assert day["broken"] or any(after > before for after, before in pairs), (period, line, kind)


@drawn(40)
def test_a_hurried_answer_claims_nothing_false(random):
    problem, plans = draw_case(random)
    limit, solver = random.choice([1e-6, 0.003, 0.01, 0.03]), random.choice(["highs", "cbc"])
    solution = solve(problem, time_limit_seconds=limit, solver=solver)
    check_valid(problem, plans, solution)
    if solution["status"] == "unknown":
        assert "time_limit" in [warning["code"] for warning in solution["warnings"]]
    check_no_needless_vehicle(problem, solution)


@drawn(25)
def test_a_wide_gap_is_kept(random):
    problem, plans = draw_case(random, solvable=True)
    solution = solve(problem, gap=0.3)
    value, bound = solution["objective_value"], solution["bound"]
    assert solution["status"] == "optimal"
    assert abs(value - bound) == pytest.approx(solution["gap"] * max(value, bound))
    assert solution["gap"] <= 0.3
    check_valid(problem, plans, {**solution, "status": "feasible"})
