"""Who may call: API keys, and the Host and Origin checks that stand in for them on loopback."""

import hashlib
import hmac
import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.errors import CannotStart, Forbidden, Unauthorized
from app.settings import Settings

DEFAULT_CALLER = "default"
# Probes come by whatever address the platform gave the machine, and they reveal nothing.
_PROBES = ("/healthz", "/readyz")


class Keys:
    def __init__(self, settings: Settings) -> None:
        self._callers = [(_digest(key), caller) for key, caller in settings.callers_by_key().items()]

    def caller_of(self, key: str | None) -> str:
        if not self._callers:
            return DEFAULT_CALLER
        if key is None:
            raise Unauthorized("This service needs an API key, sent as `Authorization: Bearer KEY`.")
        digest = _digest(key)
        matches = [caller for known, caller in self._callers if hmac.compare_digest(known, digest)]
        if not matches:
            raise Unauthorized("The API key is not known.")
        return matches[0]


def check_binding(host: str, settings: Settings) -> None:
    if not (settings.callers_by_key() or settings.open_access or _is_loopback(host)):
        raise CannotStart(
            f"Anyone who reaches {host or 'this machine'} could use the service and read its jobs. "
            "Set PRIVOL_API_KEYS=caller:key, or PRIVOL_OPEN_ACCESS=true if something else guards it."
        )


class HostGuard:
    """Keeps other web sites from using a keyless service through a visitor's browser."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self._keyless = not settings.callers_by_key()
        self._open = settings.open_access
        self._hosts = {_hostname(f"//{host}") for host in settings.allowed_hosts} - {""}
        self._origins = set(settings.cors_origins)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["path"].removeprefix(scope["root_path"]) not in _PROBES:
            headers = Headers(scope=scope)
            host, origin = headers.get("host", ""), headers.get("origin")
            if not self._answers_as(_hostname(f"//{host}")):
                raise Forbidden("This service does not answer by that name. Add it to PRIVOL_ALLOWED_HOSTS.")
            if self._keyless and origin is not None and not self._trusts(origin, host):
                raise Forbidden("Pages of that origin may not call this service. See PRIVOL_CORS_ORIGINS.")
        await self.app(scope, receive, send)

    def _answers_as(self, name: str) -> bool:
        if _is_loopback(name) or self._hosts & {name, "*"}:
            return True
        if self._keyless:
            # A foreign site can point its own name at this machine, but it cannot be an address.
            return self._open and _address(name) is not None
        return not self._hosts

    def _trusts(self, origin: str, host: str) -> bool:
        scheme, _, place = origin.lower().partition("://")
        # A proxy may have replaced Host, and then the public name is known only from the setting.
        own = place == host.lower() or (place in self._hosts and not _is_loopback(place))
        return (own and scheme in ("http", "https")) or bool(self._origins & {origin, "*"})


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


def _hostname(url: str) -> str:
    try:
        return "" if "@" in url else urlsplit(url).hostname or ""
    except ValueError:
        return ""


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    return name == "localhost" or bool((address := _address(name)) and address.is_loopback)
