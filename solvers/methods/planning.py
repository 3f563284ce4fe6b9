"""The steps of a job: generate candidates, run the chosen method, explain an infeasible problem."""

from collections.abc import Callable
from dataclasses import replace

from schemas import Notice, Plan
from schemas.solution import GenerationRound
from solvers.answers.progress import Report
from solvers.answers.solution import Result
from solvers.diagnosis.conflicts import diagnose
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
