"""Made-up cities of any size, so that the benchmarks need no outside data.

python -m benchmarks.cities STOPS LINES DEMAND_ROWS [SEED] > city.json
"""

import json
import sys
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree
from scipy.spatial import Delaunay

Problem = dict[str, Any]

KM_BETWEEN_STOPS = 0.6
SPEED_KMH = 18
TRIPS_PER_STOP = 150  # an hour
CAPACITY = 80


def streets(points: np.ndarray, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """A spanning tree, and some of the other short links between neighbours."""
    triangles = Delaunay(points).simplices
    links = np.unique(np.sort(triangles[:, [[0, 1], [1, 2], [0, 2]]].reshape(-1, 2)), axis=0)
    km = np.linalg.norm(points[links[:, 0]] - points[links[:, 1]], axis=1)
    tree = minimum_spanning_tree(csr_array((km, links.T), (len(points),) * 2)).toarray()
    kept = (tree[links[:, 0], links[:, 1]] > 0) | (
        (km < np.quantile(km, 0.8)) & (random.random(len(km)) < 0.5)
    )
    return links[kept], np.maximum(km[kept].round(2), 0.1)


def _routes(
    links: np.ndarray, minutes: np.ndarray, count: int, random: np.random.Generator
) -> list[list[int]]:
    """Near-shortest paths. The first ones cover every link; their ends lie in all directions."""
    stops = links.max() + 1
    routes: dict[tuple[int, ...], None] = {}
    uncovered = {tuple(link) for link in links.tolist()}
    for _attempt in range(50 * count):
        if len(routes) >= count and not uncovered:
            break
        first, second = min(uncovered) if uncovered else (None, int(random.integers(stops)))
        graph = csr_array(
            (minutes * random.uniform(0.7, 1.4, len(links)), links.T.astype(np.int32)), (stops, stops)
        )
        distance, before = dijkstra(graph, directed=False, indices=second, return_predecessors=True)
        within_reach = np.flatnonzero((distance > 0.15 * min(distance.max(), 70)) & (distance < 70))
        for end in random.choice(within_reach, 1 if uncovered else 4).tolist():
            path = [end]
            while path[-1] != second:
                path.append(int(before[path[-1]]))
            if first is not None and first not in path:
                path.append(first)
            elif first is not None and path[-2] != first:
                path = [second, first]
            routes[min(tuple(path), tuple(path[::-1]))] = None
            uncovered -= {(min(pair), max(pair)) for pair in pairwise(path)}
    return [list(route) for route in routes]


def city(stops: int, lines: int, demand_rows: int, seed: int = 0) -> Problem:
    """A `min_vehicles` problem with gravity demand around a centre, and an unlimited fleet."""
    random = np.random.default_rng(seed)
    side = KM_BETWEEN_STOPS * stops**0.5
    points = random.uniform(0, side, (stops, 2))
    links, km = streets(points, random)
    minutes = (60 * km / SPEED_KMH + 0.3).round(1)

    pull = random.lognormal(0, 0.6, stops) * np.exp(-2 * np.linalg.norm(points - side / 2, axis=1) / side)
    pairs = random.choice(stops * (stops - 1), min(demand_rows, stops * (stops - 1)), replace=False)
    origin, other = np.divmod(np.sort(pairs), stops - 1)
    destination = other + (other >= origin)
    trips = (
        pull[origin] * pull[destination] / (2 + np.linalg.norm(points[origin] - points[destination], axis=1))
    )
    trips = np.maximum(trips * TRIPS_PER_STOP * stops / trips.sum(), 0.001).round(3)
    return {
        "name": f"made-up city of {stops} stops",
        "stops": [{"id": f"S{stop}", "x": x, "y": y} for stop, (x, y) in enumerate(points.round(3).tolist())],
        "edges": [
            {"from": f"S{a}", "to": f"S{b}", "minutes": time, "km": length}
            for (a, b), time, length in zip(links.tolist(), minutes.tolist(), km.tolist(), strict=True)
        ],
        "demand": [
            {"from": f"S{a}", "to": f"S{b}", "passengers": people}
            for a, b, people in zip(origin.tolist(), destination.tolist(), trips.tolist(), strict=True)
        ],
        "lines": [
            {"id": f"L{number}", "stops": [f"S{stop}" for stop in route]}
            for number, route in enumerate(_routes(links, minutes, lines, random), start=1)
        ],
        "layover_minutes": 3,
        "fleet": [{"id": "bus", "capacity": CAPACITY}],
        "objective": "min_vehicles",
    }


def suite(seed: int = 0) -> dict[str, Problem]:
    """The questions that planners ask, on a town of 80 stops and a city of 200."""
    town, large = city(80, 600, 3000, seed), city(200, 2500, 20000, seed + 1)

    def buses(count: Any, **more: Any) -> list[dict[str, Any]]:
        return [{"id": "bus", "capacity": CAPACITY, "count": count, **more}]

    reserve = {**town, "objective": "max_reserve", "fleet": buses(70)}
    sizes = [("minibus", 30, 25, 120), ("bus", 80, 35, 260), ("articulated", 130, 12, 390)]
    fleet = [{"id": name, "capacity": places, "count": count} for name, places, count, _ in sizes]
    priced = [{"id": name, "capacity": places, "vehicle_cost": cost} for name, places, _, cost in sizes]
    day = [
        {**row, "passengers": {"peak": row["passengers"], "day": row["passengers"] * (0.2 + index % 5 / 8)}}
        for index, row in enumerate(town["demand"])
    ]
    return {
        "town-vehicles": town,
        "town-reserve": reserve,
        "city-vehicles": large,
        "city-reserve": {**large, "objective": "max_reserve", "fleet": buses(250)},
        "town-sizes": {**reserve, "fleet": fleet},
        "town-fleet-cost": {
            **town,
            "objective": "min_fleet_cost",
            "fleet": priced,
            "requirements": {"one_type_per_line": True},
        },
        "town-direct": {**reserve, "requirements": {"max_lines": 40, "min_direct_share": 0.6}},
        "town-headways": {**town, "requirements": {"headways": [5, 7.5, 10, 15, 20, 30, 60]}},
        "town-cost": {
            **town,
            "objective": "min_operating_cost",
            "fleet": buses(None, cost_per_km=2.5),
            "lines": [{**line, "fixed_cost": 40} for line in town["lines"]],
            "requirements": {"max_headway_minutes": 30},
        },
        "town-day": {
            **reserve,
            "periods": [{"id": "peak", "hours": 4}, {"id": "day", "hours": 10}],
            "demand": day,
            "fleet": buses({"peak": 75, "day": 45}),
            "requirements": {"max_lines": 36},
        },
        "city-lines": {
            **large,
            "objective": "max_reserve",
            "fleet": buses(280),
            "requirements": {"max_lines": 85, "max_headway_minutes": 30},
        },
    }


if __name__ == "__main__":
    json.dump(city(*map(int, sys.argv[1:])), sys.stdout)
