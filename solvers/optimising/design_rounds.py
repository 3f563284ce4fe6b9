"""Cuts the design into rounds, each from hot to cold.

Short rounds come first, so that a good plan is soon there. They are counted in steps. The last round, which
on a city takes nearly all the time, is paced by the clock, so that it is cold just as the time is up.
"""

import math
from time import monotonic

from solvers.optimising.design_team import Team
from solvers.optimising.incumbent import Incumbent
from solvers.plans.goals import Travel
from solvers.runtime.clock import Clock

BURST_SECONDS, LEAST_BURSTS = 0.008, 50
FIRST_STEPS_PER_SLOT = 25
MELTING_STEPS_PER_SLOT = 500  # that it takes to rebuild a plan from the full heat
COLDEST, QUENCH_AT = 0.1, 0.94  # a share of the full heat, and of the round at which it is reached
# Of the time: what short rounds may take before a long one, and what checking plans may take.
SHORT_ROUNDS_SHARE, CHECKING_SHARE = 0.02, 0.03
FOUND_AGAIN = 12  # rounds that end at the best plan, after which there is likely no better

# With few lines and choices, good plans lie far apart, and no one heat finds them all. So the rounds of a
# small problem take turns: a heat, and whether to start from the best plan, the last one, or nothing.
SMALL_STEPS = 40_000
BOLDNESS = (1, 4, 15)
TURNS = (
    *((1, "best"), (0.3, "best"), (0.6, "nothing"), (0.3, "last"), (3, "best"), (0.4, "last")),
    *((0.4, "nothing"), (0.4, "last"), (0.5, "best"), (30, "last"), (0.5, "last")),
)


class Rounds:
    def __init__(self, best: Incumbent, team: Team) -> None:
        self.best, self.team = best, team
        studio, limits = team.leader.studio, best.task.network.problem.generate_lines
        self.done, self.found_again = 0, 0
        self.most = limits.max_rounds if limits and limits.max_rounds else math.inf
        self._designing = limits is not None
        self._steps: float = FIRST_STEPS_PER_SLOT * studio.slots * studio.periods
        # From this length on, several rounds do about as well as one as long as them all.
        choices = len(best.task.network.streets.stops) if limits else 3
        self._full_steps = 20 * studio.slots**2 * studio.periods * choices
        self._step_seconds, self._check_at, self._began = 0.0, 0.0, monotonic()

    @property
    def exhausted(self) -> bool:
        return self.done >= self.most or (self._designing and self.found_again >= FOUND_AGAIN)

    def run_one(self, clock: Clock) -> None:
        best, team, began = self.best, self.team, monotonic()
        full, small = self._steps >= self._full_steps, self._full_steps <= SMALL_STEPS
        heat, start = TURNS[self.done % len(TURNS)] if full and small else (1, "best")
        if self.done and (start == "nothing" or (start == "best" and best.plan is not None)):
            team.start_from(best.plan if start == "best" else None)
        for member in team.members if full and small else []:
            member.boldness = BOLDNESS[self.done % len(BOLDNESS)]
        before = best.value
        taken = self._cool(clock, heat, *self._length(clock))
        self._step_seconds = (monotonic() - began) / max(taken, 1)
        team.offer()

        self.done += 1
        self._steps = (
            self._steps * (1.02 if small else 1.6) if full else min(4 * self._steps, self._full_steps)
        )
        dials = team.leader.dials
        same_minutes = abs(dials["minutes"] - dials["record_minutes"]) < 1e-5 * team.leader.minutes
        again = full and heat >= 1 and (same_minutes or not isinstance(best.task.goal, Travel))
        self.found_again = self.found_again + again if best.plan and best.value == before else 0
        for member in team.members if best.plan is None else []:
            member.allow_more(2.0)

    def _length(self, clock: Clock) -> tuple[float, float | None]:
        """The next round's steps, and its seconds if the clock is to pace it."""
        now = monotonic()
        # A round brings nothing until it has cooled, so it must be over before the patience is.
        room = max(min(clock.deadline - now, 0.8 * clock.patience.seconds), 1e-3)
        long = self._full_steps * self._step_seconds > room / 3
        settled_in = now - self._began > SHORT_ROUNDS_SHARE * (clock.deadline - self._began)
        if self.done and (self._steps * self._step_seconds > room / 2 or (long and settled_in)):
            return room / self._step_seconds, room
        return self._steps, None

    def _cool(self, clock: Clock, heat: float, steps: float, seconds: float | None) -> int:
        """Gives the steps taken."""
        team, began, taken, progress = self.team, monotonic(), 0, 0.0
        per_slot = steps * (len(team.members) if team.shares_lines else 1) / team.leader.studio.slots
        hottest = heat * min(max(per_slot / MELTING_STEPS_PER_SLOT, 1e-3), 1.0) ** 0.7
        coldest = min(COLDEST, hottest / 5)
        while progress < 1 and not (clock.expired or (self.best.settled and self.done)):
            burst = max(int(min(BURST_SECONDS / team.leader.step_seconds, steps / LEAST_BURSTS)), 1)
            heat = (
                hottest * (coldest / hottest) ** (progress / QUENCH_AT)
                if progress < QUENCH_AT
                else coldest / 10
            )
            team.advance(burst, heat, progress, burst / steps)
            taken, now = taken + burst, monotonic()
            progress = taken / steps if seconds is None else (now - began) / seconds
            if now >= self._check_at:
                team.offer()
                self._check_at = now + (monotonic() - now) / CHECKING_SHARE
        return taken
