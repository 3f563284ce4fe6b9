"""How a server or a worker ends: soon, whatever its database and its threads are doing."""

import logging
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from app.errors import CannotStart

log = logging.getLogger(__name__)

GRACE_SECONDS = 8
"""From the signal to the exit. Docker kills a container after 10."""


@contextmanager
def until_stopped() -> Iterator[threading.Event]:
    """Gives the event that SIGTERM and Ctrl-C set. The process ends with the block, unless it was refused."""
    stopping = threading.Event()

    def count_down() -> None:
        stopping.set()
        time.sleep(GRACE_SECONDS)
        # Nothing is lost: to the other workers this is a kill.
        log.warning("Stopping without waiting any longer for the database")
        os._exit(0)

    for number in (signal.SIGINT, signal.SIGTERM):
        # In a thread, because the handler may interrupt a wait that holds the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=count_down, daemon=True).start())
    # Python's own exit would wait for every thread that the queue or a request has left waiting.
    try:
        yield stopping
    except CannotStart:
        raise
    except Exception:
        log.exception("The service failed")
        os._exit(1)
    os._exit(0)
