"""The steps of a job: generate candidates, run the chosen method, explain an infeasible problem."""

from collections.abc import Callable
from dataclasses import replace

from schemas import Notice, Plan
from schemas.solution import GenerationRound
from solvers.answers.progress import Report
from solvers.answers.solution import Result
from solvers.diagnosis.conflicts import diagnose
from solvers.diagnosis.nearest import how_near
from solvers.generation.pool import Pool
from solvers.generation.rounds import generate_lines
from solvers.methods.exact import solve_exactly
from solvers.methods.greedy_direct import solve_greedily
from solvers.methods.stepwise import solve_in_steps
from solvers.network.candidates import Network
from solvers.runtime.arrays import Vehicles
from solvers.runtime.clock import Clock

GENERATING_SHARE = 0.75


def plan_lines(network: Network, clock: Clock, report: Report, start: Plan | None) -> Result:
    problem = network.problem
    if problem.route_choice is not None:
        return _plan_for_choice(network, clock, report, start)
    vehicles = None if start is None else network.vehicles_of(start)
    rounds: list[GenerationRound] = []
    notices = []
    if problem.generate_lines is not None:
        network, vehicles, rounds = generate_lines(network, clock.share(GENERATING_SHARE), report, start)
        clock = clock.afresh()
        message = (
            f"The status and the bound refer to the final {len(network.lines)} candidates, "
            f"{len(network.lines) - len(problem.lines)} of them generated. Other routes may do better."
        )
        notices.append(Notice(code="generated_candidates", message=message, pointer="/generate_lines"))

    def annotated(result: Result) -> Result:
        return replace(result, rounds=rounds, warnings=[*result.warnings, *notices])

    method: Callable[[Network, Clock, Report, Vehicles | None], Result] = solve_exactly
    if problem.options.method != "exact":
        method = solve_in_steps
    elif problem.options.direct_method == "greedy" and problem.requirements.min_direct_share:
        method = solve_greedily
    result = Result(infeasible=True)
    if network.lines:
        result = method(network, clock, lambda phase, result: report(phase, annotated(result)), vehicles)
    if result.infeasible:
        report("explaining", annotated(result))
        result = replace(result, conflicts=diagnose(network, problem, clock))
    return annotated(result)


def _plan_for_choice(network: Network, clock: Clock, report: Report, start: Plan | None) -> Result:
    """The search draws its own routes as it goes, so only an earlier job's need to be made candidates."""
    problem = network.problem
    if start is not None and problem.generate_lines is not None:
        pool = Pool(network)
        pool.adopt(start)
        network = pool.network()
    result = solve_exactly(network, clock, report, None if start is None else network.vehicles_of(start))
    if result.plan is not None:
        return result
    report("explaining", result)
    provable = result.infeasible and problem.generate_lines is None
    conflicts = diagnose(network, problem, clock) if provable else []
    if result.nearest is not None and not any(conflict.patch for conflict in conflicts):
        conflicts = [how_near(problem, result.nearest)]
    return replace(result, conflicts=conflicts)
