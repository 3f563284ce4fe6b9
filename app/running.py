"""A worker process from the start to a clean stop, and the parts of that which a server shares."""

import threading

from app.jobs.database import check_callers, connect, migrate
from app.jobs.queue import Queue
from app.jobs.store import Store
from app.jobs.worker import Worker
from app.logs import set_up_logs
from app.settings import Settings


def work(settings: Settings, stopping: threading.Event) -> None:
    set_up_logs(settings)
    worker = Worker(settings, *open_database(settings))
    worker.start()
    try:
        while not stopping.wait(1):
            pass
    finally:
        worker.stop()


def open_database(settings: Settings) -> tuple[Store, Queue]:
    engine = connect(settings.database_url.get_secret_value())
    # First, because where the queue belongs depends on whether the other tables were there before.
    queue = Queue(engine)
    migrate(engine)
    check_callers(engine, set(settings.callers_by_key().values()))
    return Store(engine), queue
