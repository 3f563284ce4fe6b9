import asyncio
import gzip
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from starlette.requests import Request

from app.api.bodies import BodyLimit
from app.errors import ServiceError, TooLarge
from app.settings import MB, Settings

LIMITS = Settings(max_body_mb=3)


def unpacked(body, piece=None, encoding="gzip"):
    """What a route reads of a body that arrives in pieces of this size."""
    pieces = (
        [body[start : start + piece] for start in range(0, len(body), piece)] + [b""] if piece else [body]
    )
    read = []

    async def receive():
        return {"type": "http.request", "body": pieces.pop(0), "more_body": bool(pieces)}

    async def route(scope, receive, send):
        read.append(await Request(scope, receive).body())

    scope = {"type": "http", "method": "POST", "headers": [(b"content-encoding", encoding.encode())]}
    asyncio.run(BodyLimit(route, LIMITS)(scope, receive, None))
    return read[0]


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.lists(st.binary(max_size=40), min_size=1, max_size=5), st.none() | st.integers(1, 70))
def test_gzip_members_follow_each_other_wherever_the_pieces_end(members, piece):
    assert unpacked(b"".join(map(gzip.compress, members)), piece) == b"".join(members)


@pytest.mark.parametrize("piece", [None, 500])
def test_members_count_together_toward_the_limit(piece):
    members = gzip.compress(b"a" * 2 * MB) + gzip.compress(b"b" * MB)
    assert unpacked(members, piece) == b"a" * 2 * MB + b"b" * MB
    with pytest.raises(TooLarge):
        unpacked(members + gzip.compress(b"c"), piece)


@pytest.mark.parametrize("piece", [None, 1])
@pytest.mark.parametrize(
    ("body", "encoding", "cause"),
    [
        (gzip.compress(b"one") + gzip.compress(b"two")[:-1], "gzip", "cut short"),
        (gzip.compress(b"one") + b"\x1f", "gzip", "cut short"),
        (gzip.compress(b"one") + zlib.compress(b"two"), "gzip", "not compressed as"),
        (zlib.compress(b"one") + zlib.compress(b"two"), "deflate", "past its end"),
    ],
    ids=["cut member", "stray byte", "mixed", "deflate has no members"],
)
def test_a_broken_end_is_never_dropped(body, encoding, cause, piece):
    with pytest.raises(ServiceError, match=cause):
        unpacked(body, piece, encoding)
