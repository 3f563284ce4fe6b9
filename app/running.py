"""A worker process from the start to a clean stop, and the parts of that which a server shares."""

import signal
import threading

from app.jobs.database import connect, migrate
from app.jobs.queue import Queue
from app.jobs.store import Store
from app.jobs.worker import Worker
from app.logs import set_up_logs
from app.settings import Settings


def work(settings: Settings) -> None:
    set_up_logs(settings)
    stopping = stop_on_signals()
    worker = Worker(settings, *open_database(settings))
    worker.start()
    try:
        while not stopping.wait(1):
            pass
    finally:
        worker.stop()


def open_database(settings: Settings) -> tuple[Store, Queue]:
    engine = connect(settings.database_url.get_secret_value())
    migrate(engine)
    return Store(engine), Queue(engine)


def stop_on_signals() -> threading.Event:
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        # In a thread, because the handler may interrupt a wait that holds the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stopping.set).start())
    return stopping
