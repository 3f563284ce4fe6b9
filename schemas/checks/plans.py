"""A plan fits its problem."""

from collections.abc import Iterator

from schemas.checks.network import Streets
from schemas.checks.references import LINE_PERIOD_FIELDS, line_vehicles, period_map, repeated_ids
from schemas.checks.wording import unknown
from schemas.errors import Fault, fault
from schemas.lines import Plan, PlannedLine
from schemas.problem import Problem


def current_plan(problem: Problem) -> Iterator[Fault]:
    if problem.current_plan is not None:
        yield from plan_faults(problem, problem.current_plan, "current_plan", candidates_only=True)


def plan_faults(problem: Problem, plan: Plan, field: str, *, candidates_only: bool) -> Iterator[Fault]:
    yield from repeated_ids(plan.lines, "line", field, "lines")
    candidates = {line.id: line for line in problem.lines}
    periods = dict.fromkeys(period.id for period in problem.all_periods())
    streets = Streets(problem)
    for index, line in enumerate(plan.lines):
        path = (field, "lines", index)
        if line.id in candidates:
            candidate = candidates[line.id]
            back = candidate.legs()[1:] or [[]]
            if line.stops not in (None, candidate.stops) or line.return_stops not in (None, *back):
                detail = f'The candidate "{line.id}" runs other stops. Give this route an id of its own.'
                yield fault(detail, *path, "stops")
        elif candidates_only or line.stops is None:
            advice = "Add it to lines." if candidates_only else "A line that is no candidate needs its stops."
            yield fault(f"{unknown('candidate line', line.id, candidates)} {advice}", *path, "id")
        else:
            yield from streets.route_faults(line.as_candidate(), *path)
            yield from line_vehicles(problem, line.as_candidate(), *path)
            for name in LINE_PERIOD_FIELDS:
                yield from period_map(getattr(line, name), periods, *path, name)
        yield from _service_faults(problem, line, list(periods), *path, "services")


def _service_faults(
    problem: Problem, line: PlannedLine, periods: list[str], *path: str | int
) -> Iterator[Fault]:
    types = [vehicle.id for vehicle in problem.fleet]
    served: set[str] = set()
    for index, service in enumerate(line.services):
        covered = periods if service.period is None else [service.period]
        if service.period is not None and service.period not in periods:
            yield fault(unknown("period", service.period, periods), *path, index, "period")
        elif served.intersection(covered):
            yield fault(f'Line "{line.id}" already has a service in this period.', *path, index, "period")
        served.update(covered)
        for name in service.vehicles:
            if name not in types:
                yield fault(unknown("vehicle type", name, types), *path, index, "vehicles", name)
