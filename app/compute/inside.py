"""The life of a child process: warm up, then run one task after another."""

import gc
import os
import signal
import sys
import threading
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from app.errors import ServiceError
from app.formats.errors import FormatError
from schemas import InvalidProblem

_parent: Connection
_sending = threading.Lock()


def report(event: Any) -> None:
    """Hands an event to the parent at once. For tasks to call, from any thread."""
    _send("event", event)


def serve(connection: Connection, lifeline: Connection) -> None:
    global _parent
    _parent = connection
    _end_with_parent(lifeline)
    # The MILP solvers print, and the parent's standard output may be a solution.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    with suppress(OSError):
        # When the machine runs out of memory, Linux should pick this process, not the service.
        Path("/proc/self/oom_score_adj").write_text("1000")
    # A large problem is millions of objects without cycles; frequent collections double its reading time.
    gc.set_threshold(1_000_000)
    gc.freeze()
    gc.enable()
    with suppress(EOFError, ConnectionError):
        while True:
            _run(*connection.recv())


def warm_up() -> None:
    from solvers.warming import warm_up

    warm_up()
    gc.freeze()


def _run(task: Any, arguments: tuple[Any, ...]) -> None:
    try:
        _send("result", task(*arguments))
    except (ServiceError, InvalidProblem, FormatError) as refusal:
        _send("refusal", refusal)
    except MemoryError:
        _send("memory", None)
    except Exception as error:
        _send("crash", (f"{type(error).__name__}: {error}", traceback.format_exc()))


def _send(kind: str, content: Any) -> None:
    with _sending:
        _parent.send((kind, content))


def _end_with_parent(lifeline: Connection) -> None:
    """Nothing is ever written to the lifeline; it closes when the parent ends, however that happens."""
    if sys.platform != "win32":
        # Ctrl-C and a supervisor's SIGTERM are for the parent, which first hands the job back.
        os.setsid()
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if sys.platform == "linux":
        import fcntl

        # The kernel then sends SIGIO, which is fatal even while compiled code holds the interpreter.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
