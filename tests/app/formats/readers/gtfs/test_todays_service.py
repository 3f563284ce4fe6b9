"""Today's vehicles and places, as the operator would count them."""

import pytest

from tests.support.feeds import PEAK, FullFeed, places, vehicles
from tests.support.files import headways, routes_of, today, trips_of, warning


@pytest.mark.parametrize("route", ["r1", "r2"])
def test_directions_that_end_a_kilometre_apart_are_one_line(route):
    feed = FullFeed().add("stops", "X,Depot Road,13.04,49.009,")
    result = feed.every(10, "ABCDE", minutes=6).every(10, "XDCBA", minutes=6, route=route).imported()
    assert routes_of(result) == {"1": ([*"ABCDEX"], [*"XDCBA"])}
    assert (vehicles(result), places(today(result))["AB"]) == ({"1": 6}, 480)


def test_a_way_back_that_starts_further_in_is_reached_along_the_street():
    result = FullFeed().every(15, "ABCDEFGH").every(15, "DCBA").imported()
    assert routes_of(result) == {"1": ([*"ABCDEFGH"], None)}
    assert vehicles(result) == {"1": 6}


def test_two_branches_in_the_same_direction_are_not_paired():
    result = FullFeed().every(15, "ABCD").every(15, "ABEF").imported()
    assert [stops for stops, _ in routes_of(result).values()] == [[*"ABCD"], [*"ABEF"]]


@pytest.mark.parametrize("route", ["r1", "r2"])
@pytest.mark.parametrize("evening_express", [False, True])
def test_an_express_and_the_local_that_brings_its_vehicles_back_count_once(route, evening_express):
    feed = FullFeed().every(10, "ABCD", minutes=9).every(5, "DCBA", minutes=9)
    feed.every(10, "AD", first=425, minutes=27, route=route)
    if evening_express:
        feed.trip("DA", 1000, minutes=27, route=route)
    result = feed.imported(periods=PEAK)
    supply = places(today(result))
    assert sum(vehicles(result).values()) == 12
    assert (supply["AB"], supply["BA"], supply["AD"], supply.get("DA")) == (480, 960, 480, None)
    assert warning(result, "returns_shared")


def test_an_express_whose_vehicles_run_back_empty_is_still_in_the_plan():
    result = FullFeed().both_ways("ABCD").every(20, "AD", minutes=9).imported()
    assert places(today(result))["AD"] == 240


def test_every_station_of_a_skip_stop_railway_has_service():
    feed = FullFeed().both_ways("ABCDH", starts=[420, 460, 500])
    feed.both_ways("ACDEH", starts=[440]).both_ways("ABDEH", starts=[480])
    result = feed.imported({"od.csv": "from,to,trips\nA,H,20\nE,A,10\n"}, periods=PEAK)
    assert trips_of(result) == {("A", "H"): 20, ("E", "A"): 10}
    assert today(result).violations == []


def test_a_stop_of_one_rare_trip_gets_a_candidate_that_opens_no_short_cut():
    feed = FullFeed().both_ways("ABCD").trip("ADE", 450)
    result = feed.imported({"od.csv": "from,to,trips\nA,D,20\n"})
    assert routes_of(result)["1/2"][0] == [*"ABCDE"]
    assert today(result).violations == []
    assert "Stop E" in warning(result, "rare_trips_merged")


def hourly_spokes(block):
    """One bus runs both routes out of C, in an hour."""
    legs = [("r1", "CBA", 6), ("r1", "ABC", 6), ("r2", "CDE", 6), ("r2", "EDC", 6)]
    return FullFeed().duty(block, 360, *legs, wait=3)


def test_routes_that_one_vehicle_runs_in_turn_take_one_vehicle():
    alone, result = (hourly_spokes(block).imported(periods=PEAK) for block in ("", "b1"))
    assert (vehicles(alone), list(vehicles(result).values())) == ({"1": 1, "2": 1}, [1])
    assert places(today(result)) == places(today(alone))
    assert routes_of(result).items() >= routes_of(alone).items()
    assert "fleet is 2, and the timetable's own peak is 1 " in warning(alone, "fleet_differs")
    assert warning(result, "lines_joined") and not warning(result, "fleet_differs")


def test_one_way_routes_that_a_block_runs_round_a_triangle_are_one_line():
    feed = FullFeed().add("stops", "X,North,13.02,49.03,")
    feed.duty("b", 360, ("r1", "ABCD", 5), ("r2", "DX", 15), ("r3", "XA", 15), wait=5)
    result = feed.imported(periods=PEAK)
    assert list(vehicles(result).values()) == [1]
    assert places(today(result)) == dict.fromkeys(["AB", "BC", "CD", "DX", "XA"], 80)


@pytest.mark.parametrize(("wait", "count"), [(0, 4), (15, 6)])
def test_blocks_give_the_operators_own_layovers(wait, count):
    feed = FullFeed()
    for number in range(count):
        feed.duty(f"b{number}", 300 + 15 * number, ("r1", "ABC", 15), ("r1", "CBA", 15), wait=wait)
    result = feed.imported(periods=PEAK)
    assert (vehicles(result), headways(today(result))) == ({"1": count}, {("1", PEAK): 15})
    assert vehicles(feed.imported(periods=PEAK, layover_minutes=3)) == {"1": 5}


def test_a_block_that_no_one_vehicle_could_run_is_not_believed():
    result = FullFeed().every(5, "ABC", block="all").every(5, "CBA", block="all").imported()
    assert vehicles(result) == {"1": 6}
    assert '"all"' in warning(result, "blocks_not_read")


def test_a_fleet_far_from_the_timetables_peak_puts_the_answer_in_doubt():
    feed = FullFeed()
    for number, stops in enumerate(["AB", "BC", "CD", "DE"]):
        feed.add("routes", f"s{number},S{number},,3")
        feed.trip(stops, 420 + 30 * number, route=f"s{number}").trip(
            stops[::-1], 430 + 30 * number, route=f"s{number}"
        )
    [caveat] = (c for c in feed.imported(periods=PEAK).problem["caveats"] if c["code"] == "fleet_differs")
    assert caveat["doubt"] and "fleet is 4, and the timetable's own peak is 1 " in caveat["message"]
