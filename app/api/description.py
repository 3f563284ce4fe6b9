"""The OpenAPI description. Routes take their bodies as bytes, so what those hold is declared here."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from app.api.errors import refusals
from schemas import Problem
from schemas.fields import Input
from schemas.job import ErrorDetails, Revision
from schemas.problem import EvaluationRequest

_REFERENCE = "#/components/schemas/{model}"

EXAMPLE_PROBLEM = {
    "name": "Three stops",
    "edges": [
        {"from": "Station", "to": "Market", "minutes": 6, "load": 600},
        {"from": "Market", "to": "Hospital", "minutes": 9, "load": 200},
    ],
    "lines": [
        {"id": "long", "stops": ["Station", "Market", "Hospital"]},
        {"id": "short", "stops": ["Station", "Market"]},
    ],
    "layover_minutes": 3,
    "fleet": [{"id": "bus", "capacity": 70, "count": 6}],
    "objective": "min_vehicles",
}
_EXAMPLES: dict[type[BaseModel], Any] = {
    Problem: EXAMPLE_PROBLEM,
    Revision: {"patch": {"objective": "max_reserve"}},
    EvaluationRequest: {
        "problem": EXAMPLE_PROBLEM,
        "plan": {"lines": [{"id": "long", "services": [{"vehicles": {"bus": 5}}]}]},
    },
}


def json_content(model: type[BaseModel]) -> dict[str, Any]:
    return {"application/json": {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}}}


def takes(model: type[BaseModel]) -> dict[str, Any]:
    """For a route's `openapi_extra`."""
    content = json_content(model)
    content["application/json"]["example"] = _EXAMPLES[model]
    return {"requestBody": {"required": True, "content": content}}


def describe(app: FastAPI) -> None:
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        return app.openapi_schema or _complete(generate())

    app.openapi = openapi  # type: ignore[method-assign]


class _NullMeansLeftOut(GenerateJsonSchema):
    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        result = super().model_schema(schema)
        if issubclass(schema["cls"], Input):
            for name, field in result["properties"].items():
                if name not in result.get("required", []) and field.get("default", ...) is not None:
                    notes = {
                        key: field.pop(key) for key in ("title", "description", "default") if key in field
                    }
                    result["properties"][name] = {
                        "anyOf": [*field.get("anyOf", [field]), {"type": "null"}],
                        **notes,
                    }
        return result


def _complete(document: dict[str, Any]) -> dict[str, Any]:
    models: list[type[BaseModel]] = [*_EXAMPLES, ErrorDetails]
    _, inputs = models_json_schema(
        [(model, "validation") for model in models],
        ref_template=_REFERENCE,
        schema_generator=_NullMeansLeftOut,
    )
    known = {**document["components"]["schemas"], **inputs["$defs"]}
    for name in ("HTTPValidationError", "ValidationError"):
        known.pop(name, None)
    document["components"]["schemas"] = dict(sorted(known.items()))
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            operation["responses"] = _responses(path, method, operation)
    return document


def _responses(path: str, method: str, operation: dict[str, Any]) -> dict[str, Any]:
    """Adds the refusals that follow from a route's shape, in place of FastAPI's own 422."""
    own = {
        code: answer for code, answer in operation["responses"].items() if "HTTPValidation" not in str(answer)
    }
    statuses = [403]
    statuses += [401, 503] if "security" in operation else []
    statuses += [404] if "{" in path else []
    statuses += [400, 413, 415] if method != "get" else []
    statuses += [422] if "parameters" in operation or "requestBody" in operation else []
    return dict(
        sorted({**{str(code): answer for code, answer in refusals(*statuses).items()}, **own}.items())
    )
