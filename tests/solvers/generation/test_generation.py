"""Generated lines are ones that a planner would run, judged here from the problem's JSON alone."""

import json
from itertools import pairwise, product

import pytest

import solvers
from tests.solvers.oracle.judging import as_json, check_figures, drawn, read, solve
from tests.support.small import demand, edges, lines, small_problem

QUICK = {"time_limit_seconds": 20, "stall_seconds": 0.05, "gap": 0.3}


def grid_town(random, one_way=False):
    """Four by four stops. With `one_way`, the two inner avenues run in opposite directions."""
    name = "{}{}".format
    streets = [(name(x, y), name(x + 1, y), False) for x in range(3) for y in range(4)]
    for x, y in product(range(4), range(3)):
        ends = (name(x, y), name(x, y + 1))
        streets.append((*(ends[::-1] if x == 2 else ends), one_way and x in (1, 2)))
    stops = [name(x, y) for x, y in product(range(4), repeat=2)]
    return {
        "stops": [{"id": stop, "terminal": "0" in stop or "3" in stop} for stop in stops],
        "edges": [
            {"from": a, "to": b, "minutes": random.uniform(3, 5), "one_way": own} for a, b, own in streets
        ],
        "demand": [
            {"from": a, "to": b, "passengers": random.randint(20, 200)}
            for a, b in (random.sample(stops, 2) for _ in range(25))
        ],
        "layover_minutes": 2,
        "fleet": [{"id": "bus", "capacity": 60, "count": 40}],
        "objective": random.choice(["min_vehicles", "max_reserve"]),
    }


def minutes_by_section(problem):
    minutes = {(edge["from"], edge["to"]): edge["minutes"] for edge in problem["edges"]}
    return minutes | {(e["to"], e["from"]): e["minutes"] for e in problem["edges"] if not e.get("one_way")}


def shortest_minutes(problem):
    stops, shortest = [stop["id"] for stop in problem["stops"]], minutes_by_section(problem)
    for via, a, b in product(stops, repeat=3):
        around = shortest.get((a, via), 1e9) + shortest.get((via, b), 1e9)
        shortest[a, b] = min(shortest.get((a, b), 1e9), around)
    return shortest


def with_lines_of(solution, problem):
    """The problem with the generated lines as candidates, which the reference can judge."""
    own = [
        {key: line[key] for key in ("id", "stops", "return_stops", "system") if line[key] is not None}
        for line in solution["lines"]
        if line["generated"]
    ]
    given = {key: value for key, value in problem.items() if key != "generate_lines"}
    return {**given, "lines": problem.get("lines", []) + own, "assign_to": "network"}


@drawn(8)
def test_routes_keep_every_limit(random):
    problem = grid_town(random, one_way=random.random() < 0.5)
    limits = {
        "min_stops": random.choice([2, 4]),
        "max_detour": random.uniform(1.4, 2),
        "max_cycle_minutes": 60,
    }
    problem["generate_lines"] = {**limits, "max_rounds": 3}
    solution = solve(problem, **QUICK)
    assert solution["lines"]
    assert not check_figures(with_lines_of(solution, problem), solution)["broken"]

    minutes, shortest = minutes_by_section(problem), shortest_minutes(problem)
    terminals = {stop["id"] for stop in problem["stops"] if stop["terminal"]}
    for line in solution["lines"]:
        out, back = line["stops"], line["return_stops"] or line["stops"][::-1]
        there, home = (sum(minutes[section] for section in pairwise(leg)) for leg in (out, back))
        assert line["generated"] and {out[0], out[-1]} <= terminals
        assert len(set(out)) == len(out) >= limits["min_stops"] and len(set(back)) == len(back)
        assert there <= limits["max_detour"] * shortest[out[0], out[-1]] + 1e-6
        assert there + home + 2 * problem["layover_minutes"] <= limits["max_cycle_minutes"] + 1e-6


def test_each_round_is_reported_and_the_bound_is_qualified():
    solution = solve(
        small_problem(lines=[], generate_lines={"max_rounds": 2}), **QUICK | {"stall_seconds": 9}
    )
    assert [entry["round"] for entry in solution["rounds"]] == [1, 2]
    assert solution["rounds"][0]["added"] == solution["rounds"][0]["candidates"] > 0
    assert "generated_candidates" in [warning["code"] for warning in solution["warnings"]]
    assert "rq1" in solution["applied"]


@pytest.mark.parametrize("requirements", [{"max_lines": 1}, {"min_direct_share": 1}])
def test_a_long_line_is_drawn_where_a_requirement_needs_it(requirements):
    problem = small_problem(
        edges=edges("abcdef"),
        demand=demand(af=50, ab=200, ef=200),
        lines=lines("abc", "cd", "def"),
        fleet=[{"id": "bus", "capacity": 100}],
        requirements=requirements,
    )
    assert solve(problem)["status"] == "infeasible"
    solution = solve({**problem, "generate_lines": {"max_rounds": 5}})
    assert "abcdef" in ["".join(sorted(line["stops"])) for line in solution["lines"]]


def test_a_tram_stays_on_its_rails():
    """Trams are plentiful and buses scarce, so it would pay to run trams everywhere."""
    problem = small_problem(
        edges=edges("abcde"),
        demand=demand(ae=300, ab=900),
        lines=lines("abc", system="tram"),
        fleet=[
            {"id": "bus", "capacity": 50, "count": 2},
            {"id": "tram", "capacity": 200, "count": 20, "system": "tram"},
        ],
        objective="max_reserve",
        generate_lines={"max_rounds": 4},
    )
    routes = {"bus": set(), "tram": set()}
    for line in solve(problem)["lines"]:
        routes[line["system"]] |= set(line["stops"])
    assert routes["tram"] <= set("abc")
    assert routes["bus"] >= set("cde")


def test_limits_that_leave_a_section_without_a_route_are_named():
    solution = solve(small_problem(lines=[], generate_lines={"min_stops": 5}))
    assert not solution["lines"]
    assert "generate_lines" in json.dumps(solution["conflicts"] + solution["warnings"])


@drawn(2)
def test_a_revision_keeps_its_parents_routes(random):
    problem = {**grid_town(random), "objective": "max_reserve", "generate_lines": {"max_rounds": 4}}
    parent = solvers.solve(read(problem, **QUICK))
    problem["generate_lines"] = {"max_rounds": 1}
    child = as_json(solvers.solve(read(problem, **QUICK, seed=5), start=parent.as_plan()))
    assert child["reserve"] >= parent.reserve * (1 - 1e-9)
    routes = {line.id: line.stops for line in parent.lines}
    assert all(line["stops"] == routes.get(line["id"], line["stops"]) for line in child["lines"])


@pytest.mark.parametrize("name", ["mandl", "goettingen"])
def test_a_real_network_needs_no_given_lines(shared, contract_checker, name):
    problem = json.loads((shared / "instances" / f"{name}.json").read_text())
    problem |= {"lines": [], "generate_lines": {"max_rounds": 2}}
    solution = solve(problem, **QUICK)
    assert solution["lines"]
    assert contract_checker.check(problem, solution)[1] == []
