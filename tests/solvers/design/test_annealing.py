"""Routes that the service designs keep their limits and every rule, and are as good as enumeration's."""

from itertools import combinations, pairwise, permutations

import pytest

import solvers
from benchmarks.zoned_cities import zoned_city
from schemas import InvalidProblem
from tests.solvers.oracle.choosing import ChoiceReference
from tests.solvers.oracle.drawing import draw_choice_problem
from tests.solvers.oracle.enumeration import best_rank, valid_plans
from tests.solvers.oracle.judging import as_json, close, drawn, evaluation_of, merged, read, solve
from tests.solvers.oracle.passengers import edges_by_section, run_of, shortest_paths
from tests.solvers.oracle.reference import plan_of
from tests.support.small import small_problem

FEW_ROUNDS = 3


def with_designed_lines(problem, solution):
    fields = ("id", "stops", "return_stops", "system")
    designed = [line for line in solution["lines"] if line["generated"]]
    added = [{name: line[name] for name in fields if line[name] is not None} for line in designed]
    return {**problem, "lines": [*problem.get("lines", []), *added]}, added


@drawn(60)
def test_any_mix_of_requirements(random):
    problem = draw_choice_problem(random)
    stops = {stop for section in edges_by_section(problem) for stop in section}
    problem["stops"] = [{"id": stop, "terminal": random.random() < 0.8} for stop in sorted(stops)]
    limits = {
        "min_stops": random.choice([2, 3]),
        "max_stops": random.choice([3, 4, 9]),
        "max_rounds": FEW_ROUNDS,
    }
    limits |= {"max_detour": random.choice([1, 1.5, 9]), "max_cycle_minutes": random.choice([40, 60, 999])}
    problem["generate_lines"] = limits
    try:
        solution = solve(problem, threads=random.choice([1, 1, 2]))
    except InvalidProblem:
        return
    if solution["status"] in ("unknown", "infeasible"):
        [conflict] = solution["conflicts"]
        if conflict["patch"] and "current_plan" in conflict["patch"]:
            patched = merged(problem, conflict["patch"])
            assert not evaluation_of(patched, patched["current_plan"]["lines"]).violations
        return
    whole, added = with_designed_lines(problem, solution)
    reference = ChoiceReference(whole)
    day = reference.figures(plan_of(solution["lines"], reference.hours))
    assert not day["broken"]
    assert solution["travel"]["minutes"] == close(day["travel_minutes"])
    minutes = {section: edge["minutes"] for section, edge in reference.edges.items()}
    for line in added:
        out = line["stops"]
        assert limits["min_stops"] <= len(set(out)) == len(out) <= limits["max_stops"]
        assert {out[0], out[-1]} <= {stop["id"] for stop in problem["stops"] if stop["terminal"]}
        assert reference.cycle(line["id"], None) <= limits["max_cycle_minutes"] + 1e-9
        riding, quickest = (
            sum(map(minutes.get, pairwise(way))) for way in (out, shortest_paths(minutes, out[0], out[-1])[0])
        )
        assert riding <= limits["max_detour"] * quickest + 1e-9
        twins = [other for other in whole["lines"] if sorted(run_of(other)) == sorted(run_of(line))]
        assert [other["system"] for other in twins].count(line["system"]) == 1


@drawn(8)
def test_the_best_of_all_routes_is_found(random):
    pairs = [*pairwise("ABCD"), random.choice([("A", "C"), ("A", "D"), ("B", "D")])]
    problem = {
        "edges": [{"from": a, "to": b, "minutes": random.randint(4, 15)} for a, b in pairs],
        "demand": [
            {"from": a, "to": b, "passengers": random.randint(0, 40)} for a, b in combinations("ABCD", 2)
        ],
        "fleet": [{"id": "bus", "capacity": 100, "count": 3}],
        "route_choice": {},
        "objective": random.choice(["min_travel_minutes", "max_reserve"]),
        "requirements": {"max_lines": 2},
    }
    sections = edges_by_section(problem).keys()
    routes = [
        r
        for size in (2, 3, 4)
        for r in permutations("ABCD", size)
        if r[0] < r[-1] and {*pairwise(r)} <= sections
    ]
    every_route = {**problem, "lines": [{"id": "".join(route), "stops": list(route)} for route in routes]}
    best = best_rank(every_route, valid_plans(every_route))[0]
    solution = solve({**problem, "generate_lines": {"max_detour": 1000, "max_rounds": 25}})
    assert solution["objective_value"] == close(abs(best))
    assert solution["bound"] >= abs(best) if best < 0 else solution["bound"] <= best


@pytest.fixture(scope="module")
def town():
    return merged(zoned_city(120, 20, 14), {"generate_lines": {"max_rounds": FEW_ROUNDS}})


@pytest.mark.parametrize("threads", [1, 2])
def test_plans_are_told_as_they_come_and_none_is_worse_than_today(town, threads):
    plans = []
    final = solvers.solve(read(town, threads=threads), on_solution=plans.append)
    minutes = [final.travel.minutes_today, *(plan.travel.minutes for plan in [*plans, final])]
    assert all(later <= earlier + 1e-9 for earlier, later in pairwise(minutes))
    assert minutes[-1] < 0.97 * minutes[0]
    assert not evaluation_of(town, as_json(final)["lines"]).violations
    replaced = [line.replaces for line in final.lines if line.replaces]
    assert len(set(replaced)) == len(replaced) and not {line.id for line in final.lines} & set(replaced)


def test_a_seed_fixes_the_counted_rounds(town):
    first, again, other = (solve(town, seed=seed, time_limit_seconds=3600)["lines"] for seed in (1, 1, 2))
    assert first == again != other


def test_a_revision_starts_from_its_parents_routes(town):
    parent = solvers.solve(read(town))
    hasty = merged(town, {"generate_lines": {"max_rounds": 1}})
    assert solvers.solve(read(hasty), start=parent.as_plan()).travel.minutes <= parent.travel.minutes + 1e-9


def test_stalling_ends_the_design(town):
    endless = merged(town, {"generate_lines": {"max_rounds": None}})
    solution = solve(endless, stall_seconds=0.05, time_limit_seconds=3600)
    assert solution["status"] == "feasible"


def test_more_vehicles_in_a_sweep_are_never_slower(town):
    fleet = town["fleet"][0]["count"]
    swept = merged(town, {"sweep": {"over": "fleet_size", "values": [fleet + 5, fleet + 20]}})
    points = solve(merged(swept, {"generate_lines": {"max_rounds": 1}}))["sweep"]
    assert points[1]["objective_value"] < points[0]["objective_value"]


def test_the_nearest_plan_comes_with_its_patch(town):
    hopeless = merged(town, {"requirements": {"min_reserve": 1000}, "current_plan": None})
    solution = solve(hopeless)
    [conflict] = solution["conflicts"]
    assert (solution["lines"], conflict["code"], conflict["requirements"]) == (
        [],
        "nearest_plan",
        ["min_reserve"],
    )
    assert solve(merged(hopeless, conflict["patch"]))["status"] == "feasible"


@pytest.mark.parametrize("objective", ["min_travel_minutes", "min_vehicles", "max_reserve"])
def test_where_everyone_walks_no_line_runs(objective):
    walks = [{"from": "a", "to": stop, "minutes": 1} for stop in "bc"]
    problem = small_problem(lines=[], walks=walks, route_choice={}, objective=objective)
    solution = solve({**problem, "generate_lines": {"max_rounds": FEW_ROUNDS}})
    assert (solution["status"], solution["lines"], solution["travel"]["minutes"]) == ("optimal", [], 1)


def test_fixed_loads_keep_to_max_stops():
    solution = solve(small_problem(lines=[], generate_lines={"max_stops": 2, "max_rounds": FEW_ROUNDS}))
    assert {len(line["stops"]) for line in solution["lines"]} == {2}
