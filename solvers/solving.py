"""Problem in, solution out."""

from collections.abc import Callable
from time import monotonic

from schemas import InvalidProblem, Plan, Problem, Progress, Solution
from schemas.reading import problem_faults
from solvers.answers.comparison import compare
from solvers.answers.evaluation import evaluate
from solvers.answers.progress import Reporter
from solvers.answers.solution import Result, write_solution
from solvers.answers.validation import check, moved_loads, require_coverage
from solvers.answers.warnings import problem_warnings
from solvers.methods.planning import plan_lines
from solvers.methods.sweep import sweep
from solvers.network.candidates import Network
from solvers.runtime.clock import Clock

__all__ = ["check", "compare", "evaluate", "moved_loads", "solve"]


def solve(
    problem: Problem,
    *,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_solution: Callable[[Solution], None] | None = None,
    seconds_spent: float = 0.0,
) -> Solution:
    """The best plan found within the problem's time limit. Raises InvalidProblem.

    `start` is a plan to begin from; it need not fit the problem. The callbacks come from another
    thread, one at a time, and `on_solution` gets better plans as they are found. `seconds_spent`
    counts against the time limit.
    """
    began = monotonic()
    started = began - seconds_spent
    if faults := problem_faults(problem):
        raise InvalidProblem(faults)
    network, warnings = Network(problem), list(problem_warnings(problem))
    if problem.generate_lines is None:
        require_coverage(network)

    def write(result: Result, *, final: bool = False) -> Solution:
        return write_solution(problem, result, warnings, monotonic() - started, final=final)

    # Writing the solution takes about as long as reading the network did.
    options, now = problem.options, monotonic()
    left = started + options.time_limit_seconds - now
    clock = Clock.of(left - min(0.03 + now - began, 0.25 * left), options.stall_seconds)
    with Reporter(started, write, on_progress, on_solution) as report:
        result = (sweep if problem.sweep else plan_lines)(network, clock, report, start)
    return write(result, final=True)
