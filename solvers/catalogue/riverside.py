"""Riverside, a made-up town that has outgrown its lines: they all squeeze over one of its three bridges."""

import json
import math
from importlib.resources import files

from schemas.catalogue import Entry
from solvers.catalogue.town import Json

BUSES_TODAY = {"1": 4, "2": 3, "3": 6, "4": 6, "5": 4, "6": 3, "7": 6}
TRIPS_AN_HOUR = 1700
LONGEST_WALK_KM = 0.95
WALK_MINUTES_A_KM = 13
KM_IN_A_DEGREE = 111.2


def riverside_entry() -> Entry:
    town = json.loads(files(__package__).joinpath("riverside.json").read_bytes())
    today = [{"id": line, "services": [{"vehicles": {"bus": buses}}]} for line, buses in BUSES_TODAY.items()]
    problem = {
        "name": "Riverside",
        **town,
        "walks": _walks(town["zones"], town["stops"]),
        "demand": _commuters(town["zones"]),
        "route_choice": {},
        "layover_minutes": 4,
        "fleet": [{"id": "bus", "capacity": 80, "count": sum(BUSES_TODAY.values()), "cost_per_km": 3.5}],
        "current_plan": {"lines": today},
        "objective": "min_travel_minutes",
        "requirements": {"max_lines": 7, "max_headway_minutes": 30, "max_route_changes": 4},
        "generate_lines": {"min_stops": 5, "max_stops": 10, "max_detour": 1.3},
        "options": {"time_limit_seconds": 4},
    }
    return Entry(
        id="min_travel_minutes",
        title="Redesign a town's network",
        question="With today's buses, which lines give the quickest trips, and who gains and who loses?",
        fields=["objective", "route_choice", "zones", "walks", "current_plan", "generate_lines"],
        problem=problem,
    )


def _km(a: Json, b: Json) -> float:
    east = (a["lon"] - b["lon"]) * math.cos(math.radians(a["lat"]))
    return KM_IN_A_DEGREE * math.hypot(east, a["lat"] - b["lat"])


def _walks(zones: list[Json], stops: list[Json]) -> list[Json]:
    """Even from a zone's middle to a stop there, its people have some way to go."""
    return [
        {"from": zone["id"], "to": stop["id"], "minutes": round(3 + WALK_MINUTES_A_KM * km, 1)}
        for zone in zones
        for stop in stops
        if (km := _km(zone, stop)) <= LONGEST_WALK_KM
    ]


def _commuters(zones: list[Json]) -> list[Json]:
    """From homes to jobs, and fewer the farther they are. Neighbours walk."""
    pulls = {
        (home["id"], work["id"]): home["meta"]["residents"] * work["meta"]["jobs"] / km
        for home in zones
        for work in zones
        if (km := _km(home, work)) > 1.5
    }
    scale = TRIPS_AN_HOUR / sum(pulls.values())
    return [
        {"from": home, "to": work, "passengers": trips}
        for (home, work), pull in pulls.items()
        if (trips := round(scale * pull))
    ]
