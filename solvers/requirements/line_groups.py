"""Exactly one line of each group is chosen (rq14)."""

from collections.abc import Iterator

import mip

from schemas import Notice
from schemas.errors import pointer
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.goals import Custom
from solvers.plans.outcome import Outcome
from solvers.requirements.forms import Rule
from solvers.requirements.remedy import (
    Finding,
    Mended,
    Remedy,
    Trial,
    listed,
    with_rule,
)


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


def _fewest_broken(trial: Trial) -> Finding | None:
    network, groups = trial.network, trial.network.problem.requirements.line_groups

    def broken_groups(model: PlanModel) -> mip.LinExpr:
        flags = [model.whole() for _ in groups]
        for group, is_broken in zip(groups, flags, strict=True):
            lines = [network.line_index[line] for line in group.lines]
            chosen = mip.xsum(model.chosen[line] for line in lines if line in model.chosen)
            model.require(chosen >= 1 - is_broken)
            model.require(chosen <= 1 + len(lines) * is_broken)
        return mip.xsum(flags)

    goal = Custom(lambda plan: float((network.groups @ plan.chosen != 1).sum()), broken_groups)
    return trial.best(goal)


def _drop_groups(network: Network, found: Finding) -> Mended:
    groups = network.problem.requirements.line_groups
    counts = (network.groups @ found.plan.chosen).astype(int).tolist()
    parts = [
        f'"{group.id or index + 1}" (with {count} of its lines)'
        for index, (group, count) in enumerate(zip(groups, counts, strict=True))
        if count != 1
    ]
    kept = [group for group, count in zip(groups, counts, strict=True) if count == 1]
    return Mended(
        f"There is a plan without these line groups: {listed(parts)}.", with_rule("line_groups", kept)
    )


def remedies(network: Network) -> Iterator[Remedy]:
    if network.problem.requirements.line_groups:
        yield Remedy("line_groups", with_rule("line_groups", []), _fewest_broken, _drop_groups)


RULE = Rule(choose_one_of_each_group, violations, remedies)
