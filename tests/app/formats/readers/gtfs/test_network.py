"""Shapes, colours, and several feeds at once."""

import pytest

from app.formats.importing import import_files
from tests.support.feeds import PEAK, FullFeed, together, vehicles
from tests.support.files import warning, zipped

# From A north, east and south to B, with a point that is no bend; then straight on to C.
BENT = [(13, 49), (13, 49.002), (13, 49.005), (13.01, 49.005), (13.01, 49), (13.02, 49)]


def shaped(points, out="ABC", back=True):
    feed = (
        FullFeed()
        .every(15, out, shape="s")
        .add("shapes", "shape_id,shape_pt_lon,shape_pt_lat,shape_pt_sequence")
    )
    feed.add("shapes", *reversed([f"s,{lon},{lat},{10 * n}" for n, (lon, lat) in enumerate(points)]))
    return feed.every(15, out[::-1]) if back else feed


def streets(feed):
    return [(edge["km"], edge.get("shape")) for edge in feed.imported().problem["edges"]]


@pytest.mark.parametrize("points", [BENT, BENT[::-1]])
def test_a_shape_gives_kilometres_and_bends_whichever_way_it_is_drawn(points):
    assert streets(shaped(points)) == [(1.841, [[13, 49.005], [13.01, 49.005]]), (0.729, None)]


def test_a_loop_that_passes_a_stop_twice_is_cut_in_order():
    loop = [(13, 49), (13.02, 49), (13.02, 49.005), (13.01, 49.005), (13.01, 49), (13, 49)]
    lengths = [km for km, _ in streets(shaped(loop, out="ACBA", back=False))]
    assert lengths == pytest.approx([1.459, 1.841, 0.729], abs=0.002)


def test_a_shape_that_lies_elsewhere_or_cannot_be_read_leaves_straight_lines():
    straight = streets(FullFeed().both_ways("ABC"))
    assert streets(shaped([(lon, lat + 1) for lon, lat in BENT])) == straight
    broken = shaped([("east", "north")] * 3)
    assert streets(broken) == straight
    assert "without shapes.txt" in warning(broken.imported(), "file_skipped")


def test_a_routes_colour():
    feed = FullFeed().both_ways("AB").both_ways("BC", route="r2")
    feed.files["routes.txt"] = "route_id,route_type,route_color\nr1,3,FF8800\nr2,3,orange\n"
    assert [line.get("colour") for line in feed.imported().problem["lines"]] == ["#ff8800", None]


def railway():
    """It has ids in common with FullFeed. Its A lies 111 m north of the buses' C."""
    feed = FullFeed().both_ways("AZ")
    feed.files["stops.txt"] = (
        "stop_id,stop_name,stop_lon,stop_lat\nA,Central,13.02,49.001\nZ,Airport,13.02,49.1\n"
    )
    feed.files["routes.txt"] = "route_id,route_short_name,route_type\nr1,1,2\n"
    return feed


def test_two_zips_of_one_name_are_two_feeds_and_one_feed_given_twice_is_one():
    bus = FullFeed().both_ways("ABC")
    result = import_files([("gtfs.zip", zipped(feed.files)) for feed in (bus, railway())])
    assert list(vehicles(result)) == ["gtfs1:1", "gtfs2:1"]
    twice = bus.imported({f"unpacked/{name}": text for name, text in bus.files.items()})
    assert twice.problem == bus.imported().problem
    assert "same trips" in warning(twice, "file_skipped")


def test_the_largest_feed_sets_the_window_and_each_has_a_day_of_its_own_if_need_be():
    bus, rail = (
        FullFeed().both_ways("ABC", starts=range(780, 900, 5)),
        railway().both_ways("AZ", starts=[800]),
    )
    rail.files["calendar.txt"] = rail.files["calendar.txt"].replace("2026", "2027")
    result = together({"rail.zip": rail, "bus.zip": bus})
    assert (result.problem["periods"][0]["id"], len(vehicles(result))) == ("13:00-15:00", 2)
    days = [notice.message for notice in result.warnings if notice.code == "default_time"]
    assert "2027-03-02" in days[0] and "2026-03-03" in days[1]
    assert "bus.zip" in warning(
        together({"rail.zip": rail, "bus.zip": bus}, periods=PEAK), "feed_not_running"
    )
