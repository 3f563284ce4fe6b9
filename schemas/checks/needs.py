"""Each field has the data that it needs, so that none is ignored."""

from collections.abc import Iterator

from schemas.checks.wording import unknown
from schemas.errors import Fault, fault
from schemas.problem import Problem


def requirement_data(problem: Problem) -> Iterator[Fault]:
    rules = problem.requirements
    if problem.demand and problem.has_given_loads():
        for index, edge in enumerate(problem.edges):
            if edge.load is None:
                detail = "Other edges have a load, and demand is given too. Give every edge a load, or none."
                yield fault(detail, "edges", index, "load")
    no_km = next((index for index, edge in enumerate(problem.edges) if edge.km is None), None)
    for index, vehicle in enumerate(problem.fleet):
        for field in ("cost_per_km", "emissions_per_km"):
            if no_km is not None and getattr(vehicle, field):
                detail = f"{field} needs km on every edge, and /edges/{no_km} has none."
                yield fault(detail, "fleet", index, field)
    emits = any(vehicle.emissions_per_km is not None for vehicle in problem.fleet)
    needs = {
        "min_direct_share": (bool(problem.demand), "demand"),
        "max_travel_minutes": (problem.route_choice is not None, "route_choice"),
        "max_changed_lines": (problem.current_plan is not None, "a current_plan"),
        "max_route_changes": (problem.current_plan is not None, "a current_plan"),
        "build_budget": (any(edge.build_cost for edge in problem.edges), "a build_cost on some edge"),
        "max_emissions": (emits, "emissions_per_km on some vehicle type"),
    }
    for field, (present, what) in needs.items():
        if getattr(rules, field) is not None and not present:
            yield fault(f"{field} needs {what}.", "requirements", field)
    limits = problem.generate_lines
    if limits is not None and limits.max_stops is not None and limits.max_stops < limits.min_stops:
        yield fault("max_stops is under min_stops.", "generate_lines", "max_stops")
    if problem.emission_price is not None and not emits:
        yield fault("emission_price needs emissions_per_km on some vehicle type.", "emission_price")


def candidates(problem: Problem) -> Iterator[Fault]:
    if not problem.lines and problem.generate_lines is None:
        yield fault('There are no candidate lines. Give some, or set "generate_lines": {}.', "lines")


def objective_data(problem: Problem) -> Iterator[Fault]:
    operating = (
        any(edge.cost for edge in problem.edges)
        or any(vehicle.cost_per_km for vehicle in problem.fleet)
        or any(line.fixed_cost or line.cycle_cost for line in problem.lines)
    )
    fleet = any(vehicle.vehicle_cost for vehicle in problem.fleet)
    other = any(edge.build_cost for edge in problem.edges) or problem.emission_price
    if problem.objective in ("max_reserve", "min_travel_minutes"):
        for index, vehicle in enumerate(problem.fleet):
            if vehicle.count is None:
                detail = (
                    f'{problem.objective} needs a count for "{vehicle.id}": '
                    "an unlimited fleet has no best plan."
                )
                yield fault(detail, "fleet", index, "count")
    elif problem.objective == "min_operating_cost" and not operating:
        detail = "min_operating_cost needs a cost on edges, a cost_per_km, a cycle_cost or a fixed_cost."
        yield fault(detail, "objective")
    elif problem.objective == "min_fleet_cost" and not fleet:
        yield fault("min_fleet_cost needs a vehicle_cost on some vehicle type.", "objective")
    elif problem.objective == "min_total_cost" and not (operating or fleet or other):
        yield fault("min_total_cost needs an operating, vehicle, building or emission cost.", "objective")


def method_fits(problem: Problem) -> Iterator[Fault]:
    options = problem.options
    if options.method == "exact" or problem.route_choice is not None:
        return
    if problem.objective != "max_reserve":
        detail = f'The method "{options.method}" shares out a given fleet, so it needs max_reserve.'
        yield fault(detail, "options", "method")
    if options.direct_method == "greedy":
        detail = f'The method "{options.method}" cannot be combined with the direct_method "greedy".'
        yield fault(detail, "options", "direct_method")


def sweep_fits(problem: Problem) -> Iterator[Fault]:
    sweep = problem.sweep
    if sweep is None:
        return
    types = [vehicle.id for vehicle in problem.fleet]
    if sweep.vehicle_type is None:
        if sweep.over == "fleet_size" and len(types) > 1:
            yield fault("The fleet has several types: say whose count to sweep.", "sweep", "vehicle_type")
    elif sweep.over != "fleet_size":
        yield fault("vehicle_type belongs to a sweep over fleet_size.", "sweep", "vehicle_type")
    elif sweep.vehicle_type not in types:
        yield fault(unknown("vehicle type", sweep.vehicle_type, types), "sweep", "vehicle_type")
