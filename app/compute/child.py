"""A child process as its parent sees it: give it a task, watch it, kill it."""

import multiprocessing
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

import psutil

from app.compute import quotas
from app.compute.forking import Process
from app.compute.losses import ChildLost, Crashed, OutOfMemory, OutOfTime, death
from app.settings import MB

T = TypeVar("T")

TICK_SECONDS = 0.1
# Kubernetes kills a whole container that reaches its memory quota, so a task is stopped this share before.
_QUOTA_MARGIN = 0.1


class Child:
    def __init__(self, on_tick: Callable[[], None]) -> None:
        """`on_tick` is called while the imports last, and may raise to give up."""
        self._connection, their_connection = multiprocessing.Pipe()
        their_lifeline, self._lifeline = multiprocessing.Pipe(duplex=False)
        with their_connection, their_lifeline:
            self._process = Process(their_connection, their_lifeline, on_tick)
        self.pid = self._process.pid
        self._killing = threading.Lock()
        self._killed = False
        self._exit_code: int | None = None

    def is_usable(self) -> bool:
        # An idle child sends nothing, so a readable pipe is a closed one.
        return not self._killed and not self._connection.poll()

    def memory_mb(self) -> float:
        try:
            return psutil.Process(self.pid).memory_info().rss / MB
        except psutil.Error:
            return 0

    def kill(self) -> None:
        with self._killing:
            if not self._killed:
                self._killed = True
                self._exit_code = self._process.end()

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
        before_mb, quota = self.memory_mb(), quotas.own().memory()
        inbox: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        # A thread does the talking, so that a child stuck in mid-message still meets its deadline.
        threading.Thread(target=self._talk, args=((task, arguments), inbox), daemon=True).start()
        try:
            while (answer := _next_answer(inbox, on_event)) is None:
                if time.monotonic() > deadline:
                    raise OutOfTime
                self._check_memory(memory_mb, before_mb, quota)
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

    def _check_memory(self, cap_mb: float, before_mb: float, quota: quotas.MemoryQuota | None) -> None:
        now_mb = self.memory_mb()
        if now_mb > cap_mb:
            raise OutOfMemory(f"{cap_mb:.0f} MB of memory (PRIVOL_MAX_MEMORY_MB)")
        # A small task is spared: it is not what fills the container.
        is_large = quota and now_mb - before_mb > _QUOTA_MARGIN * quota.mb
        if quota and is_large and quota.used_mb() > (1 - _QUOTA_MARGIN) * quota.mb:
            raise OutOfMemory(f"the memory left of the container's {quota.mb:.0f} MB")

    def _talk(self, request: Any, inbox: SimpleQueue[tuple[str, Any]]) -> None:
        try:
            self._connection.send(request)
            while (message := self._connection.recv())[0] == "event":
                inbox.put(message)
        except (EOFError, OSError):
            message = ("death", None)
        except Exception as error:
            message = ("crash", (repr(error), ""))
        inbox.put(message)

    def _loss(self, kind: str, content: Any) -> ChildLost:
        if kind == "memory":
            return OutOfMemory("the memory that the system would give")
        if kind == "crash":
            return Crashed(*content)
        self.kill()
        return death(self._exit_code)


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
