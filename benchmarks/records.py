"""Checks the route sets in `route_sets/`, with no code of privol's: `python -m benchmarks.records FOLDER`.

The folder has the networks of RenatoArbex/TransitNetworkDesign, such as mumford0/mumford0_links.txt.
"""

import csv
import sys
from itertools import accumulate, combinations, pairwise
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import shortest_path

ROUTE_SETS = Path(__file__).parent / "route_sets"
TRANSFER_MINUTES = 5
# Routes, and the fewest and most stops of each.
LIMITS = {"mumford0": (12, 2, 15), "mumford1": (15, 10, 30), "mumford3": (60, 12, 25)}


def _pairs(path: Path) -> dict[tuple[int, int], float]:
    _, *rows = csv.reader(path.read_text().splitlines())
    return {(int(a), int(b)): float(value) for a, b, value in rows}


def average_minutes(folder: Path, name: str) -> float:
    links, demand = (_pairs(folder / name / f"{name}_{table}.txt") for table in ("links", "demand"))
    _title, _count, *rows = (ROUTE_SETS / f"{name}.txt").read_text().splitlines()
    routes, (count, fewest, most) = [[int(stop) for stop in row.split("-")] for row in rows], LIMITS[name]
    assert len(routes) == count and all(fewest <= len(set(route)) == len(route) <= most for route in routes)
    rides = np.full((max(map(max, links)) + 1,) * 2, np.inf)
    for route in routes:
        passing = zip(route, accumulate((links[pair] for pair in pairwise(route)), initial=0), strict=True)
        for (a, leaves), (b, arrives) in combinations(passing, 2):
            rides[a, b] = rides[b, a] = min(rides[a, b], arrives - leaves + TRANSFER_MINUTES)
    minutes = shortest_path(rides) - TRANSFER_MINUTES
    return sum(minutes[pair] * trips for pair, trips in demand.items() if trips) / sum(demand.values())


if __name__ == "__main__":
    for network in LIMITS:
        print(f"{network}: {average_minutes(Path(sys.argv[1]), network):.4f} minutes")
