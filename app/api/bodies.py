"""Request bodies are unpacked and counted as they arrive, so that none is ever held past its limit."""

import asyncio
import zlib
from collections.abc import Callable
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.errors import ServiceError, TooLarge, Unavailable, UnsupportedEncoding
from app.settings import MB, Settings

_BODIES_AT_ONCE = 8
"""All requests together hold at most so many bodies of the largest size."""
_PIECE = MB
_LINGER_SECONDS = 10


class BodyLimit:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self._limit = int(settings.max_body_mb * MB)
        self._refusal = f"The body is over {settings.max_body_mb:g} MB (PRIVOL_MAX_BODY_MB)."
        self._held = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] in ("GET", "HEAD"):
            return await self.app(scope, receive, send)
        headers = Headers(scope=scope)
        length = headers.get("content-length", "")
        if length.isdecimal():
            self._check(int(length))
        encoding = headers.get("content-encoding", "identity").strip().lower()
        if encoding in ("gzip", "x-gzip", "deflate"):
            receive = _unpacked(receive, self._check, in_members=encoding != "deflate")
        elif encoding != "identity":
            raise UnsupportedEncoding("A body may be compressed with gzip or deflate only.")
        size = 0

        async def counted() -> Message:
            nonlocal size
            message = await receive()
            piece = len(message.get("body", b""))
            size += piece
            self._held += piece
            self._check(size)
            if size > _PIECE and self._held > _BODIES_AT_ONCE * self._limit:
                raise Unavailable("The service is busy with other large requests. Try again.")
            return message

        try:
            return await self.app(scope, counted, send)
        finally:
            self._held -= size

    def _check(self, size: int) -> None:
        if size > self._limit:
            raise TooLarge(self._refusal)


class Linger:
    """After an early refusal, discards the rest of the body for a while.

    Many clients read nothing until they have sent everything. If the connection closed on them, they
    would report a broken pipe and never see why.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "POST":
            return await self.app(scope, receive, send)
        unread = True

        async def receive_noted() -> Message:
            nonlocal unread
            message = await receive()
            unread = message.get("more_body", False)
            return message

        async def send_and_linger(message: Message) -> None:
            if unread and message["type"] == "http.response.body" and not message.get("more_body"):
                await send({**message, "more_body": True})
                with suppress(TimeoutError):
                    async with asyncio.timeout(_LINGER_SECONDS):
                        while unread:
                            await receive_noted()
                message = {"type": "http.response.body"}
            await send(message)

        return await self.app(scope, receive_noted, send_and_linger)


def _unpacked(receive: Receive, check_size: Callable[[int], None], *, in_members: bool) -> Receive:
    """Gives a piece at a time, however much a few packed bytes stand for.

    A gzip body is a series of members, whose contents follow each other (RFC 1952, 2.2).
    """
    # This window size accepts the headers of both gzip and zlib.
    unpacker = zlib.decompressobj(32 + zlib.MAX_WBITS)
    packed, packed_size, more = b"", 0, True

    async def next_piece() -> Message:
        nonlocal unpacker, packed, packed_size, more
        if not packed and (more or unpacker.eof):
            message = await receive()
            if message["type"] != "http.request":
                return message
            packed, more = message.get("body", b""), message.get("more_body", False)
            packed_size += len(packed)
            check_size(packed_size)
        if packed and unpacker.eof:
            if not in_members:
                raise ServiceError("The compressed body goes on past its end.")
            unpacker = zlib.decompressobj(16 + zlib.MAX_WBITS)
            # A body may hold millions of members, and other requests must not wait for them.
            await asyncio.sleep(0)
        try:
            piece = unpacker.decompress(packed, _PIECE)
        except zlib.error:
            raise ServiceError("The body is not compressed as its Content-Encoding says.") from None
        packed = unpacker.unused_data if unpacker.eof else unpacker.unconsumed_tail
        if not (piece or more or unpacker.eof):
            raise ServiceError("The compressed body is cut short.")
        return {"type": "http.request", "body": piece, "more_body": more or bool(packed) or not unpacker.eof}

    return next_piece
