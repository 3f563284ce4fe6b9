"""A network shaped like a Y, small enough to work out by hand, with today's service and a plan.

Today the trips from West take 2 + 10 + 20 minutes (walk, wait, ride), and those from North 2 + 5 + 10.
The plan moves a bus from line 2 to line 1, which makes them 28.67 and 22.
"""

from schemas import Plan, Solution, read_problem
from solvers.solving import evaluate


def running(**buses):
    return {
        "lines": [{"id": id[1:], "services": [{"vehicles": {"bus": count}}]} for id, count in buses.items()]
    }


def fork(**changes):
    stops = {"A": ("Abbey", 0, 0), "B": ("Bridge", 2, 0), "C": ("Castle", 4, 0), "D": ("Dock", 2, 2)}
    ring = [[8.99, 49.995], [8.99, 50.005], [9.005, 50.005], [9.005, 49.995]]
    problem = {
        "name": "Fork",
        "stops": [
            {"id": id, "name": name, "lon": 9 + x / 100, "lat": 50 + y / 100}
            for id, (name, x, y) in stops.items()
        ],
        "edges": [
            {"from": "B", "to": "A", "minutes": 10, "shape": [[9.015, 49.99], [9.005, 49.99]]},
            {"from": "B", "to": "C", "minutes": 10},
            {"from": "B", "to": "D", "minutes": 10},
        ],
        "zones": [
            {"id": "w", "name": "West", "lon": 8.998, "lat": 50, "outline": [ring]},
            {"id": "n", "lon": 9.02, "lat": 50.022},
        ],
        "walks": [{"from": "w", "to": "A", "minutes": 2}, {"from": "n", "to": "D", "minutes": 2}],
        "demand": [{"from": "w", "to": "C", "passengers": 300}, {"from": "n", "to": "B", "passengers": 100}],
        "route_choice": {},
        "lines": [
            {"id": "1", "stops": ["A", "B", "C"], "colour": "#aa0000"},
            {"id": "2", "stops": ["B", "D"]},
            {"id": "3", "stops": ["A", "B", "D"]},
        ],
        "fleet": [{"id": "bus", "capacity": 100, "count": 4}],
        "current_plan": running(_1=2, _2=2),
        "objective": "min_vehicles",
    }
    return {key: value for key, value in (problem | changes).items() if value is not None}


def planned(data, plan=None):
    """The problem, and that plan as its solution."""
    problem = read_problem(data)
    figures = evaluate(problem, Plan.model_validate(plan or running(_1=3, _2=1)))
    solver = {"name": "none", "version": "0", "seconds": 0}
    return problem, Solution.model_validate(
        figures.model_dump(exclude={"violations"}) | {"status": "feasible", "solver": solver}
    )
