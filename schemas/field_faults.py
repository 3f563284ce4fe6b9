"""Pydantic's errors in a planner's words."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from schemas.checks.wording import nearest, unknown
from schemas.errors import Fault, fault
from schemas.fields import MAP, ONE_NUMBER, SMALLEST

Path = tuple[str | int, ...]

_PHRASES = {
    "missing": "is required",
    "finite_number": "must be a finite number, not NaN or infinity",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be a text",
    "string_unicode": "holds broken Unicode text",
    "string_too_long": "must have at most {max_length} characters",
    "string_pattern_mismatch": "must be a time of day as HH:MM",
    "list_type": "must be a list",
    "dict_type": "must be an object",
    "model_type": "must be an object",
    "too_short": "must list at least {min_length}",
    "too_long": "must list at most {max_length}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than_equal": "must be at most {le:g}",
    "less_than": "must be less than {lt:g}",
    "literal_error": "must be {expected}",
}


def path_of(error: ErrorDetails) -> Path:
    """Without the steps that pydantic adds. An unknown field has none, but may be named like one."""
    if error["type"] == "extra_forbidden":
        return error["loc"]
    return tuple(step for step in error["loc"] if step not in (ONE_NUMBER, MAP, "[key]"))


def field_faults(model: type[BaseModel], error: ValidationError) -> list[Fault]:
    """One fault for each error that validating `model` raised."""
    return [fault(_detail(model, item), *path_of(item)) for item in error.errors(include_url=False)]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _fields(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


@lru_cache(256)  # A mistyped column of a demand table is the same fault in every row.
def _unknown_field(model: type[BaseModel], parents: tuple[str, ...], name: str) -> str:
    for parent in parents:
        model = next(_models_in(_fields(model).get(parent)), model)
    fields = _fields(model)
    for home in ("requirements", "options"):
        if any(name in _fields(inner) for inner in _models_in(fields.get(home))):
            return f'"{name}" belongs inside "{home}".'
    detail = unknown("field", name, fields)
    return detail if nearest(name, fields) else f"{detail} The fields here are {', '.join(fields)}."


def _detail(model: type[BaseModel], error: ErrorDetails) -> str:
    path, kind, given = path_of(error), error["type"], error["input"]
    if kind == "extra_forbidden":
        return _unknown_field(
            model, tuple(step for step in path[:-1] if isinstance(step, str)), str(path[-1])[:200]
        )
    context = error.get("ctx", {})
    phrase = _PHRASES[kind].format(**context) if kind in _PHRASES else error["msg"]
    if kind == "greater_than_equal" and context["ge"] == 0:
        phrase = "must not be negative"
    elif kind == "greater_than_equal" and context["ge"] == SMALLEST and float(given) <= 0:
        phrase = "must be more than 0"
    elif kind in ("float_type", "int_type") and isinstance(given, str):
        phrase += ", without quotes"
    names = [step.encode(errors="replace").decode() for step in path if isinstance(step, str)]
    if not names:
        return f"The body {phrase}."
    subject = f"Each entry of {names[-1]}" if isinstance(path[-1], int) else names[-1]
    if MAP in error["loc"]:
        subject = f'{names[-2]} for "{names[-1]}"'
    return f"{subject} {phrase}."
