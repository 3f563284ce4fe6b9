"""What must hold between related problems."""

from copy import deepcopy

import pytest

from tests.solvers.oracle.drawing import draw_case
from tests.solvers.oracle.judging import check_valid, close, drawn, solve
from tests.solvers.oracle.passengers import hours_of, pick

SCALES = [1e-9, 1e-6, 1e-3, 7, 1e3, 1e6, 1e9]


def larger_problem(random, **wishes):
    """Solvable, and with a few more vehicles than can be enumerated."""
    problem, _ = draw_case(random, solvable=True, **wishes)
    for vehicle in problem["fleet"]:
        if "count" in vehicle:
            vehicle["count"] = changed(vehicle["count"], lambda count: count + random.randint(0, 4))
    problem["options"] = {"solver": random.choice(["highs", "cbc"])}
    return problem


def changed(value, change):
    return {key: change(item) for key, item in value.items()} if isinstance(value, dict) else change(value)


def scaled(value, fields, factor):
    """A copy with these fields multiplied, wherever they are."""
    if isinstance(value, list):
        return [scaled(item, fields, factor) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: changed(item, lambda number: number * factor) if key in fields else scaled(item, fields, factor)
        for key, item in value.items()
    }


def proved_rank(problem):
    solution = solve(problem)
    assert solution["status"] == "optimal"
    return check_valid(problem, [], solution)


def renamed(value, names):
    if isinstance(value, dict):
        return {names.get(key, key): renamed(item, names) for key, item in value.items()}
    if isinstance(value, list):
        return [renamed(item, names) for item in value]
    return names.get(value, value)


@drawn(18)
def test_names_and_order_change_nothing(random):
    problem = larger_problem(random)
    ids = [
        *"ABCDEF",
        *(row["id"] for table in ("lines", "fleet", "periods") for row in problem.get(table, [])),
    ]
    ids += ["bus", "tram", "ferry"]
    odd = [
        f"{number}{random.choice(['', ' ž', '/~', chr(34)])}" for number in random.sample(range(99), len(ids))
    ]
    other = renamed(problem, dict(zip(ids, odd, strict=True)))
    for table in ("edges", "demand", "lines", "fleet", "periods"):
        random.shuffle(other.get(table, []))
    for edge in other["edges"]:
        if not edge["one_way"] and random.random() < 0.5:
            edge["from"], edge["to"] = edge["to"], edge["from"]
    assert proved_rank(other) == close(proved_rank(problem))


@drawn(18)
def test_one_more_vehicle_or_candidate_never_hurts(random):
    problem = larger_problem(random, demand=0)
    richer = deepcopy(problem)
    vehicle, line = random.choice(richer["fleet"]), random.choice(richer["lines"])
    if "count" in vehicle and random.random() < 0.5:
        vehicle["count"] = changed(vehicle["count"], lambda count: count + 1)
    else:
        route = {key: line[key] for key in ("stops", "return_stops", "system") if key in line}
        richer["lines"].append({"id": "new", **route, "cycle_minutes": random.randint(10, 60)})
    before, after = proved_rank(problem)[0], proved_rank(richer)[0]
    assert after <= before or after == close(before)


@pytest.mark.parametrize("factor", SCALES)
@drawn(4)
def test_scaled_loads_scale_the_reserve(factor, random):
    problem = larger_problem(random, objective="max_reserve")
    for edge in problem["edges"]:
        edge.pop("elasticity", None)
        edge.pop("demand_curve", None)
    other = scaled(scaled(problem, {"load", "passengers"}, factor), {"min_reserve"}, 1 / factor)
    # Reserves are the negative entries of a rank; the counts and costs stay as they are.
    expected = [entry / factor if entry < 0 else entry for entry in proved_rank(problem)]
    assert proved_rank(other) == close(expected)


@pytest.mark.parametrize("factor", SCALES)
@drawn(4)
def test_scaled_costs_scale_the_optimum(factor, random):
    objective = random.choice(["min_operating_cost", "min_fleet_cost", "min_total_cost"])
    problem = larger_problem(random, objective=objective)
    money = {
        "cost",
        "cost_per_km",
        "fixed_cost",
        "vehicle_cost",
        "build_cost",
        "build_budget",
        "emission_price",
    }
    cost, vehicle_hours = proved_rank(problem)
    assert proved_rank(scaled(problem, money, factor)) == close([cost * factor, vehicle_hours])


@pytest.mark.parametrize("factor", SCALES[1:])
@drawn(3)
def test_the_unit_of_passengers_changes_nothing(factor, random):
    problem = larger_problem(random)
    other = scaled(problem, {"load", "passengers", "capacity", "supply", "extra_load"}, factor)
    assert proved_rank(other) == close(proved_rank(problem))


@drawn(10)
def test_a_period_without_load_runs_nothing(random):
    problem = larger_problem(random, rules=0)
    periods = hours_of(problem)
    other = deepcopy(problem)
    other["periods"] = [{"id": name, "hours": hours} for name, hours in {"closed": 3, **periods}.items()]
    idle = {
        "edges": {"load": 0},
        "demand": {"passengers": 0},
        "fleet": {"count": 0},
        "lines": {"cycle_minutes": 9},
    }
    for table, fields in idle.items():
        for row in other.get(table, []):
            for field in fields.keys() & row.keys():
                row[field] = {"closed": fields[field]} | {name: pick(row[field], name) for name in periods}
    assert proved_rank(other) == close(proved_rank(problem))
