"""What route choice adds to an answer: the average trip, who gains against today, and each line's loads."""

from typing import Any

import numpy as np

from schemas.solution import OriginTravel, Pass, Travel
from solvers.passengers.route_choice import ChosenRoutes
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Floats, finite

NOTICEABLE_MINUTES = 0.5


def travel(plan: Outcome) -> Travel | None:
    network, routes = plan.network, plan.routes
    if routes is None or not (carried := routes.carried.sum()):
        return None
    streets, hours = network.streets, network.hours
    people = streets.trips.passengers * hours
    origins, origin_of_trip = np.unique(streets.trips.origin, return_inverse=True)

    def summed(by_trip: Floats) -> Floats:
        return np.bincount(origin_of_trip, by_trip.sum(axis=1)).astype(float)

    def by_origin(routes: ChosenRoutes) -> list[float | None]:
        minutes = summed(routes.carried * np.where(routes.carried > 0, routes.trip_minutes, 0))
        return [
            own / count if count else None for own, count in zip(minutes, summed(routes.carried), strict=True)
        ]

    def average(by_period: list[float] | Floats) -> float:
        return float(hours @ by_period / carried)

    result = Travel(
        minutes=routes.travel_minutes,
        ride_minutes=average(streets.minutes[network.leg_sections] @ routes.pass_loads),
        wait_minutes=average([own.waited for own in routes.assignments]),
        walk_minutes=average([own.walked for own in routes.assignments]),
        transfers=average([own.transfers for own in routes.assignments]),
        by_origin=[
            OriginTravel(id=streets.places[place], trips=trips, minutes=minutes, stranded=stranded)
            for place, trips, minutes, stranded in zip(
                origins.tolist(),
                summed(people),
                by_origin(routes),
                summed(people - routes.carried),
                strict=True,
            )
        ],
    )
    if network.today is not None and (today := Outcome(network, network.today).routes):
        before, after = today.trip_minutes, routes.trip_minutes
        result.minutes_today = finite(today.travel_minutes)
        result.gaining_share = float(people[after + NOTICEABLE_MINUTES < before].sum() / people.sum())
        result.losing_share = float(people[before + NOTICEABLE_MINUTES < after].sum() / people.sum())
        for origin, minutes in zip(result.by_origin, by_origin(today), strict=True):
            origin.minutes_today = minutes
    return result


def line_loads(plan: Outcome, line: int, period: int) -> dict[str, Any]:
    """The further fields of a line's service."""
    network, routes = plan.network, plan.routes
    if routes is None:
        return {}
    passes = slice(*network.first_pass[line : line + 2])
    own = routes.assignments[period]
    sections = map(network.streets.sections.__getitem__, network.leg_sections[passes].tolist())
    rows = zip(sections, own.boardings[passes].tolist(), own.loads[passes].tolist(), strict=True)
    return {
        "boardings": float(own.boardings[passes].sum()),
        "load": float(routes.heaviest[line, period]),
        "reserve": finite(routes.reserves[line, period]),
        "profile": [
            Pass.model_validate({"from": a, "to": b, "boardings": boardings, "load": load})
            for (a, b), boardings, load in rows
        ],
    }
