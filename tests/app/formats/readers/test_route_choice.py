import pytest

from app.formats.errors import FormatError
from schemas import read_problem
from solvers.solving import solve
from tests.support.demand import NETWORK, ZONES, town
from tests.support.files import TOWN, Feed, imported, today, trips_of, warning

ZONED = {"zones.csv": ZONES, "od.csv": "from,to,trips\n10,30,100\n"}


def solved(result):
    return solve(read_problem(result.problem | {"options": {"time_limit_seconds": 20, "stall_seconds": 0.3}}))


def test_the_option_turns_route_choice_on_or_off():
    trips = {"od.csv": "from,to,trips\nA,D,100\n"}
    assert "route_choice" not in town().imported(trips).problem
    for options in ({"route_choice": True}, {"objective": "min_travel_minutes"}):
        problem = town().imported(trips, **options).problem
        assert (problem["route_choice"], problem["objective"]) == ({}, "min_travel_minutes")
    fixed = town().imported(ZONED, route_choice=False)
    assert ("route_choice" in fixed.problem, fixed.problem["objective"]) == (False, "min_vehicles")
    assert not today(fixed).violations


def test_what_route_choice_needs_is_named():
    with pytest.raises(FormatError, match="Route choice needs demand"):
        town().imported(route_choice=True)
    with pytest.raises(FormatError, match="needs route_choice, which is off"):
        town().imported(ZONED, route_choice=False, objective="min_travel_minutes")
    with pytest.raises(FormatError, match="min_travel_minutes needs vehicle counts"):
        imported(TOWN, objective="min_travel_minutes")


def test_with_no_service_today_the_fleets_counts_decide_the_objective():
    assert imported(NETWORK | ZONED).problem["objective"] == "min_vehicles"
    assert imported(NETWORK | ZONED, fleet="bus:80:4").problem["objective"] == "min_travel_minutes"


def test_given_loads_give_way():
    edges = "from,to,minutes,load\nA,B,2,50\nB,C,2,50\nC,D,2,50\n"
    result = imported(TOWN | {"edges.csv": edges}, route_choice=True)
    assert not any("load" in edge for edge in result.problem["edges"])
    assert warning(result, "loads_not_used")


def test_demand_that_overfills_todays_lines_is_said_and_still_has_a_plan():
    # Four buses an hour have 320 places.
    result = town().imported(ZONED, demand_scale=9)
    assert result.problem["requirements"] == {"min_reserve": 0.35}
    assert "2.8 passengers for each place; 0.35 times this demand would fit" in warning(
        result, "lines_overfilled"
    )
    assert not today(result).violations
    solution = solved(result)
    assert solution.status in ("optimal", "feasible")
    assert "lines_overfilled" in {notice.code for notice in solution.warnings if notice.doubt}
    assert "requirements" not in town().imported(ZONED).problem


def test_a_trip_is_left_out_only_of_the_periods_in_which_it_has_no_way():
    feed = Feed().both_ways("ABCD").add("routes", "r2,2,Suburb,3").both_ways("DEFGH", route="r2")
    feed.both_ways("ABCD", starts=range(600, 720, 15))
    options = {"periods": "am=07:00-09:00,day=10:00-12:00", "route_choice": True}
    files = {"od.csv": "from,to,trips\nA,D,90\nA,H,10\n"}
    result = feed.imported(files, **options)
    assert trips_of(result) == {("A", "D"): 90, ("A", "H"): {"am": 10, "day": 0}}
    assert "(10 trips an hour) have no way over today's lines" in warning(result, "demand_without_path")
    assert not today(result).violations
    assert trips_of(feed.imported(files, generate_lines=True, **options))["A", "H"] == 10


def test_no_one_passes_through_a_zone():
    feed = Feed().both_ways("ABC").add("routes", "r2,2,Island,3").both_ways("EFGH", route="r2")
    zones = "zone,lon,lat\nwest,13,49\nmiddle,13.03,49\neast,13.07,49\n"
    trips = "from,to,trips\nwest,middle,5\nmiddle,east,5\nwest,east,5\n"
    result = feed.imported({"zones.csv": zones, "od.csv": trips})
    assert set(trips_of(result)) == {("west", "middle"), ("middle", "east")}
