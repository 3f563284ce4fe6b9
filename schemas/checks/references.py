"""Ids are unique, and every id that is used exists."""

from collections.abc import Iterator, Sequence
from typing import Any

from schemas.checks.wording import unknown
from schemas.errors import Fault, fault
from schemas.fields import value_for
from schemas.lines import Line
from schemas.problem import Problem

LINE_PERIOD_FIELDS = ("cycle_minutes", "min_vehicles", "max_vehicles")


def repeated_ids(items: Sequence[Any], kind: str, *path: str) -> Iterator[Fault]:
    seen: set[str] = set()
    for index, item in enumerate(items):
        if item.id is not None and item.id in seen:
            yield fault(f'There is already a {kind} with the id "{item.id}".', *path, index, "id")
        seen.add(item.id)


def unique_ids(problem: Problem) -> Iterator[Fault]:
    yield from repeated_ids(problem.stops, "stop", "stops")
    yield from repeated_ids(problem.lines, "line", "lines")
    yield from repeated_ids(problem.fleet, "vehicle type", "fleet")
    yield from repeated_ids(problem.periods, "period", "periods")
    yield from repeated_ids(problem.requirements.line_groups, "line group", "requirements", "line_groups")


def period_map(value: Any, periods: dict[str, None], *path: str | int) -> Iterator[Fault]:
    if not isinstance(value, dict):
        return
    for period in value:
        if period not in periods:
            yield fault(unknown("period", period, periods), *path, period)
    missing = ", ".join(f'"{period}"' for period in periods if period not in value)
    if missing:
        yield fault(f"Give one number, or a number for every period: there is none for {missing}.", *path)


def period_maps(problem: Problem) -> Iterator[Fault]:
    periods = dict.fromkeys(period.id for period in problem.all_periods())
    places = [("edges", "load"), ("demand", "passengers"), ("fleet", "count")]
    for table, field in places + [("lines", field) for field in LINE_PERIOD_FIELDS]:
        for index, item in enumerate(getattr(problem, table)):
            value = getattr(item, field)
            if isinstance(value, dict) and value.keys() != periods.keys():
                yield from period_map(value, periods, table, index, field)


def line_vehicles(problem: Problem, line: Line, *path: str | int) -> Iterator[Fault]:
    """The line has a system, and some vehicle type may run it."""
    types = [vehicle.id for vehicle in problem.fleet]
    strangers = [(i, name) for i, name in enumerate(line.vehicle_types or []) if name not in types]
    for index, name in strangers:
        yield fault(unknown("vehicle type", name, types), *path, "vehicle_types", index)
    system = problem.system_of(line)
    if line.system is None and len(problem.systems()) > 1:
        choices = ", ".join(problem.systems())
        yield fault(f'Line "{line.id}" needs a system: the fleet has several ({choices}).', *path, "system")
    elif not any(vehicle.may_run(system, None) for vehicle in problem.fleet):
        yield fault(f'No vehicle type serves the system "{system}" of line "{line.id}".', *path, "system")
    elif not strangers and not any(vehicle.may_run(system, line.vehicle_types) for vehicle in problem.fleet):
        detail = f'None of these vehicle types serves the system "{system}" of line "{line.id}".'
        yield fault(detail, *path, "vehicle_types")
    if line.min_vehicles is not None and line.max_vehicles is not None:
        periods = [period.id for period in problem.all_periods()]
        if any(value_for(line.min_vehicles, p) > value_for(line.max_vehicles, p, 1e99) for p in periods):
            yield fault(f'Line "{line.id}" has min_vehicles above its max_vehicles.', *path, "min_vehicles")


def fleet_names(problem: Problem) -> Iterator[Fault]:
    types = [vehicle.id for vehicle in problem.fleet]
    systems = {*problem.systems(), *(line.system for line in problem.lines if line.system)}
    for index, line in enumerate(problem.lines):
        yield from line_vehicles(problem, line, "lines", index)
    for index, vehicle in enumerate(problem.fleet):
        for place, system in enumerate(vehicle.also_serves):
            if system not in systems:
                yield fault(unknown("system", system, systems), "fleet", index, "also_serves", place)
    for index, edge in enumerate(problem.edges):
        for name in edge.cost if isinstance(edge.cost, dict) else []:
            if name not in types:
                yield fault(unknown("vehicle type", name, types), "edges", index, "cost", name)
        for name in edge.build_cost or []:
            if name not in systems:
                yield fault(unknown("system", name, systems), "edges", index, "build_cost", name)


def group_members(problem: Problem) -> Iterator[Fault]:
    lines = {line.id for line in problem.lines}
    for index, group in enumerate(problem.requirements.line_groups):
        seen: set[str] = set()
        for place, name in enumerate(group.lines):
            path = ("requirements", "line_groups", index, "lines", place)
            if name not in lines:
                yield fault(unknown("line", name, lines), *path)
            elif name in seen:
                yield fault(f'Line "{name}" is in this group twice.', *path)
            seen.add(name)
