"""Starts and ends child processes.

multiprocessing's own fork server listens in the temporary folder, which may be cleaned, read-only or too
deep for a socket. Ours is reached through a socket pair, and is replaced when it fails.
"""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from app.compute import inside
from app.compute.fork_server import FORK, NUMBER, STILL_RUNNING
from app.compute.losses import Crashed, death

_IMPORT_SECONDS = 600
_ANSWER_SECONDS = 20
_DYING_SECONDS = 5
_START = "import sys; sys.path[:] = {!r}; from app.compute.fork_server import serve; serve({})"


class _ForkServer:
    def __init__(self) -> None:
        self._socket, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START.format(list(map(str, sys.path)), theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        self._socket.settimeout(_ANSWER_SECONDS)
        self._talking = threading.Lock()
        self._imported = False

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def await_imports(self, on_tick: Callable[[], None]) -> None:
        if not self._imported:
            deadline = time.monotonic() + _IMPORT_SECONDS
            while not wait([self._socket], 0.1) and time.monotonic() < deadline:
                on_tick()
            self.ask(None)
            self._imported = True

    def ask(self, request: int | None, *pipes: Connection) -> int:
        with self._talking:
            try:
                if request is not None:
                    socket.send_fds(self._socket, [NUMBER.pack(request)], [pipe.fileno() for pipe in pipes])
                if answer := self._socket.recv(NUMBER.size):
                    return NUMBER.unpack(answer)[0]
            except TimeoutError:
                self._end()
                raise Crashed("no answer from the process that starts it") from None
            except OSError:
                pass
            raise death(self._end())

    def _end(self) -> int:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(0.5)
        self._process.kill()
        self._socket.close()
        return self._process.wait()


_server: _ForkServer | None = None
_starting = threading.Lock()


def _running_server() -> _ForkServer:
    global _server
    if _server is None or not _server.is_alive():
        _server = _ForkServer()
    return _server


def start_importing() -> None:
    """Begins the children's imports in the background, beside whatever this process does next."""
    if sys.platform != "win32":
        with _starting:
            _running_server()


class _Forked:
    def __init__(self, connection: Connection, lifeline: Connection, on_tick: Callable[[], None]) -> None:
        with _starting:
            self._server = _running_server()
            self._server.await_imports(on_tick)
        self.pid = self._server.ask(FORK, connection, lifeline)
        if self.pid < 0:
            raise OSError(-self.pid, os.strerror(-self.pid))

    def end(self) -> int | None:
        """Kills it and whatever it has started. Gives its exit code, if that can be learnt."""
        for kill in (os.killpg, os.kill):
            with suppress(OSError):
                kill(self.pid, signal.SIGKILL)
        deadline = time.monotonic() + _DYING_SECONDS
        with suppress(Crashed):
            while time.monotonic() < deadline:
                if (code := self._server.ask(self.pid)) != STILL_RUNNING:
                    return code
                time.sleep(0.005)
        return None


class _Spawned:
    """Windows cannot fork, so there each child does its own imports."""

    def __init__(self, connection: Connection, lifeline: Connection, on_tick: Callable[[], None]) -> None:
        # A folder named `app` or `schemas` in the working directory must not be imported in place of ours.
        os.environ["PYTHONSAFEPATH"] = "1"
        self._process = multiprocessing.Process(target=inside.serve, args=(connection, lifeline), daemon=True)
        self._process.start()
        self.pid = self._process.pid or 0

    def end(self) -> int | None:
        self._process.kill()
        self._process.join(_DYING_SECONDS)
        return self._process.exitcode


Process = _Spawned if sys.platform == "win32" else _Forked
