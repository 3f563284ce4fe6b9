"""Problems for testing the service, where only how long they take matters."""

import random
from copy import deepcopy
from itertools import pairwise

from app.api.description import EXAMPLE_PROBLEM


def quick_problem(**changes):
    """Solved at once, with 4 buses: 2 on `long` (233 places an hour) and 2 on `short` (467)."""
    return {**deepcopy(EXAMPLE_PROBLEM), **changes}


def endless_problem(seconds=600, side=10, lines=500):
    """Has a plan at once, but no proof: it runs until its time limit."""
    draw = random.Random(1)
    rows = [[f"{x},{y}" for x in range(side)] for y in range(side)]
    streets = rows + [list(column) for column in zip(*rows, strict=True)]
    routes = list(streets)
    for _ in range(lines):
        (left, right), (low, high) = sorted(draw.sample(range(side), 2)), sorted(draw.sample(range(side), 2))
        routes.append(rows[low][left:right] + streets[side + right][low : high + 1])
    return {
        "name": "Endless",
        "edges": [
            {"from": a, "to": b, "minutes": round(draw.uniform(1, 4), 2), "load": draw.randint(50, 900)}
            for street in streets
            for a, b in pairwise(street)
        ],
        "lines": [{"id": f"L{index}", "stops": stops} for index, stops in enumerate(routes)],
        "layover_minutes": 4,
        "fleet": [{"id": "bus", "capacity": 70, "count": 150}],
        "objective": "max_reserve",
        "options": {"time_limit_seconds": seconds, "gap": 0},
    }
