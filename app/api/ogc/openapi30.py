"""The service's description in OpenAPI 3.0, which is what OGC clients look for."""

from typing import Any

_MAPS_OF_NAMES = ("properties", "schemas", "paths", "responses", "content", "headers")
_VALUES = ("example", "default", "enum")
_ONLY_IN_31 = ("propertyNames", "examples", "contentMediaType", "contentEncoding", "contentSchema")


def as_openapi_30(document: dict[str, Any]) -> dict[str, Any]:
    return _lowered(document) | {"openapi": "3.0.3"}


def _lowered(node: Any) -> Any:
    if isinstance(node, list):
        return [_lowered(item) for item in node]
    if not isinstance(node, dict):
        return node
    result: dict[str, Any] = {}
    for key, value in node.items():
        if key in _MAPS_OF_NAMES:
            result[key] = {name: _lowered(item) for name, item in value.items()}
        elif key == "const":
            result["enum"] = [value]
        elif key in ("exclusiveMinimum", "exclusiveMaximum"):
            result |= {key.removeprefix("exclusive").lower(): value, key: True}
        elif key not in _ONLY_IN_31:
            result[key] = value if key in _VALUES else _lowered(value)
    if result.get("type") == "null":
        return {"type": "object", "nullable": True, "enum": [None]}
    if "$ref" in result and len(result) > 1:
        result["allOf"] = [{"$ref": result.pop("$ref")}]
    return result
