"""The rules of a plan, one to a file. Each has its constraints, its check of a plan, and its remedy."""

from collections.abc import Iterator

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.measures import Cap
from solvers.plans.outcome import Outcome
from solvers.requirements import (
    build_budget,
    changed_lines,
    direct_share,
    emissions,
    fleet,
    frequency,
    headways,
    line_groups,
    line_vehicles,
    max_lines,
    one_type,
    route_changes,
    supply,
    travel_time,
)
from solvers.requirements.forms import Limit, Rule
from solvers.requirements.remedy import Remedy

REQUIREMENTS: list[Rule | Limit] = [
    supply.RULE,
    fleet.RULE,
    line_vehicles.RULE,
    one_type.RULE,
    headways.RULE,
    frequency.RULE,
    line_groups.RULE,
    direct_share.RULE,
    changed_lines.RULE,
    max_lines.RULE,
    route_changes.RULE,
    build_budget.RULE,
    emissions.RULE,
    travel_time.RULE,
]


def constrain(model: PlanModel) -> None:
    for requirement in REQUIREMENTS:
        requirement.constrain(model)


def violations(plan: Outcome) -> Iterator[Notice]:
    for requirement in REQUIREMENTS:
        yield from requirement.violations(plan)


def remedies(network: Network) -> Iterator[Remedy]:
    for requirement in REQUIREMENTS:
        yield from requirement.remedies(network)


def caps(network: Network) -> list[Cap]:
    limits = (requirement for requirement in REQUIREMENTS if isinstance(requirement, Limit))
    return [cap for limit in limits if (cap := limit.cap(network))]
