"""Made-up cities for route design: with zones, walks and today's lines, or with trips between stops.

python -m benchmarks.zoned_cities STOPS ZONES LINES [SEED] > city.json
"""

import json
import math
import sys

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from benchmarks.cities import CAPACITY, KM_BETWEEN_STOPS, SPEED_KMH, Problem, city, streets
from schemas import Plan, read_problem
from solvers.solving import evaluate

WALKS_PER_ZONE = 5
WALK_MINUTES_A_KM = 13
HEADWAY_TODAY = 12
RESERVE_TODAY = 1.1


def _todays_routes(
    graph: csr_array, points: np.ndarray, count: int, random: np.random.Generator
) -> list[list[int]]:
    """Each comes from far out, crosses one that is there already, and goes on for up to 35 minutes."""
    routes, served = [], [int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmin())]
    while len(routes) < count:
        gap, _, nearest = dijkstra(
            graph, directed=False, indices=served, min_only=True, return_predecessors=True
        )
        first = int(np.argmax(np.minimum(gap, 25) + random.random(len(gap))))
        minutes, before = dijkstra(graph, directed=False, indices=first, return_predecessors=True)
        beyond = dijkstra(graph, directed=False, indices=nearest[first])
        ends = np.flatnonzero((minutes >= gap[first] + beyond - 1e-9) & (minutes < gap[first] + 35))
        route = [int(ends[np.argmax(minutes[ends] * random.uniform(0.8, 1, len(ends)))])]
        while route[-1] != first:
            route.append(int(before[route[-1]]))
        routes.append(route)
        served = sorted({*served, *route})
    return routes


def zoned_city(stops: int, zones: int, lines: int, seed: int = 0) -> Problem:
    """The same vehicles, quicker trips. Today's plan is valid, and its fullest line is nearly full."""
    random = np.random.default_rng(seed)
    side = KM_BETWEEN_STOPS * stops**0.5
    points = random.uniform(0, side, (stops, 2))
    links, km = streets(points, random)
    minutes = (60 * km / SPEED_KMH + 0.3).round(1)
    graph = csr_array((minutes, links.T.astype(np.int32)), (stops, stops))
    routes = _todays_routes(graph, points, lines, random)

    served = np.unique(np.concatenate(routes))
    centres = points[random.choice(served, zones, replace=False)] + random.normal(0, 0.1, (zones, 2))
    away, near = KDTree(points).query(centres, WALKS_PER_ZONE)
    pull = random.lognormal(0, 0.6, zones) * np.exp(-2 * np.linalg.norm(centres - side / 2, axis=1) / side)
    trips = np.outer(pull, pull) / (2 + np.linalg.norm(centres[:, None] - centres, axis=2)) ** 2
    both_ways = graph + graph.T
    buses = [math.ceil((2 * both_ways[route[:-1], route[1:]].sum() + 6) / HEADWAY_TODAY) for route in routes]
    today = [
        {"id": f"L{line}", "services": [{"vehicles": {"bus": count}}]} for line, count in enumerate(buses)
    ]
    problem: Problem = {
        "name": f"made-up city of {stops} stops and {zones} zones",
        "stops": [{"id": f"S{stop}", "x": x, "y": y} for stop, (x, y) in enumerate(points.round(3).tolist())],
        "edges": [
            {"from": f"S{a}", "to": f"S{b}", "minutes": time}
            for (a, b), time in zip(links.tolist(), minutes.tolist(), strict=True)
        ],
        "zones": [
            {"id": f"Z{zone}", "x": x, "y": y} for zone, (x, y) in enumerate(centres.round(3).tolist())
        ],
        "walks": [
            {
                "from": f"Z{zone}",
                "to": f"S{stop}",
                "minutes": round(2 + WALK_MINUTES_A_KM * float(away[zone, rank]), 1),
            }
            for (zone, rank), stop in np.ndenumerate(near)
        ],
        "demand": [
            {"from": f"Z{a}", "to": f"Z{b}", "passengers": float(people)}
            for (a, b), people in np.ndenumerate(trips)
            if a != b
        ],
        "lines": [
            {"id": f"L{line}", "stops": [f"S{stop}" for stop in route]} for line, route in enumerate(routes)
        ],
        "current_plan": {"lines": today},
        "layover_minutes": 3,
        "fleet": [{"id": "bus", "capacity": CAPACITY, "count": sum(buses)}],
        "route_choice": {},
        "objective": "min_travel_minutes",
        "requirements": {"max_lines": lines, "max_headway_minutes": 30},
        "generate_lines": {"min_stops": 5},
    }
    # Loads grow in proportion to the trips.
    scale = (
        evaluate(read_problem(problem), Plan.model_validate({"lines": today})).reserve or 1
    ) / RESERVE_TODAY
    for row in problem["demand"]:
        row["passengers"] = float(f"{row['passengers'] * scale:.3g}")
    return problem


def suite(seed: int = 0) -> dict[str, Problem]:
    """Cities of several shapes, sizes and weights, and each objective."""
    town = {**city(80, 1, 3000, seed), "lines": [], "route_choice": {}, "generate_lines": {"min_stops": 4}}
    rules = {"max_lines": 16, "max_headway_minutes": 30}

    def asked(objective: str, count: int | None, **more: object) -> Problem:
        fleet = [{"id": "bus", "capacity": CAPACITY, "count": count, "cost_per_km": 2.5}]
        return {**town, "objective": objective, "fleet": fleet, "requirements": rules, **more}

    zoned = zoned_city(400, 60, 25, seed + 1)
    return {
        "town-travel": asked("min_travel_minutes", 85),
        "town-routes": asked(
            "min_travel_minutes",
            12,
            route_choice={"wait_weight": 0},
            requirements={"max_lines": 12, "min_reserve": 0},
            generate_lines={"max_stops": 18, "max_detour": 1000},
        ),
        "town-reserve": asked("max_reserve", 85),
        "town-vehicles": asked("min_vehicles", None),
        "town-cost": asked("min_operating_cost", None, requirements={**rules, "max_travel_minutes": 19}),
        "zones-travel": zoned,
        "zones-weights": {
            **zoned,
            "route_choice": {"wait_weight": 2, "walk_weight": 1.5, "transfer_minutes": 10},
        },
        "zones-headways": {
            **zoned,
            "requirements": {"max_lines": 25, "headways": [5, 7.5, 10, 12, 15, 20, 30]},
        },
    }


if __name__ == "__main__":
    json.dump(zoned_city(*map(int, sys.argv[1:])), sys.stdout)
