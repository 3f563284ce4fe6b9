"""The job's time, shared out among its steps."""

import math
from dataclasses import dataclass, field, replace
from time import monotonic


@dataclass
class Patience:
    """Runs out after so long without a better plan. It only starts with the first plan."""

    seconds: float = math.inf
    ends: float = math.inf

    def renew(self) -> None:
        self.ends = monotonic() + self.seconds

    def end(self) -> None:
        self.ends = -math.inf


@dataclass(frozen=True)
class Clock:
    deadline: float
    patience: Patience = field(default_factory=Patience)

    @classmethod
    def of(cls, seconds: float, stall_seconds: float | None = None) -> "Clock":
        return cls(monotonic() + seconds, Patience(stall_seconds or math.inf))

    @property
    def left(self) -> float:
        return max(min(self.deadline, self.patience.ends) - monotonic(), 0.0)

    @property
    def expired(self) -> bool:
        return self.left <= 0

    def within(self, seconds: float) -> "Clock":
        return replace(self, deadline=min(self.deadline, monotonic() + seconds))

    def share(self, part: float) -> "Clock":
        """A part of the time until the deadline."""
        return self.within(part * max(self.deadline - monotonic(), 0.0))

    def afresh(self) -> "Clock":
        """The same deadline, with new patience for a new goal."""
        return replace(self, patience=Patience(self.patience.seconds))
