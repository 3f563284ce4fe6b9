"""Warm child processes, kept waiting."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from app.compute import inside
from app.compute.child import TICK_SECONDS, Child
from app.compute.losses import ChildLost, Crashed, OutOfMemory, OutOfTime

log = logging.getLogger(__name__)

# Python seldom gives memory back, so a child that a task has left this much larger is replaced.
_GROWTH_MB = 200
# One warm-up at a time: the first compiles, and the others load what it compiled.
_warming = threading.Lock()
# Compiling takes minutes on a small share of a processor.
_WARM_UP_SECONDS = 1800
_LONGEST_PAUSE_SECONDS = 10


class Closed(Exception):
    """The service is stopping."""


class NoProcess(Exception):
    """The pool has no child, and cannot start one. The message says why."""


class Pool:
    def __init__(self, size: int) -> None:
        self.size = size
        self.warm = threading.Event()
        """Set once every child has warmed up for the first time."""
        self._closed = threading.Event()
        self._changed = threading.Condition()
        self._idle: list[Child] = []
        self._warm_mb: dict[Child, float] = {}
        self._last_failure: str | None = None
        self._keeper = threading.Thread(target=self._keep_full, name="pool", daemon=True)

    def start(self) -> None:
        self._keeper.start()

    def close(self) -> None:
        with self._changed:
            self._closed.set()
            self._changed.notify_all()
            children = list(self._warm_mb)
        for child in children:
            child.kill()
        if self._keeper.is_alive():
            self._keeper.join(1)

    @property
    def failure(self) -> str | None:
        """Why there is no child, for as long as none can be started."""
        return None if self._warm_mb else self._last_failure

    @contextmanager
    def borrow(self, on_tick: Callable[[], None] = lambda: None) -> Iterator[Child]:
        """Waits for an idle child. `on_tick` is called meanwhile, and may raise to give up."""
        while (child := self._take()) is None:
            on_tick()
        try:
            yield child
        except ChildLost:
            self._check_open()
            raise
        finally:
            self._give_back(child)

    def _check_open(self) -> None:
        if self._closed.is_set():
            raise Closed

    def _take(self) -> Child | None:
        with self._changed:
            self._drop_dead()
            self._changed.wait_for(lambda: self._idle or self._closed.is_set(), TICK_SECONDS)
            self._check_open()
            if failure := self.failure:
                raise NoProcess(failure)
            return self._idle.pop() if self._idle else None

    def _give_back(self, child: Child) -> None:
        if child.memory_mb() > self._warm_mb[child] + _GROWTH_MB:
            child.kill()
        with self._changed:
            self._idle.append(child)
            self._drop_dead()
            self._changed.notify_all()

    def _drop_dead(self) -> None:
        for child in [child for child in self._idle if not child.is_usable()]:
            child.kill()
            self._idle.remove(child)
            del self._warm_mb[child]

    def _keep_full(self) -> None:
        pause = 1
        while not self._closed.is_set():
            with self._changed:
                self._drop_dead()
                if len(self._warm_mb) == self.size:
                    self.warm.set()
                    self._changed.wait(1)
                    continue
            try:
                self._add_child()
                pause = 1
            except Closed:
                return
            except Exception as error:
                self._last_failure = f"A solver process could not start: {_cause(error)}."
                trace = error.trace if isinstance(error, Crashed) else ""
                log.error("%s", self._last_failure, extra={"traceback": trace})
                self._closed.wait(pause)
                pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)

    def _add_child(self) -> None:
        with _warming:
            self._check_open()
            child = Child(self._check_open)
            try:
                child.run(inside.warm_up, seconds=_WARM_UP_SECONDS, on_tick=self._check_open)
            except Exception:
                child.kill()
                raise
        with self._changed:
            self._last_failure = None
            self._warm_mb[child] = child.memory_mb()
            self._idle.append(child)
            self._changed.notify_all()
        if self._closed.is_set():
            child.kill()


def _cause(error: Exception) -> str:
    match error:
        case OutOfTime():
            return f"it was not warm after {_WARM_UP_SECONDS // 60} minutes"
        case OutOfMemory():
            return f"it needed more than {error}"
        case Crashed():
            return f"it ended with {error}"
    return f"{type(error).__name__}: {error}"
