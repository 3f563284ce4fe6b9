"""A whole-number plan written out as the figures that callers read."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from schemas.solution import BuiltEdge, ChosenLine, FleetUse, Indicators, SectionFigures, Service
from solvers.answers.travel import line_loads, travel
from solvers.plans import measures
from solvers.plans.goals import EMPTY_RESERVE, objective_of
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Flags, Floats, finite

LIMITING = 1.01


def figures(
    plan: Outcome, generated: Collection[str] = (), ideal_places: Floats | None = None
) -> dict[str, Any]:
    """The fields that a solution and an evaluation share."""
    network, problem = plan.network, plan.network.problem
    value = objective_of(network).value(plan)
    fields = {
        "objective_value": value if value < EMPTY_RESERVE else None,
        "reserve": finite(plan.reserve),
        "reserve_by_system": {name: finite(value) for name, value in plan.loading.reserve_by_system.items()},
        "vehicles": int(plan.used.sum()),
        "operating_cost": measures.operating_cost(network).value(plan),
        "fleet_cost": measures.fleet_cost(network).value(plan),
        "total_cost": measures.total_cost(network).value(plan),
        "fleet": _fleet(plan),
        "lines": [
            _line(plan, line, generated, ideal_places) for line in np.flatnonzero(plan.chosen).tolist()
        ],
        "sections": _sections(plan),
        "built": _built(plan),
        "indicators": _indicators(plan),
        "travel": travel(plan),
    }
    if network.building.works:
        fields["build_cost"] = measures.build_cost(network).value(plan)
    if any(vehicle.emissions_per_km is not None for vehicle in problem.fleet):
        fields["emissions"] = measures.emissions(network).value(plan)
    if network.today is not None:
        fields["changed_lines"] = int(plan.changed.sum())
        fields["route_changes"] = round(measures.route_changes(network).value(plan))
    return fields


def _indicators(plan: Outcome) -> Indicators:
    network, rides = plan.network, plan.journeys
    result = Indicators(
        lines=int(plan.chosen.sum()), vehicle_hours=measures.vehicle_hours(network).value(plan)
    )
    if network.streets.has_km:
        result.vehicle_km = float((network.passes @ network.streets.km) @ plan.frequency @ network.hours)
    people = network.streets.trips.passengers * network.hours
    if not people.any():
        return result

    def share(trips: Flags) -> float:
        return float(people[trips].sum() / people.sum())

    result.direct_share = share(rides.transfers == 0)
    result.one_transfer_share = share(rides.transfers == 1)
    result.two_transfer_share = share(rides.transfers == 2)
    result.unserved_share = share(rides.transfers > 2)
    if share(connected := np.isfinite(rides.minutes)):
        result.average_trip_minutes = float(np.average(rides.minutes[connected], weights=people[connected]))
        result.average_wait_minutes = float(np.average(rides.wait[connected], weights=people[connected]))
    return result


def _fleet(plan: Outcome) -> list[FleetUse]:
    network = plan.network
    owned = network.count.max(axis=0)
    return [
        FleetUse(id=name, used=used, spare=None if math.isinf(count) else int(count) - used)
        for name, used, count in zip(network.types, plan.used.tolist(), owned.tolist(), strict=True)
    ]


def _line(plan: Outcome, line: int, generated: Collection[str], ideal_places: Floats | None) -> ChosenLine:
    network, candidate = plan.network, plan.network.lines[line]
    services = []
    for period in np.flatnonzero(plan.running[line]).tolist():
        frequency, cycle = float(plan.frequency[line, period]), float(network.cycle[line, period])
        headway = float(f"{60 / frequency:.12g}") if frequency else None
        idle = plan.total[line, period] * headway - cycle if headway and len(network.levels.headways) else 0.0
        counts = plan.vehicles[line, period].tolist()
        services.append(
            Service(
                period=network.periods[period],
                vehicles={name: count for name, count in zip(network.types, counts, strict=True) if count},
                cycle_minutes=cycle,
                frequency=frequency,
                headway_minutes=headway,
                idle_minutes=max(round(float(idle), 9), 0.0),
                places_per_hour=plan.places[line, period],
                ideal_places_per_hour=None if ideal_places is None else ideal_places[line, period],
                **line_loads(plan, line, period),
            )
        )
    return ChosenLine(**dict(candidate), generated=candidate.id in generated, services=services)


def _sections(plan: Outcome) -> list[SectionFigures]:
    network = plan.network
    loading = plan.loading
    limiting = (loading.section_loads > 0) & (loading.section_reserves <= plan.reserve * LIMITING)
    columns = [
        loading.section_loads,
        loading.supply,
        plan.section_frequency,
        loading.section_reserves,
        limiting,
    ]
    return [
        SectionFigures.model_validate(
            {
                "from": a,
                "to": b,
                "period": period,
                "load": load,
                "supply": supply,
                "frequency": frequency,
                "reserve": finite(reserve),
                "limiting": limits,
            }
        )
        for index, period in enumerate(network.periods)
        for (a, b), load, supply, frequency, reserve, limits in zip(
            network.streets.sections, *(column[:, index].tolist() for column in columns), strict=True
        )
    ]


def _built(plan: Outcome) -> list[BuiltEdge]:
    building, edges = plan.network.building, plan.network.problem.edges
    return [
        BuiltEdge.model_validate(
            {"from": edges[edge].from_, "to": edges[edge].to, "system": system, "cost": cost}
        )
        for (edge, system), cost, built in zip(
            building.works, building.cost.tolist(), plan.built, strict=True
        )
        if built
    ]
