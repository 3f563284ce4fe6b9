"""The entry points: problem in, answer out."""

from collections.abc import Callable
from time import monotonic

from schemas import InvalidProblem, Plan, Problem, Progress, Solution
from schemas.reading import problem_faults
from solvers.answers.comparison import compare
from solvers.answers.evaluation import evaluate
from solvers.answers.validation import check, moved_loads
from solvers.methods.job import run_job
from solvers.warming import warm_up_for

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
    counts against the time limit. Compiling, on a machine's first call, does not.
    """
    began = monotonic()
    if faults := problem_faults(problem):
        raise InvalidProblem(faults)
    seconds_spent += monotonic() - began
    warm_up_for(problem)
    return run_job(problem, start, on_progress, on_solution, seconds_spent)
