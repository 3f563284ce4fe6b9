"""Cuts the design into rounds, each from hot to cold.

Short rounds come first, so that a good plan is soon there. They are counted in steps. The last round, which
on a city takes nearly all the time, is paced by the clock, so that it is cold just as the time is up.
"""

import math
from time import monotonic

from solvers.optimising.design_team import Team
from solvers.optimising.designer import K
from solvers.optimising.incumbent import Incumbent
from solvers.plans.goals import Travel
from solvers.runtime.clock import Clock

BURST_SECONDS = 0.008
LEAST_BURSTS = 50
FIRST_STEPS_PER_SLOT = 25
# Of the time: what short rounds may take before a long one, and what checking plans may take.
SHORT_ROUNDS_SHARE, CHECKING_SHARE = 0.02, 0.03
QUENCH_AT = 0.94  # of a round: from here on, little but gains is taken
# With few lines and choices, good plans lie far apart, so some rounds start hotter.
SMALL_STEPS, HEATS = 30_000, (1, 3, 1, 30)
FOUND_AGAIN = 8  # rounds that end at the best plan, after which there is likely no better


class Rounds:
    def __init__(self, best: Incumbent, team: Team) -> None:
        self.best, self.team = best, team
        studio, limits = team.leader.studio, best.task.network.problem.generate_lines
        self.done, self.found_again = 0, 0
        self.most = limits.max_rounds if limits and limits.max_rounds else math.inf
        self._designing = limits is not None
        self._steps = FIRST_STEPS_PER_SLOT * studio.slots * studio.periods
        # Beyond this, several rounds do better than one as long as them all.
        choices = len(best.task.network.streets.stops) if limits else 3
        self._full_steps = K["full"] * studio.slots**2 * studio.periods * choices
        self._step_seconds, self._check_at, self._began = 0.0, 0.0, monotonic()

    @property
    def exhausted(self) -> bool:
        return self.done >= self.most or (self._designing and self.found_again >= FOUND_AGAIN)

    def run_one(self, clock: Clock) -> None:
        best, team, now = self.best, self.team, monotonic()
        # A round brings nothing until it has cooled, so it must be over before the patience is.
        room = min(clock.deadline - now, 0.8 * clock.patience.seconds)
        long = self._full_steps * self._step_seconds > room / 3
        settled_in = now - self._began > SHORT_ROUNDS_SHARE * (clock.deadline - self._began)
        if self.done and (self._steps * self._step_seconds > room / 2 or (long and settled_in)):
            steps, seconds = room / self._step_seconds, room
        else:
            steps, seconds = self._steps, None
        before = best.value
        taken = self._cool(clock, steps, seconds)
        self._step_seconds = (monotonic() - now) / max(taken, 1)
        team.offer()

        self.done += 1
        leader, full = team.leader, self._steps >= self._full_steps
        same = best.value is not None and best.value == before
        same_minutes = abs(leader.dials["minutes"] - leader.dials["record_minutes"]) < 1e-5 * leader.minutes
        again = same and (same_minutes or not isinstance(best.task.goal, Travel))
        self.found_again = self.found_again + (again and full) if same else 0
        self._steps = (
            self._steps * (1.1 if self._full_steps <= SMALL_STEPS else 1.6)
            if full
            else min(4 * self._steps, self._full_steps)
        )
        if best.plan is not None:
            team.start_from(best.plan)
        for member in team.members if best.plan is None else []:
            member.allow_more(2.0)

    def _cool(self, clock: Clock, steps: float, seconds: float | None) -> int:
        """Gives the steps taken."""
        team, began, taken, progress = self.team, monotonic(), 0, 0.0
        # With few steps for each line, a plan that is melted cannot be rebuilt in time.
        affordable = steps * (len(team.members) if team.shares_lines else 1) / team.leader.studio.slots
        hottest = min(max(affordable / K["melt"], 1e-3), 1.0) ** K["mp"]
        coldest = min(K["t1"], hottest / 5)
        if self._full_steps <= min(self._steps, SMALL_STEPS):
            hottest *= HEATS[self.done % len(HEATS)]
        while progress < 1 and not (clock.expired or (self.best.settled and self.done)):
            burst = max(int(min(BURST_SECONDS / team.leader.step_seconds, steps / LEAST_BURSTS)), 1)
            heat = (
                hottest * (coldest / hottest) ** (progress / QUENCH_AT)
                if progress < QUENCH_AT
                else coldest / 10
            )
            team.advance(burst, heat, progress, burst / steps)
            taken, now = taken + burst, monotonic()
            # Checking the last plan takes time too.
            progress = taken / steps if seconds is None else (now - began) / (0.995 * seconds)
            if now >= self._check_at:
                team.offer()
                self._check_at = now + (monotonic() - now) / CHECKING_SHARE
        return taken
