"""A line has one vehicle type in a period."""

from collections.abc import Iterator

import mip

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.outcome import Outcome
from solvers.requirements.forms import Rule, on_lines
from solvers.requirements.remedy import (
    Remedy,
    dropping,
)


def keep_types_apart(model: PlanModel) -> None:
    """Clock-face headways pick one type along with the headway, and need nothing here."""
    rules = model.problem.requirements
    if not rules.one_type_per_line or rules.headways:
        return
    for columns in model.slots.values():
        if len(columns) > 1:
            picks = [model.whole() for _ in columns]
            for column, pick in zip(columns, picks, strict=True):
                model.switch([column], pick)
            model.require(mip.xsum(picks) <= 1)


def violations(plan: Outcome) -> Iterator[Notice]:
    if plan.network.levels.one_type:
        mixed = (plan.vehicles > 0).sum(axis=2) > 1
        yield from on_lines(plan, mixed, "one_type_per_line", lambda *_: "mixes vehicle types")


def remedies(network: Network) -> Iterator[Remedy]:
    if network.problem.requirements.one_type_per_line and len(network.types) > 1:
        yield dropping("one_type_per_line", False, "There is a plan if a line may mix vehicle types.")


RULE = Rule(keep_types_apart, violations, remedies)
