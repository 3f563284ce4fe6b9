"""How a rule is loosened for a problem that has no plan: find a plan without it, then fit the rule to it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from schemas import Problem
from solvers.network.candidates import Network
from solvers.plans.goals import Goal, Task
from solvers.plans.measures import Measure
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Vehicles
from solvers.runtime.clock import Clock

Change = Callable[[Problem], Problem]


@dataclass(frozen=True)
class Finding:
    plan: Outcome
    proved: bool = False  # no plan oversteps the rule less
    note: str = ""


@dataclass(frozen=True)
class Trial:
    """A problem with one rule set aside, and the means to solve it."""

    network: Network  # with the rule
    free: Network  # without it
    clock: Clock
    start: Vehicles | None
    solve: Callable[[Task, Clock, Vehicles | None, float | None], Finding | None]  # last: a known bound

    def best(self, goal: Goal, bound: float | None = None) -> Finding | None:
        return self.solve(Task(self.free, goal), self.clock, self.start, bound)

    def any_plan(self) -> Finding | None:
        return self.best(Measure(self.free))

    def briefly(self, share: float) -> "Trial":
        return replace(self, clock=self.clock.share(share))

    def after(self, found: Finding | None) -> "Trial":
        start = found.plan.vehicles if found else self.start
        return replace(self, clock=self.clock.afresh(), start=start)

    def under(self, change: Change) -> "Trial":
        return replace(self, free=self.free.for_problem(change(self.free.problem)))


@dataclass(frozen=True)
class Mended:
    message: str
    change: Change


@dataclass(frozen=True)
class Remedy:
    name: str
    set_aside: Change
    seek: Callable[[Trial], Finding | None]  # the plan that oversteps the rule least
    fit: Callable[[Network, Finding], Mended]  # the rule, loosened just enough for that plan


def dropping(name: str, off: object, message: str) -> Remedy:
    """For a rule that has no degrees."""
    change = with_rule(name, off)
    return Remedy(name, change, Trial.any_plan, lambda *_: Mended(message, change))


def raised(name: str, what: str, network: Network, value: float, proved: bool) -> Mended:
    """A cap in `requirements`, raised to a plan's value."""
    limit = getattr(network.problem.requirements, name)
    needed = max(round(value) if isinstance(limit, int) else rounded(value, up=True), limit)
    if isinstance(limit, int):
        lines = f"1 {what.replace('lines', 'line')} is" if needed == 1 else f"{needed} {what} are"
        finding = f"At least {lines} needed" if proved else f"{lines} enough"
    else:
        opening = "Every plan has at least" if proved else "A plan is possible with"
        finding = f"{opening} {needed:.10g} {what}"
    return Mended(f"{finding}; {name} is {limit:.10g}.", with_rule(name, needed))


def with_rule(name: str, value: Any) -> Change:
    def change(problem: Problem) -> Problem:
        return problem.model_copy(
            update={"requirements": problem.requirements.model_copy(update={name: value})}
        )

    return change


def with_field(table: str, field: str, values: dict[int, Any] | None) -> Change:
    """Sets a field in some rows of `fleet`, `lines` or `edges`. With no values, clears it in all."""

    def change(problem: Problem) -> Problem:
        rows = list(getattr(problem, table))
        for index, value in (dict.fromkeys(range(len(rows))) if values is None else values).items():
            if getattr(rows[index], field) != value:
                rows[index] = rows[index].model_copy(update={field: value})
        return problem.model_copy(update={table: rows})

    return change


def rounded(value: float, *, up: bool) -> float:
    """Six digits, on the side where the plan still keeps the rule."""
    if value == 0:
        return 0.0
    digits = 5 - math.floor(math.log10(value))
    scaled = value * 10.0**digits
    return float(f"{math.ceil(scaled - 1e-5) if up else math.floor(scaled + 1e-5)}e{-digits}")


def listed(parts: list[str], most: int = 5) -> str:
    more = [f"and {len(parts) - most} more"] if len(parts) > most else []
    return "; ".join(parts[:most] + more)
