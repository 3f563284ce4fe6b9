"""The HTTP server, from the start to a clean stop."""

import gc
import logging
import socket

import uvicorn
from fastapi import FastAPI
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from app.api.access import check_binding
from app.api.application import create_app
from app.errors import CannotStart
from app.jobs.queue import Queue
from app.jobs.service import Service
from app.jobs.store import Store
from app.logs import set_up_logs
from app.running import open_database, stop_on_signals
from app.settings import MB, Settings

log = logging.getLogger(__name__)


def serve(settings: Settings, host: str, port: int, *, with_worker: bool) -> None:
    check_binding(host, settings)
    set_up_logs(settings)
    stopping = stop_on_signals()
    listener = _listen(host, port)
    server = _Server(create_app(settings), *open_database(settings), with_worker)
    if not stopping.is_set():
        place = f"[{host}]" if ":" in host else host
        url = f"http://{place}:{listener.getsockname()[1]}{settings.root_path}/"
        log.info("Serving on %s (the API's manual is at %sdocs)", url, url)
        server.run([listener])


class _BoundedHeaders(HttpToolsProtocol):
    """httptools is much faster than h11, but would take headers of any size."""

    _outside_body = 0

    def data_received(self, data: bytes) -> None:
        self._outside_body += len(data)
        super().data_received(data)
        if self._outside_body > MB and not self.transport.is_closing():
            self.send_400_response("The request's headers are too large.")

    def on_headers_complete(self) -> None:
        self._outside_body = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._outside_body = 0
        super().on_body(body)


class _Server(uvicorn.Server):
    def __init__(self, app: FastAPI, store: Store, queue: Queue, with_worker: bool) -> None:
        config = uvicorn.Config(
            app,
            lifespan="off",
            http=_BoundedHeaders,
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            # The application reads them itself, since it must see the real peer.
            proxy_headers=False,
            timeout_graceful_shutdown=5,
            # Longer than proxies keep a connection, or they would now and then use one that is closing.
            timeout_keep_alive=75,
        )
        super().__init__(config)
        self._state, self._store, self._queue, self._with_worker = app.state, store, queue, with_worker

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        service = Service(self._state.settings, self._store, self._queue, with_worker=self._with_worker)
        self._state.service = service
        service.start()
        # What is loaded by now stays, and a collection that walked it would pause every request.
        gc.freeze()
        await super().startup(sockets)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._state.service.watcher.close()
        try:
            await super().shutdown(sockets)
        finally:
            await self._state.service.stop()


def _listen(host: str, port: int) -> socket.socket:
    """First of all, so that a server that cannot have its port takes no job."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise CannotStart(f"Cannot listen on {host}, port {port}: {error.strerror}") from None
