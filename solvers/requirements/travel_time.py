"""The average trip takes at most `max_travel_minutes`."""

import math
from collections.abc import Iterator

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.goals import Travel
from solvers.plans.outcome import Outcome
from solvers.requirements.forms import Rule, broken
from solvers.requirements.remedy import Finding, Mended, Remedy, raised, with_rule
from solvers.runtime.arrays import at_most

FIELD = "max_travel_minutes"


def limit_travel(model: PlanModel) -> None:
    if (most := model.problem.requirements.max_travel_minutes) is not None:
        model.require(model.travel_minutes <= most * model.carried)


def violations(plan: Outcome) -> Iterator[Notice]:
    most = plan.network.problem.requirements.max_travel_minutes
    # Where no trip has a way there is no average, and another rule says so.
    if most is not None and not at_most(minutes := Travel().value(plan), most) and math.isfinite(minutes):
        yield broken(FIELD, f"The average trip takes {minutes:.6g} minutes; the limit is {most:g}.")


def _allow_longer(network: Network, found: Finding) -> Mended:
    return raised(FIELD, "minutes for the average trip", network, Travel().value(found.plan), found.proved)


def remedies(network: Network) -> Iterator[Remedy]:
    if network.problem.requirements.max_travel_minutes is not None:
        yield Remedy(FIELD, with_rule(FIELD, None), lambda trial: trial.best(Travel()), _allow_longer)


RULE = Rule(limit_travel, violations, remedies)
