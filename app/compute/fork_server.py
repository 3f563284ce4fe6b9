"""The process that every child is forked from, so that a child is ready in a moment and shares its memory.

Nothing here may run a solver or start a thread: a fork after that can hang.
"""

import gc
import os
import signal
import socket
import struct
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import NoReturn

from app.compute import inside

NUMBER = struct.Struct("q")
"""Every message. A request is FORK, answered with a process id, or such an id, answered with an exit code."""
FORK = 0
STILL_RUNNING = 1000


def serve(descriptor: int) -> None:
    """Ends when the parent does."""
    # A supervisor may signal every process of the service, and the parent must stop first.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    # A child then meets the same error as it warms up, and can tell the parent.
    with suppress(Exception):
        _preload()
    with socket.socket(fileno=descriptor) as parent, suppress(ConnectionError):
        parent.sendall(NUMBER.pack(os.getpid()))
        while True:
            request, pipes, *_ = socket.recv_fds(parent, NUMBER.size, 2)
            if not request:
                os._exit(0)
            (pid,) = NUMBER.unpack(request)
            parent.sendall(NUMBER.pack(_fork(parent, pipes) if pid == FORK else _exit_code(pid)))


def _preload() -> None:
    # Imports leave little garbage. Each child collects again.
    gc.disable()
    for module in ("app.cli", "solvers.warming"):
        import_module(module)
    # numba sets itself up at its first call, which takes longer than loading all the compiled loops.
    import_module("numba").njit(lambda: None)()


def _fork(parent: socket.socket, pipes: list[int]) -> int:
    """The child's process id, or the negative number of the error."""
    try:
        if not (pid := os.fork()):
            parent.close()
            _be_child(pipes)
    except OSError as error:
        pid = -(error.errno or 1)
    for pipe in pipes:
        os.close(pipe)
    return pid


def _be_child(pipes: list[int]) -> NoReturn:
    try:
        inside.serve(Connection(pipes[0]), Connection(pipes[1], writable=False))
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _exit_code(pid: int) -> int:
    ended, status = os.waitpid(pid, os.WNOHANG)
    return os.waitstatus_to_exitcode(status) if ended else STILL_RUNNING
