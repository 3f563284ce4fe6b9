"""A line's own `min_vehicles` and `max_vehicles`."""

from collections.abc import Iterator

import numpy as np

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.outcome import Outcome
from solvers.requirements.base import Rule, on_lines


def pin_lines(model: PlanModel) -> None:
    levels = model.network.levels
    for line, period in np.argwhere(levels.min_vehicles).tolist():
        model.require(
            model.vehicles(model.slots.get((line, period), [])) >= int(levels.min_vehicles[line, period])
        )
    # The variables' bounds hold each type to the maximum; several types together need a row.
    if len(model.network.types) > 1 and any(line.max_vehicles is not None for line in model.network.lines):
        for slot, columns in model.slots.items():
            if model.most_vehicles(columns) > levels.max_vehicles[slot]:
                model.require(model.vehicles(columns) <= int(levels.max_vehicles[slot]))


def violations(plan: Outcome) -> Iterator[Notice]:
    least, most, total = plan.network.levels.min_vehicles, plan.network.levels.max_vehicles, plan.total
    yield from on_lines(
        plan,
        total < least,
        "min_vehicles",
        lambda *at: f"has {total[at]} vehicles, under its minimum of {least[at]}",
    )
    yield from on_lines(
        plan,
        total > most,
        "max_vehicles",
        lambda *at: f"has {total[at]} vehicles, over its maximum of {most[at]}",
    )


RULE = Rule(pin_lines, violations)
