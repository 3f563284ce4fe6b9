"""A running line has an allowed headway, and one no longer than `max_headway_minutes`."""

from collections.abc import Iterator

import numpy as np

from schemas import Notice
from solvers.arrays import at_most
from solvers.milp.model import PlanModel
from solvers.outcome import Outcome
from solvers.requirements.base import Rule, on_lines


def keep_headways(model: PlanModel) -> None:
    rules = model.problem.requirements
    if rules.headways:
        # Only allowed headways have a variable, so it remains to pick at most one.
        for columns in model.slots.values():
            if len(columns) > 1:
                model.require(model.sum(columns, np.ones(len(columns))) <= 1)
    elif rules.max_headway_minutes is not None:
        for slot, columns in model.slots.items():
            if (fewest := int(model.network.levels.fewest[slot])) > 1:
                model.require(model.vehicles(columns) >= fewest * model.running[slot])


def violations(plan: Outcome) -> Iterator[Notice]:
    rules, levels = plan.network.problem.requirements, plan.network.levels
    if rules.headways:
        fits = (levels.headway_vehicles == plan.total[:, :, None]).any(axis=2)
        yield from on_lines(
            plan,
            plan.running & ~fits,
            "headways",
            lambda *at: f"has {plan.total[at]} vehicles, which no allowed headway takes",
        )
    if (longest := rules.max_headway_minutes) is not None:
        yield from on_lines(
            plan,
            plan.running & ~at_most(60 / longest, plan.frequency),
            "max_headway_minutes",
            lambda *_: f"runs less often than every {longest:g} minutes",
        )


RULE = Rule(keep_headways, violations)
