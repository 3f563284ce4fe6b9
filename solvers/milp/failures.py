"""A solver that fails costs the proof, and never the plans that were found without it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from schemas import Notice

_noted: ContextVar[list[Notice]] = ContextVar("solver_failures")


class SolverFailure(Exception):
    pass


@contextmanager
def noting_failures(warnings: list[Notice]) -> Iterator[None]:
    """Within this, the first failure is added to `warnings`. Outside of it, failures are raised."""
    token = _noted.set(warnings)
    try:
        yield
    finally:
        _noted.reset(token)


@contextmanager
def surviving(solver: str) -> Iterator[None]:
    """Leaves the block if the solver fails in it."""
    try:
        yield
    except Exception as error:
        if (warnings := _noted.get(None)) is None:
            raise
        if not any(notice.code == "solver_failed" for notice in warnings):
            cause = str(error) if isinstance(error, SolverFailure) else f"{type(error).__name__}: {error}"
            message = (
                f"The solver {solver} failed ({cause}). The search went on without it, "
                "so the bound may be weak. The other solver may do better."
            )
            warnings.append(Notice(code="solver_failed", message=message, pointer="/options/solver"))
