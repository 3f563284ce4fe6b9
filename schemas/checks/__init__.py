"""Checks across fields. Each yields every fault it finds, and none relies on another having passed."""

from collections.abc import Callable, Iterator

from schemas.checks import coverage, needs, network, plans, references, route_choice
from schemas.errors import Fault
from schemas.problem import Problem

Check = Callable[[Problem], Iterator[Fault]]

# What any use of a problem needs, evaluating a given plan included.
CONSISTENT: list[Check] = [
    references.unique_ids,
    references.period_maps,
    references.fleet_names,
    references.group_members,
    network.stops,
    network.edges,
    route_choice.zones,
    route_choice.walks,
    route_choice.fits,
    network.demand_stops,
    network.lines,
    plans.current_plan,
    needs.requirement_data,
]

# What only a solve needs. Unserved sections and trips are violations in an evaluation.
SOLVABLE: list[Check] = [
    needs.candidates,
    needs.objective_data,
    needs.method_fits,
    needs.sweep_fits,
    route_choice.searchable,
    coverage.some_load,
    coverage.given_loads_served,
    coverage.demand_has_paths,
]


def faults_in(problem: Problem, checks: list[Check]) -> list[Fault]:
    return [fault for check in checks for fault in check(problem)]
