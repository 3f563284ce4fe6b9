"""Problems and solutions as the bytes that are stored and passed between processes."""

from typing import Any

from pydantic_core import from_json, to_json

from schemas import Line, Notice, Plan, Problem, Solution
from schemas.fields import Output
from schemas.solution import Figures

FORMAT_VERSION = 1
"""Stored with every document. Raise it only together with code that reads the older forms."""


class Start(Output):
    """What a revision takes over from its parent."""

    plan: Plan | None = None
    warnings: list[Notice] = []


def load_problem(content: bytes) -> Problem:
    """A problem that passed the checks when it was posted."""
    return Problem.model_validate(from_json(content))


def dump_figures(figures: Figures) -> bytes:
    return to_json(_without_unset_line_fields(figures.model_dump()), inf_nan_mode="null")


def dump_solution(solution: Solution) -> bytes:
    """Leaves out `final`. That is whether the job has ended, so no way of ending can forget to set it."""
    data = solution.model_dump(exclude={"final"})
    return to_json(_without_unset_line_fields(data), inf_nan_mode="null")


def with_final(solution: bytes, final: bool) -> bytes:
    return b'{"final":' + to_json(final) + b"," + solution[1:]


def with_warning(solution: bytes, warning: Notice) -> bytes:
    data = from_json(solution)
    data["warnings"].append(warning.model_dump())
    return to_json(data)


def _without_unset_line_fields(figures: dict[str, Any]) -> dict[str, Any]:
    for line in figures["lines"]:
        for name in Line.model_fields:
            if line[name] is None:
                del line[name]
    for point in figures.get("sweep", []):
        _without_unset_line_fields(point["solution"])
    return figures
