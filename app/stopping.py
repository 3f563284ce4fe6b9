"""How a server or a worker ends: soon, whatever its database and its threads are doing."""

import logging
import os
import signal
import threading
import time
from typing import NoReturn

log = logging.getLogger(__name__)

GRACE_SECONDS = 8
"""From the signal to the exit. Docker kills a container after 10."""


def stop_on_signals() -> threading.Event:
    stopping = threading.Event()

    def count_down() -> None:
        stopping.set()
        time.sleep(GRACE_SECONDS)
        # Nothing is lost: to the other workers this is a kill.
        log.warning("Stopping without waiting any longer for the database")
        leave()

    for number in (signal.SIGINT, signal.SIGTERM):
        # In a thread, because the handler may interrupt a wait that holds the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=count_down, daemon=True).start())
    return stopping


def leave() -> NoReturn:
    """Python's own exit would wait for every thread that the queue or a request has left waiting."""
    os._exit(0)
