"""Each kind of conflict, on a problem small enough to work out by hand."""

import pytest

from tests.solvers.oracle.judging import merged, solve
from tests.support.small import edges, lines, running, small_problem

# "abc" needs two buses, and either line a third for the first section.
BUS = {"id": "bus", "capacity": 100}
WITH_KM = edges("abc", km=1)
TWO_TYPES = [{**BUS, "count": 2}, {**BUS, "id": "van", "count": 2}]
SPLIT = {"lines": lines("ab", "bc")}


@pytest.mark.parametrize(
    ("fields", "code", "words"),
    [
        ({"fleet": [{**BUS, "count": 1}]}, "fleet", "3 vehicles are needed; the fleet has 1."),
        ({"fleet": [{**BUS, "count": 0}], "objective": "max_reserve"}, "fleet", "1 vehicle is needed"),
        ({"fleet": [{**BUS, "count": 1}]}, "min_reserve", "at most 0.3; min_reserve is 1."),
        (
            {"edges": edges("abc", elasticity=0.5), "fleet": [BUS], "requirements": {"min_reserve": 2}},
            "min_reserve",
            "no supply gives a reserve of 2",
        ),
        ({**SPLIT, "requirements": {"max_lines": 1}}, "max_lines", "At least 2 lines are needed"),
        ({**SPLIT, "requirements": {"min_direct_share": 0.9}}, "min_direct_share", "At most 60% of trips"),
        ({"requirements": {"max_headway_minutes": 5}}, "max_headway_minutes", "up to 10 minutes"),
        ({"requirements": {"headways": [60]}}, "headways", "need not keep to the allowed headways"),
        (
            {**SPLIT, "requirements": {"line_groups": [{"id": "g", "lines": ["ab", "bc"]}]}},
            "line_groups",
            '"g" (with 2',
        ),
        (
            {"lines": lines("abc"), "fleet": TWO_TYPES, "requirements": {"one_type_per_line": True}},
            "one_type_per_line",
            "may mix",
        ),
        (
            {"lines": lines("abc", vehicle_types=["bus"]), "fleet": TWO_TYPES},
            "vehicle_types",
            '"van" on line "abc"',
        ),
        ({"lines": lines("abc", max_vehicles=1)}, "max_vehicles", '4, not 1, on line "abc"'),
        ({"lines": lines("abc", min_vehicles=9)}, "min_vehicles", '4, not 9, on line "abc"'),
        (
            {"edges": edges("ab", max_frequency=2) + edges("bc")},
            "max_frequency",
            '6, not 2, between "a" and "b"',
        ),
        (
            {"edges": edges("ab") + edges("bc", min_frequency=9)},
            "min_frequency",
            '6, not 9, between "b" and "c"',
        ),
        (
            {"edges": edges("abc", build_cost={"bus": 7}), "requirements": {"build_budget": 9}},
            "build_budget",
            "Every plan has at least 14 in building costs",
        ),
        (
            {
                "edges": WITH_KM,
                "fleet": [{**BUS, "emissions_per_km": 1}],
                "requirements": {"max_emissions": 1},
            },
            "max_emissions",
            "Every plan has at least 18 in emissions",
        ),
        (
            {"current_plan": {"lines": running(ab=1)}, "requirements": {"max_changed_lines": 0}},
            "max_changed_lines",
            "At least 1 changed line is needed",
        ),
        (
            {"current_plan": {"lines": running(ab=1)}, "requirements": {"max_route_changes": 0}},
            "max_route_changes",
            "At least 1 line added or dropped is needed",
        ),
        (
            {**SPLIT, "fleet": [{**BUS, "count": 0}], "requirements": {"max_lines": 0}},
            "several",
            "At least 2 lines",
        ),
    ],
)
def test_the_message_gives_the_number_and_the_patch_works(fields, code, words):
    problem = small_problem(**fields)
    solution = solve(problem)
    assert solution["status"] == "infeasible"
    [conflict] = [conflict for conflict in solution["conflicts"] if conflict["code"] == code]
    assert words in conflict["message"]
    assert solve(merged(problem, conflict["patch"]))["status"] == "optimal"
