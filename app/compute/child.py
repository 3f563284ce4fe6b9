"""A child process as its parent sees it: give it a task, watch it, kill it."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

import psutil

from app.compute import inside
from app.settings import MB

T = TypeVar("T")

TICK_SECONDS = 0.1


class ChildLost(Exception):
    """The task gave no answer, and its process is gone."""


class Crashed(ChildLost):
    def __init__(self, cause: str, trace: str = "") -> None:
        super().__init__(cause)
        self.trace = trace


class OutOfMemory(ChildLost):
    pass


class OutOfTime(ChildLost):
    pass


def start_importing() -> None:
    """Begins the children's imports in the background, beside whatever this process does next."""
    # A folder named `app` or `schemas` in the working directory must not be imported in place of ours.
    os.environ["PYTHONSAFEPATH"] = "1"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform != "win32":
        from multiprocessing import forkserver

        forkserver.set_forkserver_preload(["app.compute.preload"])
        forkserver.ensure_running()


class Child:
    def __init__(self) -> None:
        start_importing()
        context: Any = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
        self._connection, their_connection = context.Pipe()
        their_lifeline, self._lifeline = context.Pipe(duplex=False)
        self._process = context.Process(
            target=inside.serve, args=(their_connection, their_lifeline), daemon=True
        )
        self._process.start()
        their_connection.close()
        their_lifeline.close()
        self.pid: int = self._process.pid
        self._killed = False

    def is_usable(self) -> bool:
        # An idle child sends nothing, so a readable pipe is a closed one.
        return not self._killed and not self._connection.poll()

    def memory_mb(self) -> float:
        try:
            return psutil.Process(self.pid).memory_info().rss / MB
        except psutil.Error:
            return 0

    def kill(self) -> None:
        if self._killed:
            return
        self._killed = True
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self.pid, signal.SIGKILL)
        self._process.kill()
        self._process.join(5)

    def run(
        self,
        task: Callable[..., T],
        *arguments: Any,
        seconds: float = float("inf"),
        memory_mb: float = float("inf"),
        on_event: Callable[[Any], None] = lambda event: None,
        on_tick: Callable[[], None] = lambda: None,
    ) -> T:
        """The task's result, or its refusal raised again. Whatever else ends the call kills the child."""
        deadline = time.monotonic() + seconds
        inbox: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        # A thread does the talking, so that a child stuck in mid-message still meets its deadline.
        threading.Thread(target=self._talk, args=((task, arguments), inbox), daemon=True).start()
        try:
            while (answer := _next_answer(inbox, on_event)) is None:
                if time.monotonic() > deadline:
                    raise OutOfTime
                if self.memory_mb() > memory_mb:
                    raise OutOfMemory
                on_tick()
            kind, content = answer
            if kind not in ("result", "refusal"):
                raise self._loss(kind, content)
        except BaseException:
            self.kill()
            raise
        if kind == "refusal":
            raise content
        return content

    def _talk(self, request: Any, inbox: SimpleQueue[tuple[str, Any]]) -> None:
        try:
            self._connection.send(request)
            while (message := self._connection.recv())[0] == "event":
                inbox.put(message)
        except (EOFError, OSError):
            message = ("death", None)
        except Exception as error:
            message = ("crash", repr(error))
        inbox.put(message)

    def _loss(self, kind: str, content: Any) -> ChildLost:
        if kind == "memory":
            return OutOfMemory()
        if kind == "crash":
            return Crashed("an internal error", content)
        self._process.join(1)
        code = self._process.exitcode
        return Crashed(f"signal {-code}" if code and code < 0 else f"exit code {code}")


def _next_answer(
    inbox: SimpleQueue[tuple[str, Any]], on_event: Callable[[Any], None]
) -> tuple[str, Any] | None:
    """Waits one tick at most, and passes on every event that has come."""
    with suppress(Empty):
        kind, content = inbox.get(timeout=TICK_SECONDS)
        while kind == "event":
            on_event(content)
            kind, content = inbox.get_nowait()
        return kind, content
    return None
