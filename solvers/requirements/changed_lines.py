"""At most `max_changed_lines` lines are added, dropped or given other vehicles than today."""

from collections.abc import Iterator

import mip
import numpy as np

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.goals import Custom
from solvers.plans.outcome import Outcome
from solvers.requirements.forms import Rule, broken
from solvers.requirements.remedy import (
    Finding,
    Mended,
    Remedy,
    Trial,
    raised,
    with_rule,
)


def changed_lines(model: PlanModel) -> mip.LinExpr:
    """No fewer than the lines that differ from today's plan."""
    today = model.network.today
    assert today is not None
    columns: dict[tuple[int, ...], list[int]] = {
        (*slot, kind): own
        for slot, every in model.slots.items()
        for kind, own in model.by_type(every).items()
    }
    places = sorted({*columns, *map(tuple, np.argwhere(today).tolist())})
    changed = {line: model.whole() for line in sorted({place[0] for place in places})}
    for place in places:
        own, now = columns.get(place, []), int(today[place])
        if (room := model.most_vehicles(own) - now) > 0:
            model.require(model.vehicles(own) <= now + room * changed[place[0]])
        if now:
            model.require(model.vehicles(own) >= now - now * changed[place[0]])
    return mip.xsum(changed.values())


def limit_changes(model: PlanModel) -> None:
    if (limit := model.problem.requirements.max_changed_lines) is not None:
        model.require(changed_lines(model) <= limit)


def violations(plan: Outcome) -> Iterator[Notice]:
    limit = plan.network.problem.requirements.max_changed_lines
    if limit is not None and (changed := plan.changed.sum()) > limit:
        yield broken("max_changed_lines", f"The plan has {changed} changed lines; the limit is {limit}.")


def _fewest_changes(trial: Trial) -> Finding | None:
    today = trial.network.today
    assert today is not None
    return trial.best(Custom(lambda plan: float(plan.changed.sum()), changed_lines, today.sum(axis=2)))


def _allow_changes(network: Network, found: Finding) -> Mended:
    return raised("max_changed_lines", "changed lines", network, found.plan.changed.sum(), found.proved)


def remedies(network: Network) -> Iterator[Remedy]:
    if network.problem.requirements.max_changed_lines is not None:
        yield Remedy(
            "max_changed_lines", with_rule("max_changed_lines", None), _fewest_changes, _allow_changes
        )


RULE = Rule(limit_changes, violations, remedies)
