"""`privol solve`: a job without a server."""

import logging
import sys
from pathlib import Path
from typing import Annotated

import typer

from app.cli.exits import Exit, explaining, fail, read_settings
from app.cli.output import chosen_format, write_output
from app.cli.summary import live_progress, show_solution
from app.compute import tasks
from app.compute.documents import load_problem, with_final, with_warning
from app.compute.pool import NoProcess, Pool
from app.compute.solve_task import Solve, supervise
from app.formats.decoding import parse_json
from app.formats.exporting import FORMATS
from app.settings import Settings
from schemas import Notice, Solution, read_problem
from schemas.job import JobError

_NO_PLAN = {"infeasible": Exit.INFEASIBLE, "unknown": Exit.NO_PLAN_FOUND}


def solve(
    file: Annotated[Path, typer.Argument(help="The problem, as JSON; - reads standard input.")],
    as_json: Annotated[bool, typer.Option("--json", help="Short for --format json.")] = False,
    format: Annotated[
        str | None, typer.Option(help=f"Write the solution as json, {', '.join(FORMATS)}.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write it to this file, not to standard output.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds; replaces options.time_limit_seconds.")
    ] = None,
) -> None:
    """Solve a problem and show the plan. Ctrl-C stops early and keeps the best plan.

    Exit codes: 0 a plan, 1 infeasible, 2 bad input, 3 no plan found in time, 4 the solver failed.
    """
    format = chosen_format(as_json, format, output)
    settings = read_settings()
    with explaining(str(file)):
        job = _read(file, time_limit)
    content = with_final(_solved(job, settings, file), True)
    solution = Solution.model_validate_json(content)
    problem = load_problem(job.problem)
    if output or not format:
        show_solution(solution, problem)
    if format == "json":
        write_output(content + b"\n", output)
    elif format and solution.lines:
        with explaining():
            write_output(tasks.export_plan(format, problem, solution).content, output)
    elif format:
        reasons = [] if output else [conflict.message for conflict in solution.conflicts]
        fail(_NO_PLAN.get(solution.status, Exit.NO_PLAN_FOUND), "There is no plan to export.", *reasons)
    raise typer.Exit(_NO_PLAN.get(solution.status, 0))


def _read(file: Path, time_limit: float | None) -> Solve:
    data = parse_json(sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes())
    if time_limit is not None and isinstance(data, dict):
        data = tasks.merge_patch(data, {"options": {"time_limit_seconds": time_limit}})
    return Solve(
        problem=tasks.storable(data), time_limit_seconds=read_problem(data).options.time_limit_seconds
    )


def _solved(job: Solve, settings: Settings, file: Path) -> bytes:
    logging.basicConfig(level=logging.ERROR, format="%(message)s")
    # A process that cannot start is reported below, once.
    logging.getLogger(Pool.__module__).setLevel(logging.CRITICAL)
    pool = Pool(1)
    pool.start()
    try:
        with live_progress(job, pool) as refresh:
            error = supervise(job, pool, settings, refresh)
    except KeyboardInterrupt:
        if job.best is None:
            fail(Exit.INTERRUPTED, "Stopped before any plan was found.")
        return job.best
    except NoProcess as failure:
        error = JobError(code="solver_crashed", message=str(failure))
    finally:
        pool.close()
    if error and error.code == "invalid_problem":
        fail(Exit.BAD_INPUT, *(f"{file}: {line}" for line in error.message.splitlines()))
    if error and job.best:
        return with_warning(job.best, Notice(code="solver_stopped", message=error.message))
    if error or job.best is None:
        fail(Exit.SOLVER_FAILED, error.message if error else "The solver gave no answer.")
    return job.best
