"""With route choice, each way to a plan or a proof agrees with the reference's enumeration."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from schemas import InvalidProblem
from solvers.network.candidates import Network
from solvers.optimising.choice_bounds import counting_bound
from solvers.optimising.design_rounds import Rounds
from solvers.optimising.design_team import Team
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.steering import solve_steered
from solvers.plans.goals import Task, objective_of
from solvers.runtime.clock import Clock
from tests.solvers.oracle.choosing import ChoiceReference
from tests.solvers.oracle.drawing import draw_choice_problem
from tests.solvers.oracle.enumeration import TooManyPlans, best_rank, is_complete, valid_plans
from tests.solvers.oracle.judging import close, drawn, merged, read, solve
from tests.solvers.oracle.reference import plan_of
from tests.support.small import small_problem


def draw_case(random, solvable):
    while True:
        problem = draw_choice_problem(random, rules=random.choice([0.05, 0.13, 0.25]))
        try:
            read(problem)
            if is_complete(problem) and bool(plans := valid_plans(problem, most=400)) == solvable:
                return problem, best_rank(problem, plans)
        except (InvalidProblem, TooManyPlans):
            continue


def fresh(problem, **options):
    network = Network(read(problem, **options))
    return Incumbent(Task(network, objective_of(network)), 0.0)


@drawn(24)
def test_the_best_plan_is_found_and_proved_with_its_ties(random):
    problem, best = draw_case(random, solvable=True)
    solution, reference = solve(problem), ChoiceReference(problem)
    day = reference.figures(plan_of(solution["lines"], reference.hours))
    assert (solution["status"], day["broken"]) == ("optimal", set())
    assert reference.rank(day) == close(best)


@drawn(40)
def test_the_search_alone_finds_it(random):
    problem, rank = draw_case(random, solvable=True)
    best = fresh(problem)
    with ThreadPoolExecutor(1) as pool:
        rounds = Rounds(best, Team(best, None, pool))
        while rounds.done < 40 and not (best.plan and best.task.sign * best.value == close(rank[0])):
            rounds.run_one(Clock.of(3600))
    assert best.plan and best.task.sign * best.value == close(rank[0])


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@drawn(30)
def test_no_bound_rules_out_the_best_plan(solver, random):
    problem, rank = draw_case(random, solvable=True)
    best = fresh(problem, solver=solver)
    solve_steered(best, Clock.of(120))
    assert not best.infeasible
    for bound in (best.bound, counting_bound(best.task)):
        assert bound is None or best.task.sign * bound <= rank[0] + 1e-6 * abs(rank[0]) + 1e-7


def test_the_model_alone_proves_a_plan_with_no_full_line():
    best = fresh(
        small_problem(objective="min_travel_minutes", route_choice={}, requirements={"min_reserve": 0.1})
    )
    solve_steered(best, Clock.of(120))
    assert best.proved
    assert best.value == close(solve(best.task.network.problem.model_dump())["objective_value"])


@drawn(8)
def test_where_there_is_no_plan_each_patch_gives_one(random):
    problem, _ = draw_case(random, solvable=False)
    solution = solve(problem)
    assert solution["status"] == "infeasible" and solution["conflicts"]
    for patch in filter(None, (conflict["patch"] for conflict in solution["conflicts"])):
        assert solve(merged(problem, patch), stall_seconds=0.05)["status"] in ("optimal", "feasible")
