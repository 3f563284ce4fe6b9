"""Whatever a feed holds is in the problem, or is counted in a notice."""

import csv
import io
import random
import re

import pytest

from tests.support.feeds import PEAK, FullFeed, drawn_feed
from tests.support.files import imported, today, warning


def rows(feed, table):
    return list(csv.DictReader(io.StringIO(feed.files[f"{table}.txt"])))


def stops_called_at(feed):
    """By the weekday's listed trips that set out in the peak."""
    repeated = {row["trip_id"] for row in rows(feed, "frequencies")}
    calls = {row["trip_id"]: [] for row in rows(feed, "trips") if row["service_id"] == "week"}
    for row in rows(feed, "stop_times"):
        if row["trip_id"] in calls and row["trip_id"] not in repeated and row["pickup_type"] == "0":
            calls[row["trip_id"]].append((row["stop_id"], int(row["departure_time"].partition(":")[0])))
    trips = [own for own in calls.values() if len(dict(own)) > 1 and own[0][1] in (7, 8)]
    return {stop for own in trips for stop, _ in own}


@pytest.mark.parametrize("seed", range(40))
def test_every_trip_stop_and_route_is_accounted_for(seed):
    feed = drawn_feed(random.Random(seed))
    result = feed.imported(periods=PEAK, date="2026-03-03")
    balance = warning(result, "feed_balance")
    readings = {reading.name: reading for reading in result.files}
    assert "faulty" not in balance
    for table in ("trips", "stops", "routes"):
        total, fates = re.search(rf"Of (\d+) {table}, (.*?)\.(?: Of|$)", balance).groups()
        assert int(total) == sum(int(fate.split()[0]) for fate in fates.split("; ")) == len(rows(feed, table))
    for table in ("trips", "stops", "routes", "stop_times"):
        reading = readings[f"feed.zip/{table}.txt"]
        assert reading.rows_dropped >= 0 and reading.rows_used + reading.rows_dropped == len(
            rows(feed, table)
        )
    lines = result.problem["lines"]
    on_lines = {stop for line in lines for stop in line["stops"] + line.get("return_stops", [])}
    assert stops_called_at(feed) <= on_lines == {stop["id"] for stop in result.problem["stops"]}
    metas = [line["meta"] for line in lines if "meta" in line]
    routes = {route for meta in metas for route in meta.get("route_ids", [meta["route_id"]])}
    assert len(routes) == readings["feed.zip/routes.txt"].rows_used
    assert today(result).violations == []


def test_the_balance_gives_each_reason():
    feed = FullFeed().add("calendar", "sunday,0,0,0,0,0,0,1,20260302,20260331").both_ways("ABC")
    feed.trip("AB", 431).trip("ABC", 420).trip("A", 430).trip("GH", 900, route="r2").trip(
        "AB", 420, service="sunday"
    )
    assert warning(feed.imported(), "feed_balance") == (
        "Of 21 trips, 16 are in today's lines; 1 are rare and count towards a line like them; "
        "1 set out at other times; 1 run on other days; 1 lack stops or times; 1 repeat others. "
        "Of 8 stops, 3 make up the problem's 3; 5 have no call then. "
        'Of 3 routes, 1 run; 2 have no trip then: "2", "3".'
    )


@pytest.mark.parametrize(
    ("name", "fleet", "peak"),
    [("gtfs/bart.zip", 62, 61), ("gtfs/buenos-aires.zip", 82, 86), ("porto-alegre/poa_eptc.zip", 612, 573)],
)
def test_a_public_feeds_fleet_is_within_a_tenth_of_its_timetables_peak(shared, name, fleet, peak):
    result = imported({"feed.zip": (shared / "data" / name).read_bytes()})
    assert f"fleet is {fleet}, and the timetable's own peak is {peak} " in warning(result, "fleet_today")
