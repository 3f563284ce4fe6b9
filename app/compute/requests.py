"""Runs a request's heavy part in a child process, without letting large requests hold up small ones."""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar

from anyio import CapacityLimiter, to_thread

from app.compute.losses import Crashed, OutOfMemory, OutOfTime
from app.compute.pool import Closed, NoProcess, Pool
from app.errors import TooLarge, Unavailable
from app.settings import MB, Settings

T = TypeVar("T")
log = logging.getLogger(__name__)

_LARGE = MB // 2
# A request that meets the first start on a slow machine waits for it.
_COMPILING_SECONDS = 600


class RequestRunner:
    def __init__(self, settings: Settings) -> None:
        self.pool = Pool(settings.request_processes)
        self._settings = settings
        self._small = CapacityLimiter(self.pool.size)
        self._large = CapacityLimiter(self.pool.size - 1)

    async def run(self, task: Callable[..., T], *arguments: Any, large: bool = False) -> T:
        """Calls a module-level function with arguments that pickle.

        A ServiceError, InvalidProblem or FormatError that it raises is raised here. A call counts as large
        if it says so, or by the size of its `bytes` arguments.
        """
        large = large or sum(len(item) for item in arguments if isinstance(item, bytes)) > _LARGE
        return await to_thread.run_sync(
            self._run, task, arguments, limiter=self._large if large else self._small
        )

    def _run(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        seconds, memory_mb = self._settings.max_request_seconds, self._settings.max_memory_mb
        patience = time.monotonic() + seconds + (0 if self.pool.warm.is_set() else _COMPILING_SECONDS)

        def give_up() -> None:
            if time.monotonic() > patience:
                raise Unavailable("No process became free for this request. Try again.")

        try:
            with self.pool.borrow(give_up) as child:
                return child.run(task, *arguments, seconds=seconds, memory_mb=memory_mb)
        except OutOfTime:
            raise TooLarge(f"This request takes over {seconds:g} s (PRIVOL_MAX_REQUEST_SECONDS).") from None
        except OutOfMemory as too_little:
            raise TooLarge(f"This request needs more than {too_little}.") from None
        except NoProcess as failure:
            raise Unavailable(str(failure)) from None
        except Closed:
            raise Unavailable("The service is stopping. Try again.") from None
        except Crashed as crash:
            if crash.trace:
                raise RuntimeError(f"{task.__name__} failed:\n{crash.trace}") from None
            log.error("A request's process ended with %s", crash)
            raise Unavailable(f"This request's process was ended by {crash}. Try again.") from None
