"""One problem at several fleet sizes or line limits, in one job."""

from dataclasses import replace
from time import monotonic

from schemas import Plan, Problem, Solution
from schemas.solution import SweepPoint
from solvers.answers.progress import Report, ignore
from solvers.answers.solution import Result, write_solution
from solvers.methods.planning import plan_lines
from solvers.network.candidates import Network
from solvers.requirements.remedy import with_field, with_rule
from solvers.runtime.clock import Clock


def sweep(network: Network, clock: Clock, report: Report, start: Plan | None) -> Result:
    """The problem as posted, then each point.

    The values rise and each point starts from the one before, so a larger one is never worse.
    """
    problem = network.problem
    assert problem.sweep is not None
    variants = {value: _variant(problem, value) for value in sorted(set(problem.sweep.values))}
    others = sum(not _same(variant, problem) for variant in variants.values())
    result = posted = plan_lines(network, clock.share(1 / (others + 1)), report, start)
    posted_plan = write_solution(problem, posted, [], 0.0, final=True)
    best = posted_plan

    for done, (value, variant) in enumerate(variants.items()):
        report(f"sweeping: point {done + 1} of {len(variants)}", result)
        began = monotonic()
        # The posted problem has had its time. It gets only what it takes to look at its neighbour's plan.
        share = 0.2 / (others + 1) if _same(variant, problem) else 1 / max(others, 1)
        others -= not _same(variant, problem)
        point = posted
        if not _same(variant, problem) or _beats(best, posted_plan):
            point = plan_lines(
                network.for_problem(variant), clock.afresh().share(0.95 * share), ignore, best.as_plan()
            )
        solution = write_solution(variant, point, [], monotonic() - began, final=True)
        best = solution if solution.lines else best
        entry = SweepPoint(
            value=value,
            status=solution.status,
            objective_value=solution.objective_value,
            reserve=solution.reserve,
            solution=solution,
        )
        result = replace(point if _same(variant, problem) else result, sweep=[*result.sweep, entry])
    return result


def _variant(problem: Problem, value: int) -> Problem:
    assert problem.sweep is not None
    if problem.sweep.over == "max_lines":
        return with_rule("max_lines", value)(problem)
    types = [vehicle.id for vehicle in problem.fleet]
    return with_field("fleet", "count", {types.index(problem.sweep.vehicle_type or types[0]): value})(problem)


def _same(variant: Problem, problem: Problem) -> bool:
    return (variant.fleet, variant.requirements) == (problem.fleet, problem.requirements)


def _beats(one: Solution, other: Solution) -> bool:
    if one.objective_value is None or other.objective_value is None:
        return one.objective_value is not None
    sign = -1 if one.objective == "max_reserve" else 1
    return sign * one.objective_value < sign * other.objective_value
