"""The HTTP server, from the start to a clean stop."""

import asyncio
import gc
import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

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
from app.running import open_database
from app.settings import MB, Settings

log = logging.getLogger(__name__)

# At a stop, requests have so long to finish. It leaves time to refuse the rest within the grace time.
_LAST_REQUEST_SECONDS = 5


def serve(settings: Settings, host: str, port: int, stopping: threading.Event, *, with_worker: bool) -> None:
    check_binding(host, settings)
    set_up_logs(settings)
    listener = _listen(host, port)
    server = _Server(create_app(settings), *open_database(settings), with_worker, stopping)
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
    def __init__(
        self, app: FastAPI, store: Store, queue: Queue, with_worker: bool, stopping: threading.Event
    ) -> None:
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
            timeout_graceful_shutdown=_LAST_REQUEST_SECONDS,
            # Longer than proxies keep a connection, or they would now and then use one that is closing.
            timeout_keep_alive=75,
        )
        super().__init__(config)
        self._state, self._store, self._queue, self._with_worker = app.state, store, queue, with_worker
        self._stopping = stopping

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """uvicorn's handlers would replace ours, which also see to the grace time."""
        yield

    async def on_tick(self, counter: int) -> bool:
        return await super().on_tick(counter) or self._stopping.is_set()

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        service = Service(self._state.settings, self._store, self._queue, with_worker=self._with_worker)
        self._state.service = service
        service.start()
        # What is loaded by now stays, and a collection that walked it would pause every request.
        gc.freeze()
        await super().startup(sockets)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        service = self._state.service
        # At once, so that no job waits for the last requests.
        handing_back = asyncio.create_task(service.stop_jobs())
        await super().shutdown(sockets)
        # The requests that uvicorn has cancelled are still sending their 503.
        if self.server_state.tasks:
            await asyncio.wait(self.server_state.tasks, timeout=1)
        await asyncio.to_thread(service.runner.pool.close)
        await handing_back
        self._store.engine.dispose()


def _listen(host: str, port: int) -> socket.socket:
    """First of all, so that a server that cannot have its port takes no job."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise CannotStart(f"Cannot listen on {host}, port {port}: {error.strerror}") from None
