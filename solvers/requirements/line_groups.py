"""Exactly one line of each group is chosen (rq14)."""

from collections.abc import Iterator

import mip

from schemas import Notice
from schemas.errors import pointer
from solvers.milp.model import PlanModel
from solvers.outcome import Outcome
from solvers.requirements.base import Rule


def choose_one_of_each_group(model: PlanModel) -> None:
    for group in model.problem.requirements.line_groups:
        lines = [model.network.line_index[line] for line in group.lines]
        model.require(mip.xsum(model.chosen[line] for line in lines if line in model.chosen) == 1)


def violations(plan: Outcome) -> Iterator[Notice]:
    for index, group in enumerate(plan.network.problem.requirements.line_groups):
        chosen = sum(plan.chosen[plan.network.line_index[line]] for line in group.lines)
        if chosen != 1:
            message = f'The group "{group.id or index + 1}" has {chosen} chosen lines, not exactly one.'
            yield Notice(
                code="line_groups", message=message, pointer=pointer("requirements", "line_groups", index)
            )


RULE = Rule(choose_one_of_each_group, violations)
