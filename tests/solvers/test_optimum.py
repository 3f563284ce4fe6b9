"""On tiny problems with any mix of requirements, the answer is the one that enumeration gives."""

from copy import deepcopy
from dataclasses import replace
from operator import le

import pytest

import solvers
from schemas import Plan
from solvers.answers.solution import Result, write_solution
from solvers.methods.ties import tie_goals
from solvers.network.candidates import Network
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.proofs import relax, rule_out_better_reserve, solve_milp
from solvers.plans.goals import Task, objective_of
from solvers.runtime.clock import Clock
from tests.solvers.oracle.drawing import draw_case, draw_plan
from tests.solvers.oracle.enumeration import best_rank
from tests.solvers.oracle.judging import as_json, check_best, check_valid, close, drawn, read, solve
from tests.solvers.oracle.reference import Reference, lines_of, plan_of
from tests.support.small import edges, lines, small_problem

both_solvers = pytest.mark.parametrize("solver", ["highs", "cbc"])


@both_solvers
@drawn(35)
def test_any_mix_of_requirements(solver, random):
    problem, plans = draw_case(random, rules=random.choice([0.05, 0.13, 0.25]))
    check_best(problem, plans, solve(problem, solver=solver, threads=random.choice([1, 1, 2])))


@both_solvers
@drawn(12)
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
@drawn(35)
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


@both_solvers
@drawn(30)
def test_a_fleet_that_fits_exactly_is_enough(solver, random):
    """The load is the supply to the last digit, so a rounding error must not cost a vehicle."""
    buses, capacity, minutes = random.randint(3, 9), random.uniform(20, 200), random.uniform(3, 40)
    problem = small_problem(
        edges=edges("ab", minutes, load=buses * 30 / minutes * capacity),
        demand=[],
        lines=lines("ab"),
        fleet=[{"id": "bus", "capacity": capacity, "count": buses}],
    )
    network = Network(read(problem, solver=solver))
    assert by_the_model(Task(network, objective_of(network))).value == buses


@both_solvers
def test_a_headway_that_falls_just_short_does_not_hide_the_next(solver):
    """One line at 20 minutes gives a shade too little. Slack on every row makes CBC see no plan."""
    streets = [
        ("AB", 4.45, 3.07, 100.62),
        ("BC", 3.97, 1.77, 173.82),
        ("BD", 4.09, 0.89, 241.76),
        ("CE", 3.96, 1.2, 91.14),
    ]
    rules = {"headways": [10, 12, 20, 60], "max_emissions": 151.75 / 2.33, "min_reserve": 1.8387}
    problem = small_problem(
        edges=[edges(ends, minutes, km=km, load=load)[0] for ends, minutes, km, load in streets],
        demand=[],
        lines=[*lines("DBA", "CBA"), {"id": "twin", "stops": list("DBA")}, *lines("EC", "BD")],
        layover_minutes=4.51,
        fleet=[{"id": "bus", "capacity": 106.53, "count": 7, "emissions_per_km": 0.47}],
        requirements={**rules, "line_groups": [{"lines": ["DBA", "CBA"]}]},
    )
    network = Network(read(problem, solver=solver))
    assert by_the_model(Task(network, objective_of(network))).value == 6


@both_solvers
@drawn(8)
def test_the_short_cut_proves_only_the_best_reserve(solver, random):
    """From the worst plan on, each try either finds a better one or proves that there is none."""
    problem, plans = draw_case(random, solvable=True, objective="max_reserve", systems=1)
    while len(problem["fleet"]) > 1 or len(problem.get("periods", [])) > 1:
        problem, plans = draw_case(random, solvable=True, objective="max_reserve", systems=1)
    network = Network(read(problem, solver=solver))
    worst = min(plans, key=lambda day: day["reserve"])
    start = lines_of({period: shift.running for period, shift in worst["shifts"].items()})
    best = Incumbent(Task(network, objective_of(network)), 1e-4)
    assert best.offer(network.vehicles_of(Plan.model_validate({"lines": start})))
    for _ in plans:
        if not best.settled:
            rule_out_better_reserve(best, Clock.of(120))
    assert best.settled
    assert best.value == close(-best_rank(problem, plans)[0])


def needless_vehicles(reference, plan):
    """Those that could be taken off with no rule broken and nothing made worse."""
    rank, needless = reference.rank(reference.figures(plan)), []
    for period, running in plan.items():
        for line, kind in [(line, kind) for line, vehicles in running.items() for kind in vehicles]:
            fewer = deepcopy(plan)
            fewer[period][line][kind] -= 1
            day = reference.figures(plan_of(lines_of(fewer), reference.hours))
            if not day["broken"] and all(map(le, reference.rank(day), rank)):
                needless.append((period, line, kind))
    return needless


def wasteful_optimum(problem, plans):
    """A plan that loses only on vehicle-hours, though none of its vehicles can simply be taken off."""
    reference, best = Reference(problem), best_rank(problem, plans)
    tied = [day for day in plans if reference.rank(day)[:-1] == close(best[:-1])]
    for day in tied[:50]:
        plan = {period: shift.running for period, shift in day["shifts"].items()}
        if day["vehicle_hours"] > best[-1] * 1.001 and not needless_vehicles(reference, plan):
            return plan
    return None


@drawn(5)
def test_a_tie_goes_to_the_fewest_vehicle_hours(random):
    """Few drawn problems have such a tie, so these are picked for it, and start from the wrong side."""
    wasteful = None
    while wasteful is None:
        problem, plans = draw_case(random, solvable=True, systems=1, rules=0.03)
        wasteful = wasteful_optimum(problem, plans)
    start = Plan.model_validate({"lines": lines_of(wasteful)})
    check_best(problem, plans, as_json(solvers.solve(read(problem), start=start)))


@drawn(15)
def test_no_start_misleads(random):
    """A parent's plan may break every rule of its revision."""
    problem, plans = draw_case(random, solvable=True)
    start = Plan.model_validate({"lines": draw_plan(random, problem)})
    check_best(problem, plans, as_json(solvers.solve(read(problem), start=start)))


@drawn(25)
def test_a_hurried_answer_claims_nothing_false(random):
    problem, plans = draw_case(random)
    limit, solver = random.choice([1e-6, 0.003, 0.01, 0.03]), random.choice(["highs", "cbc"])
    solution = solve(problem, time_limit_seconds=limit, solver=solver)
    check_valid(problem, plans, solution)
    if solution["status"] == "unknown":
        assert "time_limit" in [warning["code"] for warning in solution["warnings"]]
    reference = Reference(problem)
    assert not needless_vehicles(reference, plan_of(solution["lines"], reference.hours))


@drawn(12)
def test_a_wide_gap_is_kept(random):
    problem, plans = draw_case(random, solvable=True)
    solution = solve(problem, gap=0.3)
    value, bound = solution["objective_value"], solution["bound"]
    assert solution["status"] == "optimal"
    assert abs(value - bound) == pytest.approx(solution["gap"] * max(value, bound))
    assert solution["gap"] <= 0.3
    check_valid(problem, plans, {**solution, "status": "feasible"})
