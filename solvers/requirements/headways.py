"""A running line has an allowed headway, and one no longer than `max_headway_minutes`."""

from collections.abc import Iterator

import numpy as np

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.outcome import Outcome
from solvers.requirements.forms import Rule, on_lines
from solvers.requirements.remedy import (
    Finding,
    Mended,
    Remedy,
    Trial,
    dropping,
    rounded,
    with_rule,
)
from solvers.runtime.arrays import at_most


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


def _longest(plan: Outcome) -> float:
    return 60 / plan.frequency[plan.running].min(initial=np.inf)


def _shortest_headways(trial: Trial) -> Finding | None:
    too_short = trial.network.problem.requirements.max_headway_minutes or 0.0
    found = trial.briefly(0.5).any_plan()
    if found is None:
        return None
    # Halve the interval. Once it is narrow, ask for anything shorter, which ends the search exactly.
    while not trial.clock.afresh().expired and (under := _longest(found.plan) * (1 - 1e-6)) > too_short:
        tried = under if under < 1.1 * too_short else (too_short + under) / 2
        tighter = trial.after(found).under(with_rule("max_headway_minutes", tried))
        if shorter := tighter.briefly(0.3).any_plan():
            found = shorter
        else:
            too_short = tried
    return found


def _allow_longer(network: Network, found: Finding) -> Mended:
    asked = network.problem.requirements.max_headway_minutes or 0.0
    headway = max(rounded(_longest(found.plan), up=True), asked)
    message = f"There is a plan with headways of up to {headway:g} minutes; max_headway_minutes is {asked:g}."
    return Mended(message, with_rule("max_headway_minutes", headway))


def remedies(network: Network) -> Iterator[Remedy]:
    rules, name = network.problem.requirements, "max_headway_minutes"
    if rules.max_headway_minutes is not None:
        yield Remedy(name, with_rule(name, None), _shortest_headways, _allow_longer)
    if rules.headways:
        yield dropping("headways", None, "There is a plan if lines need not keep to the allowed headways.")


RULE = Rule(keep_headways, violations, remedies)
