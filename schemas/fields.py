"""The kinds of value that problems and plans are made of."""

import json
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetPydanticSchema,
    Tag,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import PydanticCustomError, core_schema

# These keep every product and quotient of a problem's numbers finite.
LARGEST = 1e15
SMALLEST = 1e-6
MOST_VEHICLES = 10**9

ONE_NUMBER, MAP = "<one number>", "<map>"


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict) and None in value.values():
        return {key: item for key, item in value.items() if item is not None}
    return value


def _storable(meta: dict[str, Any]) -> dict[str, Any]:
    try:
        json.dumps(meta, allow_nan=False, ensure_ascii=False).encode()
    except (TypeError, ValueError, RecursionError):
        raise PydanticCustomError("meta", "must be plain JSON: no NaN, infinity or broken text") from None
    return meta


# Built from core schemas, so that the string ids of a large demand table cost no Python call.
_ID = core_schema.union_schema(
    [
        core_schema.str_schema(strict=True, min_length=1, max_length=500),
        core_schema.no_info_after_validator_function(str, core_schema.int_schema(strict=True)),
    ],
    custom_error_type="id",
    custom_error_message="must be an id: a text of 1 to 500 characters, or a whole number",
    mode="left_to_right",
    serialization=core_schema.simple_ser_schema("str"),
)

Id = Annotated[
    str,
    GetPydanticSchema(lambda _type, _handler: _ID),
    WithJsonSchema(
        {"anyOf": [{"type": "string", "minLength": 1, "maxLength": 500}, {"type": "integer"}]},
        mode="validation",
    ),
    WithJsonSchema({"type": "string"}, mode="serialization"),
]
Text = Annotated[str, Field(strict=True, max_length=2000)]
Flag = Annotated[bool, Field(strict=True)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST, le=LARGEST)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=SMALLEST, le=LARGEST)]
Share = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]
Count = Annotated[int, Field(strict=True, ge=0, le=MOST_VEHICLES), BeforeValidator(_whole)]
PositiveCount = Annotated[int, Field(strict=True, ge=1, le=MOST_VEHICLES), BeforeValidator(_whole)]
StopCount = Annotated[int, Field(strict=True, ge=2, le=MOST_VEHICLES), BeforeValidator(_whole)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**63), BeforeValidator(_whole)]
Meta = Annotated[dict[str, Any], AfterValidator(_storable)]

T = TypeVar("T")
ById = Annotated[dict[Text, T], BeforeValidator(_without_nulls)]
OneOrById = Annotated[
    Annotated[T, Tag(ONE_NUMBER)] | Annotated[ById[T], Tag(MAP)],
    Discriminator(lambda value: MAP if isinstance(value, dict) else ONE_NUMBER),
]


def value_for(value: float | dict[str, Any] | None, key: str, default: float = 0.0) -> float:
    """The number that a one-or-by-id field gives for one period or vehicle type."""
    if isinstance(value, dict):
        return value.get(key, default)
    return default if value is None else value


class Row(BaseModel):
    """An input object. An unknown field is an error, so that a mistyped one is never dropped."""

    model_config = ConfigDict(extra="forbid", serialize_by_alias=True, use_attribute_docstrings=True)


class Input(Row):
    """An input object with optional fields, where null means left out."""

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: Any) -> Any:
        return _without_nulls(data)


class Output(BaseModel):
    """An answer. Null also stands for an infinite figure."""

    model_config = ConfigDict(serialize_by_alias=True, use_attribute_docstrings=True)
