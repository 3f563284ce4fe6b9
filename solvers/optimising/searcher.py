"""The Python face of the compiled search: it sets the target, and tightens it each time it is reached."""

from time import monotonic

import numpy as np

from solvers.optimising.incumbent import Incumbent
from solvers.plans.goals import Custom, Reserve
from solvers.plans.measures import Measure
from solvers.runtime.arrays import Flags, Floats, Vehicles
from solvers.runtime.clock import Clock
from solvers.search import jumps
from solvers.search.board import frequency_bounds, lay_out
from solvers.search.pacing import EPISODE_STEPS, Pacing
from solvers.search.state import empty_state
from solvers.search.walk import ENDED, REACHED, STUCK, WALKING, walk

# The compiled loop comes back this often, to look at the clock and at others' plans.
BURST_SECONDS = 0.004
LEAST_GAIN = 1e-6
# Spent on a target before a nearer one is tried: so many for each slot, up to the most.
STRIDE_STEPS_PER_SLOT, MOST_STRIDE_STEPS = 5, 500


class Searcher:
    def __init__(self, best: Incumbent, seed: int, start: Vehicles | None = None) -> None:
        """Begins at the best plan, else near `start`, else near today's. The last two are offered first."""
        self.best, self.task, self.network = best, best.task, best.task.network
        network = self.network
        for plan in (start, network.today):
            if plan is not None:
                best.offer(plan)
        self.board = board = lay_out(self.task)
        self.state = empty_state(board, seed)
        self.pacing = Pacing(self.task, np.random.default_rng(seed))
        self._style = self.pacing.next_episode(0, 0).style
        self._burst = 50
        self._until = 0  # the step at which the stride or the episode ends
        self._stride = 0.0  # how far beyond the best value the target lies, relatively
        self._aimed_at = -1  # the incumbent's count of improvements when the target was set
        self._stuck_at = -1  # and when the search could not go on
        self._gained_at = self._recovered_at = 0  # steps

        self._rows = self.state.slack[: board.periods * board.rows].reshape(board.periods, board.rows)
        self._rows[:, board.corridors :] -= frequency_bounds(network)[1]
        if board.bundle_share.any():
            self.state.slack[-1] = -(network.problem.requirements.min_direct_share or 0) * (1 - 1e-10)
        known = None if best.plan is None else best.plan.vehicles
        starts = (known, start, network.today, np.zeros(network.shape, np.int64))
        self._jump(np.minimum(next(plan for plan in starts if plan is not None), network.count))

    @property
    def vehicles(self) -> Vehicles:
        return self.state.vehicles.reshape(self.network.shape).copy()

    @property
    def _step(self) -> int:
        return int(self.state.step[0])

    @property
    def can_help(self) -> bool:
        """A custom goal is beyond the search, but finding some plan for it is not."""
        done = isinstance(self.task.goal, Custom) and self.best.plan is not None
        return not done and self._stuck_at != self.best.improvements

    @property
    def fruitless_steps(self) -> int:
        return self._step - self._gained_at

    def hardness(self) -> Floats:
        """By corridor and period: how much the search has had to struggle there."""
        return self.state.weight[: self._rows.size].reshape(self._rows.shape)[:, : self.board.corridors].T

    def lines_tried(self) -> Flags:
        """The lines that the search has moved vehicles on lately."""
        moved = self.state.moved.reshape(self.network.shape[:2]).max(axis=1)
        return np.asarray(moved >= max(self.state.step[0] - 1000, 0))

    def run(self, clock: Clock, patience: float = np.inf) -> None:
        """Search until the clock ends, the task is settled, or `patience` seconds bring nothing."""
        best, gained = self.best, monotonic()
        while self.can_help and not (clock.expired or best.settled) and monotonic() - gained < patience:
            if self._aimed_at != best.improvements:
                self._follow()
            result = self._walk()
            if result == REACHED:
                best.offer(self.vehicles)
                self._stuck_at = self._aimed_at
                self._stride, gained = min(max(2 * self._stride, 1e-3), 0.2), monotonic()
            elif self._stride and result != WALKING:
                self._stride = self._stride / 2 if self._stride > 2e-4 else 0.0
                self._aim()
            elif result == STUCK:
                self._recover()
            elif result == ENDED:
                self._start_episode()

    def _walk(self) -> int:
        """One burst. Where bursts end has no bearing on the path, so a seed always gives the same one."""
        began = monotonic()
        result = walk(self.board, self.state, self._style, self._until, self._burst)
        if result == WALKING:
            quick = monotonic() - began < BURST_SECONDS
            self._burst = int(self._burst * 1.3) if quick else max(int(self._burst / 1.3), 10)
        return result

    def trimmed(self) -> Vehicles:
        """The best plan without the vehicles that it has no use for."""
        assert self.best.plan is not None
        self._jump(self.best.plan.vehicles)
        self._aim(beyond=False)
        jumps.trim(self.board, self.state)
        return self.vehicles

    def _jump(self, vehicles: Vehicles | Floats) -> None:
        by_slot = np.array(vehicles, dtype=np.int64, order="C").reshape(-1, self.board.types)
        jumps.place(self.board, self.state, by_slot)

    def _follow(self) -> None:
        """Go on from the best plan, whoever found it."""
        self._aimed_at, self._gained_at = self.best.improvements, self._step
        if self.best.plan is not None:
            self._jump(self.best.plan.vehicles)
        self._aim()

    def _recover(self) -> None:
        """Go back to the best plan, or give up if not one step could be taken from there."""
        if self._step > self._recovered_at and self.best.plan is not None:
            self._recovered_at = self._step
            self._jump(self.best.plan.vehicles)
        else:
            self._stuck_at = self._aimed_at

    def _start_episode(self) -> None:
        episode = self.pacing.next_episode(self._step, self.fruitless_steps)
        self._style, self._until = episode.style, self._step + EPISODE_STEPS
        self.board = self.board._replace(fine=episode.fine * self.board.unit)
        if episode.start == "afresh":
            self.state.weight[:] = 1
            self._jump(np.zeros(self.network.shape))
        elif episode.start == "best" and self.best.plan is not None:
            self._jump(self.best.plan.vehicles)
        jumps.review(self.board, self.state)

    def _aim(self, *, beyond: bool = True) -> None:
        goal, value = self.task.goal, self.best.value
        gain = LEAST_GAIN + self._stride if beyond else 0.0
        reserves = list(self.task.reserves)
        if isinstance(goal, Reserve) and value is not None:
            reserves.append(value * (1 + gain))
        elif isinstance(goal, Measure) and value is not None:
            # A cost is nearer its best from the start than a reserve is, so it takes shorter strides.
            cut = max(goal.step / 2, (LEAST_GAIN + self._stride / 10) * value) if beyond else -1e-10 * value
            self.board.budgets.limit[0] = value - cut - goal.constant
        needed = np.minimum(self.task.places_needed(self._by_section(reserves)), 1e10 * self.board.unit)
        # A corridor that needs nothing must not fail by a rounding error.
        self.state.needed[:] = np.where(needed > 0, needed * (1 - 1e-10), -self.board.unit).T
        self._until = self._step + min(STRIDE_STEPS_PER_SLOT * len(self.state.total), MOST_STRIDE_STEPS)
        jumps.review(self.board, self.state)

    def _by_section(self, reserves: list[float]) -> Floats | float:
        """The systems keep the order that they have in the best plan. Only the MILP tries others."""
        if len(reserves) < 2 or self.best.plan is None:
            return reserves[0] if reserves else 0.0
        systems = [self.network.system_sections[name] for name in self.network.loaded_systems]
        wanted = np.zeros(len(self.network.loads))
        for place, system in enumerate(np.argsort(self.best.plan.system_reserves)):
            wanted = np.maximum(wanted, systems[system] * reserves[min(place, len(reserves) - 1)])
        return wanted
