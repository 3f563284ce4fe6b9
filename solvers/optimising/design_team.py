"""Puts several threads on one design.

Where there are many lines, each thread changes its own share of them for a few milliseconds, and the shares
are then put together. Where there are few, each anneals a plan of its own.
"""

from concurrent.futures import Executor

import numpy as np

from solvers.optimising.designer import Designer
from solvers.optimising.incumbent import Incumbent
from solvers.plans.outcome import Outcome

LINES_PER_THREAD = 6
# In temperatures: how much worse than its best share the whole may be, before that share alone is taken.
CLASH = 8.0


class Team:
    def __init__(self, best: Incumbent, start: Outcome | None, pool: Executor) -> None:
        options = best.task.network.problem.options
        self.leader = Designer(best, options.seed, start)
        together = min(options.threads, self.leader.studio.slots // LINES_PER_THREAD)
        self.shares_lines = together > 1
        size = together if self.shares_lines else options.threads
        self.members = [self.leader, *(Designer(best, options.seed + n, start) for n in range(1, size))]
        self._pool, self._random = pool, np.random.default_rng(options.seed)
        for member in self.members if self.shares_lines else []:
            member.stop_with(self.leader)

    def advance(self, steps: int, heat: float, progress: float, pace: float) -> None:
        for member in self.members[: 1 if self.shares_lines else None]:
            member.tune(heat, progress, pace)
        if self.shares_lines and self.leader.lines >= 2 * len(self.members):
            self._advance_in_shares(steps)
        else:
            others = [
                self._pool.submit(member.run, steps) for member in self.members[1:] if not self.shares_lines
            ]
            self.leader.run(steps)
            for other in others:
                other.result()

    def _advance_in_shares(self, steps: int) -> None:
        leader, members = self.leader, self.members
        owner = self._random.permutation(leader.studio.slots) % len(members)
        for number, member in enumerate(members):
            member.take_share(leader, owner == number)
        others = [self._pool.submit(member.run, steps, new_plan=True) for member in members[1:]]
        leader.run(steps)
        for other in others:
            other.result()

        ahead = min(members, key=lambda member: member.cost)
        fallback, least = ahead.copy_plan(), ahead.cost
        for number, member in enumerate(members[1:], start=1):
            leader.paste(member.copy_plan(), np.flatnonzero(owner == number))
        leader.take_share(leader, owner >= 0)
        leader.run(0, new_plan=True)
        if leader.cost > least + CLASH * leader.dials["temperature"]:
            leader.paste(fallback, slice(len(owner)))
            leader.run(0, new_plan=True)

    def start_from(self, plan: Outcome | None) -> None:
        for member in self.members:
            member.start_from(plan)

    def offer(self) -> None:
        min(self.members, key=lambda member: member.standing).offer()
