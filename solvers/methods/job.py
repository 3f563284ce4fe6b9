"""One job against the clock, from a checked problem to its solution."""

from collections.abc import Callable
from time import monotonic

from schemas import Plan, Problem, Progress, Solution
from solvers.answers.progress import Reporter
from solvers.answers.solution import Result, write_solution
from solvers.answers.validation import require_coverage
from solvers.answers.warnings import problem_warnings
from solvers.methods.planning import plan_lines
from solvers.methods.sweep import sweep
from solvers.milp.failures import noting_failures
from solvers.network.candidates import Network
from solvers.runtime.clock import Clock


def run_job(
    problem: Problem,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_solution: Callable[[Solution], None] | None = None,
    seconds_spent: float = 0.0,
) -> Solution:
    began = monotonic()
    started = began - seconds_spent
    network, warnings = Network(problem), list(problem_warnings(problem))
    require_coverage(network)

    def write(result: Result, *, final: bool = False) -> Solution:
        return write_solution(problem, result, warnings, monotonic() - started, final=final)

    # Writing the solution takes about as long as reading the network did.
    options, now = problem.options, monotonic()
    left = started + options.time_limit_seconds - now
    clock = Clock.of(left - min(0.03 + now - began, 0.25 * left), options.stall_seconds)
    with Reporter(started, write, on_progress, on_solution) as report, noting_failures(warnings):
        result = (sweep if problem.sweep else plan_lines)(network, clock, report, start)
    return write(result, final=True)
