"""The best plan and the best bound for a task. Every plan from any source is checked here."""

import math
import threading
from collections.abc import Callable

from solvers import requirements
from solvers.plans.goals import EMPTY_RESERVE, Reserve, Task
from solvers.plans.measures import Measure
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Vehicles, at_most
from solvers.runtime.clock import Patience

# Solvers prove nothing finer than this, so a smaller gap is no gap.
NO_GAP = 2e-7
# The most, relatively, that a solver's own tolerances can move a bound.
SOLVER_TOLERANCE = 1e-5


def relative_gap(value: float, bound: float) -> float:
    return abs(value - bound) / max(abs(value), abs(bound)) if value != bound else 0.0


class Incumbent:
    """Safe to share between threads."""

    def __init__(
        self,
        task: Task,
        gap: float,
        on_change: Callable[["Incumbent"], None] | None = None,
        patience: Patience | None = None,
    ) -> None:
        self.task, self.gap, self.on_change = task, gap, on_change
        self.patience = patience or Patience()
        self.plan: Outcome | None = None
        self.value: float | None = None
        self.bound: float | None = None
        self.nearest: Outcome | None = None  # with route choice: what breaks the rules least
        self.infeasible = False
        self.improvements = 0
        self._lock = threading.RLock()

    def allows(self, plan: Outcome) -> bool:
        return (
            next(requirements.violations(plan), None) is None
            and self.task.holds(plan)
            and bool(at_most(plan.network.least_places, plan.places).all())
        )

    def offer(self, plan: Vehicles | Outcome) -> bool:
        """Keep the plan if it is the best so far. False if it breaks a rule.

        An outcome may have designed lines after the task's own.
        """
        if not isinstance(plan, Outcome):
            plan = Outcome(self.task.network, plan)
        if not self.allows(plan):
            return False
        value, sign = self.task.goal.value(plan), self.task.sign
        with self._lock:
            if self.value is None or not at_most(sign * self.value, sign * value):
                self.plan, self.value, self.infeasible = plan, value, False
                self.improvements += 1
                self.patience.renew()
                if sign < 0 and value >= EMPTY_RESERVE:
                    self.bound = value
                if self.bound is not None and sign * self.bound > sign * value:
                    # Beyond float noise, this plan refutes the solver's bound.
                    self.bound = value if relative_gap(value, self.bound) < SOLVER_TOLERANCE else None
                self._changed()
        return True

    def prove(self, bound: float) -> None:
        """No plan is better than `bound`. An infinitely bad one says that there is no plan."""
        goal, sign = self.task.goal, self.task.sign
        if sign * bound == -math.inf:
            return
        with self._lock:
            if math.isinf(bound):
                self.infeasible = self.plan is None
                return
            if not isinstance(goal, Reserve):
                bound = max(bound, 0.0)
            if isinstance(goal, Measure) and goal.step:
                bound = math.ceil(bound / goal.step * (1 - 1e-9) - 1e-5) * goal.step
            if self.value is not None and sign * bound > sign * self.value:
                if relative_gap(self.value, bound) > SOLVER_TOLERANCE:
                    return
                bound = self.value
            if self.bound is None or sign * bound > sign * self.bound:
                self.bound = bound
                self._changed()

    @property
    def proved(self) -> bool:
        with self._lock:
            if self.value is None:
                return False
            if self.bound is None:
                return self.task.sign * self.value == 0
            return relative_gap(self.value, self.bound) <= max(self.gap, NO_GAP)

    @property
    def settled(self) -> bool:
        return self.infeasible or self.proved

    def _changed(self) -> None:
        if self.on_change is not None:
            self.on_change(self)
