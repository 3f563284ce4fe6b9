"""The limits that are judged from the bytes, before anything is parsed."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.compute.limits import check_counts, parse_within_limits
from app.settings import Settings
from schemas import InvalidProblem

SETTINGS = Settings(max_nesting=16, max_json_values=1000)
TEXTS = st.text('[]{},"\\a∜孛', max_size=6)
VALUES = st.recursive(
    TEXTS | st.none(), lambda inner: st.lists(inner) | st.dictionaries(TEXTS, inner), max_leaves=12
)


def depth(value):
    if not isinstance(value, list | dict):
        return 0
    return 1 + max(map(depth, value.values() if isinstance(value, dict) else value), default=0)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(VALUES, st.sampled_from(["utf-8", "utf-16", "utf-32"]))
def test_nesting_is_counted_exactly_whatever_the_strings_hold(value, encoding):
    while depth(value) < 16:
        value = [[], value] if depth(value) else [value]
    assert parse_within_limits(json.dumps(value, ensure_ascii=False).encode(encoding), SETTINGS) == value
    with pytest.raises(InvalidProblem, match="PRIVOL_MAX_NESTING"):
        parse_within_limits(json.dumps([value], ensure_ascii=False).encode(encoding), SETTINGS)


@pytest.mark.parametrize("raw", [b"[" * 10**6, b'{"a":' * 10**5, b"[[]," * 900], ids=len)
def test_nesting_that_never_closes_is_refused_too(raw):
    with pytest.raises(InvalidProblem, match="PRIVOL_MAX_NESTING"):
        parse_within_limits(raw, SETTINGS)


def test_values_are_counted_but_not_the_commas_in_strings():
    assert len(parse_within_limits(json.dumps([",," * 1000] * 1000).encode(), SETTINGS)) == 1000
    with pytest.raises(InvalidProblem, match="PRIVOL_MAX_JSON_VALUES"):
        parse_within_limits(json.dumps([0] * 1001).encode(), SETTINGS)


@pytest.mark.parametrize("table", ["zones", "walks"])
def test_too_many_zones_or_walks_are_refused_before_any_is_read(table):
    limited = Settings(**{f"max_{table}": 2})
    check_counts({table: [None] * 2}, limited)
    with pytest.raises(InvalidProblem, match=f"PRIVOL_MAX_{table.upper()}") as refusal:
        check_counts({table: [None] * 3}, limited, "problem")
    assert [fault.pointer for fault in refusal.value.faults] == [f"/problem/{table}"]
