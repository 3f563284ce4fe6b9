"""The operator's limits on a request, each checked before the step that it protects."""

from typing import Any

from app.formats.decoding import parse_json, unicode_encoding
from app.formats.errors import FormatError
from app.settings import MB, Settings
from schemas import Fault, InvalidProblem
from schemas.errors import fault

_TABLES = {
    "stops": "max_stops",
    "edges": "max_edges",
    "lines": "max_lines",
    "demand": "max_demand_rows",
    "zones": "max_zones",
    "walks": "max_walks",
    "periods": "max_periods",
    "fleet": "max_vehicle_types",
}
_OPTIONS = {"time_limit_seconds": "max_time_limit_seconds", "threads": "max_threads"}

_BRACES_AS_BRACKETS = bytes.maketrans(b"{}", b"[]")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{},"'))


def parse_within_limits(raw: bytes, settings: Settings) -> Any:
    outline = _outline(raw)
    if outline.count(b",") >= settings.max_json_values:
        raise InvalidProblem([_over("The body has too many values", "max_json_values", settings)])
    if _nests_deeper(outline.replace(b",", b""), settings.max_nesting):
        raise InvalidProblem([_over("The body is nested too deeply", "max_nesting", settings)])
    try:
        return parse_json(raw)
    except FormatError as error:
        raise InvalidProblem([fault(f"In the body: {error}")]) from None


def check_counts(problem: Any, settings: Settings, *path: str) -> None:
    """Takes the parsed JSON, so that a refused problem is never built."""
    faults = [
        _over(f"{name} has {len(problem[name]):,} entries", setting, settings, *path, name)
        for name, setting in _TABLES.items()
        if isinstance(problem, dict)
        and isinstance(problem.get(name), list)
        and len(problem[name]) > getattr(settings, setting)
    ]
    if faults:
        raise InvalidProblem(faults)


def option_faults(problem: Any, settings: Settings) -> list[Fault]:
    options = problem.get("options") if isinstance(problem, dict) else None
    return [
        _over(f"{name} is too high", setting, settings, "options", name)
        for name, setting in _OPTIONS.items()
        if isinstance(options, dict)
        and isinstance(options.get(name), int | float)
        and options[name] > getattr(settings, setting)
    ]


def _over(what: str, setting: str, settings: Settings, *path: str) -> Fault:
    limit = f"{getattr(settings, setting):,.15g} (PRIVOL_{setting.upper()})"
    return fault(f"{what}; this service allows {limit}.", *path)


def _outline(raw: bytes) -> bytes:
    """The brackets and commas outside of strings."""
    encoding = unicode_encoding(raw)
    if encoding and not encoding.startswith("utf-8"):
        raw = raw.decode(encoding, "replace").encode()
    unescaped = raw.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(_BRACES_AS_BRACKETS, _NOT_STRUCTURE).replace(b'""', b"")
    outside, in_string = [], 0
    # A stretch at a time, because millions of pieces at once would take gigabytes.
    for start in range(0, len(marks), MB):
        pieces = marks[start : start + MB].split(b'"')
        outside.append(b"".join(pieces[in_string::2]))
        in_string = (in_string + len(pieces) - 1) % 2
    return b"".join(outside)


def _nests_deeper(brackets: bytes, limit: int) -> bool:
    """Peels off the innermost level, `limit` times. Unbalanced brackets are left to the parser."""
    if b"[" * (limit + 1) in brackets:
        return True
    for _level in range(limit):
        if b"[]" not in brackets:
            break
        brackets = brackets.replace(b"[]", b"")
    return b"[]" in brackets or brackets.count(b"[") > limit
