"""Cuts the search into episodes. No one way of searching suits every problem, so each draws its own."""

from typing import Literal, NamedTuple

import numpy as np

from solvers.plans.goals import Task
from solvers.plans.measures import Measure
from solvers.search.walk import Style

EPISODE_STEPS = 1000
# A small fine fits places closely to loads. A large one looks after the count of short corridors.
FINES = (0.25, 0.25, 0.8)
RESTART_STEPS_PER_SLOT = 500


class Episode(NamedTuple):
    start: Literal["here", "best", "afresh"]
    style: Style
    fine: float  # for failing a check at all, as a share of a typical vehicle's places


class Pacing:
    def __init__(self, task: Task, random: np.random.Generator) -> None:
        network, goal = task.network, task.goal
        self._random = random
        self._restart_steps = RESTART_STEPS_PER_SLOT * network.shape[0] * network.shape[1]
        self._restarted = -self._restart_steps
        # A slightly better plan lies near the best one. One with a whole vehicle fewer seldom does.
        self._returning = 0.05 if isinstance(goal, Measure) and goal.counts_vehicles else 0.5
        self._swapping = (0.05, 0.6) if _lines_are_lumpy(task) else (0.03,)

    def next_episode(self, step: int, fruitless_steps: int) -> Episode:
        draw, since_restart = self._random, step - self._restarted
        style = Style(keep_added=0.1, swapping=float(draw.choice(self._swapping)), digging=0.3)
        fine = float(draw.choice(FINES))
        if min(fruitless_steps, since_restart) > self._restart_steps:
            self._restarted = step
            return Episode("afresh", style, fine)
        # A fresh start gets its chance before the best plan draws the search back.
        on_trial = since_restart < min(fruitless_steps, self._restart_steps / 2)
        return Episode("best" if not on_trial and draw.random() < self._returning else "here", style, fine)


def _lines_are_lumpy(task: Task) -> bool:
    """Whether a line's first vehicle costs more than its next, so that single steps rarely change lines."""
    problem = task.network.problem
    rules = problem.requirements
    limits = (rules.max_lines, rules.max_changed_lines, rules.max_route_changes, rules.max_headway_minutes)
    return (
        any(limit is not None for limit in limits)
        or bool(rules.headways or rules.line_groups or len(task.network.building.cost))
        or any(line.fixed_cost for line in problem.lines)
    )
