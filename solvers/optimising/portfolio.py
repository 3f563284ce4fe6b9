"""Shares the time between the search, which finds plans, and the MILP, which proves them."""

import math
from concurrent.futures import ThreadPoolExecutor
from time import monotonic, sleep

from solvers.optimising.choice_portfolio import optimise_with_choice
from solvers.optimising.incumbent import SOLVER_TOLERANCE, Incumbent, relative_gap
from solvers.optimising.proofs import expected_seconds, relax, rule_out_better_reserve, solve_milp
from solvers.optimising.searcher import Searcher
from solvers.plans.workload import workload_bound
from solvers.runtime.arrays import Vehicles
from solvers.runtime.clock import Clock, Patience
from solvers.search.pacing import EPISODE_STEPS

# Of the time left: what the relaxation may be expected to take once there is a plan, and what it gets.
AFFORDABLE_SHARE, RELAXATION_SHARE = 0.12, 0.4
# A MILP's first bound takes about this many times as long as the relaxation.
MILP_OVER_RELAXATION = 40
LEAST_MILP_SHARE, MOST_MILP_SHARE = 0.1, 0.9
SHORT_CUT_SECONDS = 0.3


def optimise(best: Incumbent, clock: Clock, start: Vehicles | None = None) -> None:
    """Improve `best` until it is settled or the clock ends. `start` need not keep the rules."""
    options = best.task.network.problem.options
    if best.task.network.problem.route_choice is not None:
        optimise_with_choice(best, clock, start)
        return
    searcher = Searcher(best, options.seed, start)
    if (bound := workload_bound(best.task)) is not None:
        best.prove(bound)
    others = Clock(clock.deadline, Patience())
    with ThreadPoolExecutor(max(options.threads - 1, 1), "search") as pool:
        searches = [
            pool.submit(_search_alone, best, others, options.seed + n) for n in range(1, options.threads)
        ]
        try:
            _Schedule(best, searcher, clock, alone=not searches).run()
        finally:
            others.patience.end()
        for search in searches:
            search.result()


def _search_alone(best: Incumbent, clock: Clock, seed: int) -> None:
    searcher = Searcher(best, seed)
    while not (clock.expired or best.settled):
        searcher.run(clock)
        sleep(0.002)  # It cannot help for now, but may go on from the MILP's next plan.


class _Schedule:
    """HiGHS lets the search run in its pauses, so it need not start over. CBC gets ever longer turns."""

    def __init__(self, best: Incumbent, searcher: Searcher, clock: Clock, *, alone: bool) -> None:
        self.best, self.searcher, self.clock, self.alone = best, searcher, clock, alone
        self.began = monotonic()
        self.slots = math.prod(best.task.network.shape)
        self.relaxed_bound: float | None = None
        self.owed = 0.0  # seconds that the search may run before the MILP goes on
        self.milp_resumed = 0.0

    def run(self) -> None:
        best, clock, searcher = self.best, self.clock, self.searcher
        first_look = min(2e-4 * self.slots, 0.03 * clock.left) + 1e-3
        searcher.run(clock.share(0.5), patience=first_look)
        if best.plan is None:
            searcher.run(clock.share(0.1), patience=10 * first_look)
        if best.settled or clock.expired:
            return
        building, relaxing = expected_seconds(best.task.network)
        if relaxing < (AFFORDABLE_SHARE if best.plan else RELAXATION_SHARE) * clock.left:
            began = monotonic()
            relax(best, clock.share(RELAXATION_SHARE))
            relaxing = monotonic() - began
        self.relaxed_bound = best.bound
        short_cut = clock.share(0.03).within(SHORT_CUT_SECONDS)
        if not best.settled and 4 * relaxing < short_cut.left:
            rule_out_better_reserve(best, short_cut)

        while not (best.settled or clock.expired):
            if relaxing * (1 if best.plan is None else MILP_OVER_RELAXATION) > clock.left:
                searcher.run(clock)
                if building > clock.left:
                    return
            else:
                searcher.run(clock.within(self.owed))
                self.owed = 0.0
            if not (best.settled or clock.expired) and not self._milp_turn():
                if not self._within_solver_tolerance():
                    searcher.run(clock)
                return

    def _within_solver_tolerance(self) -> bool:
        value, bound = self.best.value, self.best.bound
        return value is not None and bound is not None and relative_gap(value, bound) < SOLVER_TOLERANCE

    def _milp_turn(self) -> bool:
        """False if the MILP has ended with nothing more to give."""
        best, clock, searcher = self.best, self.clock, self.searcher
        before = best.improvements, best.bound
        turn = clock
        if best.task.network.problem.options.solver == "cbc" and searcher.can_help:
            turn = clock.within(max(monotonic() - self.began, 1.0))
        self.milp_resumed = monotonic()
        finished = solve_milp(best, turn, self._pause, needs_plans=self._needs_plans())
        self._charge()
        return not finished or (best.improvements, best.bound) != before

    def _pause(self) -> bool:
        """Let the search catch up. True if it found a better plan, which makes for a tighter model."""
        self._charge()
        if self.owed < 0.01:
            return False
        before, began = self.best.improvements, monotonic()
        self.searcher.run(self.clock.within(self.owed))
        self.owed, self.milp_resumed = 0.0, monotonic()
        if self.best.improvements == before:
            return False
        self.owed = 0.2 * (began - self.began)
        return True

    def _charge(self) -> None:
        now, share = monotonic(), self._milp_share()
        self.owed += (now - self.milp_resumed) * (1 - share) / share
        self.milp_resumed = now

    def _needs_plans(self) -> bool:
        return self.best.plan is None or not self.searcher.can_help

    def _milp_share(self) -> float:
        best = self.best
        if not (self.alone and self.searcher.can_help):
            return 1.0
        if best.value is None or best.bound is None or self.relaxed_bound is None:
            return 0.5
        closed = 1 - relative_gap(best.value, best.bound) / max(
            relative_gap(best.value, self.relaxed_bound), 1e-9
        )
        # A small problem's plans are soon exhausted. The cube fits how long the search keeps finding better.
        exhausted = (self.searcher.fruitless_steps + EPISODE_STEPS) / self.slots**3
        return min(max(closed**2, exhausted, LEAST_MILP_SHARE), MOST_MILP_SHARE)
