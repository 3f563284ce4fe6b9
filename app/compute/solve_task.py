"""One solve, seen through to an answer even if the solver overruns, crashes or takes too much memory."""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version

from pydantic_core import from_json

from app.compute import quotas
from app.compute.documents import Start, dump_solution, load_problem, with_warning
from app.compute.inside import report
from app.compute.losses import Crashed, OutOfMemory, OutOfTime
from app.compute.pool import Pool
from app.settings import Settings
from schemas import InvalidProblem, Notice, Problem, Progress, Solution
from schemas.job import JobError
from schemas.problem import Options
from schemas.solution import SolverInfo

log = logging.getLogger(__name__)

GRACE_SECONDS = 1.0
"""How long after its time limit a solver is killed."""
_PACKAGES = {"highs": "highsbox", "cbc": "cbcbox"}


@dataclass
class Solve:
    """All that must outlive an attempt."""

    problem: bytes
    time_limit_seconds: float
    start: bytes | None = None
    best: bytes | None = None
    crashes: int = 0
    progress: Progress = field(default_factory=lambda: Progress(phase="reading"))
    """Its `seconds` are those of all attempts together."""


@dataclass
class _Found:
    solution: bytes
    progress: Progress


def supervise(solve: Solve, pool: Pool, settings: Settings, on_tick: Callable[[], None]) -> JobError | None:
    """Leaves the answer in `solve.best`, or returns why there is none.

    `on_tick` is called on every change to `solve` and in between; it may raise to stop the solver.
    The pool's Closed and NoProcess are passed on: they are no fault of the job.
    """
    while True:
        try:
            _attempt(solve, pool, settings, on_tick)
            return None
        except OutOfTime:
            log.warning("The solver overran its time limit and was stopped")
            _settle(solve, "The solver was stopped at the time limit")
            return None
        except InvalidProblem as refusal:
            return JobError(code="invalid_problem", message=str(refusal))
        except OutOfMemory as too_little:
            code, cause, trace = "out_of_memory", f"needed more than {too_little}", ""
        except Crashed as crash:
            code, cause, trace = "solver_crashed", f"crashed with {crash}", crash.trace
        solve.crashes += 1
        log.error("The solver %s", cause, extra={"crashes": solve.crashes, "traceback": trace})
        if solve.crashes >= settings.max_attempts:
            if solve.best is None:
                return JobError(code=code, message=f"The solver {cause}. Tries made: {solve.crashes}.")
            _settle(solve, f"The solver {cause}")
            return None
        if solve.progress.seconds >= solve.time_limit_seconds:
            _settle(solve, f"The solver {cause}, with no time left to try again")
            return None


def _attempt(solve: Solve, pool: Pool, settings: Settings, on_tick: Callable[[], None]) -> None:
    with pool.borrow(on_tick) as child:
        spent = solve.progress.seconds
        began = time.monotonic() - spent

        def note(event: Progress | _Found) -> None:
            if isinstance(event, _Found):
                solve.best = event.solution
                event = event.progress.model_copy(update={"phase": solve.progress.phase})
            solve.progress = event.model_copy(update={"seconds": round(time.monotonic() - began, 3)})

        def tick() -> None:
            note(solve.progress)
            on_tick()

        log.info("Solving", extra={"solver_pid": child.pid})
        try:
            found = child.run(
                _solve,
                *(solve.problem, solve.start, solve.best, time.time() - spent, quotas.own().processors()),
                seconds=solve.time_limit_seconds - spent + GRACE_SECONDS,
                memory_mb=settings.max_memory_mb,
                on_event=note,
                on_tick=tick,
            )
            note(found)
        finally:
            note(solve.progress)


def _settle(solve: Solve, what_happened: str) -> None:
    """Makes an answer of whatever the solver had found."""
    ending = "; this is the best plan that it had found." if solve.best else ", before it had found a plan."
    warning = Notice(code="solver_stopped", message=what_happened + ending)
    solve.best = with_warning(solve.best or _no_plan(solve), warning)


def _no_plan(solve: Solve) -> bytes:
    data = from_json(solve.problem)
    solver = Options.model_validate(data.get("options") or {}).solver
    solution = Solution(
        **{name: data.get(name) for name in ("name", "objective", "meta")},
        status="unknown",
        solver=SolverInfo(name=solver, version=version(_PACKAGES[solver]), seconds=solve.progress.seconds),
    )
    return dump_solution(solution)


def _solve(
    content: bytes, start_content: bytes | None, best: bytes | None, began: float, processors: float
) -> _Found:
    """Runs in the child."""
    import solvers

    problem = load_problem(content)
    start = Start.model_validate_json(start_content or b"{}")
    warnings = start.warnings + _fit_threads(problem, processors)
    earlier = Solution.model_validate_json(best) if best else None

    def found(solution: Solution) -> _Found:
        if earlier and _beats(earlier, solution, problem):
            solution = earlier
        else:
            solution = solution.model_copy(update={"warnings": warnings + solution.warnings})
        figures = solution.model_dump(include={"objective_value", "bound", "gap"})
        return _Found(dump_solution(solution), Progress(phase="", **figures))

    return found(
        solvers.solve(
            problem,
            start=earlier.as_plan() if earlier else start.plan,
            on_progress=report,
            on_solution=lambda solution: report(found(solution)),
            seconds_spent=max(time.time() - began, 0),
        )
    )


def _fit_threads(problem: Problem, processors: float) -> list[Notice]:
    """More threads than processors would only slow down the one that proves the bound."""
    asked, most = problem.options.threads, math.ceil(processors)
    if asked <= most:
        return []
    problem.options = problem.options.model_copy(update={"threads": most})
    message = f"options.threads is {asked}, but the processors at hand allow {most}."
    return [Notice(code="fewer_threads", message=message)]


def _beats(earlier: Solution, later: Solution, problem: Problem) -> bool:
    """Whether a resumed solve would lose ground by replacing what is stored."""
    if problem.sweep:
        return _points_with_plans(earlier) > _points_with_plans(later)
    if earlier.objective_value is None or later.objective_value is None:
        return bool(earlier.lines) and not later.lines
    sign = 1 if problem.objective == "max_reserve" else -1
    return sign * earlier.objective_value > sign * later.objective_value


def _points_with_plans(solution: Solution) -> int:
    return sum(bool(point.solution.lines) for point in solution.sweep)
