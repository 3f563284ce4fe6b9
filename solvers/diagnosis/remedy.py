"""What every way of mending a problem has in common."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from schemas import Problem
from solvers.arrays import Vehicles
from solvers.clock import Clock
from solvers.incumbent import Incumbent
from solvers.measures import Measure
from solvers.network import Network
from solvers.outcome import Outcome
from solvers.search.portfolio import optimise
from solvers.task import Goal, Task

Change = Callable[[Problem], Problem]


@dataclass(frozen=True)
class Mended:
    message: str
    change: Change
    plan: Outcome  # keeps every rule of the changed problem


@dataclass(frozen=True)
class Remedy:
    """`loosen` gets the network with the rule, the one without it, a clock and a start."""

    name: str
    set_aside: Change
    loosen: Callable[[Network, Network, Clock, Vehicles | None], Mended | None]

    def mend(self, network: Network, clock: Clock, start: Vehicles | None = None) -> Mended | None:
        return self.loosen(network, network.for_problem(self.set_aside(network.problem)), clock, start)


def best_for(network: Network, goal: Goal, clock: Clock, start: Vehicles | None = None) -> Incumbent:
    best = Incumbent(Task(network, goal), 0.0, patience=clock.patience)
    optimise(best, clock, start)
    return best


def any_plan(network: Network, clock: Clock, start: Vehicles | None = None) -> Outcome | None:
    return best_for(network, Measure(network), clock, start).plan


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
