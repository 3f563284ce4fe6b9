"""Every fault is found, at its place, in a planner's words, and all of them in one answer."""

import json
from copy import deepcopy

import pytest

from schemas import InvalidProblem, read_problem
from schemas.reading import read_evaluation

NAN, INFINITY = float("nan"), float("inf")
PROBLEM = {
    "stops": [{"id": "harbour"}, {"id": "market"}, {"id": "school"}, {"id": "depot"}, {"id": "island"}],
    "edges": [
        {"from": "harbour", "to": "market", "minutes": 5},
        {"from": "market", "to": "school", "minutes": 5},
        {"from": "school", "to": "harbour", "minutes": 5, "one_way": True},
        {"from": "school", "to": "depot", "minutes": 5},
    ],
    "demand": [{"from": "harbour", "to": "school", "passengers": 100}],
    "lines": [
        {"id": "1", "stops": ["harbour", "market", "school"]},
        {"id": "2", "stops": ["harbour", "market"]},
    ],
    "fleet": [{"id": "bus", "capacity": 50, "count": 4}],
    "periods": [{"id": "peak"}, {"id": "night"}],
    "objective": "max_reserve",
    "requirements": {},
    "options": {},
}
TRAM = {"id": "tram", "capacity": 99, "count": 1, "system": "tram"}
WITH_TRAM = {"/fleet/1": TRAM, "/lines/0/system": "bus", "/lines/1/system": "tram"}
LOADS = {"/demand": None, "/edges/0/load": 10}


def today(line="1", **service):
    return {"lines": [{"id": line, "services": [{"vehicles": {"bus": 1}, **service}]}]}


def curve(*points):
    return [{"supply": supply, "extra_load": extra} for supply, extra in points]


def edited(edits, data=PROBLEM):
    """A copy with a value put at each JSON pointer; one past the end of a list appends."""
    data = deepcopy(data)
    for pointer, value in edits.items():
        *path, last = (int(step) if step.isdigit() else step for step in pointer.split("/")[1:])
        node = data
        for step in path:
            node = node[step]
        if isinstance(node, list):
            node[last : last + 1] = [deepcopy(value)]
        else:
            node[last] = deepcopy(value)
    return data


def faults(data, read=read_problem):
    with pytest.raises(InvalidProblem) as refusal:
        read(data)
    return [(fault.pointer, fault.detail) for fault in refusal.value.faults]


@pytest.mark.parametrize(
    ("pointer", "value", "words"),
    [
        ("/edges/0/minutes", NAN, "finite number"),
        ("/edges/0/minutes", INFINITY, "finite number"),
        ("/edges/0/minutes", 0, "more than 0"),
        ("/edges/0/minutes", "5", "without quotes"),
        ("/edges/0/minutes", True, "must be a number"),
        ("/edges/0/minutes", None, "is required"),
        ("/edges/0/minutes", 10**400, "minutes must be"),
        ("/edges/0/km", -1, "must not be negative"),
        ("/edges/0/elasticity", 1, "less than 1"),
        ("/edges/0/one_way", "yes", "true or false"),
        ("/edges/3/to", "depott", 'Did you mean "depot"'),
        ("/edges/3/to", "school", "to itself"),
        ("/edges/4", {"from": "market", "to": "harbour", "minutes": 2}, "already joined by /edges/0"),
        ("/edges", [], "at least 1"),
        ("/stops/0/meta", {"x": NAN}, "plain JSON"),
        ("/stops/4/id", "depot", "already a stop"),
        ("/stops/4/id", "", "must be an id"),
        ("/stops/4/id", 1.5, "must be an id"),
        ("/demand/0/from", "nowhere", 'no stop "nowhere"'),
        ("/demand/0/to", "nowhere", 'no stop "nowhere"'),
        ("/demand/0/passengers", -5, "must not be negative"),
        ("/demand/0/passengers", {"peak": 5}, 'none for "night"'),
        ("/demand/1", {"from": "harbour", "to": "island", "passengers": 1}, "over the edges"),
        ("/demand/1", {"from": "harbour", "to": "depot", "passengers": 1}, "that candidate lines run"),
        ("/demand", [], "no load at all"),
        ("/demand", [{"from": "school", "to": "school", "passengers": 9}], "no load at all"),
        ("/lines", [], "no candidate lines"),
        ("/lines/1/id", 1, 'already a line with the id "1"'),
        ("/lines/1/stops", ["harbour"], "at least 2"),
        ("/lines/1/stops/1", "markte", 'Did you mean "market"'),
        ("/lines/1/stops/1", "depot", "no edge joins them"),
        ("/lines/1/stops/1", "school", "against a one-way edge"),
        ("/lines/1/return_stops", [], "must end where it starts"),
        ("/lines/1/return_stops", ["market", "school"], 'must return from "market" to "harbour"'),
        ("/lines/1/cycle_minutes", {"night": 9}, 'none for "peak"'),
        ("/lines/1/system", "tram", "No vehicle type serves"),
        ("/lines/1/min_vehicles", 1.5, "whole number"),
        ("/fleet", [], "at least 1"),
        ("/fleet/0/count", None, "max_reserve needs a count"),
        ("/fleet/0/count", {"peak": 3}, 'none for "night"'),
        ("/fleet/0/capacity", -50, "more than 0"),
        ("/fleet/0/cost_per_km", 2, "needs km on every edge"),
        ("/fleet/0/emissions_per_km", 2, "needs km on every edge"),
        ("/periods/1/id", "peak", "already a period"),
        ("/periods/1/start", "7 pm", "HH:MM"),
        ("/objective", None, "is required"),
        ("/objective", "cheapest", "'min_vehicles'"),
        ("/objective", "min_operating_cost", "needs a cost"),
        ("/objective", "min_fleet_cost", "needs a vehicle_cost"),
        ("/objective", "min_total_cost", "needs an operating"),
        ("/requirements/max_line", 3, 'Did you mean "max_lines"'),
        ("/requirements/zzz", 3, "The fields here are min_reserve, "),
        ("/max_lines", 3, 'belongs inside "requirements"'),
        ("/threads", 3, 'belongs inside "options"'),
        ("/requirements/min_direct_share", 90, "at most 1"),
        ("/requirements/headways", [], "at least 1"),
        ("/requirements/max_changed_lines", 1, "needs a current_plan"),
        ("/requirements/max_route_changes", 1, "needs a current_plan"),
        ("/requirements/build_budget", 1, "needs a build_cost"),
        ("/requirements/max_emissions", 1, "needs emissions_per_km"),
        ("/emission_price", 1, "needs emissions_per_km"),
        ("/options/threads", 0, "at least 1"),
        ("/options/solver", "gurobi", "'highs' or 'cbc'"),
    ],
)
def test_a_faulty_value_is_named_at_its_place(pointer, value, words):
    [(place, detail)] = faults(edited({pointer: value}))
    assert place == pointer
    assert words in detail


@pytest.mark.parametrize(
    ("edits", "pointer", "words"),
    [
        ({"/stops/0/lon": 15}, "/stops/0/lat", "has lon but no lat"),
        ({"/stops/0/lon": 15, "/stops/0/lat": 91}, "/stops/0/lat", "at most 90"),
        ({"/lines/1/stops": ["school", "harbour"]}, "/lines/1/return_stops", "return against the one-way"),
        (
            {"/lines/1/return_stops": ["market", "depot", "school", "harbour"]},
            "/lines/1/return_stops/1",
            "no edge joins",
        ),
        ({"/fleet/0/count": {"peak": 1, "night": 1, "nihgt": 1}}, "/fleet/0/count/nihgt", 'mean "night"'),
        ({"/fleet/0/count": {"peak": 1, "night": -1}}, "/fleet/0/count/night", 'count for "night" must not'),
        ({"/fleet/1": PROBLEM["fleet"][0]}, "/fleet/1/id", "already a vehicle type"),
        ({"/fleet/0/also_serves": ["tram"]}, "/fleet/0/also_serves/0", 'no system "tram"'),
        ({**WITH_TRAM, "/lines/0/system": None}, "/lines/0/system", "needs a system"),
        ({**WITH_TRAM, "/lines/0/vehicle_types": ["tram"]}, "/lines/0/vehicle_types", "None of these"),
        ({"/lines/0/vehicle_types": ["van"]}, "/lines/0/vehicle_types/0", 'no vehicle type "van"'),
        ({"/lines/0/min_vehicles": 2, "/lines/0/max_vehicles": 1}, "/lines/0/min_vehicles", "above"),
        ({"/edges/0/min_frequency": 2, "/edges/0/max_frequency": 1}, "/edges/0/min_frequency", "above"),
        ({"/edges/0/cost": {"a/b~": 1}}, "/edges/0/cost/a~1b~0", "no vehicle type"),
        ({"/edges/0/build_cost": {"tram": 1}}, "/edges/0/build_cost/tram", "no system"),
        ({"/edges/0/demand_curve": curve((9, 1), (10, 5))}, "/edges/0/demand_curve/1", "concave"),
        ({"/edges/0/demand_curve": curve((9, 5), (10, 4))}, "/edges/0/demand_curve/1", "must not fall"),
        ({"/edges/0/demand_curve": curve((9, 5), (9, 6))}, "/edges/0/demand_curve/1", "must rise"),
        (
            {"/edges/0/demand_curve": curve((9, 5)), "/edges/0/elasticity": 0.1},
            "/edges/0/demand_curve",
            "both",
        ),
        ({**LOADS, "/edges/0/load": 0}, "/edges", "no load at all"),
        ({**LOADS, "/edges/3/load": 5}, "/edges/3", "no candidate line runs it"),
        (
            {f"/edges/{index}/load": 1 - index // 2 for index in range(3)},
            "/edges/3/load",
            "every edge a load",
        ),
        ({**LOADS, "/requirements/min_direct_share": 0.5}, "/requirements/min_direct_share", "needs demand"),
        ({"/requirements/line_groups": [{"lines": ["9"]}]}, "/requirements/line_groups/0/lines/0", "no line"),
        ({"/requirements/line_groups": [{"lines": [1, 1]}]}, "/requirements/line_groups/0/lines/1", "twice"),
        (
            {"/requirements/line_groups": [{"id": "g", "lines": [1]}] * 2},
            "/requirements/line_groups/1/id",
            "already a line group",
        ),
        (
            {"/objective": "min_vehicles", "/options/method": "two_step"},
            "/options/method",
            "needs max_reserve",
        ),
        (
            {"/options/method": "capacities", "/options/direct_method": "greedy"},
            "/options/direct_method",
            '"capacities" cannot be combined',
        ),
        ({"/generate_lines": {"min_stops": 1}}, "/generate_lines/min_stops", "at least 2"),
        (
            {**WITH_TRAM, "/sweep": {"over": "fleet_size", "values": [1]}},
            "/sweep/vehicle_type",
            "whose count",
        ),
        (
            {"/sweep": {"over": "max_lines", "values": [1], "vehicle_type": "bus"}},
            "/sweep/vehicle_type",
            "over fleet_size",
        ),
        (
            {"/sweep": {"over": "fleet_size", "values": [1], "vehicle_type": "van"}},
            "/sweep/vehicle_type",
            "no vehicle type",
        ),
        ({"/current_plan": today("9")}, "/current_plan/lines/0/id", "Add it to lines"),
        ({"/current_plan": today(period="noon")}, "/current_plan/lines/0/services/0/period", "no period"),
        (
            {"/current_plan": today(vehicles={"van": 1})},
            "/current_plan/lines/0/services/0/vehicles/van",
            "no vehicle type",
        ),
        (
            {
                "/current_plan": today(),
                "/current_plan/lines/0/services/1": {"period": "peak", "vehicles": {}},
            },
            "/current_plan/lines/0/services/1/period",
            "already has a service",
        ),
        (
            {"/current_plan": today(), "/current_plan/lines/0/stops": ["harbour", "market"]},
            "/current_plan/lines/0/stops",
            "runs other stops",
        ),
    ],
)
def test_fields_that_do_not_fit_together(edits, pointer, words):
    [(place, detail)] = faults(edited(edits))
    assert place == pointer
    assert words in detail


def test_one_answer_lists_every_fault():
    """A wrong number must not hide the faults that only show across fields, nor add false ones."""
    edits = {
        "/edges/0/minutes": NAN,
        "/edges/1/km": -1,
        "/edges/4": {"from": "market", "to": "harbour", "minutes": 2},
        "/stops/5": {"id": "depot"},
        "/demand/0/passengers": {"peak": 5},
        "/demand/1": {"from": "harbour", "to": "island", "passengers": 1},
        "/demand/2": {"from": "harbour", "to": "market", "passengers": INFINITY},
        "/lines/1/stops/1": "markte",
        "/lines/2": "not a line",
        "/fleet/0/count": None,
        "/requirements/max_line": 3,
        "/options/gap": 2,
    }
    expected = {*edits, "/stops/5/id", "/demand/2/passengers"} - {"/stops/5", "/demand/2"}
    data = edited(edits)
    before = json.dumps(data)
    assert sorted(place for place, _ in faults(data)) == sorted(expected)
    assert json.dumps(data) == before


@pytest.mark.parametrize("body", [None, [], "problem", 7])
def test_a_body_that_is_no_object(body):
    assert faults(body) == [("", "The body must be an object.")]


def test_whole_numbers_serve_as_ids_and_null_means_left_out():
    problem = read_problem(
        {
            "edges": [{"from": 1, "to": "2", "minutes": 5, "load": 10, "one_way": None}],
            "lines": [{"id": 7, "stops": ["1", 2], "return_stops": None}],
            "fleet": [{"id": 0, "capacity": 50, "count": 2.0, "system": None}],
            "objective": "min_vehicles",
            "requirements": {"line_groups": [{"lines": ["7"]}], "max_lines": None},
            "options": None,
        }
    )
    assert (problem.lines[0].id, problem.lines[0].legs()) == ("7", [["1", "2"], ["2", "1"]])
    assert (problem.fleet[0].system, problem.fleet[0].count, problem.options.solver) == ("bus", 2, "highs")


def test_generated_lines_and_the_whole_network_lift_the_need_for_candidates():
    to_depot = {"/demand/1": {"from": "harbour", "to": "depot", "passengers": 1}}
    assert read_problem(edited({**to_depot, "/lines": [], "/generate_lines": {}})).assigns_to_network()
    assert not read_problem(edited({"/generate_lines": {}, "/assign_to": "candidates"})).assigns_to_network()


def test_an_evaluation_takes_unserved_trips_but_no_unknown_line():
    problem = edited({"/demand/1": {"from": "harbour", "to": "island", "passengers": 1}})
    request = {"problem": problem, "plan": today()}
    assert read_evaluation(request).plan.lines[0].id == "1"

    edits = {
        "/problem/edges/0/minutes": -1,
        "/problem/lines/1/stops/1": "depot",
        "/plan/lines/0/id": "9",
        "/plan/lines/1": {"id": "new", "stops": ["market", "depot"], "services": []},
    }
    found = {place for place, _ in faults(edited(edits, request), read_evaluation)}
    assert found == {*edits, "/plan/lines/1/stops/1"} - {"/plan/lines/1"}
