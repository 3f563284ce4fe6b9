"""No more vehicles than the fleet has, each on a line that it may run (rq3, rq13)."""

from collections.abc import Iterator

import numpy as np

from schemas import Notice
from schemas.errors import pointer
from solvers.milp.model import PlanModel
from solvers.outcome import Outcome
from solvers.requirements.base import Rule, during, on_lines


def limit_fleet(model: PlanModel) -> None:
    """A type that may not run a line has no variable there."""
    count = model.network.count
    for period, kind in np.argwhere(np.isfinite(count)).tolist():
        model.require(model.in_service(period, kind) <= float(count[period, kind]))


def violations(plan: Outcome) -> Iterator[Notice]:
    network = plan.network
    for period, kind in np.argwhere(plan.in_service > network.count).tolist():
        message = (
            f'The plan runs {plan.in_service[period, kind]} of "{network.types[kind]}"'
            f"{during(network, period)}; the fleet has {network.count[period, kind]:.0f}."
        )
        yield Notice(code="fleet", message=message, pointer=pointer("fleet", kind, "count"))
    barred = (plan.vehicles > 0) & ~network.allowed[:, None, :]
    yield from on_lines(
        plan,
        np.asarray(barred.any(axis=2)),
        "vehicle_type",
        lambda line, period: f'may not be run by "{network.types[barred[line, period].argmax()]}"',
    )


RULE = Rule(limit_fleet, violations)
