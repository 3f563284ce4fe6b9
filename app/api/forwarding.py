"""What a trusted proxy says about a request: the scheme, the client, and the name that was called."""

import os
import re

from starlette.datastructures import URL, Headers
from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

_HOST = re.compile(r"(?:[A-Za-z0-9._-]+|\[[0-9A-Fa-f:.]+\])(?P<port>:[0-9]{1,5})?")


class Forwarded:
    """The forwarded name is for links alone. In place of Host, it would let any page pass as localhost."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = ProxyHeadersMiddleware(app, os.environ.get("FORWARDED_ALLOW_IPS", "127.0.0.1,::1"))  # type: ignore[arg-type]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and (scope.get("client") or [None])[0] in self.app.trusted_hosts:
            scope["forwarded_host"] = _host(Headers(scope=scope))
        await self.app(scope, receive, send)  # type: ignore[arg-type]


def public_url(request: Request) -> str:
    """The service's own URL as the caller knows it, with no slash at its end."""
    url: URL = request.base_url
    if host := request.scope.get("forwarded_host"):
        url = url.replace(netloc=host)
    return str(url).rstrip("/")


def _host(headers: Headers) -> str | None:
    # Each proxy of a chain adds to the list, so the first entry is what the caller named.
    host, port = (
        headers.get(f"x-forwarded-{name}", "").partition(",")[0].strip() for name in ("host", "port")
    )
    if not (match := _HOST.fullmatch(host)):
        return None
    named_apart = not match["port"] and re.fullmatch("[0-9]{1,5}", port) and port not in ("80", "443")
    return f"{host}:{port}" if named_apart else host
