"""Running as a server or as a worker, from the start to a clean stop."""

import gc
import logging
import signal
import socket
import threading

import uvicorn
from fastapi import FastAPI

from app.api.access import check_binding
from app.api.application import create_app
from app.errors import CannotStart
from app.jobs.database import connect, migrate
from app.jobs.queue import Queue
from app.jobs.service import Service
from app.jobs.store import Store
from app.jobs.worker import Worker
from app.logs import set_up_logs
from app.settings import Settings

log = logging.getLogger(__name__)


def serve(settings: Settings, host: str, port: int, *, with_worker: bool) -> None:
    check_binding(host, settings)
    set_up_logs(settings)
    stopping = _stop_on_signals()
    listener = _listen(host, port)
    server = _Server(create_app(settings), *_open(settings), with_worker)
    if not stopping.is_set():
        place = f"[{host}]" if ":" in host else host
        url = f"http://{place}:{listener.getsockname()[1]}{settings.root_path}/"
        log.info("Serving on %s (the API's manual is at %sdocs)", url, url)
        server.run([listener])


def work(settings: Settings) -> None:
    set_up_logs(settings)
    stopping = _stop_on_signals()
    worker = Worker(settings, *_open(settings))
    worker.start()
    try:
        while not stopping.wait(1):
            pass
    finally:
        worker.stop()


class _Server(uvicorn.Server):
    def __init__(self, app: FastAPI, store: Store, queue: Queue, with_worker: bool) -> None:
        config = uvicorn.Config(
            app,
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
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


def _open(settings: Settings) -> tuple[Store, Queue]:
    engine = connect(settings.database_url.get_secret_value())
    migrate(engine)
    return Store(engine), Queue(engine)


def _listen(host: str, port: int) -> socket.socket:
    """First of all, so that a server that cannot have its port takes no job."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise CannotStart(f"Cannot listen on {host}, port {port}: {error.strerror}") from None


def _stop_on_signals() -> threading.Event:
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        # In a thread, because the handler may interrupt a wait that holds the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stopping.set).start())
    return stopping
