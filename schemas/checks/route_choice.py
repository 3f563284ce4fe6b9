"""Zones and walks fit the network, and route choice has what it needs and nothing that it contradicts."""

from collections.abc import Iterator

from schemas.checks.references import repeated_ids
from schemas.checks.wording import unknown
from schemas.errors import Fault, fault
from schemas.problem import Problem

# The search keeps about 40 bytes for each destination, place and period.
MOST_DESTINATIONS_TIMES_PLACES = 50_000_000


def zones(problem: Problem) -> Iterator[Fault]:
    yield from repeated_ids(problem.zones, "zone", "zones")
    stops = set(problem.stop_ids()) if problem.zones else set()
    walked = {end for walk in problem.walks for end in (walk.from_, walk.to)}
    for index, zone in enumerate(problem.zones):
        if zone.id in stops:
            yield fault(f'There is already a stop with the id "{zone.id}".', "zones", index, "id")
        elif zone.id not in walked:
            yield fault(f'Zone "{zone.id}" has no walk. Add one to a stop nearby.', "zones", index)


def walks(problem: Problem) -> Iterator[Fault]:
    known = set(problem.place_ids()) if problem.walks else set()
    for index, walk in enumerate(problem.walks):
        for field, place in (("from", walk.from_), ("to", walk.to)):
            if place not in known:
                yield fault(unknown("stop or zone", place, known), "walks", index, field)
        if walk.from_ == walk.to:
            yield fault(f'This walk leads from "{walk.to}" to itself.', "walks", index, "to")


def fits(problem: Problem) -> Iterator[Fault]:
    if problem.route_choice is None:
        if problem.objective == "min_travel_minutes":
            yield fault('min_travel_minutes needs route_choice. Set "route_choice": {}.', "objective")
        return
    if not problem.demand:
        yield fault("route_choice needs demand: the trips whose ways are chosen.", "route_choice")
    for field in ("load", "elasticity", "demand_curve"):
        given = [index for index, edge in enumerate(problem.edges) if getattr(edge, field) is not None]
        if given:
            others = f" ({len(given)} edges have one)" if len(given) > 1 else ""
            detail = f"With route_choice, loads follow from the plan. Leave out the edges' {field}{others}."
            yield fault(detail, "edges", given[0], field)
    for field in ("method", "direct_method"):
        if (method := getattr(problem.options, field)) != "exact":
            yield fault(
                f'The {field} "{method}" works on fixed loads, not with route_choice.', "options", field
            )


def searchable(problem: Problem) -> Iterator[Fault]:
    if problem.route_choice is not None:
        destinations, places = len({row.to for row in problem.demand}), len(problem.place_ids())
        if destinations * places * len(problem.all_periods()) > MOST_DESTINATIONS_TIMES_PLACES:
            detail = (
                f"With route_choice, destinations ({destinations:,}) × stops and zones ({places:,}) "
                f"× periods may be at most {MOST_DESTINATIONS_TIMES_PLACES:,}. "
                "Gather the demand into fewer zones."
            )
            yield fault(detail, "demand")
