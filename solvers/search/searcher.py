"""The Python face of the compiled search: it sets the target, and tightens it each time it is reached."""

from time import monotonic

import numpy as np

from solvers.arrays import Flags, Floats, Vehicles
from solvers.clock import Clock
from solvers.incumbent import Incumbent
from solvers.measures import Measure
from solvers.search import walk
from solvers.search.board import empty_state, frequency_bounds, lay_out
from solvers.task import Reserve

# The compiled loop comes back this often, to look at the clock and at others' plans.
BURST_SECONDS = 0.004
LEAST_GAIN = 1e-6


class Searcher:
    def __init__(self, best: Incumbent, seed: int, start: Vehicles | None = None) -> None:
        """Begins at the best plan, else near `start`, else near today's. The last two are offered first."""
        for plan in (start, best.task.network.today):
            if plan is not None:
                best.offer(plan)
        self.best, self.task, self.network = best, best.task, best.task.network
        self.board = lay_out(self.task)
        self.state = empty_state(self.board, seed)
        self.random = np.random.default_rng(seed)
        self.burst = 50
        self.stride = 0.0  # how far beyond the best reserve the target lies, relatively
        self.aimed_at = -1  # the incumbent's count of improvements when the target was set
        self.stuck = False

        board, network = self.board, self.network
        self.rows = self.state.slack[: board.periods * board.rows].reshape(board.periods, board.rows)
        self.rows[:, board.corridors :] -= frequency_bounds(network)[1]
        self.needed = np.zeros((board.corridors, board.periods))
        if board.bundle_share.any():
            self.state.slack[-1] = -(network.problem.requirements.min_direct_share or 0) * (1 - 1e-10)
        if best.plan is not None:
            start = best.plan.vehicles
        elif start is None:
            start = network.today
        self.jump(np.zeros(network.shape, np.int64) if start is None else start)

    @property
    def vehicles(self) -> Vehicles:
        return self.state.vehicles.reshape(self.network.shape).copy()

    def hardness(self) -> Floats:
        """By corridor and period: how much the search has had to struggle there."""
        return self.state.weight[: self.rows.size].reshape(self.rows.shape)[:, : self.board.corridors].T

    def lines_tried(self) -> Flags:
        """The lines that the search has moved vehicles on lately."""
        return self.state.moved.reshape(self.network.shape[:2]).max(axis=1) >= max(
            self.state.step[0] - 1000, 0
        )

    def jump(self, vehicles: Vehicles) -> None:
        walk.place(self.board, self.state, np.ascontiguousarray(vehicles).reshape(-1, self.board.types))
        self.stuck = False

    def jump_near(self, vehicles: Floats) -> None:
        """Go to a random rounding of a fractional plan."""
        self.jump(np.floor(vehicles + self.random.uniform(0.3, 0.7, vehicles.shape)).astype(np.int64))

    def run(self, clock: Clock, patience: float = np.inf) -> None:
        """Search until the clock ends, the task is settled, or `patience` seconds bring nothing."""
        best, gained = self.best, monotonic()
        while not (clock.expired or best.settled or self.stuck) and monotonic() - gained < patience:
            if self.aimed_at != best.improvements:
                self._aim()
            started = monotonic()
            result = walk.walk(self.board, self.state, self.burst)
            if result == walk.REACHED:
                before = best.improvements
                best.offer(self.vehicles)
                self.stuck = best.improvements == before == self.aimed_at
                self.stride = min(max(2 * self.stride, 1e-3), 0.2)
                gained = monotonic()
            elif result == walk.STUCK:
                self.stuck = True
            else:
                quick = monotonic() - started < BURST_SECONDS
                self.burst = int(self.burst * 1.3) if quick else max(int(self.burst / 1.3), 10)
                if self.stride:
                    self.stride = self.stride / 2 if self.stride > 1e-4 else 0.0
                    self._aim()

    def trimmed(self) -> Vehicles:
        """The best plan without the vehicles that it has no use for."""
        assert self.best.plan is not None
        self.jump(self.best.plan.vehicles)
        self._aim(beyond=False)
        walk.trim(self.board, self.state)
        return self.vehicles

    def _aim(self, *, beyond: bool = True) -> None:
        best, goal = self.best, self.task.goal
        self.aimed_at, value = best.improvements, best.value
        reserves = list(self.task.reserves)
        if isinstance(goal, Reserve) and value is not None:
            reserves.append(value * (1 + LEAST_GAIN + self.stride) if beyond else value)
        elif isinstance(goal, Measure) and value is not None:
            gain = (goal.step / 2 or LEAST_GAIN * value) if beyond else -1e-10 * value
            self.board.budgets.limit[0] = value - gain - goal.constant
        needed = np.minimum(self.task.places_needed(self._by_section(reserves)), 1e7 * self.board.unit) * (
            1 - 1e-10
        )
        self.rows[:, : self.board.corridors] += (self.needed - needed).T
        self.needed = needed
        walk.review(self.board, self.state)

    def _by_section(self, reserves: list[float]) -> Floats | float:
        """The systems keep the order that they have in the best plan. Only the MILP tries others."""
        if len(reserves) < 2 or self.best.plan is None:
            return reserves[0] if reserves else 0.0
        systems, wanted = self.network.loaded_systems, np.zeros(len(self.network.loads))
        for place, system in enumerate(np.argsort(self.best.plan.system_reserves)):
            wanted = np.maximum(wanted, systems[system] * reserves[min(place, len(reserves) - 1)])
        return wanted
