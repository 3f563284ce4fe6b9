import json

import pytest

from app.formats.decoding import parse_json
from app.formats.errors import FormatError


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]
)
def test_every_unicode_form_gives_the_same_value(encoding):
    value = {"name": "Plzeň 東京", "edges": [1.5]}
    assert parse_json(json.dumps(value, ensure_ascii=False).encode(encoding)) == value


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        (b'{"a": {"b": 1, "c": "{\\"b\\":"},\n"b": 2,\n"\\u0061": 3}', 'line 3: the key "a" appears twice'),
        (b'{"a": [1,\n]}', "line 2, column 1: .* a comma must not come before"),
        (b"// note\n{}", "line 1, column 1: .* comments"),
        (b"{'a': 1}", "straight double quotes"),
        (b'{"a": 1', "ends too early"),
        ('{\n"a": "Plzeň"}'.encode("cp1250"), "line 2: the text is not valid UTF-8"),
        (b" ", "empty"),
        (b"[" * 100_000, "nested too deeply"),
        (b"1" * 5000, "too many digits"),
    ],
    ids=range(9),
)
def test_a_refusal_names_the_place_and_the_cause(raw, message):
    with pytest.raises(FormatError, match=message):
        parse_json(raw)
