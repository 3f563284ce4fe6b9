"""A problem that is already JSON comes back as it is, but for the options that can apply to it."""

from typing import Any

from app.formats.errors import FormatError, some_of
from app.formats.readers.completion import faults_in_files
from app.formats.readers.draft import Draft
from schemas import InvalidProblem, read_problem
from schemas.importing import Imported

_SETTABLE = ("name", "objective", "layover_minutes")


def read_problem_file(problems: list[tuple[str, Any]], names: list[str], draft: Draft) -> Imported:
    # An import's own answer, or a request to evaluate, holds the problem one level down.
    wrapped = [(name, data if _has(data, "problem") else {"problem": data}) for name, data in problems]
    whole = [(name, data) for name, data in wrapped if _has(data["problem"], "edges")] or wrapped[:1]
    if len(whole) > 1:
        raise FormatError(f"{whole[1][0]}: this is a second problem. Import one at a time.")
    name, data = whole[0]
    if not isinstance(problem := data["problem"], dict):
        raise FormatError(f"{name}: this JSON is neither a problem nor GeoJSON.")
    options = draft.options.model_dump(exclude_none=True, exclude={"kinds"})
    problem = problem | {key: options.pop(key) for key in _SETTABLE if key in options}
    if options.pop("generate_lines", False) and problem.get("generate_lines") is None:
        problem["generate_lines"] = {}
    try:
        read_problem(problem)
    except InvalidProblem as error:
        raise faults_in_files(error.faults, lambda pointer: f"{name}, at {pointer or '/'}") from None
    draft.warnings.clear()
    draft.caveats.clear()
    for other in [*draft.readings, *names]:
        draft.report(other, "problem" if other == name else "skip", correctable=False)
    if others := [other for other in names if other != name]:
        draft.warn("file_skipped", f"{name} is a whole problem, so these were not used: {some_of(others)}.")
    if options:
        draft.warn(
            "option_not_used", f"{name} is a whole problem, so these were not used: {', '.join(options)}."
        )
    return Imported(problem=problem, plan=problem.get("current_plan"), warnings=draft.warnings)


def _has(data: Any, key: str) -> bool:
    return isinstance(data, dict) and key in data
