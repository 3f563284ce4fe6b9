"""Around every request: its id, its log line and its metrics."""

import logging
import re
import time
import uuid
from http import HTTPMethod

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import logs

log = logging.getLogger("app.requests")

_GIVEN_ID = re.compile(r"[A-Za-z0-9._-]{1,100}")
_PROBES = ("/healthz", "/readyz", "/metrics")
_ANSWERED_POLL = ("GET", "/v1/jobs/{id}", 200)


class RequestMetrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        labels = ["method", "route"]
        self.count = Counter(
            "privol_http_requests", "Requests answered.", [*labels, "status"], registry=self.registry
        )
        self.seconds = Histogram(
            "privol_http_request_seconds", "Time to answer, `wait` included.", labels, registry=self.registry
        )


class Observer:
    def __init__(self, app: ASGIApp, metrics: RequestMetrics) -> None:
        self.app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        if not f"{scope['path']}/".startswith(f"{scope['root_path']}/"):
            # Some proxies strip their prefix and some do not. Mounted folders need it to be there.
            scope["path"] = scope["root_path"] + scope["path"]
        given = Headers(scope=scope).get("x-request-id", "")
        request_id = given if _GIVEN_ID.fullmatch(given) else uuid.uuid4().hex
        logs.request_id.set(request_id)
        logs.job_id.set(None)
        began, status = time.perf_counter(), 0

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                marks = {b"x-request-id": request_id.encode(), b"x-content-type-options": b"nosniff"}
                message["headers"] = [*(h for h in message["headers"] if h[0] not in marks), *marks.items()]
            await send(message)

        try:
            await self.app(scope, receive, send_marked)
        finally:
            self._record(scope, status, time.perf_counter() - began)
        return None

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # Labels never come from the caller, who could otherwise grow the metrics without end.
        route = getattr(scope.get("route"), "path", "other")
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
        self._metrics.count.labels(method, route, status).inc()
        self._metrics.seconds.labels(method, route).observe(seconds)
        # These come several times a second, and would bury the rest.
        routine = route in _PROBES or (method, route, status) == _ANSWERED_POLL
        level = logging.DEBUG if routine else logging.INFO
        fields = {"status": status, "ms": round(seconds * 1000, 1), "caller": scope.get("caller")}
        log.log(level, "%s %s", method, scope["path"][:200], extra=fields)
