"""Warm child processes, kept waiting."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from app.compute import inside
from app.compute.child import TICK_SECONDS, Child, ChildLost, Crashed

log = logging.getLogger(__name__)

# Python seldom gives memory back, so a child that a task has left this much larger is replaced.
_GROWTH_MB = 200
# One warm-up at a time: the first compiles, and the others load what it compiled.
_warming = threading.Lock()


class Closed(Exception):
    """The service is stopping."""


class Pool:
    def __init__(self, size: int) -> None:
        self.size = size
        self.warm = threading.Event()
        """Set once every child has warmed up for the first time."""
        self._closed = threading.Event()
        self._changed = threading.Condition()
        self._idle: list[Child] = []
        self._warm_mb: dict[Child, float] = {}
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
            self._keeper.join(10)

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
        while not self._closed.is_set():
            with self._changed:
                self._drop_dead()
                if len(self._warm_mb) == self.size:
                    self.warm.set()
                    self._changed.wait(1)
                    continue
            try:
                self._add_child()
            except Closed:
                return
            except (ChildLost, OSError, EOFError) as error:
                trace = error.trace if isinstance(error, Crashed) else ""
                log.error("A solver process could not start: %s", error, extra={"traceback": trace})
                self._closed.wait(2)

    def _add_child(self) -> None:
        with _warming:
            self._check_open()
            child = Child()
            child.run(inside.warm_up, on_tick=self._check_open)
        with self._changed:
            self._warm_mb[child] = child.memory_mb()
            self._idle.append(child)
            self._changed.notify_all()
        if self._closed.is_set():
            child.kill()
