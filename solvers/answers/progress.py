"""Tells the caller of progress and better plans, from a thread, so that no solver call delays the news."""

import threading
from collections.abc import Callable
from time import monotonic
from types import TracebackType

from schemas import Progress, Solution
from solvers.answers.solution import Result
from solvers.plans.outcome import Outcome

Report = Callable[[str, Result], None]  # the phase, and how things stand

PAUSE_SECONDS = 0.1
HEARTBEAT_SECONDS = 1.0
# Writing out a large city's plan takes a while. It gets this part of the time, and more at first,
# when plans improve fast.
REPORTING_SHARE = 0.1


def ignore(_phase: str, _result: Result) -> None:
    """The report of a solve that nobody watches."""


class Reporter:
    def __init__(
        self,
        started: float,
        write: Callable[[Result], Solution],
        on_progress: Callable[[Progress], None] | None,
        on_solution: Callable[[Solution], None] | None,
    ) -> None:
        self.started, self.write, self.on_progress, self.on_solution = (
            started,
            write,
            on_progress,
            on_solution,
        )
        self._latest = ("preparing", Result())
        self._done = threading.Event()
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._watch, name="reporter", daemon=True)

    def __call__(self, phase: str, result: Result) -> None:
        self._latest = (phase, result)

    def __enter__(self) -> "Reporter":
        if self.on_progress or self.on_solution:
            self._thread.start()
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: TracebackType | None) -> None:
        self._done.set()
        if self._thread.is_alive():
            self._thread.join()
        if error is None and self._failure is not None:
            raise self._failure

    def _watch(self) -> None:
        try:
            self._report_until_done()
        except Exception as error:
            self._failure = error

    def _report_until_done(self) -> None:
        told, told_at = None, 0.0
        written: tuple[Outcome | None, int, int] = (None, 0, 0)
        writes, write_at = 0, 0.0
        while not self._done.wait(PAUSE_SECONDS):
            phase, result = latest = self._latest
            news = (result.plan, len(result.rounds), len(result.sweep))
            if (
                self.on_solution
                and (result.plan or result.sweep)
                and news != written
                and monotonic() >= write_at
            ):
                began = monotonic()
                self.on_solution(self.write(result))
                writes += 1
                written, write_at = news, began + (monotonic() - began) / max(REPORTING_SHARE, 0.5 / writes)
            if self.on_progress and (latest is not told or monotonic() - told_at >= HEARTBEAT_SECONDS):
                value, bound, gap = result.standing()
                told, told_at = latest, monotonic()
                seconds = told_at - self.started
                self.on_progress(
                    Progress(phase=phase, objective_value=value, bound=bound, gap=gap, seconds=seconds)
                )
