"""Any plan's passengers travel as the plain reference says."""

from itertools import pairwise
from math import inf

import pytest
from pytest import approx

from schemas import InvalidProblem
from solvers.solving import compare
from tests.solvers.oracle.choosing import ChoiceReference
from tests.solvers.oracle.drawing import draw_choice_problem, draw_plan
from tests.solvers.oracle.judging import as_json, drawn, evaluation_of, read, solve
from tests.solvers.oracle.reference import plan_of
from tests.support.small import demand, edges, lines, running, small_problem


def near(value):
    return approx(value, rel=1e-7, abs=1e-8)


@drawn(150)
def test_any_plan(random):
    problem = draw_choice_problem(random)
    plan, reference = draw_plan(random, problem), ChoiceReference(problem)
    day = reference.figures(plan_of(plan, reference.hours))
    answer = as_json(evaluation_of(problem, plan))

    assert {violation["code"] for violation in answer["violations"]} == day["broken"]
    assert (answer["reserve"] or inf) == near(day["reserve"])
    assert answer["operating_cost"] == near(day["operating_cost"])
    assert {name: r or inf for name, r in answer["reserve_by_system"].items()} == near(
        day["reserve_by_system"]
    )
    assert (answer["travel"] is None) == (day["travel_minutes"] == inf)
    for name, value in day["travel"].items() if answer["travel"] else []:
        assert answer["travel"][name] == near(value), name
    for line in answer["lines"]:
        for service in line["services"]:
            sums, passes = day["shifts"][service["period"]].travel, service["profile"]
            assert [(row["from"], row["to"]) for row in passes] == reference.runs[line["id"]]
            for name in ("load", "boardings"):
                assert [row[name] for row in passes] == near(
                    [sums[name, line["id"], at] for at in range(len(passes))]
                )


def test_more_destinations_than_lanes():
    stops = [f"s{number}" for number in range(75)]
    trips = [{"from": "s0", "to": stop, "passengers": 1} for stop in stops[1:]]
    problem = small_problem(
        edges=edges(stops, 2), lines=[{"id": "1", "stops": stops}], demand=trips, route_choice={}
    )
    answer = evaluation_of(problem, running(**{"1": 4}))
    assert (answer.travel.ride_minutes, answer.travel.wait_minutes) == near((75, 37))
    assert [row.load for row in answer.lines[0].services[0].profile[:74]] == near(list(range(74, 0, -1)))


def test_a_line_can_be_full_where_the_street_has_room():
    """Pooled, a to b has 600 places for 500. But all for c, and half of those for b, take the long line."""
    plan = running(abc=2, ab=1)
    assert evaluation_of(small_problem(), plan).reserve == near(1.2)
    answer = evaluation_of(small_problem(route_choice={"transfer_minutes": 20}), plan)
    assert [line.services[0].load for line in answer.lines] == near([350, 150])
    assert (answer.sections[0].load, answer.sections[0].reserve) == near((500, 300 / 350))
    assert [(v.code, v.pointer) for v in answer.violations] == [("min_reserve", "/lines/0")]


def test_who_gains_against_today():
    problem = small_problem(
        route_choice={}, demand=demand(ab=30, bc=10), current_plan={"lines": running(abc=2)}
    )
    before, after = (evaluation_of(problem, plan) for plan in (running(abc=2), running(abc=1, ab=1)))
    assert [(row.id, row.minutes_today, row.minutes) for row in after.travel.by_origin] == [
        ("a", near(20), near(10 + 30 / 4.5)),
        ("b", near(20), near(30)),
    ]
    assert (after.travel.gaining_share, after.travel.losing_share) == near((0.75, 0.25))
    assert compare(before, after).travel.before.minutes == near(20)


def test_a_line_that_replaces_another_is_rerouted():
    problem = small_problem(route_choice={}, lines=lines("ab"), demand=demand(ab=30))
    longer = [{**running(new=1)[0], "stops": list("abc"), "replaces": "ab"}]
    change = compare(evaluation_of(problem, running(ab=1)), evaluation_of(problem, longer))
    assert (change.added, change.dropped) == ([], [])
    assert [(line.id, line.replaces, line.rerouted) for line in change.changed] == [("new", "ab", True)]


def walks(*routes, minutes=3):
    return [{"from": a, "to": b, "minutes": minutes} for route in routes for a, b in pairwise(route)]


def test_fixed_loads_leave_a_zone_by_the_quickest_way_and_never_cross_one():
    zones = [{"id": "y"}, {"id": "z"}]
    on_foot = [*walks("ya", "cz", minutes=1), *walks("yb", minutes=11), *walks("az", minutes=30)]
    solution = solve(small_problem(zones=zones, walks=on_foot, demand=demand(yz=100, ac=10)))
    loads = {row["from"] + row["to"]: row["load"] for row in solution["sections"] if row["load"]}
    assert loads == near({"ab": 60, "bc": 110})
    assert solution["indicators"]["average_trip_minutes"] == near((100 * 22 + 10 * 20) / 110)


def test_caveats_come_back_as_warnings():
    caveat = {"code": "demand_estimated", "message": "A guess.", "doubt": True}
    assert solve(small_problem(caveats=[caveat]))["warnings"] == [{**caveat, "pointer": "/caveats/0"}]


@pytest.mark.parametrize(
    ("fields", "pointer", "cause"),
    [
        ({"zones": [{"id": "z"}]}, "/zones/0", "has no walk"),
        ({"zones": [{"id": "a"}], "walks": walks("ab")}, "/zones/0/id", "already a stop"),
        ({"zones": [{"id": "z", "x": 1}], "walks": walks("za")}, "/zones/0/y", "but no y"),
        ({"walks": walks("aq")}, "/walks/0/to", 'no stop or zone "q"'),
        ({"walks": walks("aa")}, "/walks/0/to", "to itself"),
        (
            {"zones": [{"id": "y"}, {"id": "z"}], "walks": walks("ayz"), "demand": demand(zc=1)},
            "/demand/0",
            "no path",
        ),
        (
            {"lines": lines("ab"), "edges": edges("abcd"), "walks": walks("bcd"), "demand": demand(ad=1)},
            "/demand/0",
            "no path",
        ),
        ({"edges": edges("abc", load=5)}, "/edges/0/load", "loads follow from the plan"),
        ({"edges": edges("abc", elasticity=0.1)}, "/edges/0/elasticity", "2 edges have one"),
        ({"options": {"method": "two_step"}}, "/options/method", "fixed loads"),
        ({"options": {"direct_method": "greedy"}}, "/options/direct_method", "fixed loads"),
        (
            {"generate_lines": {"min_stops": 3, "max_stops": 2}},
            "/generate_lines/max_stops",
            "under min_stops",
        ),
        (
            {"objective": "min_travel_minutes", "fleet": [{"id": "bus", "capacity": 9}]},
            "/fleet/0/count",
            "a count",
        ),
        ({"objective": "min_travel_minutes", "route_choice": None}, "/objective", "needs route_choice"),
        (
            {"requirements": {"max_travel_minutes": 9}, "route_choice": None},
            "/requirements/max_travel_minutes",
            "needs",
        ),
    ],
)
def test_bad_input_is_named(fields, pointer, cause):
    with pytest.raises(InvalidProblem) as refusal:
        read(small_problem(**{"route_choice": {}, **fields}))
    assert [(fault.pointer, cause in fault.detail) for fault in refusal.value.faults] == [(pointer, True)]
