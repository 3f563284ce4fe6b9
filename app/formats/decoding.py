"""Bytes to text and to JSON, where the bytes themselves say how they are encoded."""

import codecs
import json
import re
from typing import Any

from app.formats.errors import FormatError, quoted

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_KEYS_AND_BRACES = re.compile(r'("[^"\\]*+(?:\\.[^"\\]*+)*+")(\s*+:)?|[{}]')


def unicode_encoding(raw: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 and UTF-32."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    if raw[1:4] == b"\0\0\0":
        return "utf-32-le"
    if raw[:3] == b"\0\0\0":
        return "utf-32-be"
    head = raw[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 8 > len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(raw: bytes, encoding: str, advice: str = "Save it as UTF-8.") -> str:
    try:
        return raw.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, errors="replace").count("\n") + 1
        name = encoding.removesuffix("-sig").upper()
        raise FormatError(f"line {line}: the text is not valid {name}. {advice}") from None


def parse_json(raw: bytes) -> Any:
    """JSON in UTF-8, UTF-16 or UTF-32. NaN and infinity pass, so that the schema can point at them."""
    return parse_json_text(decode(raw, unicode_encoding(raw) or "utf-8"))


def parse_json_text(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_object)
    except _RepeatedKey:
        raise FormatError(_first_repeated_key(text)) from None
    except json.JSONDecodeError as error:
        if not text.strip():
            raise FormatError("line 1: there is no JSON; the text is empty.") from None
        place = f"line {error.lineno}, column {error.colno}"
        raise FormatError(f"{place}: this is not valid JSON: {_cause(error)}.") from None
    except RecursionError:
        raise FormatError("The JSON is nested too deeply.") from None
    except ValueError:
        raise FormatError("The JSON holds a number with too many digits.") from None


class _RepeatedKey(Exception):
    pass


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    value = dict(pairs)
    if len(value) < len(pairs):
        raise _RepeatedKey
    return value


def _first_repeated_key(text: str) -> str:
    """The parser does not say where it is, so the text is scanned again, only after a failure."""
    open_objects: list[set[str]] = []
    for token in _KEYS_AND_BRACES.finditer(text):
        if token[0] == "{":
            open_objects.append(set())
        elif token[0] == "}":
            open_objects.pop()
        elif token[2]:
            key = json.loads(token[1]) if "\\" in token[1] else token[1][1:-1]
            if key in open_objects[-1]:
                line = text.count("\n", 0, token.start()) + 1
                return f"line {line}: the key {quoted(key)} appears twice in one object."
            open_objects[-1].add(key)
    return "A key appears twice in one object."


def _cause(error: json.JSONDecodeError) -> str:
    found = error.doc[error.pos : error.pos + 1]
    if not found:
        return "the text ends too early"
    if found in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        return "a comma must not come before a closing bracket"
    if found in "/#":
        return "comments are not allowed"
    if found in "'‘’“”„":
        return 'texts need straight double quotes (")'
    message = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"{message[0].lower()}{message[1:]}, at {found!a}"
