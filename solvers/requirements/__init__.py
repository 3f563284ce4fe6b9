"""The rules of a plan, one to a file. Each adds its constraints to a model and checks a finished plan."""

from collections.abc import Iterator

from schemas import Notice
from solvers.measures import Cap
from solvers.milp.model import PlanModel
from solvers.network import Network
from solvers.outcome import Outcome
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
)
from solvers.requirements.base import Limit, Rule

REQUIREMENTS: list[Rule | Limit] = [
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
]


def constrain(model: PlanModel) -> None:
    """Everything but the supply, whose rows depend on the goal."""
    for requirement in REQUIREMENTS:
        requirement.constrain(model)


def violations(plan: Outcome) -> Iterator[Notice]:
    yield from supply.violations(plan)
    for requirement in REQUIREMENTS:
        yield from requirement.violations(plan)


def caps(network: Network) -> list[Cap]:
    limits = (requirement for requirement in REQUIREMENTS if isinstance(requirement, Limit))
    return [cap for limit in limits if (cap := limit.cap(network))]
