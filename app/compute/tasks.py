"""The heavy part of each request. These run in a child process, and only there are the solvers imported."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError
from pydantic_core import PydanticSerializationError, from_json, to_json

from app.compute.documents import Start, dump_figures, load_problem
from app.compute.limits import check_counts, option_faults, parse_within_limits
from app.errors import TooLarge, Unprocessable
from app.formats import exporting
from app.formats.writers.changes import Today
from app.settings import MB, Settings
from schemas import Fault, InvalidProblem, Notice, Problem, Solution, read_problem
from schemas.errors import fault
from schemas.field_faults import field_faults
from schemas.job import Revision
from schemas.problem import Options
from schemas.reading import read_evaluation
from schemas.solution import Figures

Unwrap = Callable[[Any], Any]


@dataclass
class Admitted:
    """A checked problem, ready to be stored as a job."""

    problem: bytes
    name: str | None
    time_limit_seconds: float
    fingerprint: str | None
    """The same for the same content, whatever its spacing or order of fields."""
    start: bytes | None = None


def validate(raw: bytes, settings: Settings) -> list[Notice]:
    data = parse_within_limits(raw, settings)
    _, warnings = _checked(data, settings)
    storable(data)
    return warnings


def admit(raw: bytes, settings: Settings, fingerprint: bool, unwrap: Unwrap | None = None) -> Admitted:
    data = parse_within_limits(raw, settings)
    if unwrap:
        data = unwrap(data)
    problem, _ = _checked(data, settings)
    return _admitted(data, problem, fingerprint)


def revise(
    raw: bytes, parent: bytes, parent_solution: bytes | None, settings: Settings, fingerprint: bool
) -> Admitted:
    from solvers.solving import moved_loads

    body = parse_within_limits(raw, settings)
    try:
        revision = Revision.model_validate(body)
    except ValidationError as error:
        raise InvalidProblem(field_faults(Revision, error)) from None
    before = from_json(parent)
    data = merge_patch(before, revision.patch)
    lines = data.get("lines") or []
    if revision.add_lines and isinstance(lines, list):
        data["lines"] = lines + body["add_lines"]
    try:
        problem, _ = _checked(data, settings)
    except InvalidProblem as refusal:
        kept = len(lines) if isinstance(lines, list) else 0
        raise InvalidProblem([_in_revision(item, kept) for item in refusal.faults]) from None
    admitted = _admitted(data, problem, fingerprint)
    if len(admitted.problem) > settings.max_body_mb * MB:
        raise TooLarge(f"The revised problem is over {settings.max_body_mb:g} MB (PRIVOL_MAX_BODY_MB).")
    solved = Solution.model_validate_json(parent_solution) if parent_solution else None
    start = Start(
        plan=solved.as_plan() if solved and solved.lines else None,
        warnings=moved_loads(Problem.model_validate(before), problem),
    )
    admitted.start = start.model_dump_json(exclude_none=True).encode()
    return admitted


def evaluate(raw: bytes, settings: Settings) -> bytes:
    from solvers.solving import evaluate

    data = parse_within_limits(raw, settings)
    if isinstance(data, dict):
        check_counts(data.get("problem"), settings, "problem")
        check_counts(data.get("plan"), settings, "plan")
    request = read_evaluation(data)
    return dump_figures(evaluate(request.problem, request.plan))


def compare(before: bytes, after: bytes) -> bytes:
    return _comparison(Solution.model_validate_json(before), after)


def compare_with_current(problem_content: bytes, after: bytes) -> bytes:
    from solvers.solving import evaluate

    problem = load_problem(problem_content)
    if problem.current_plan is None:
        raise Unprocessable("This job's problem has no current_plan to compare with.")
    return _comparison(evaluate(problem, problem.current_plan), after)


def today_beside(problem: Problem, solution: Solution) -> Today | None:
    if problem.current_plan is None or not solution.lines:
        return None
    from solvers.solving import compare, evaluate

    figures = evaluate(problem, problem.current_plan)
    return Today(figures, solution, compare(figures, solution))


def export(format: str, problem: bytes, solution: bytes) -> exporting.Export:
    return export_plan(format, load_problem(problem), Solution.model_validate_json(solution))


def export_plan(format: str, problem: Problem, solution: Solution) -> exporting.Export:
    today = today_beside(problem, solution) if format == "html" else None
    return exporting.export(format, problem, solution, today)


def catalogue() -> bytes:
    from solvers.catalogue import entries

    return to_json({"items": entries()})


def merge_patch(target: Any, patch: Any) -> Any:
    """RFC 7396. The target is left as it is."""
    if not isinstance(patch, dict):
        return patch
    merged = dict(target) if isinstance(target, dict) else {}
    for name, value in patch.items():
        if value is None:
            merged.pop(name, None)
        else:
            merged[name] = merge_patch(merged.get(name), value)
    return merged


def _checked(data: Any, settings: Settings) -> tuple[Problem, list[Notice]]:
    from solvers.solving import check

    check_counts(data, settings)
    faults = option_faults(data, settings)
    try:
        problem = read_problem(data)
        warnings = check(problem)
    except InvalidProblem as refusal:
        raise InvalidProblem(refusal.faults + faults) from None
    if faults:
        raise InvalidProblem(faults)
    if problem.options.time_limit_seconds > settings.max_time_limit_seconds:
        # The caller named no limit, and the default is above the operator's.
        data["options"] = {
            **(data.get("options") or {}),
            "time_limit_seconds": settings.max_time_limit_seconds,
        }
        problem.options = Options.model_validate(data["options"])
    return problem, warnings


def storable(data: Any) -> bytes:
    # Only fields that the checks ignore can still hold NaN or half a surrogate pair.
    try:
        return to_json(data, inf_nan_mode="null")
    except PydanticSerializationError:
        raise InvalidProblem([fault("The body holds broken Unicode text.")]) from None


def _admitted(data: Any, problem: Problem, fingerprint: bool) -> Admitted:
    digest = hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest() if fingerprint else None
    return Admitted(storable(data), problem.name, problem.options.time_limit_seconds, digest)


def _in_revision(item: Fault, kept_lines: int) -> Fault:
    """A fault of the revised problem, pointed at the place in the revision that would mend it."""
    steps = item.pointer.split("/")
    if steps[1:2] == ["lines"] and len(steps) > 2 and int(steps[2]) >= kept_lines:
        steps[1:3] = ["add_lines", str(int(steps[2]) - kept_lines)]
    else:
        steps.insert(1, "patch")
    return Fault(pointer="/".join(steps), detail=item.detail)


def _comparison(before: Figures, after: bytes) -> bytes:
    from solvers.solving import compare

    return compare(before, Solution.model_validate_json(after)).model_dump_json().encode()
