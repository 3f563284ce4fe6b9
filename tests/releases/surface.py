"""What a program can rely on: routes, fields, flags, settings and exported names."""

import inspect

import typer
from pydantic import BaseModel

import schemas
import solvers
from app.api.application import create_app
from app.cli import cli
from app.cli.exits import Exit
from app.settings import Settings
from solvers.catalogue import entries


def surface():
    return {
        "openapi": create_app(Settings()).openapi(),
        "names": sorted([*_flags(), *_settings(), *_exported()]),
        "examples": {entry.id: entry.problem for entry in entries()},
    }


def _flags():
    group = typer.main.get_command(cli)
    for name, command in {"": group, **group.commands}.items():
        yield f"privol {name}"
        for parameter in command.params:
            is_flag = parameter.param_type_name == "option"
            for flag in [*parameter.opts, *parameter.secondary_opts] if is_flag else ["ARGUMENT"]:
                yield f"privol {name} {flag}"
                if not parameter.required:
                    yield f"privol {name} {flag} may be left out"
    yield from (f"exit code {code.value} is {code.name}" for code in Exit)


def _settings():
    return (f"{Settings.model_config['env_prefix']}{name}".upper() for name in Settings.model_fields)


def _exported():
    for package in (schemas, solvers):
        for name in package.__all__:
            value, place = getattr(package, name), f"{package.__name__}.{name}"
            yield place
            if inspect.isfunction(value):
                for position, parameter in enumerate(inspect.signature(value).parameters.values()):
                    yield f"{place}({parameter.name}=)"
                    if parameter.kind != parameter.KEYWORD_ONLY:
                        yield f"{place}({parameter.name}) is argument {position}"
                    if parameter.default is not parameter.empty:
                        yield f"{place}({parameter.name}) may be left out"
            elif issubclass(value, BaseModel):
                own = {member for member in dir(value) if not member.startswith("_")} - set(dir(BaseModel))
                yield from (f"{place}.{member}" for member in {*own, *value.model_fields})


class Terms:
    """An OpenAPI description as statements about places, so that the names of its schemas do not matter.

    `offers` may not go. `demands`, each a place and what a caller must do there, may not come.
    """

    def __init__(self, document):
        self.offers, self.demands, self._schemas = set(), set(), document["components"]["schemas"]
        for path, operations in document["paths"].items():
            for method, operation in operations.items():
                self._route(f"{method.upper()} {path}", operation)

    def broken_by(self, later):
        gone = {f"gone: {offer}" for offer in self.offers - later.offers}
        new = {f"new: {place} {what}" for place, what in later.demands - self.demands if place in self.offers}
        return sorted(gone | new)

    def _route(self, route, operation):
        self.offers.add(route)
        for parameter in operation.get("parameters", []):
            self._schema(f"{route} {parameter['in']} {parameter['name']}", parameter["schema"], "text")
            if parameter.get("required"):
                self.demands.add((route, f"needs {parameter['name']}"))
        for media_type, body in operation.get("requestBody", {}).get("content", {}).items():
            self._schema(f"{route} body", body["schema"], "input" if "json" in media_type else "text")
        for status, answer in operation["responses"].items():
            self.offers.add(f"{route} {status}")
            for media_type, body in answer.get("content", {}).items():
                self._schema(f"{route} {status} {media_type}", body.get("schema", {}), "output")

    def _schema(self, place, schema, role, within=()):
        """`role` is input, output, or text: an input that travels as text, whatever its type."""
        self.offers.add(place)
        if (name := schema.get("$ref", "").rpartition("/")[2]) and name not in within:
            self._schema(place, self._schemas[name], role, (*within, name))
        for choice in (choice for word in ("anyOf", "oneOf", "allOf") for choice in schema.get(word, [])):
            self._schema(place, choice, role, within)
        for word, step in (("items", "[]"), ("additionalProperties", ".*")):
            if isinstance(schema.get(word), dict):
                self._schema(place if role == "text" else place + step, schema[word], role, within)
        for field, member in schema.get("properties", {}).items():
            self._schema(f"{place}.{field}", member, role, within)
        values = [schema["const"]] if "const" in schema else schema.get("enum", [])
        self.offers |= {f"{place} = {value}" for value in values}
        if role == "output":
            self.offers |= {f"{place}.{field} is always there" for field in schema.get("required", [])}
            self.demands |= {(place, f"may be {schema['type']}")} if "type" in schema else set()
        else:
            self.demands |= {(place, f"needs {field}") for field in schema.get("required", [])}
            self.offers |= (
                {f"{place} takes {schema['type']}"} if role == "input" and "type" in schema else set()
            )
